"""Witnesses and margins in plain text."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from hypothesis_dominance.rationals import rational, rational_text
from hypothesis_dominance.system import System
from loopcheck.search.witness import Witness, solution_or_none
from loopcheck.theory.enclosures import decimal

_FAILS_AS = {"<=": ">", "<": "≥", "==": "≠"}


def number(value: Fraction) -> str:
    """A rational, exactly: as a decimal where that is shorter than the fraction.

    >>> number(Fraction(1, 2)), number(Fraction(123, 1000))
    ('1/2', '0.123')
    """
    text, short = rational_text(value), decimal(value, 30).normalize()
    return min(text, f"{short:f}", key=len) if short == value else text


def _vector(values: Iterable[Fraction]) -> str:
    return f"({', '.join(map(number, values))})"


def system_lines(system: System, width: int = 76) -> list[str]:
    """A as a table if it fits, and otherwise entry by entry; then x⋆ and D."""
    cells = [[number(value) for value in row] for row in system.matrix] if system.n <= 12 else []
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = ["[" + "  ".join(map(str.rjust, row, widths)) + "]" for row in cells]
    if rows and len(rows[0]) + 4 <= width:
        lines = [("A = " if index == 0 else "    ") + row for index, row in enumerate(rows)]
    else:
        lines = [", ".join(f"a[{i + 1},{j + 1}]={number(value)}" for (i, j), value in system.entries.items())]
    solution = solution_or_none(system)
    vector = f"x⋆ = {_vector(solution)}" if solution else f"b = {_vector(system.b)}"
    return [*lines, f"{vector}, D = " + ("I" if set(system.d) == {1} else f"diag{_vector(system.d)}")]


def place(where: dict[str, Any]) -> str:
    """Where a comparison was made.

    >>> place({"k": 2, "arc": [2, 1]})
    'k = 2, arc 2→1'
    """

    def part(key: str, value: Any) -> str:
        if key == "arc" and isinstance(value, list):
            return "arc " + "→".join(map(str, value))
        return (
            f"part “{value}”" if key == "part" else f"node {value}" if key == "node" else f"{key} = {value}"
        )

    return ", ".join(part(key, value) for key, value in where.items())


def sides(violation: dict[str, Any]) -> tuple[str, str]:
    """Both sides of a violation: exact if short, and otherwise with digits enough to tell them apart."""
    ends = [[rational(violation[side][end]) for end in ("lower", "upper")] for side in ("left", "right")]
    # Of a wide enclosure, the end that faces the other side is the one that was proved.
    left, right = (ends[0][0], ends[1][1]) if ends[0][0] >= ends[1][1] else (ends[0][1], ends[1][0])
    digits = next((d for d in range(6, 60) if decimal(left, d) != decimal(right, d)), 6)

    def text(value: Fraction, exact: bool) -> str:
        return number(value) if exact and len(number(value)) <= 12 else f"{decimal(value, digits):g}"

    return text(left, ends[0][0] == ends[0][1]), text(right, ends[1][0] == ends[1][1])


def violation_line(violation: dict[str, Any]) -> str:
    """What failed, and where."""
    left, right = sides(violation)
    where = place(violation["where"])
    return f"Fails{' at ' + where if where else ''}: {left} {_FAILS_AS[violation['relation']]} {right}"


def witness_lines(witness: Witness, width: int = 76) -> list[str]:
    """A witness in a few lines."""
    return [*system_lines(witness.system, width), violation_line(witness.violation)]


def margin(value: float | None) -> str:
    """A relative margin, for a table.

    >>> margin(0.25), margin(3e-7), margin(0.0), margin(None)
    ('25%', '3e-07', '0', '–')
    """
    if value is None:
        return "–"
    return "0" if value == 0 else f"{100 * value:.3g}%" if abs(value) >= 1e-3 else f"{value:.0e}"
