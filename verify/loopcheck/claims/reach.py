"""All that a claim's function reaches by name, found without running it: constants, helpers and modules."""

import ast
import contextlib
import copyreg
import functools
import importlib.util
import inspect
import re
from collections.abc import Iterable, Iterator, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from pathlib import PurePath
from pickle import PickleError
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from loopcheck.claims.neighbours import PREFIX, is_library

_READERS = re.compile(
    r"open|load\w*|read\w*|mmread|(gen)?from(file|txt)|environ|getenv|eval|exec|import_module"
)
_ACTIONS = re.compile(r"write\w*|save\w*|touch|mkdir|unlink|system|Popen|sleep|kill|abort|_exit")


def is_followed(module: str | None) -> bool:
    """Whether a module's code counts as part of a claim. A collection's does, and a library's does not."""
    return not is_library(module or "") or bool(re.match(r"loopcheck\.claims\.\w+\.", module or ""))


def is_ours(function: object) -> bool:
    """Whether a claim's function ships with loopcheck, where tests answer for it."""
    return str(getattr(function, "__globals__", {}).get("__name__")).startswith("loopcheck.")


def definition(function: FunctionType) -> ast.FunctionDef | None:
    """The function's ``def``, or None if it is a lambda or its source cannot be read."""
    with contextlib.suppress(OSError, TypeError, SyntaxError):
        source = inspect.getsource(function.__code__)
        # Under a header line, an indented definition parses whatever its strings and comments look like.
        for node in ast.walk(ast.parse("if True:\n" * source[0].isspace() + source)):
            if isinstance(node, ast.FunctionDef):
                return node if node.name == function.__code__.co_name else None
    return None


def codes(code: CodeType) -> Iterator[CodeType]:
    """A code object and all those inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes(constant)


def outer_names(function: Any) -> dict[str, Any]:
    """The names that a function sees around it, with their values."""
    names = dict(getattr(function, "__globals__", {}))
    for position, cell in enumerate(getattr(function, "__closure__", None) or ()):
        with contextlib.suppress(ValueError):  # a cell that is not filled yet
            names[function.__code__.co_freevars[position]] = cell.cell_contents
    return names


class Reach:
    """``text`` changes with what ``function`` computes, and not with its layout, comments or choice of names.

    ``functions`` were followed, and ``numbers`` are the non-integer constants that they take from outside.
    """

    def __init__(self, function: object) -> None:
        self.functions: list[FunctionType] = []
        self.numbers: list[float | Fraction | Decimal] = []
        self._open: dict[int, tuple[int, object]] = {}
        self._attributes: set[str] = set()
        self.text = self._text(function)

    def _text(self, thing: Any) -> str:
        if isinstance(thing, float | Fraction | Decimal):
            self.numbers.append(thing)
        if isinstance(thing, int | Fraction):  # in hexadecimal, there is no limit on digits
            return f"{thing.numerator:x}/{thing.denominator:x}"
        if thing is None or isinstance(thing, float | complex | Decimal | str | bytes | range):
            return ascii(thing)
        if isinstance(thing, PurePath):
            return ascii(thing.name)  # the folder differs from machine to machine
        if id(thing) in self._open and not isinstance(thing, tuple | ModuleType):
            return f"#{self._open[id(thing)][0]}"
        if not isinstance(thing, tuple | ModuleType):
            self._open[id(thing)] = len(self._open), thing
        return f"({','.join(self._parts(thing))})"

    def _parts(self, thing: Any) -> list[str]:
        module = thing.__name__ if isinstance(thing, ModuleType) else getattr(type(thing), "__module__", None)
        match thing:
            case set() | frozenset():
                return sorted(map(self._text, thing))
            case list() | tuple():
                return list(map(self._text, thing))
            case Mapping():
                return list(map(self._text, list(thing.items())))
            case np.ndarray() | np.generic():
                return [self._text(thing.tolist())]
            case functools.partial():
                return [self._text((thing.func, thing.args, thing.keywords))]
            case MethodType():
                return [self._text((thing.__func__, thing.__self__))]
            case property() | functools.cached_property():
                return [self._text(thing.fget if isinstance(thing, property) else thing.func)]
            case FunctionType() if is_followed(thing.__globals__.get("__name__")):
                return self._function(thing)
            case ModuleType():  # only the names that some code asks for, each once
                wanted = sorted(self._attributes & vars(thing).keys()) if is_followed(module) else []
                self._attributes -= set(wanted)
                found = [self._text((name, vars(thing)[name])) for name in wanted]
                self._attributes |= set(wanted)
                return found or [re.sub(rf"^{PREFIX}\w+\.", "", str(module))]
            case type() if is_followed(thing.__module__):
                members = {
                    k: v for k, v in vars(thing).items() if not k.startswith("__") or inspect.isfunction(v)
                }
                return [self._text((thing.__bases__, members))]
        if (inner := inspect.getattr_static(thing, "__wrapped__", None)) is not None:
            return [self._text(thing.__wrapped__ if isinstance(thing, staticmethod | classmethod) else inner)]
        if inspect.isfunction(inner := inspect.getattr_static(thing, "function", None)):  # another claim
            return [self._text(inner)]
        if isinstance(thing, SimpleNamespace) or is_followed(module):
            return [self._text((type(thing), getattr(thing, "__dict__", None)))]
        if isinstance(name := getattr(thing, "__qualname__", None), str):
            return [name]
        return [re.sub(r" at 0x[0-9a-f]+", "", repr(thing))]

    def _function(self, function: FunctionType) -> list[str]:
        self.functions.append(function)
        inner, outer, tree = list(codes(function.__code__)), outer_names(function), definition(function)
        used = [name for code in inner for name in code.co_names] + list(function.__code__.co_freevars)
        self._attributes |= {*used, *(c for code in inner for c in code.co_consts if isinstance(c, str))}
        if tree is None:
            constants = [c for code in inner for c in code.co_consts if c is not function.__doc__]
            shape = [code.co_code.hex() for code in inner] + used
            shape += [
                ascii(sorted(c, key=ascii) if isinstance(c, frozenset) else c)
                for c in constants
                if not isinstance(c, CodeType)
            ]
            names = list(dict.fromkeys(used))
        else:
            names = _anonymise(
                tree, {*outer, *(name for code in inner for name in (*code.co_varnames, *code.co_cellvars))}
            )
            shape = [ast.unparse(tree), *map(self._text, _imported(tree, function))]
        values = [outer[name] for name in names if name in outer and name in used]
        return [*shape, self._text((function.__defaults__, function.__kwdefaults__, *values))]


class DeepReach(Reach):
    """Also reads what objects hold, and the names by which arguments are passed, as ``given`` are.

    It ``is_partial`` if an object would not show its content, or if the code may read from outside.
    It ``acts`` if the code may write, wait or end a process, and so should not be run unasked.
    """

    def __init__(self, function: object, given: Iterable[str] = ()) -> None:
        self.is_partial = False
        super().__init__(function)
        inner = [code for reached in self.functions for code in codes(reached.__code__)]
        words = {*given, *re.findall(r"\w+", ascii([_texts(code.co_consts) for code in inner]))}
        parameters = (code.co_varnames[: code.co_argcount + code.co_kwonlyargcount] for code in inner)
        self.text += ascii([[name * (name in words) for name in names] for names in parameters])
        used = {name for code in inner for name in code.co_names}
        self.is_partial |= any(map(_READERS.fullmatch, used))
        self.acts = any(map(_ACTIONS.fullmatch, used))

    def _parts(self, thing: Any) -> list[str]:
        kind = type(thing)
        if kind in (list, tuple, dict) or isinstance(
            thing, ModuleType | type | np.ndarray | np.generic | Set
        ):
            return super()._parts(thing)
        if hasattr(kind, "tocoo"):  # a sparse matrix sorts its indices in place as it is used
            entries = thing.tocoo(copy=True)
            entries.sum_duplicates()
            return [self._text((thing.shape, entries.row, entries.col, entries.data))]
        if kind.__module__ == "loopcheck.claims.definition":
            return [self._text((thing.function, thing.factor, thing.from_step, thing.values))]
        if inspect.isroutine(thing) or isinstance(
            thing, list | tuple | Mapping | property | functools.partial
        ):
            own = {k: v for k, v in getattr(thing, "__dict__", {}).items() if not k.startswith("__")}
            owner = getattr(thing, "__self__", None) if inspect.isbuiltin(thing) else None
            return [*super()._parts(thing), self._text((own, owner, getattr(thing, "_fields", None)))]
        try:
            reduced = (
                copyreg.dispatch_table[kind](thing)
                if kind in copyreg.dispatch_table
                else thing.__reduce_ex__(2)
            )
            if isinstance(reduced, str):
                return [reduced, *super()._parts(thing)]
            content: list[Any] = [*reduced, None]
            _, arguments, state, *items = content
            if isinstance(state, dict):  # without what it has only cached
                cached = {k for k in state if isinstance(getattr(kind, k, None), functools.cached_property)}
                state = {k: v for k, v in state.items() if k not in cached and not k.endswith("cache__")}
            return [self._text((kind, arguments, state, [list(found or ()) for found in items[:2]]))]
        except (AttributeError, NotImplementedError, PickleError, RuntimeError, TypeError, ValueError):
            self.is_partial = True
            return super()._parts(thing)


def _texts(constants: tuple[Any, ...]) -> list[Any]:
    """The names of keywords, which code holds in tuples, and single words, which may be keys."""
    return [c for c in constants if isinstance(c, tuple) or (isinstance(c, str) and c.isidentifier())]


def _anonymise(tree: ast.FunctionDef, variables: set[str]) -> list[str]:
    """Drop docstrings and annotations, and number the ``variables``. Returns those that occur, in order."""
    order: dict[str, str] = {}
    tree.decorator_list, tree.name = [], "_"
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            node.returns, node.body = None, node.body[ast.get_docstring(node) is not None :] or [ast.Pass()]
    for node in ast.walk(tree):
        if isinstance(node, ast.arg):
            node.annotation, node.arg = None, order.setdefault(node.arg, f"_{len(order)}")
        elif isinstance(node, ast.Name) and node.id in variables:
            node.id = order.setdefault(node.id, f"_{len(order)}")
    return list(order)


def _imported(tree: ast.FunctionDef, function: FunctionType) -> Iterator[ModuleType]:
    """The modules that a function imports when it runs."""
    for name in imported_names(tree):
        with contextlib.suppress(ImportError, TypeError):
            if is_followed(name):
                importer = function.__globals__.get("__neighbours__")
                package = function.__globals__.get("__package__")
                yield (importer.module if importer else importlib.import_module)(name, package)


def module_name(name: str, namespace: Mapping[str, Any]) -> str:
    """The full name of the module that ``import name`` gives to code with these global names."""
    if name.startswith(".") or "__neighbours__" not in namespace:
        return importlib.util.resolve_name(name, namespace.get("__package__"))
    return str(namespace["__neighbours__"].resolve(name))


def imported_names(tree: ast.AST) -> Iterator[str]:
    """The names of the modules that some code imports, or may import."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = "." * node.level + (node.module or "")
            yield from (base, *(f"{base}{'.' * bool(node.module)}{alias.name}" for alias in node.names))
