"""Matrices of values, in any arithmetic."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

import numpy as np

from loopcheck.arithmetic.axes import Shape
from loopcheck.arithmetic.base import Array, Groups, Indices
from loopcheck.arithmetic.constants import Number
from loopcheck.arithmetic.values import Value, selected
from loopcheck.errors import ClaimError, TooCostly

#: Matrices are dense, so none has more entries than this.
MAX_ENTRIES = 500 * 500


def _shape(rows: int, columns: int, row_items: str, column_items: str) -> Shape:
    if rows * columns > MAX_ENTRIES:
        raise TooCostly(f"a dense {rows:,} × {columns:,} matrix has over {MAX_ENTRIES:,} entries")
    return Shape(rows, columns, row_items, column_items)


def _joined(arrays: Sequence[Array], axis: int) -> Array:
    """Arrays side by side, with those that are the same for the whole batch repeated."""
    batch = np.broadcast_shapes(*(array.shape[-1:] for array in arrays))
    return np.concatenate([np.broadcast_to(array, array.shape[:-1] + batch) for array in arrays], axis)


@functools.lru_cache(maxsize=64)
def _rows_as_groups(rows: int, columns: int) -> Groups:
    return Groups([range(i * columns, (i + 1) * columns) for i in range(rows)], rows * columns)


class Matrix(Value):
    """A ``Value`` whose items are the entries of a matrix, row by row, and whose ``axis`` is a ``Shape``.

    So + − * / **, ``abs`` and comparisons go entry by entry, as in NumPy, and @ is the product.

    >>> from fractions import Fraction
    >>> from loopcheck.arithmetic import Exact
    >>> one = Value.of(Exact(), [Fraction(1)])
    >>> M = Matrix.from_rows([[2 * one, one], [one, 2 * one]])
    >>> M.inverse[0, 1].array.item(), M.spectral_radius.array.item()
    (-1/3, 3)
    """

    __slots__ = ()
    axis: Shape

    @staticmethod
    def from_rows(rows: Iterable[Iterable[Value]]) -> Matrix:
        """The matrix with these ``rows``, each a list of single numbers, or of matrices as blocks."""
        table = [list(row) for row in rows]
        if not table or not all(table):
            raise ClaimError("a matrix needs rows that are not empty, as in run.matrix([[1, 2], [3, 4]])")
        first = table[0][0]
        strips = []
        for row in table:
            blocks = [_block(first.like(entry)) for entry in row]
            if len({len(block) for block in blocks}) > 1:
                raise ClaimError("the blocks in one row of a matrix differ in height; give them one height")
            strips.append(_joined(blocks, 1))
        if len({strip.shape[1] for strip in strips}) > 1:
            raise ClaimError("the rows of a matrix differ in length; fill the shorter ones with zeros")
        return _from_grid(first, _joined(strips, 0), "node", "node")

    @staticmethod
    def diagonal_of(vector: Value) -> Matrix:
        """The matrix with ``vector``, a value per node or per arc, on its diagonal and zeros elsewhere."""
        if vector.axis is None or isinstance(vector, Matrix):
            raise ClaimError(
                "a diagonal is a value per node or per arc; write run.diag(M.diagonal), or c * run.I"
            )
        places = np.arange(vector.size)
        return Matrix.scattered(vector.size, vector.size, places, places, vector, vector.axis)

    @staticmethod
    def scattered(
        n_rows: int, n_columns: int, rows: Indices, columns: Indices, entries: Value, items: str = "node"
    ) -> Matrix:
        """An ``n_rows`` × ``n_columns`` matrix of zeros, but for ``entries`` at distinct places.

        The k-th entry stands in row ``rows[k]`` and column ``columns[k]``; a single number fills them all.
        ``items`` names what the rows and the columns count.
        """
        shape = _shape(n_rows, n_columns, items, items)
        sources = np.full((n_rows, n_columns), entries.size)
        sources[rows, columns] = np.arange(entries.size) if entries.axis else 0
        padded = _joined([entries.array, entries.like(0).array], 0)
        return Matrix(entries.arithmetic, padded[sources.ravel()], shape)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.axis.rows, self.axis.columns

    @property
    def _grid(self) -> Array:
        return self.array.reshape(*self.shape, self.array.shape[-1])

    def _square(self, what: str) -> Array:
        if self.axis.rows != self.axis.columns:
            raise ClaimError(
                f"a {self.axis.rows} × {self.axis.columns} matrix has no {what}; "
                "take a square block of it, or M.T @ M"
            )
        return self._grid

    def _per_row(self, array: Array) -> Value:
        return Value(self.arithmetic, array, self.axis.row_items)

    # Parts

    def __len__(self) -> int:
        return self.axis.rows

    def __iter__(self) -> Iterator[Value]:
        return (self[row] for row in range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        parts = index if isinstance(index, tuple) else (index, slice(None))
        if len(parts) != 2 or all(isinstance(part, list | range | np.ndarray) for part in parts):
            raise ClaimError("index a matrix as M[i, j], M[i], M[1:, 1:] or, with lists, M[rows][:, columns]")
        rows, columns = (
            selected(parts[0], self.axis.rows, "row"),
            selected(parts[1], self.axis.columns, "column"),
        )
        picked = self._grid[rows][..., columns, :]
        if isinstance(rows, int) and isinstance(columns, int):
            return Value(self.arithmetic, picked[np.newaxis])
        if isinstance(rows, int):
            return Value(self.arithmetic, picked, self.axis.column_items)
        if isinstance(columns, int):
            return self._per_row(picked)
        return _from_grid(self, picked, self.axis.row_items, self.axis.column_items)

    @property
    def T(self) -> Matrix:
        """The transpose."""
        return _from_grid(self, self._grid.swapaxes(0, 1), self.axis.column_items, self.axis.row_items)

    @property
    def diagonal(self) -> Value:
        """The entries m_ii, per row."""
        places = np.arange(min(self.shape))
        return self._per_row(self._grid[places, places])

    @property
    def row_sums(self) -> Value:
        """Σ_j m_ij, per row."""
        return self.sums(_rows_as_groups(*self.shape), self.axis.row_items)

    @property
    def lower(self) -> Matrix:
        """The part strictly below the diagonal, with zeros elsewhere."""
        kept = np.tri(*self.shape, -1, dtype=bool).reshape(-1, 1)
        return Matrix(self.arithmetic, np.where(kept, self.array, self.like(0).array), self.axis)

    @property
    def upper(self) -> Matrix:
        """The part strictly above the diagonal, with zeros elsewhere."""
        return self.T.lower.T

    # Products

    def __matmul__(self, other: Value) -> Any:
        other = self.like(other)
        if other.axis is None:
            raise ClaimError(
                "@ takes matrices and values per node or arc; multiply by a single number with *"
            )
        right = other._grid if isinstance(other, Matrix) else other.array[:, np.newaxis]
        if self.axis.columns != len(right):
            raise ClaimError(
                f"@ cannot match the {self.axis.columns} columns on its left with the {len(right)} rows or "
                "items on its right; transpose with .T, or cut to size, as in M[1:, 1:] and v[1:]"
            )
        items = other.axis.column_items if isinstance(other, Matrix) else "node"
        shape = _shape(self.axis.rows, right.shape[1], self.axis.row_items, items)
        if self.size and other.size:
            product = self.arithmetic.matmul(self._grid, right)
            entries = product.reshape(shape.rows * shape.columns, -1)
        else:
            entries = self.like(0).array.repeat(shape.rows * shape.columns, axis=0)
        return (
            Matrix(self.arithmetic, entries, shape) if isinstance(other, Matrix) else self._per_row(entries)
        )

    def __rmatmul__(self, other: Value) -> Any:
        return self.T @ other

    def __pow__(self, exponent: int) -> Self:
        if not isinstance(exponent, int | np.integer):
            raise ClaimError(
                "only integer powers are exact, and ** and run.sqrt go entry by entry; there is no matrix "
                "root, so state the claim for the root R, with R @ R in place of the matrix"
            )
        if exponent < 0:
            raise ClaimError(
                "** goes entry by entry; write M.inverse or M.power(-k), or 1 / M**k for the entries"
            )
        return super().__pow__(exponent)

    def power(self, exponent: int) -> Matrix:
        """The product of ``exponent`` copies of the matrix, or of its inverse if that is negative."""
        self._square("powers")
        if not isinstance(exponent, int | np.integer):
            raise ClaimError("a matrix has whole powers only, as in M.power(3)")
        if exponent < 0:
            return self.inverse.power(-exponent)
        if exponent < 2:
            return self if exponent else self * 0 + Matrix.diagonal_of(self.diagonal**0)
        half = self.power(exponent // 2)
        product: Matrix = half @ half @ self if exponent % 2 else half @ half
        return product

    @property
    def inverse(self) -> Matrix:
        """The inverse. It is undefined if the matrix is singular."""
        grid = self._square("inverse")
        if not self.size:
            return self
        return _from_grid(self, self.arithmetic.inverse(grid), self.axis.column_items, self.axis.row_items)

    def schur(self, k: int) -> Matrix:
        """The Schur complement of the leading ``k`` × ``k`` block. It is undefined if that is singular."""
        if not isinstance(k, int | np.integer) or not 0 <= k <= min(self.shape):
            raise ClaimError(
                f"schur takes the size of the leading block, here from 0 to {min(self.shape)}; "
                "keep smaller systems out with min_nodes="
            )
        complement: Matrix = self[k:, k:] - self[k:, :k] @ (self[:k, :k].inverse @ self[:k, k:])
        return complement

    # Numbers

    @property
    def det(self) -> Value:
        """The determinant."""
        grid = self._square("determinant")
        return Value(self.arithmetic, self.arithmetic.det(grid)) if self.size else self.like(1)

    @property
    def trace(self) -> Value:
        """The sum of the diagonal."""
        self._square("trace")
        return self.diagonal.sum()

    def norm(self, p: Number | None = None) -> Value:
        """The operator norm for ``p`` = 1 (largest column sum), 2 (spectral) or "inf" (largest row sum)."""
        if isinstance(p, Value) or p not in (1, 2, "inf", float("inf")):
            raise ClaimError(
                'a matrix has norm(1), norm(2) and norm("inf"); for Frobenius use run.sqrt(run.sum(M * M))'
            )
        if p == 2:
            gram: Matrix = self.T @ self  # its diagonal keeps a wide enclosure of the eigenvalue above 0
            return gram.eigenvalues.max().maximum(gram.diagonal.max()).sqrt()
        return abs(self.T if p == 1 else self).row_sums.max()

    @property
    def spectral_radius(self) -> Value:
        """The largest modulus of an eigenvalue."""
        grid = self._square("spectral radius")
        return Value(self.arithmetic, self.arithmetic.spectral_radius(grid)) if self.size else self.like(0)

    @property
    def eigenvalues(self) -> Value:
        """The eigenvalues of a symmetric matrix, ascending, each as often as it is repeated."""
        grid = self._square("eigenvalues")
        return self._per_row(self.arithmetic.eigenvalues(grid) if self.size else self.array)

    @property
    def spectrum(self) -> tuple[Value, Value]:
        """The real and the imaginary parts of the eigenvalues, ordered by the first and then the second."""
        grid = self._square("spectrum")
        real, imaginary = self.arithmetic.spectrum(grid) if self.size else (self.array, self.array)
        return self._per_row(real), self._per_row(imaginary)

    def __repr__(self) -> str:
        entries = self._grid[..., 0].tolist() if self.array.size else []
        return f"<{self.axis.rows} × {self.axis.columns} Matrix in {self.arithmetic.name}: {entries}>"


def _block(entry: Value) -> Array:
    if isinstance(entry, Matrix):
        return entry._grid
    if entry.axis:
        raise ClaimError(
            f"an entry of a matrix is one number, not a value per {entry.axis}; pick one with v[i]"
        )
    return entry.array[np.newaxis]


def _from_grid(source: Value, grid: Array, row_items: str, column_items: str) -> Matrix:
    rows, columns, batch = grid.shape
    shape = _shape(rows, columns, row_items, column_items)
    return Matrix(source.arithmetic, grid.reshape(rows * columns, batch), shape)
