"""From stored entries to a matrix, in exact rationals or in correctly rounded floats."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from loopcheck.files import numerals
from loopcheck.files.grid import Floats, Grid, Indices, Values
from loopcheck.files.refusal import Refusal

_SMALLEST = float(np.finfo(np.float64).smallest_normal)


def exact_entries(grid: Grid) -> dict[tuple[int, int], Fraction]:
    """The non-zero entries, with repeated ones summed."""
    texts = grid.values.numerals(np.arange(len(grid.rows)))
    known = {text: numerals.exact(text) for text in set(texts)}
    entries: dict[tuple[int, int], Fraction] = {}
    for cell, text in zip(zip(grid.rows.tolist(), grid.columns.tolist(), strict=True), texts, strict=True):
        entries[cell] = entries[cell] + known[text] if cell in entries else known[text]
    entries = {cell: value for cell, value in entries.items() if value}
    if grid.mirror:
        entries |= {
            (j, i): value if grid.mirror > 0 else -value for (i, j), value in entries.items() if i != j
        }
    return entries


def float_entries(grid: Grid) -> sparse.csr_array:
    """A canonical CSR array in which each entry is its exact value, rounded once."""
    matrix = _compressed(grid)
    if matrix.nnz < len(grid.rows) and not _adds_exactly(grid.values):
        # Float sums may be wrong, so the rows with a repeated entry are summed again, exactly.
        lengths = np.diff(matrix.indptr)
        repeats = np.bincount(grid.rows, minlength=len(lengths)) > lengths
        merged = _merged(grid.take(np.flatnonzero(repeats[grid.rows])))
        matrix.data[np.repeat(repeats, lengths)] = merged.values.floats
        _check_range(merged)
        _check_range(grid, except_in=repeats)
    else:
        _check_range(grid)
    if grid.mirror:
        image = matrix.T.tocsr()
        owners = np.repeat(np.arange(grid.shape[0], dtype=image.indices.dtype), np.diff(image.indptr))
        image.data[image.indices == owners] = 0
        return matrix + image if grid.mirror > 0 else matrix - image  # the two never overlap
    if not matrix.data.all():
        matrix.eliminate_zeros()
    return matrix


def _compressed(grid: Grid) -> sparse.csr_array:
    cells = (grid.rows.astype(np.int32, copy=False), grid.columns.astype(np.int32, copy=False))
    return sparse.coo_array((grid.values.floats, cells), shape=grid.shape).tocsr()


def _adds_exactly(values: Values) -> bool:
    with np.errstate(over="ignore"):
        return values.whole and bool(np.abs(values.floats).sum() < 2.0**52)


def _merged(grid: Grid) -> Grid:
    """The same array, sorted by row and column, with repeated entries summed in exact arithmetic."""
    keys = grid.rows.astype(np.int64) * grid.shape[1] + grid.columns
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    sizes = np.diff(starts, append=len(keys))
    repeated = np.flatnonzero(sizes > 1)
    terms = grid.values.numerals(order[np.repeat(sizes > 1, sizes)])
    sums = Values.spelled(numerals.totals(terms, np.cumsum(sizes[repeated]) - sizes[repeated]))
    firsts = grid.take(order[starts])
    single = firsts.values
    floats: Floats = single.floats
    floats[repeated] = sums.floats

    def spell(positions: Indices) -> list[str]:
        texts = np.empty(len(positions), object)
        summed = sizes[positions] > 1
        texts[~summed] = single.numerals(positions[~summed])
        texts[summed] = sums.numerals(np.searchsorted(repeated, positions[summed]))
        return list(texts)

    return Grid(grid.shape, firsts.rows, firsts.columns, Values(floats, spell, single.place), grid.mirror)


def _check_range(grid: Grid, except_in: NDArray[np.bool_] | None = None) -> None:
    """Subnormal floats count as underflow: they are not within a relative 2⁻⁵³ of their exact value."""
    floats = grid.values.floats
    suspects = np.flatnonzero(((floats < _SMALLEST) & (floats > -_SMALLEST)) | np.isinf(floats))
    if except_in is not None:
        suspects = suspects[~except_in[grid.rows[suspects]]]
    outside = suspects[grid.values.take(suspects).nonzero()]
    if outside.size:
        k = int(outside[0])
        fault = "large" if np.isinf(floats[k]) else "small"
        raise Refusal(
            f"the entry in row {grid.rows[k] + 1}, column {grid.columns[k] + 1} is too {fault} for float64, "
            "whose range is 2.3e-308 to 1.7e308; rescale the system",
            grid.values.place(k),
        )
