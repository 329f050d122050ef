"""Catches a constant that Python rounds away while a claim runs, however it came to the operator.

For as long as the claim runs, the user's functions get a copy of their code in which arithmetic is watched.
"""

import ast
import contextlib
import functools
import inspect
import operator
from collections.abc import Callable, Collection, Iterable, Iterator
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from loopcheck.arithmetic import exact_constant
from loopcheck.claims.reach import codes
from loopcheck.claims.rounded_constants import UNUSABLE
from loopcheck.errors import ClaimError

Watched = tuple[tuple[FunctionType, CodeType, CodeType], ...]
Identity = tuple[Any, ...]
_NAMES = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "truediv"}
_PLACEHOLDER = "the watcher of floats"


class _Watcher:
    @staticmethod
    def apply(name: str, left: Any, right: Any, text: str) -> Any:
        operands = (np.copy(left) if isinstance(left, np.ndarray) else left), right  # += changes an array
        result = getattr(operator, name)(left, right)
        if isinstance(result, float | np.floating | np.ndarray) and np.asarray(result).dtype.kind == "f":
            for a, b, found in np.broadcast(*operands, result):
                if _passes_for_another(name.removeprefix("i"), a, b, found):
                    raise ClaimError(
                        f"Python rounds {text}, with {a} and {b}, to the float {found}; "
                        "write the constants exactly, as text in run.number(...)"
                    )
        return result

    @staticmethod
    def total(function: Callable[..., Any], terms: Any, text: str) -> Any:
        terms = list(terms) if isinstance(terms, Iterator) else terms
        result = function(terms)
        if isinstance(result, float) and isinstance(terms, Collection):
            functools.reduce(lambda a, b: _Watcher.apply("add", a, b, text), np.ravel(list(terms)), 0)
        return result


@functools.lru_cache(maxsize=1024, typed=True)
def _passes_for_another(name: str, a: Any, b: Any, found: Any) -> bool:
    """Whether the float ``found`` would be read as a typed decimal, and is not the true result."""
    with contextlib.suppress(*UNUSABLE):  # a float that looks rounded is refused where it is used
        read = exact_constant(found)
        if name in ("add", "sub") and a and b and found in (a, b if name == "add" else -b):
            return True
        return bool(read != getattr(operator, name)(exact_constant(a), exact_constant(b)))
    return False


class _Rewriter(ast.NodeTransformer):
    def _call(self, node: ast.AST, method: str, *operands: ast.expr) -> ast.Call:
        text, watcher = (
            ast.Constant(ast.unparse(node)),
            ast.Attribute(ast.Constant(_PLACEHOLDER), method, ast.Load()),
        )
        return ast.copy_location(ast.Call(watcher, [*map(self.visit, operands), text], []), node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        adds = ast.unparse(node.func).rpartition(".")[2] in ("sum", "fsum")
        if adds and len(node.args) == 1 and not node.keywords:
            return self._call(node, "total", node.func, node.args[0])
        return self.generic_visit(node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if not (name := _NAMES.get(type(node.op))):
            return self.generic_visit(node)
        return self._call(node, "apply", ast.Constant(name), node.left, node.right)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        if not (name := _NAMES.get(type(node.op))) or not isinstance(node.target, ast.Name):
            return self.generic_visit(node)
        call = self._call(
            node, "apply", ast.Constant(f"i{name}"), ast.Name(node.target.id, ast.Load()), node.value
        )
        return ast.copy_location(ast.Assign([node.target], call), node)

    def visit_match_case(self, node: ast.match_case) -> ast.AST:
        node.body = list(map(self.visit, node.body))  # a pattern such as 1 + 2j takes no call
        return node


@functools.lru_cache(maxsize=16)
def _compiled(text: str, path: str) -> list[tuple[Identity, CodeType]]:
    """For each piece of code in a file, what it is known by, and its watched copy."""
    tree = ast.fix_missing_locations(_Rewriter().visit(ast.parse(text)))
    plain = compile(text, path, "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    copy = _with_watcher(compile(tree, path, "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT))
    return list(zip(map(_identity, codes(plain)), codes(copy), strict=True))


def _with_watcher(code: CodeType) -> CodeType:
    inner = (_with_watcher(c) if isinstance(c, CodeType) else c for c in code.co_consts)
    return code.replace(co_consts=tuple(_Watcher if str(c) == _PLACEHOLDER else c for c in inner))


def watched(functions: Iterable[FunctionType]) -> Watched:
    """Those ``functions`` whose source is still that of their code, with that code and a watched copy."""
    found = []
    for function in functions:
        code = function.__code__
        with contextlib.suppress(OSError, SyntaxError, ValueError):
            text = "".join(inspect.findsource(code)[0])
            wanted = _identity(code)
            copies = (copy for known, copy in _compiled(text, code.co_filename) if known == wanted)
            if copy := next(copies, None):
                found.append((function, code, copy))
    return tuple(found)


def _identity(code: CodeType) -> Identity:
    constants = [_identity(c) if isinstance(c, CodeType) else c for c in code.co_consts]
    return (
        code.co_firstlineno,
        code.co_name,
        code.co_names,
        code.co_freevars,
        constants,
        list(code.co_positions()),
    )


@contextlib.contextmanager
def watching(functions: Watched) -> Iterator[None]:
    """Run the watched copies in place of the functions' code."""
    swapped = [(function, code, copy) for function, code, copy in functions if function.__code__ is code]
    for function, _, copy in swapped:
        function.__code__ = copy
    try:
        yield
    finally:
        for function, code, _ in swapped:
            function.__code__ = code
