"""Matrices of float balls. They come as arrays of shape (rows, columns, batch)."""

import numpy as np

from loopcheck.arithmetic import float_balls
from loopcheck.arithmetic.base import Array, Groups
from loopcheck.arithmetic.float_balls import UNKNOWN, ScalarBalls, balls, ends, in_standard_floats, spanning
from loopcheck.errors import TooCostly

#: The most rows for work that is cubic in them. Beyond, elimination in 53 bits seldom proves anything.
MAX_ROWS = 64
#: The diagonal entry is the pivot, which keeps the zeros of a triangular matrix, unless it is this much
#: smaller than an entry below it.
_WEAK_PIVOT = 2.0**-20
#: A spectral radius is read off the power 2^this, which leaves a relative width of about 10⁻⁵.
_SQUARINGS = 20


def _afford(*sizes: int) -> None:
    if np.prod(sizes) > MAX_ROWS**3:
        raise TooCostly(f"a matrix of over {MAX_ROWS} rows is too large for this operation in float64 balls")


def _product(x: Array, y: Array) -> Array:
    return np.asarray(np.einsum("ik...,kj...->ij...", x, y))


def _identity(size: int) -> Array:
    return balls(np.eye(size)[..., np.newaxis])


class FloatBalls(ScalarBalls):
    """Rigorous enclosures in float64, for a batch of small systems or for one that is large and sparse.

    >>> from fractions import Fraction
    >>> from loopcheck.arithmetic import Value
    >>> third = Value.of(FloatBalls(), [Fraction(1, 3)])
    >>> (3 * third < "1.000001").certain.item(), (3 * third <= 1).certain.item()
    (True, False)
    """

    def _total(self, a: Array) -> Array:
        """The sum along the first axis."""
        return self.sums(Groups.whole(len(a)), a.reshape(len(a), -1)).reshape(a.shape[1:])

    def _norm_above(self, a: Array) -> Array:
        """A float that no row's sum of sizes exceeds, per member."""
        return np.asarray(ends(self._total(self.apply(np.abs, a).swapaxes(0, 1)))[1].max(axis=0))

    @in_standard_floats
    def matmul(self, a: Array, b: Array) -> Array:
        _afford(len(a), len(b), b.shape[1])
        (x, r), (y, s) = ((part.real.copy(), part.imag.copy()) for part in (a, b))
        size_x, size_y, error = np.abs(x), np.abs(y), (len(b) + 1) * float_balls.ROUNDING
        radii = (_product(size_x, s) + _product(r, size_y + s)) * (float_balls.GROWTH + error)
        radii += _product(size_x, size_y) * error
        radii += _product((a != 0) * float_balls.UNDERFLOW, (b != 0) * 1.0)
        return balls(_product(x, y), radii)

    def _eliminated(self, a: Array, right: Array | None = None) -> tuple[Array, Array]:
        """Gauss–Jordan elimination: the determinant of ``a``, and its inverse times ``right``."""
        _afford(len(a), len(a), len(a))
        rows = a.copy()
        if right is not None:
            rows = np.concatenate([a, np.broadcast_to(right, (*right.shape[:2], a.shape[2]))], axis=1)
        det = balls(np.ones((1, a.shape[2])))
        for k in range(len(a)):
            sizes = np.abs(rows[k:, 0].real)
            weak = np.flatnonzero(sizes[0] < _WEAK_PIVOT * sizes.max(axis=0))
            best = k + sizes[:, weak].argmax(axis=0)
            rows[k, :, weak], rows[best, :, weak] = rows[best, :, weak], rows[k, :, weak]
            det.real[:, weak] *= -1
            det = self.multiply(det, rows[[k], 0])
            scaled = self.divide(rows[k, 1:], rows[k, :1])
            rows = self.apply(np.subtract, rows[:, 1:], self.multiply(rows[:, :1], scaled[np.newaxis]))
            rows[k] = scaled
        return det, rows

    def inverse(self, a: Array) -> Array:
        inverse = self._eliminated(a, _identity(len(a)))[1]
        return np.where(np.isfinite(inverse).all(axis=(0, 1)), inverse, UNKNOWN)

    def det(self, a: Array) -> Array:
        return self._eliminated(a)[0]

    def leading_pivots(self, a: Array) -> Array:
        """The pivots of elimination with no exchange of rows, of shape (rows, batch)."""
        _afford(len(a), len(a), len(a))
        pivots = [a[0, 0]]
        while len(a) > 1:
            a = self.apply(
                np.subtract, a[1:, 1:], self.multiply(a[1:, :1], self.divide(a[:1, 1:], a[:1, :1]))
            )
            pivots.append(a[0, 0])
        return np.array(pivots)

    def solve(self, a: Array, right: Array) -> Array:
        """a⁻¹ times a vector of shape (rows, batch)."""
        return self._eliminated(a, right[:, np.newaxis])[1][:, 0]

    @in_standard_floats
    def spectral_radius(self, a: Array) -> Array:
        """Between |tr P| / n and ‖P‖ for each power P, taken back to the matrix by square roots."""
        size, power, levels = len(a), a, []
        for _ in range(_SQUARINGS):
            norm = self._norm_above(power)
            levels.append((norm, self._trace_below(power)))
            power = self.divide(power, balls(norm + (norm == 0)))
            power = self.matmul(power, power)
        upper = self._norm_above(power)
        for norm, _ in reversed(levels):
            upper = np.fmin(norm, ends(self.multiply(balls(norm), self.sqrt(balls(upper))))[1])
        # Traces of one power can cancel, but not those of n in a row. Dividing by the upper end, the
        # further factors have a radius of at most 1.
        lower, factor = self._trace_below(power), self.divide(a, balls(upper))
        for _ in range(size - 1):
            power = self.matmul(power, factor)
            lower = np.fmax(lower, self._trace_below(power))
        for norm, trace in reversed(levels):
            lower = np.fmax(trace, ends(self.multiply(balls(norm), self.sqrt(balls(lower))))[0])
        return spanning(lower, upper)[np.newaxis]

    def _trace_below(self, a: Array) -> Array:
        """A float from 0 to |tr a| / n, per member."""
        mean = self.divide(self._total(a.diagonal().T), balls([len(a)]))
        return np.asarray(np.fmax(ends(self.apply(np.abs, mean))[0], 0))

    @in_standard_floats
    def eigenvalues(self, a: Array) -> Array:
        """By Gershgorin's discs in a basis that floats suggest. n discs in a chain span under 2n radii."""
        _afford(len(a), len(a), len(a))
        usable = np.isfinite(a).all(axis=(0, 1)) & ~self.compare(a, a.swapaxes(0, 1))[0].any(axis=(0, 1))
        try:
            found = np.linalg.eigh(np.moveaxis(np.where(usable, a.real, 0), -1, 0))
        except np.linalg.LinAlgError:
            return np.full(a.shape[1:], UNKNOWN)
        values, basis = np.sort(found.eigenvalues.T, axis=0), balls(np.moveaxis(found.eigenvectors, 0, -1))
        residual = self.apply(np.subtract, self.matmul(a, basis), self.multiply(basis, balls(values[None])))
        reach = self._norm_above(self._eliminated(basis, residual)[1])
        return balls(values, np.where(usable, 2 * len(a) * reach, np.nan))

    def spectrum(self, a: Array) -> tuple[Array, Array]:
        raise TooCostly("float64 balls do not enclose the spectrum of a matrix that may be unsymmetric")
