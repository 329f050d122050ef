"""From a table of cells to the matrix or vector that is wanted. Text, workbooks and LaTeX all end here."""

from dataclasses import dataclass, replace

import numpy as np

from loopcheck.files import limits, numerals
from loopcheck.files.grid import Contents, Grid, Indices, Values, Wanted
from loopcheck.files.refusal import Ambiguity, Misfit, Refusal, converted
from loopcheck.files.text.declarations import Declared, Line
from loopcheck.files.text.entry_lines import whole_number
from loopcheck.files.text.layout import (
    CellKind,
    NumberBlock,
    Place,
    Row,
    counts_from,
    find_block,
    is_zero,
    kind_of,
)
from loopcheck.files.text.triplets import could_be_triplets, read_triplets
from loopcheck.files.variables import role_of

_STORAGE_ARRAYS = 3  # values, and two arrays of indices or pointers
_TABLE_NOT_LIST = (
    "it was read as a 3 × 3 table, though its lines could also list row, column and value; "
    "put the line 'i j value' above them if they do, or '# dense' if not"
)


def text_place(line: int, column: int) -> str:
    """Where a cell stands in a text file."""
    return f"line {line}, column {column + 1}"


def read_table(
    rows: list[Row],
    wanted: Wanted,
    place: Place = text_place,
    *,
    padded: bool = False,
    trust_point: bool = True,
    comments: list[Line] | None = None,
) -> Contents:
    """Read the one block of numbers in ``rows``.

    ``comments`` count, with the titles, as declarations. None is for rows whose syntax makes them a table.
    """
    try:
        return _read_block(rows, find_block(rows, place, padded=padded), wanted, place, trust_point, comments)
    except Misfit as misfit:
        cells = ((line, k, cell) for line, row in rows for k, cell in enumerate(row))
        if date := next((place(line, k) for line, k, cell in cells if numerals.is_date(cell)), None):
            misfit.cause += f"; the cell at {date} {numerals.DATE_FAULT}"
        raise


def _read_block(
    rows: list[Row],
    block: NumberBlock,
    wanted: Wanted,
    place: Place,
    trust_point: bool,
    comments: list[Line] | None,
) -> Contents:
    limits.check_cells(block.shape[0] * block.shape[1])
    declared = _declared_around(block, rows if comments is not None else [], comments or [])
    declared.check_storage()
    table = _Table(block, place, trust_point, declared, free_form=comments is not None)
    if not (contents := table.entries(wanted)):
        shape = block.shape
        contents = table.matrix() if wanted.length is None else table.vector(wanted)
        contents.notes = (
            declared.unheeded(contents.grid, listed=block.columns == [1], table=shape)
            or table.other_reading()
        )
    contents.warnings[:0] = block.warnings
    return contents


def _declared_around(block: NumberBlock, rows: list[Row], comments: list[Line]) -> Declared:
    """What the comments say, and the rows above and below the block."""
    first, last = block.rows[0][0], block.rows[-1][0]
    titles = [
        (line, " ".join(filter(None, cells)))
        for line, cells in rows
        if not first <= line <= last and any(kind_of(cell) is CellKind.TEXT for cell in cells)
    ]
    if rows and block.columns[0] and block.shape[0] <= _STORAGE_ARRAYS:
        labelled = Declared.of([(first, " ".join(block.down(block.columns[0] - 1)))])
        for topic in filter(labelled.says, ("storage", "list")):
            raise labelled.refusal(topic, "labels the rows as the arrays of a sparse format")
    return Declared.of([*comments, *titles], titled=block.lists_triplets)


@dataclass
class _Table:
    block: NumberBlock
    place: Place
    trust_point: bool
    declared: Declared
    free_form: bool

    def matrix(self) -> Contents:
        block = self.block
        height, width = block.shape
        if (
            width == height + 1
            and block.titles
            and role_of(block.titles[-1]) == "b"
            and block.titles[-2] != "a"
        ):
            grid = self.grid()
            square = replace(grid.take(np.flatnonzero(grid.columns < height)), shape=(height, height))
            return Contents(square, b=grid.column(height))
        top, left = block.across(block.rows[0][1]), block.down(block.columns[0])
        hint = ""
        # pandas numbers rows and columns from 0. So does arange, but that goes on counting.
        if height == width + 1 > 2 and counts_from(top) is not None:
            if is_zero(top[0]) and counts_from(block.across(block.rows[1][1]), [width]) is None:
                block.warnings.append("the first row was taken as a header, since it counts from 0")
                del block.rows[0]
            hint = "; if the first row numbers the columns, remove it"
        elif width == height + 1 > 2 and counts_from(left) is not None:
            if is_zero(left[0]) and counts_from(block.down(block.columns[1]), [height]) is None:
                block.warnings.append("the first column was taken as an index, since it counts from 0")
                del block.columns[0]
            hint = "; if the first column numbers the rows, remove it"
        elif width == height + 1 > 2:
            hint = "; if the last column is the right-hand side, save it as a file of its own"
        self.check_shape(Wanted(), hint)
        return Contents(self.grid())

    def vector(self, wanted: Wanted) -> Contents:
        block = self.block
        height, width = block.shape
        left = block.down(block.columns[0])
        named = [k for k, title in enumerate(block.titles) if role_of(title) == wanted.role]
        lettered = block.titles[:2] == ["a", "b"]
        if height == wanted.length and width > 1 and len(named) == 1 and not lettered:
            block.columns = [block.columns[named[0]]]
        elif height == wanted.length and width == 2 and counts_from(left, (0, 1)[: height - 1]) is not None:
            block.warnings.append("the first column was taken as an index")
            del block.columns[0]
        extra = (height - 1, width) == (wanted.length, 1) and left[0] in ("0", str(wanted.length))
        if extra and any(cell.endswith(".0") for cell in left) and not any(map(str.isdigit, left[1:])):
            block.warnings.append(
                f"the first number, {left[0]}, was taken as a header, since it has no decimals"
            )
            del block.rows[0]
        self.check_shape(wanted, "; if the first number is a header or a count, remove it" if extra else "")
        return Contents(self.grid())

    def check_shape(self, wanted: Wanted, hint: str) -> None:
        """A bad cell is the likelier cause of a bad shape, so it is reported first."""
        block = self.block
        if not wanted.fits(block.shape):
            cells = [cell for _, row in block.rows[:1000] for cell in block.across(row)]
            if any(kind_of(cell) in (CellKind.TEXT, CellKind.BROKEN) for cell in set(cells)):
                Values.written([cell or "0" for cell in cells], self.cell_place)
            wanted.check(block.shape, hint)

    def cell_place(self, position: int) -> str:
        i, j = divmod(position, len(self.block.columns))
        line, column = self.block.rows[i][0], self.block.columns[j]
        if self.place is text_place and min(self.block.shape) > 1:
            return f"line {line}, row {i + 1}, column {j + 1}"
        return self.place(line, column)

    def grid(self) -> Grid:
        block = self.block
        cells = [cell for _, row in block.rows for cell in block.across(row)]
        blank = "" in cells
        filled = [cell or "0" for cell in cells] if blank else cells
        values = Values.written(filled, self.cell_place, trust_point=self.trust_point)
        if blank:
            self.check_blanks(cells)
        return Grid.dense(block.shape, values)

    def check_blanks(self, cells: list[str]) -> None:
        blank = np.array([not cell for cell in cells]).reshape(self.block.shape)
        if len(blank) == len(blank.T) > 1:
            above = np.triu(np.ones_like(blank), 1)
            if blank[above].all() != blank.T[above].all():
                raise Ambiguity(
                    "one triangle is blank, so it is ambiguous whether the matrix is triangular or "
                    "symmetric; fill in that triangle"
                )
        if any(map(is_zero, set(cells))):
            raise Refusal(
                "this cell is blank while other zeros are written out, so a value may be missing; fill it in",
                self.cell_place(cells.index("")),
            )
        self.block.warnings.append(f"blank cells were read as zero ({int(blank.sum()):,} of them)")

    def entries(self, wanted: Wanted) -> Contents | None:
        """The array, if the lines list row, column and value, or the index and the value of a vector."""
        block, declared = self.block, self.declared
        height, width = block.shape
        indexed = (
            width == 2 and wanted.length not in (None, height) and declared.says("list", "sparse", "count")
        )
        if width != 3 and not indexed:
            return None
        try:
            indices = [self.indices(column) for column in block.columns[:-1]]
        except Refusal:
            if block.lists_triplets or (declared.says("list") and not wanted.fits(block.shape)):
                raise
            return None
        if indexed:
            if declared.base is None and indices[0].min() > 0 and indices[0].max() != wanted.length:
                raise Ambiguity(
                    "it is ambiguous whether the indices count from 0 or from 1; write out the zeros"
                )
            indices.append(
                np.full(height, min(indices[0].min(), 1) if declared.base is None else declared.base)
            )
        return read_triplets(indices[0], indices[1], self.last_column(), wanted, declared)

    def other_reading(self) -> list[str]:
        """A warning, if three bare lines of three numbers make sense as a list of entries too."""
        block = self.block
        if block.shape != (3, 3) or not self.free_form or block.columns[0] or self.declared.says("dense"):
            return []
        try:
            rows, columns = map(self.indices, block.columns[:2])
            doubtful = could_be_triplets(rows, columns, self.last_column())
        except Refusal:
            return []
        return [_TABLE_NOT_LIST] if doubtful else []

    def last_column(self) -> Values:
        width = self.block.shape[1]
        texts = self.block.down(self.block.columns[-1])
        return Values.written(
            texts, lambda k: self.cell_place(width * (k + 1) - 1), trust_point=self.trust_point
        )

    def indices(self, column: int) -> Indices:
        cells, rows = self.block.down(column), self.block.rows
        found = converted(
            cells, lambda cell: whole_number(cell, "index"), lambda k: self.place(rows[k][0], column)
        )
        return np.array(found, np.int64)
