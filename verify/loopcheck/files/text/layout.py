"""Finding the numbers in a table of cells, apart from its titles, header, labels, totals and footers.

Text is easy to set aside. Numbers are set aside only on evidence, since a dropped row or column can turn a
broken table into a sound one of another size.
"""

import enum
import functools
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise, permutations

from loopcheck.files import numerals
from loopcheck.files.refusal import Ambiguity, Misfit, Refusal, quoted
from loopcheck.text.words import counted

Row = tuple[int, list[str]]
"""The number of a line, and its cells without surrounding space."""
Place = Callable[[int, int], str]
"""Names the cell at a line number and a column, the latter from 0."""

_INDEX_TITLE = re.compile(
    r"|#|[ijkn]|id|idx|index|no\.?|nr\.?|row|rows|node|nodes|dof|eq|equation|unnamed: 0|.*\\.*|(?:row|i)/\w+",
    re.I,
)
_TOTAL = re.compile(r"(?:(?:grand|row|col|column) )?(?:totals?|sums?|summe|gesamt|somme|suma|Σ):?", re.I)
_TYPO = re.compile(r"[-+]?[\d.,]+\S[\d.,]*")
_SIZE_OR_TIME = re.compile(r"\d+×\d+|\d\d?:\d\d(?::\d\d)?")
_SAMPLE = 200
_TRIPLET_TITLES = re.compile(r"(?:i,j|r,c|row\w*,col\w*|source,target|src,dst|from,to),(?!k$)[^,]+", re.I)
_VALUE_TITLE = re.compile(r"val\w*|weight|data|entry|[vwx]", re.I)
_LETTER = re.compile(r"[^\W\d_]")


class CellKind(enum.Enum):
    """What a cell holds."""

    BLANK = enum.auto()
    NUMBER = enum.auto()
    TEXT = enum.auto()
    BROKEN = enum.auto()


_Kinds = Callable[[str], CellKind]


def kind_of(cell: str) -> CellKind:
    """BROKEN is for what stands in the place of a number, such as NaN or 1.2.3."""
    if not cell:
        return CellKind.BLANK
    if numerals.is_numeral(cell):
        return CellKind.NUMBER
    cell = cell[:200]
    if numerals.is_bad_number(cell):
        return CellKind.BROKEN
    wordless = any(map(str.isdigit, cell)) and not _LETTER.search(
        re.sub(r"(?<=[\d.])[eE](?=[-+\d])", "", cell)
    )
    broken = wordless and not (numerals.is_date(cell) or _SIZE_OR_TIME.fullmatch(cell))
    return CellKind.BROKEN if broken else CellKind.TEXT


@dataclass
class NumberBlock:
    """The rows and columns of a table that hold its numbers."""

    rows: list[Row]
    columns: list[int]
    header: list[str] | None
    """The cells above the columns, aligned with those of the rows."""
    warnings: list[str] = field(default_factory=list)

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return len(self.rows), len(self.columns)

    def down(self, column: int) -> list[str]:
        """The cells of a column."""
        return [cells[column] for _, cells in self.rows]

    def across(self, cells: list[str]) -> list[str]:
        """Those cells of a row that lie in the block."""
        return [cells[column] for column in self.columns]

    @property
    def titles(self) -> list[str]:
        """The header of each column, or nothing."""
        return self.across(self.header) if self.header else []

    @property
    def lists_triplets(self) -> bool:
        """Whether the header announces row, column and value."""
        return bool(_TRIPLET_TITLES.fullmatch(",".join(self.titles)))


def counts_from(cells: Sequence[str], bases: Sequence[int] = (0, 1)) -> int | None:
    """The base from which the cells count up, if they do. They may be spelled as floats."""
    return next((base for base in bases if all(_whole(x) == k for k, x in enumerate(cells, base))), None)


def _whole(cell: str) -> int | None:
    cell = cell.removesuffix(",0")
    if not numerals.is_plain(cell) or not float(cell).is_integer():
        return None
    return int(float(cell))


def find_block(rows: list[Row], place: Place, *, padded: bool = False) -> NumberBlock:
    """The block of numbers. With ``padded``, short rows end in blank cells; otherwise they are refused."""
    kinds = functools.cache(kind_of)
    rows = [row for row in rows if any(row[1])]
    first, last = _extent(rows, kinds)
    body, above = rows[first : last + 1], rows[:first]
    for line, cells in body:
        if all(kinds(cell) in (CellKind.TEXT, CellKind.BLANK) for cell in cells):
            column, cell = next((k, cell) for k, cell in enumerate(cells) if cell)
            raise Refusal(
                f"{quoted(cell)} stands between rows of numbers; keep one table in the file, with text only "
                "above or below it",
                place(line, column),
            )
    if _opens_with_numbers(body, padded):
        above, body = [*above, body[0]], body[1:]
    width = max(_used(cells) for _, cells in body)
    columns = [k for k in range(width) if any(k < len(cells) and cells[k] for _, cells in body)]
    block = NumberBlock([(line, cells + [""] * (width - len(cells))) for line, cells in body], columns, None)
    labels = _drop_text_columns(block, kinds)
    _check_dates(block, [*rows[:first][-1:], *rows[last + 1 : last + 2]], place)
    if not padded:
        _check_lengths(body, block.columns[-1] + 1, place)
    _handle_empty_columns(block)
    short_header = _take_header(block, above, width)
    _order_as_triplets(block)
    labels = _drop_index(block, labels, short_header, kinds, place) or labels
    if short_header and not labels:
        block.header = None  # with no labels below its gap, it was only a title
    _drop_totals(block, labels)
    _check_order(block, labels)
    if block.shape[1] == 1 < block.shape[0] and _numbers_rows(block, block.columns[0]):
        raise Misfit(f"there is only the index {quoted(block.titles[0])}, with no column of values")
    if block.shape == (1, 1) and any(
        kinds(cell) is CellKind.NUMBER for _, cells in rows[last + 1 :] for cell in cells
    ):
        raise Misfit("its numbers do not form a table")
    return block


def _used(cells: list[str]) -> int:
    return next((k for k in range(len(cells), 0, -1) if cells[k - 1]), 0)


def _extent(rows: list[Row], kinds: _Kinds) -> tuple[int, int]:
    """The first and the last row of data. Rows with a bad cell count as data, so that they get refused."""
    tallies = []
    for _, cells in rows:
        found = [kinds(cell) for cell in cells]
        tallies.append(
            (found.count(CellKind.NUMBER) + found.count(CellKind.BROKEN), found.count(CellKind.TEXT))
        )
    weights: Counter[tuple[int, int]] = Counter()
    for (_, cells), (numbers, words) in zip(rows, tallies, strict=True):
        if numbers:
            weights[len(cells), words] += numbers * (1 if words else 2)
    if not weights:
        raise Misfit("no table of numbers was found in it")
    (width, labels), _ = weights.most_common(1)[0]
    usual = max(numbers for numbers, words in tallies if words == labels)

    filled = Counter(
        column
        for (_, cells), (numbers, _) in zip(rows[:_SAMPLE], tallies, strict=False)
        for column, cell in enumerate(cells)
        if numbers and cell
    )

    def is_data(k: int) -> bool:
        (numbers, words), cells = tallies[k], rows[k][1]
        if len(cells) == width == 1 and _TYPO.fullmatch(cells[0][:200]):
            return True
        if not numbers or not words:
            return bool(numbers)
        if numbers < usual and any(kinds(x) is CellKind.TEXT and filled[c] < 2 for c, x in enumerate(cells)):
            return False  # its text stands beside the table
        if len(cells) == width:
            return words <= labels or (words == labels + 1 and 2 * numbers >= usual) or numbers > words + 1
        return 2 * numbers > usual + (usual == 1) and (kinds(cells[0]) is CellKind.NUMBER or words <= labels)

    data = [k for k in range(len(rows)) if is_data(k)]
    return data[0], data[-1]


def _opens_with_numbers(body: list[Row], padded: bool) -> bool:
    """Whether a short first row is the size of the table, or column numbers as pandas prints them."""
    if len(body) < 2:
        return False
    top, width = body[0][1][: _used(body[0][1])], max(_used(cells) for _, cells in body[1:])
    if len(top) >= width and (len(top), width) != (2, 1):
        return False
    height = len(body) - 1
    if top == [str(height), str(width)] or (top == [str(height)] and height == width):
        return True
    firsts = [cells[0] for _, cells in body[1:]]
    labelled = counts_from(firsts) is not None or all(kind_of(cell) is CellKind.TEXT for cell in firsts)
    return not padded and len(body[0][1]) == width - 1 and counts_from(top) is not None and labelled


def _drop_text_columns(block: NumberBlock, kinds: _Kinds) -> list[str]:
    """Drop labels on the left and notes on the right. Return the labels of the rows."""

    def is_text(column: int) -> bool:
        return all(kinds(cells[column]) in (CellKind.TEXT, CellKind.BLANK) for _, cells in block.rows)

    labels: list[str] = []
    columns = block.columns
    if len(columns) > 2 and is_text(columns[1]) and counts_from(block.down(columns[0])) is not None:
        del columns[0]
    while len(columns) > 1 and is_text(columns[0]):
        labels = block.down(columns.pop(0))
    while len(columns) > 1 and is_text(columns[-1]):
        if any(cell and not cell[0].isalpha() for cell in block.down(columns[-1])):
            break
        notes = block.down(columns.pop())
        block.warnings.append(
            f"the text to the right of the numbers, such as {quoted(max(notes))}, was left out"
        )
        labels = labels or (notes if all(notes) else [])
    return labels


def _check_dates(block: NumberBlock, neighbours: list[Row], place: Place) -> None:
    """Refuse a row and a column of dates that meet in a date or a number, where labels would leave a gap."""

    for column in (block.columns[0] - 1, block.columns[-1] + 1):
        beside = [cells[column] for _, cells in block.rows if 0 <= column < len(cells) and cells[column]]
        if not beside or not all(map(numerals.is_date, beside)):
            continue
        for line, cells in neighbours:
            filled = {k: cells[k] for k in sorted([column, *block.columns]) if k < len(cells) and cells[k]}
            dates = [k for k, cell in filled.items() if numerals.is_date(cell)]
            numbers = [k for k, cell in filled.items() if kind_of(cell) is CellKind.NUMBER]
            if dates and column in filled and len(dates) + len(numbers) == len(filled) > 1:
                raise Ambiguity(f"{quoted(cells[dates[0]])} {numerals.DATE_FAULT}", place(line, dates[0]))


def _check_lengths(body: list[Row], width: int, place: Place) -> None:
    if all(len(cells) >= width for _, cells in body):
        return
    usual = Counter(min(len(cells), width) for _, cells in body).most_common(1)[0][0]
    model = next(line for line, cells in body if min(len(cells), width) == usual)
    line, cells = next(row for row in body if min(len(row[1]), width) != usual)
    raise Refusal(
        f"this row has {counted(len(cells), 'cell')}, but the one on line {model} has {usual}",
        place(line, 0).partition(",")[0],
    )


def _handle_empty_columns(block: NumberBlock) -> None:
    span = list(range(block.columns[0], block.columns[-1] + 1))
    if len(block.rows) == 1:
        block.columns = span
    elif len(span) > len(block.columns):
        block.warnings.append(
            f"{counted(len(span) - len(block.columns), 'empty column')} inside the table left out"
        )


def _take_header(block: NumberBlock, above: list[Row], width: int) -> bool:
    """Take the nearest full row above as the header. Return whether it lacks its first cell, as in R."""
    for _, cells in reversed(above[-2:]):
        if len(cells) == width - 1 > 1 and all(cells):
            block.header = ["", *cells]
            return True
        if len(cells) >= width and all(cells[column] for column in block.columns[1:]):
            block.header = cells
            break
    return False


def _order_as_triplets(block: NumberBlock) -> None:
    """Put columns that are headed as row, column and value in that order."""
    if block.header and len(block.columns) == 3 and not block.lists_triplets:
        for columns in permutations(block.columns):
            ordered = NumberBlock([], list(columns), block.header)
            if ordered.lists_triplets and _VALUE_TITLE.fullmatch(ordered.titles[-1]):
                block.columns = ordered.columns


def _drop_index(
    block: NumberBlock, labels: list[str], short_header: bool, kinds: _Kinds, place: Place
) -> list[str]:
    """Drop a header and an index that are made of numbers. Return the index."""
    line, top = block.rows[0]
    height, width = block.shape
    if labels:
        titled = [k for k, label in enumerate(labels) if _INDEX_TITLE.fullmatch(label)] == [0]
        if titled and height > 1 and counts_from(block.across(top)) is not None and width in (1, height - 1):
            block.header, block.rows = top, block.rows[1:]
            return labels[1:]
        return []
    if width < 2:
        return []
    corner, *numbers = block.across(top)
    index = block.down(block.columns[0])
    if (
        height > 1
        and kinds(corner) in (CellKind.BLANK, CellKind.TEXT)
        and all(_whole(cell) is not None and not cell.startswith("-") for cell in numbers)
    ):
        counting = counts_from(numbers) is not None and counts_from(index[1:]) is not None
        inside = set(chain.from_iterable(block.across(cells) for _, cells in block.rows[1:]))
        matching = sorted(numbers) == sorted(index[1:]) and len(set(numbers)) == len(numbers) > 1
        if (counting and (width > 2 or counts_from(numbers) == 0)) or (
            matching and (corner or "" not in inside)
        ):
            if not corner and not any(map(is_zero, [*numbers, *inside])):
                block.warnings.append("the first row and column were taken as labels, as the corner is blank")
            block.header, block.rows, block.columns = top, block.rows[1:], block.columns[1:]
            return index[1:]
    if (
        not corner
        and all(block.across(cells).count("") == (cells is top) for _, cells in block.rows)
        and height > 1
    ):
        raise Ambiguity(
            "it is ambiguous whether this blank corner is a zero or makes the first row and column labels; "
            "write 0, or remove the labels",
            place(line, block.columns[0]),
        )
    if not block.header:
        return []
    if width == 2 < height and _numbers_rows(block, block.columns[1]):
        return block.down(block.columns.pop())
    if any(_whole(cell) is None for cell in index):
        return []
    title = block.titles[0]
    if index == block.titles[1:] or (
        _INDEX_TITLE.fullmatch(title) and _is_index(index, title, short_header, block)
    ):
        del block.columns[0]
        return index
    return []


def _numbers_rows(block: NumberBlock, column: int) -> bool:
    """Whether a column is titled as an index, and counts."""
    title = block.header[column] if block.header else ""
    return (
        len(title) > 1 and bool(_INDEX_TITLE.fullmatch(title)) and counts_from(block.down(column)) is not None
    )


def _is_index(index: list[str], title: str, short_header: bool, block: NumberBlock) -> bool:
    height, width = block.shape
    if height == width and (short_header or len(title) == 1):  # a title of few words, or columns i, j, k
        return False
    if short_header:
        return height > 1 and counts_from(index) is not None
    return all(float(a) < float(b) for a, b in pairwise(index)) and not block.lists_triplets


def is_zero(cell: str) -> bool:
    """Whether a cell spells out a zero."""
    return bool(re.fullmatch(r"[-+]?(?=[.,]?0)0*(?:[.,]0*)?(?:[eEdD][-+]?\d+)?", cell))


def _drop_totals(block: NumberBlock, labels: list[str]) -> None:
    if len(labels) > 1 and _TOTAL.fullmatch(labels[-1]):
        block.warnings.append(f"the row {quoted(labels.pop())} was left out")
        del block.rows[-1]
    elif len(block.rows) > 1 and _TOTAL.fullmatch(block.rows[-1][1][block.columns[0]]):
        block.warnings.append(f"the row {quoted(block.rows.pop()[1][block.columns[0]])} was left out")
    if len(block.titles) > 1 and _TOTAL.fullmatch(block.titles[-1]):
        block.warnings.append(f"the column {quoted(block.titles[-1])} was left out")
        del block.columns[-1]


def check_same_order(labels: list[str], titles: list[str]) -> None:
    """Refuse rows and columns that have the same names in different orders."""
    if labels and labels != titles and sorted(labels) == sorted(titles):
        raise Ambiguity("the rows and the columns have the same labels in different orders; sort them alike")


def _check_order(block: NumberBlock, labels: list[str]) -> None:
    check_same_order(labels, block.titles)
    numbered = [found for title in block.titles if (found := re.fullmatch(r"(\D+)(\d{1,9})", title))]
    order = [int(found[2]) for found in numbered]
    if len(order) == block.shape[1] and len({found[1] for found in numbered}) == 1 and order != sorted(order):
        block.warnings.append(
            "the numbers in the header are out of order; the columns were read as they stand"
        )
