"""Putting a script together from the library's definitions that it needs."""

import ast
import functools
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources


@dataclass(frozen=True)
class _Definition:
    names: frozenset[str]
    uses: frozenset[str]
    source: str
    kind: type[ast.stmt]


def names_in(source: str) -> frozenset[str]:
    """The names that some code reads and does not bind itself."""
    nodes = list(ast.walk(ast.parse(source)))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    bound = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    return frozenset(name.id for name in names) - bound - {n.arg for n in nodes if isinstance(n, ast.arg)}


@functools.cache
def _library() -> tuple[_Definition, ...]:
    text = resources.files(__package__).joinpath("library.py.j2").read_text(encoding="utf-8")
    lines, found = text.splitlines(), []
    for node in ast.parse(text).body:
        first = node.lineno
        if isinstance(node, ast.FunctionDef):
            names, first = {node.name}, first - len(node.decorator_list)
        elif isinstance(node, ast.Import | ast.ImportFrom):
            names = {alias.name for alias in node.names}
        else:
            assert isinstance(node, ast.Assign)
            names = {name.id for name in ast.walk(node.targets[0]) if isinstance(name, ast.Name)}
        source = "\n".join(lines[first - 1 : node.end_lineno])
        found.append(_Definition(frozenset(names), names_in(source), source, type(node)))
    return tuple(found)


def needed(checks: str) -> frozenset[str]:
    """Every name that the checks depend on, the witness's data included."""
    names = names_in(checks)
    for definition in reversed(_library()):  # each uses only those before it
        if definition.names & names:
            names |= definition.uses
    return names


def assemble(header: str, data: Mapping[str, str], checks: str, gap: int) -> str:
    """The script, with ``gap`` blank lines around its functions."""
    names = needed(checks)
    chosen = [definition for definition in _library() if definition.names & names]

    def sources(*kinds: type[ast.stmt]) -> list[str]:
        return [definition.source for definition in chosen if definition.kind in kinds]

    given = [f"{name} = {value}" for name, value in data.items() if name in names]
    top = [[header], sources(ast.Import, ast.ImportFrom), given, sources(ast.Assign)]
    opening = ("\n" * (1 + min(gap, 1))).join("\n".join(part) for part in top)
    return ("\n" * (1 + gap)).join([opening, *sources(ast.FunctionDef), checks]) + "\n"
