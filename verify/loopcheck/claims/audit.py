"""Mistakes that a claim's source shows: a constant that Python rounded, or a generator that never runs."""

import ast
import contextlib
import functools
import inspect
import linecache
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

from loopcheck.claims.reach import (
    DeepReach,
    codes,
    imported_names,
    is_followed,
    is_ours,
    module_name,
    outer_names,
)
from loopcheck.claims.rounded_constants import Rounding, roundings
from loopcheck.claims.watched_floats import Watched, watched

BLIND = (
    "uses floats whose source cannot be read, so one that Python rounded, such as 1 + 1e-20, would go "
    "unnoticed; write them as text in run.number(...), or put the claim in a file"
)
_TINY = 1e-15
_VANISHING = (
    "takes floats from a module that has the float {}, which Python rounds away in a sum; "
    "write that as text in run.number(...)"
)


class Audit(NamedTuple):
    """``fault`` places a mistake. ``doubt`` says why a constant may have been rounded unseen."""

    fault: str | None = None
    doubt: str | None = None
    watched: Watched = ()


class _Source(NamedTuple):
    path: str
    text: str
    namespace: dict[str, Any]


@functools.lru_cache(maxsize=256)
def audit(function: Any) -> Audit:
    """Read the source of all that a claim's ``function`` reaches."""
    if is_ours(function):
        return Audit()
    reach, blind = DeepReach(function), False
    for reached in reach.functions:
        code = reached.__code__
        try:
            lines, first = inspect.getsourcelines(code)
            # Under a header line, an indented definition parses whatever its strings and comments look like.
            text = ("if True:\n" if lines[0][0].isspace() else "\n") + "".join(lines)
            found = next(roundings(text, outer_names(reached), inside_claims=True), None)
        except (OSError, TypeError, SyntaxError):
            floats = any(isinstance(c, float) for inner in codes(code) for c in _flat(inner.co_consts))
            blind |= floats or bool(reach.numbers and not linecache.getlines(code.co_filename))
            continue
        if found:
            return Audit(f"{code.co_filename}, line {first + found.line - 2}: {found.message}")
        if call := _idle_call(text, outer_names(reached)):
            advice = f"{ast.unparse(call)} yields comparisons that nothing takes; write yield from before it"
            return Audit(f"{code.co_filename}, line {first + call.lineno - 2}: {advice}")
    sources = list(_sources([reached.__globals__ for reached in reach.functions])) if reach.numbers else []
    used = {name for f in reach.functions for code in codes(f.__code__) for name in code.co_names}
    for source in sources:
        with contextlib.suppress(SyntaxError):
            for found in roundings(source.text, source.namespace):
                if found.value in reach.numbers and _may_be_reached(found, used, sources):
                    return Audit(f"{source.path}, line {found.line}: {found.message}")
    tiny = any(isinstance(n, float) and abs(n) >= _TINY for n in reach.numbers) and _tiny_float(sources)
    return Audit(
        None, BLIND if blind else _VANISHING.format(tiny) if tiny else None, watched(reach.functions)
    )


def _idle_call(text: str, names: dict[str, Any]) -> ast.expr | None:
    """A generator, or a call of one or of another claim, that stands alone and so runs none of its code."""
    nodes = list(ast.walk(ast.parse(text)))
    inner = {
        node.name
        for node in nodes
        if isinstance(node, ast.FunctionDef)
        and any(isinstance(part, ast.Yield | ast.YieldFrom) for part in ast.walk(node))
    }
    for node in nodes:
        match node:
            case ast.Expr(value=ast.GeneratorExp()):
                return node.value
            case ast.Expr(value=ast.Call(func=callee) as call):
                first, *rest = ast.unparse(callee).split(".")
                found = functools.reduce(
                    lambda o, n: inspect.getattr_static(o, n, None), rest, names.get(first)
                )
                lazy = inspect.isgeneratorfunction(found) or inspect.isgeneratorfunction(type(found).__call__)
                if lazy or (first in inner and not rest):
                    return call
    return None


def _tiny_float(sources: list[_Source]) -> float | None:
    """A float outside all functions that may have vanished in a sum before any claim ran."""
    for source in sources:
        for node in _outside_functions(source):
            if isinstance(node, ast.Constant) and isinstance(node.value, float) and 0 < node.value < _TINY:
                return node.value
    return None


def _outside_functions(source: _Source) -> Iterator[ast.AST]:
    with contextlib.suppress(SyntaxError):
        for statement in ast.parse(source.text).body:
            if not isinstance(statement, ast.FunctionDef):
                yield from ast.walk(statement)


def _flat(constants: tuple[Any, ...]) -> Iterator[Any]:
    for constant in constants:
        yield from _flat(tuple(constant)) if isinstance(constant, tuple | frozenset) else [constant]


def _sources(namespaces: list[dict[str, Any]]) -> Iterator[_Source]:
    """The source of these modules, or a notebook's cells, and of the modules that they import."""
    seen: set[int] = set()
    for namespace in namespaces:  # the list grows
        if id(namespace) in seen:
            continue
        seen.add(id(namespace))
        path = str(namespace.get("__file__"))
        for text in (
            _live_cells(namespace["_ih"]) if "_ih" in namespace else ["".join(linecache.getlines(path))]
        ):
            yield _Source(namespace.get("__file__", "a cell"), text, namespace)
            with contextlib.suppress(SyntaxError, ImportError):
                for name in imported_names(ast.parse(text)):
                    name = module_name(name, namespace)
                    if name in sys.modules and is_followed(name):
                        namespaces.append(vars(sys.modules[name]))


def _live_cells(cells: list[str]) -> Iterator[str]:
    """The statements of a notebook's history whose names no later cell has set again."""
    bound: set[str] = set()
    for cell in reversed(cells):
        with contextlib.suppress(SyntaxError):
            for statement in reversed(ast.parse(cell).body):
                names = {
                    n.id
                    for n in ast.walk(statement)
                    if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)
                }
                if not isinstance(statement, ast.FunctionDef) and not (names and names <= bound):
                    bound |= names
                    yield ast.get_source_segment(cell, statement) or ""


def _may_be_reached(found: Rounding, used: set[str], sources: list[_Source]) -> bool:
    """False for a constant that merely has the value of a reached one: its name is asked for nowhere."""
    if found.name is None or found.name in used:
        return True
    for node in (node for source in sources for node in _outside_functions(source)):
        match node:
            case (
                ast.Name(id=name, ctx=ast.Load())
                | ast.Attribute(attr=name)
                | ast.alias(name=name, asname=str())
            ) if name == found.name:
                return True
    return False
