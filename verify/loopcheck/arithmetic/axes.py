"""What the first axis of an array counts, and which axes go together."""

from __future__ import annotations

from typing import Any

from loopcheck.errors import ClaimError, UnequalLengths


class Shape(str):
    """The axis of a matrix, whose entries are listed row by row.

    ``row_items`` and ``column_items`` name what the rows and the columns count: "node" or "arc".

    >>> Shape(2, 3)
    'entry of a 2 × 3 matrix'
    """

    rows: int
    columns: int
    row_items: str
    column_items: str

    def __new__(cls, rows: int, columns: int, row_items: str = "node", column_items: str = "node") -> Shape:
        shape = super().__new__(cls, f"entry of a {rows} × {columns} matrix")
        shape.rows, shape.columns = rows, columns
        shape.row_items, shape.column_items = row_items, column_items
        return shape

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.rows, self.columns, self.row_items, self.column_items


def common_axis(*axes: str | None) -> str | None:
    """The axis of a result; a single number (None) goes with anything."""
    named = list(dict.fromkeys(filter(None, axes)))
    if len(named) < 2:
        return named[0] if named else None
    shapes = [f"a {axis.rows} × {axis.columns} matrix" for axis in named if isinstance(axis, Shape)]
    vectors = sorted(f"a value per {axis}" for axis in named if not isinstance(axis, Shape))
    if len(shapes) > 1:
        advice = "entry by entry; use @ for a product, or take blocks of one shape, as in M[1:, 1:]"
    elif shapes:
        advice = "entry by entry; use M @ v for a product, or run.diag(v) @ M to scale the rows"
    else:
        advice = "directly; use run.at_sender, run.at_receiver or run.max first"
    first, second, *_ = *shapes, *vectors
    raise ClaimError(f"{first} cannot be combined with {second} {advice}")


def shared_axis(*parts: Any) -> str | None:
    """The common axis of values, conditions and constants, which must also agree in length."""
    spread = [part for part in parts if getattr(part, "axis", None)]
    if not spread:
        return None
    axis: str | None = spread[0].axis
    if len(spread) == 1 or (len(spread) == 2 and spread[1].axis == axis and spread[1].size == spread[0].size):
        return axis
    axis = common_axis(*(part.axis for part in spread))
    if len(lengths := {part.size for part in spread}) > 1:
        raise UnequalLengths(
            f"values for {min(lengths)} and for {max(lengths)} {axis}s cannot be combined; "
            "cut both to the same length, as in v[1:]"
        )
    return axis
