"""Arithmetic that proves: FLINT's balls, and its rationals up to a cap on their size.

A comparison of two elements is True only when it is certain. So ``not x <= y`` proves nothing, and ``x > y``
does.
"""

import functools
import math
from abc import abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat, fmpz, fmpz_mat

from loopcheck.arithmetic import elimination, polynomials, spectra
from loopcheck.arithmetic.base import UNSYMMETRIC, Array, Boxed, Groups, Mask, to_float
from loopcheck.arithmetic.environment import process_lock
from loopcheck.arithmetic.non_negative import NonNegative
from loopcheck.arithmetic.polynomials import Polynomial
from loopcheck.arithmetic.radicals import Irrational, Radical, as_fraction
from loopcheck.arithmetic.roots import Root
from loopcheck.errors import ClaimError, TooCostly

Ends = tuple[Fraction, Fraction]
#: The most rows for work that is cubic in them: in Python, and in FLINT.
MAX_ROWS, MAX_FLINT_ROWS = 100, 300
#: Up to this many rows, a matrix with some entries that are not rational still keeps what is exact in it.
_MIXED_ROWS = 12
#: FLINT works exactly on entries of b bits, over their common denominator, while rows × b (the length of a
#: determinant) and rows⁴ × b (the work for an inverse) stay within these.
_EXACT_BITS, _EXACT_WORK = 2**17, 2**30
#: FLINT has one precision for all threads. Whoever borrows it holds this.
_PRECISION = process_lock()


@functools.lru_cache(maxsize=256)  # claims repeat a few constants at every step
def _rational_constant(numerator: int, denominator: int) -> Array:
    constant = np.array([[fmpq(numerator, denominator)]], dtype=object)
    constant.flags.writeable = False
    return constant


_ZERO = _rational_constant(0, 1)


class Rigorous(Boxed):
    """Elements that are exact, or enclose the exact value.

    One object stands for one number. Two numbers with the same enclosure each get an object of their own.
    """

    #: Results are sought exactly while they fit in this many bits. 0 seeks only enclosures; None is no limit.
    cap: int | None = 0

    @abstractmethod
    def ball(self, x: Any) -> Any:
        """Any element, or a Fraction, as an enclosure."""

    @abstractmethod
    def ball_bounds(self, x: Any) -> Ends | None:
        """The ends of an enclosure, or None if it has none."""

    @abstractmethod
    def ball_root(self, x: Any, degree: int) -> Any:
        """The root of an enclosure of positive numbers."""

    @abstractmethod
    def ball_maximum(self, x: Any, y: Any) -> Any:
        """An enclosure of the larger of two enclosed numbers."""

    @abstractmethod
    def ball_union(self, x: Any, y: Any) -> Any:
        """An enclosure of two enclosures."""

    def bounds(self, x: Any) -> Ends | None:
        """Rationals below and above an element, or None if it is undefined."""
        value = as_fraction(x)
        return (value, value) if value is not None else self.ball_bounds(self.ball(x))

    def floats(self, a: Array) -> Array:
        """Floats near the elements. They prove nothing."""
        try:
            return a.astype(float)
        except OverflowError:
            return np.array([to_float(element) for element in a.flat]).reshape(a.shape)

    def proves(self, a: Array, relation: str, b: Array) -> Mask:
        """Where a < b, a <= b or a == b is certain."""
        if relation == "==":
            return self.proves(a, "<=", b) & self.proves(b, "<=", a)
        certain: Mask = self.apply(np.less, a, b) if relation == "<" else self.apply(np.greater_equal, b, a)
        return certain

    def between(self, lower: Fraction, upper: Fraction | None) -> Any:
        """An element that covers an interval; None is no upper end."""
        if upper is None:
            return self.undefined()
        return self.apply(lambda: self.either(self.number(lower), self.number(upper)))

    def either(self, x: Any, y: Any) -> Any:
        return x if x <= y and y <= x else self.ball_union(self.ball(x), self.ball(y))

    def larger(self, x: Any, y: Any) -> Any:
        return x if x >= y else y if y >= x else self.ball_maximum(self.ball(x), self.ball(y))

    def root(self, x: Any, degree: int) -> Any:
        if x == 0:
            return x
        if not x > 0:
            if not x >= 0 or (ends := self.bounds(x)) is None:
                return self.undefined()
            return self.either(self.number(Fraction(0)), self.root(self.number(ends[1]), degree))
        value = as_fraction(x)
        if value is None:
            return self.ball_root(self.ball(x), degree)
        whole = Fraction(int(fmpz(value.numerator).root(degree)), int(fmpz(value.denominator).root(degree)))
        if whole**degree == value:
            return self.number(whole)
        return Radical(value, degree, self.ball_root(self.ball(value), degree))

    def is_defined(self, x: Any) -> bool:
        """Whether an element has bounds."""
        return self.bounds(x) is not None

    # Matrices

    def spend(self, operations: int) -> None:
        """Announce work that ``apply`` would not see in its arrays, so that a meter there can refuse it."""
        self.apply(np.size, np.broadcast_to(0, operations))

    def _afford(self, rows: int, inner: int, columns: int, limit: int) -> None:
        if rows * inner * columns > limit**3:
            raise TooCostly(f"a matrix of over {limit} rows is too large for this operation in {self.name}")
        self.spend(rows * inner * columns)

    def _each_matrix(self, a: Array, size: int, work: Callable[[Array], Any], limit: int = MAX_ROWS) -> Array:
        """``size`` elements for each member, from ``work``; undefined if an entry is, or if it gives None."""

        def elements(matrix: Array) -> Any:
            found = work(matrix) if all(map(self.is_defined, matrix.flat)) else None
            return [self.undefined()] * size if found is None else np.array(found, dtype=object).flat

        self._afford(len(a), len(a), len(a), limit)
        return np.hstack([self.column(self.apply(elements, matrix)) for matrix in np.moveaxis(a, -1, 0)])

    def matmul(self, a: Array, b: Array) -> Array:
        self._afford(len(a), len(b), b.shape[1], MAX_ROWS)
        return super().matmul(a, b)

    def inverse(self, a: Array) -> Array:
        return self._each_matrix(a, len(a) ** 2, lambda m: elimination.inverse(self, m)).reshape(a.shape)

    def det(self, a: Array) -> Array:
        return self._each_matrix(a, 1, lambda matrix: [elimination.determinant(self, matrix)])

    def block_eigenvalues(self, block: Array) -> Iterable[spectra.Eigenvalue]:
        """The eigenvalues of one square array of defined elements, in any order."""
        return spectra.enclosed_eigenvalues(self, block)

    def spectral_radius(self, a: Array) -> Array:
        return self._each_matrix(a, 1, lambda matrix: [spectra.radius(self, matrix)])

    def eigenvalues(self, a: Array) -> Array:
        # Enclosures cannot prove symmetry, so the result encloses the real parts whether it holds or not.
        if self.apply(np.less, a, a.swapaxes(0, 1)).any():
            raise ClaimError(UNSYMMETRIC)
        return self._each_matrix(a, len(a), lambda matrix: spectra.real_parts(self, matrix))

    def spectrum(self, a: Array) -> tuple[Array, Array]:
        parts = self._each_matrix(a, 2 * len(a), lambda matrix: spectra.both_parts(self, matrix))
        return parts[: len(a)], parts[len(a) :]


class Balls(Rigorous):
    """Midpoint and radius, with ``precision`` bits."""

    def __init__(self, precision: int = 256) -> None:
        self.precision = precision
        self.name = f"{precision}-bit balls"

    def apply(self, operation: Callable[..., Any], *arrays: Array) -> Any:
        with _PRECISION:
            if (before := ctx.prec) == self.precision:
                return operation(*arrays)
            ctx.prec = self.precision
            try:
                return operation(*arrays)
            finally:
                ctx.prec = before

    def number(self, value: Fraction) -> Any:
        return arb(fmpq(value.numerator, value.denominator))

    def undefined(self) -> Any:
        return arb.nan()

    def ball(self, x: Any) -> Any:
        if type(x) is arb:
            return x
        if isinstance(x, Irrational):
            return x.ball
        return arb(fmpq(x.numerator, x.denominator) if isinstance(x, Fraction) else x)

    def ball_bounds(self, x: Any) -> Ends | None:
        if not x.is_finite():
            return None
        (middle, high), (radius, low) = map(int, x.mid().man_exp()), map(int, x.rad().man_exp())
        unit = min(high, low, 0)
        middle, radius = middle << high - unit, radius << low - unit
        return Fraction(middle - radius, 1 << -unit), Fraction(middle + radius, 1 << -unit)

    def ball_root(self, x: Any, degree: int) -> Any:
        return x.root(degree)

    def ball_maximum(self, x: Any, y: Any) -> Any:
        return x.max(y)

    def ball_union(self, x: Any, y: Any) -> Any:
        return x.union(y)

    def is_defined(self, x: Any) -> bool:
        return type(x) is not arb or x.is_finite()

    def _in_flint(self, matrix: Array) -> Any:
        return arb_mat(len(matrix), matrix.shape[1], list(map(self.ball, matrix.flat)))

    def _from_flint(self, matrix: Any) -> list[Any]:
        return list(matrix.entries())

    def matmul(self, a: Array, b: Array) -> Array:
        def product(left: Array, right: Array) -> list[Any]:
            return self._from_flint(self._in_flint(left) * self._in_flint(right))

        if a.shape[-1] != 1 or b.shape[-1] != 1:
            return super().matmul(a, b)
        self._afford(len(a), len(b), b.shape[1], MAX_FLINT_ROWS)
        return self.column(self.apply(product, a[..., 0], b[..., 0])).reshape(len(a), -1, 1)

    def inverse(self, a: Array) -> Array:
        def entries(matrix: Array) -> list[Any] | None:
            try:
                return self._from_flint(self._in_flint(matrix).inv())
            except ZeroDivisionError:
                return None

        return self._each_matrix(a, len(a) ** 2, entries, MAX_FLINT_ROWS).reshape(a.shape)

    def det(self, a: Array) -> Array:
        return self._each_matrix(a, 1, lambda matrix: [self._in_flint(matrix).det()], MAX_FLINT_ROWS)


class RationalBalls(Balls):
    """Balls that are held as FLINT's rationals for as long as those fit in ``bits``.

    Short rationals cost no more than balls, and settle most ties. Roots and matrices are only enclosed.
    """

    def __init__(self, bits: int | None, precision: int) -> None:
        Balls.__init__(self, precision)
        self.name, self._bits = f"rationals and {self.name}", math.inf if bits is None else bits

    def number(self, value: Fraction) -> Any:
        p, q = value.as_integer_ratio()
        return fmpq(p) if q == 1 else fmpq(p, q)

    def array(self, numbers: Iterable[Fraction]) -> Array:
        return np.fromiter(map(self.number, numbers), object)[:, np.newaxis]

    def constant(self, number: Fraction) -> Array:
        return _rational_constant(*number.as_integer_ratio())

    def sums(self, groups: Groups, a: Array) -> Array:
        if not len(groups.flat):
            return _ZERO.repeat(len(groups.counts), 0).repeat(a.shape[1], 1)
        found: Array = self.apply(np.add.reduceat, a.take(groups.flat, 0), groups.starts)
        if len(found) == len(groups.counts):
            return found
        return np.concatenate((_ZERO.repeat(a.shape[1], 1), found)).take(groups.ranks, 0)

    def root(self, x: Any, degree: int) -> Any:
        root = super().root(x, degree)
        return root.ball if self.cap == 0 and isinstance(root, Radical) else root

    def proves(self, a: Array, relation: str, b: Array) -> Mask:
        if relation == "==":  # equal rationals are told far sooner than ordered ones
            equal: Mask = self.apply(np.equal, a, b)
            if np.count_nonzero(equal) == equal.size:
                return equal
        return super().proves(a, relation, b)

    def multiply(self, a: Array, b: Array) -> Array:
        return self._shortened(self.apply(np.multiply, a, b))

    def divide(self, a: Array, b: Array) -> Array:
        return self._shortened(super().divide(a, b))

    def divide_or_zero(self, a: Array, b: Array) -> Array:
        return self._shortened(self.each(self._quotient_or_zero, a, b))

    def _quotient_or_zero(self, x: Any, y: Any) -> Any:
        if x == 0:
            return _ZERO.item() if self.is_defined(y) else self.undefined()
        return self.quotient(x, y)

    def _shortened(self, fresh: Array) -> Array:
        """The result of an operation, with the rationals in it that are too long turned into balls."""
        bits = self._bits
        for x in fresh.ravel().tolist():
            if type(x) is fmpq and x.height_bits() > bits:
                return self.each(lambda x: arb(x) if type(x) is fmpq and x.height_bits() > bits else x, fresh)
        return fresh


class Capped(Rigorous):
    """Rationals that turn into enclosures, each on its own, when they outgrow the cap.

    Ties sit where numbers stay short (at leaves, at zeros, in early steps), so they are still decided when
    the rest of the system has long outgrown exact arithmetic.

    The product of an object with itself is a square, and is known to be at least 0 however it is enclosed.
    """

    #: The operands of the last subtraction, and its result.
    _last_difference: tuple[list[Any], Array] | None = None

    @abstractmethod
    def settled(self, x: Any) -> Any:
        """A result as it is kept: enclosed if too long, and exact again if it is an enclosure of just 0."""

    @abstractmethod
    def non_negative(self, x: Any) -> Any:
        """An element that is known to be at least 0, in a form that shows it, so that it has a root."""

    def apply(self, operation: Callable[..., Any], *arrays: Array) -> Any:
        if operation is not np.subtract:
            return super().apply(operation, *arrays)
        # A difference that is written twice gives the same objects, so (x − y) @ (x − y) is a sum of squares.
        operands, last = [array.tolist() for array in arrays], self._last_difference
        if last is None or last[0] != operands:
            last = self._last_difference = operands, super().apply(operation, *arrays)
        return last[1].copy()

    def _shortened(self, fresh: Array) -> Array:
        return self.each(self.settled, fresh)

    def multiply(self, a: Array, b: Array) -> Array:
        return self.each(self._settled_product, self.apply(np.multiply, a, b), a, b)

    def _settled_product(self, product: Any, x: Any, y: Any) -> Any:
        return self.non_negative(self.settled(product)) if x is y else self.settled(product)

    def divide(self, a: Array, b: Array) -> Array:
        return self._shortened(Boxed.divide(self, a, b))

    def sqrt(self, a: Array) -> Array:
        return self.each(self.square_root, a)

    def square_root(self, x: Any) -> Any:
        """The root of an element. That of an exact number stays exact in later arithmetic."""
        root, exact = self.root(x, 2), Root.of(self, x)
        if exact is None or as_fraction(root) is not None or not self.is_defined(root):
            return root
        return exact.mapped(self.ball(root), polynomials.of_square_roots)

    def characteristic(self, integers: Array) -> list[int]:
        """det(zI − M) of an integer matrix, highest coefficient first, by the Faddeev-LeVerrier recursion."""
        coefficients, product = [1], integers * 0
        for k in range(1, len(integers) + 1):
            product = integers @ product + coefficients[-1] * integers
            coefficients.append(-product.trace() // k)
        return coefficients

    def isolated_roots(self, polynomial: Polynomial) -> list[tuple[Any, Any]] | None:
        """Enclosures of the real and the imaginary part of each root, or None if they cannot be told apart.

        The imaginary part of a real root is exactly 0.
        """
        return None

    def block_eigenvalues(self, block: Array) -> Iterable[spectra.Eigenvalue]:
        return spectra.exact_eigenvalues(self, block) or super().block_eigenvalues(block)


class Exact(Capped, RationalBalls):
    """FLINT rationals of up to ``cap`` bits, and balls beyond. Roots and eigenvalues are exact too."""

    def __init__(self, cap: int | None = None, precision: int = 512) -> None:
        RationalBalls.__init__(self, cap, precision)
        self.cap, self.name = cap, "exact rationals"

    def settled(self, x: Any) -> Any:
        if type(x) is fmpq:
            return arb(x) if x.height_bits() > self._bits else x
        if isinstance(x, Irrational):
            return x.within(self.cap)
        return fmpq(0) if x.is_zero() else x

    def non_negative(self, x: Any) -> Any:
        if type(x) is fmpq or x > 0 or not self.is_defined(x):
            return x
        return fmpq(0) if x == 0 else NonNegative(self.ball(x))

    def apply(self, operation: Callable[..., Any], *arrays: Array) -> Any:
        if operation is np.abs:
            operation = np.frompyfunc(lambda x: self.non_negative(abs(x)), 1, 1)
        return super().apply(operation, *arrays)

    def bounds(self, x: Any) -> Ends | None:
        ends = super().bounds(x)
        return (max(ends[0], Fraction(0)), ends[1]) if ends and type(x) is NonNegative else ends

    def larger(self, x: Any, y: Any) -> Any:
        larger = super().larger(x, y)
        return self.non_negative(larger) if type(larger) is arb and (x >= 0 or y >= 0) else larger

    def either(self, x: Any, y: Any) -> Any:
        cover = super().either(x, y)
        return self.non_negative(cover) if x >= 0 and y >= 0 else cover

    def characteristic(self, integers: Array) -> list[int]:
        return [int(c) for c in reversed(fmpz_mat(integers.tolist()).charpoly().coeffs())]

    def isolated_roots(self, polynomial: Polynomial) -> list[tuple[Any, Any]] | None:
        return polynomials.complex_roots(polynomial)

    def block_eigenvalues(self, block: Array) -> Iterable[spectra.Eigenvalue]:
        exact = spectra.exact_eigenvalues(self, block, further=True)
        return exact or spectra.enclosed_eigenvalues(self, block)

    def _is_short(self, a: Array) -> bool:
        """Whether FLINT can work on a matrix exactly, at a bearable cost."""
        common, rows = fmpz(1), min(a.shape[:2])
        limit = math.inf if self.cap is None else min(_EXACT_BITS / rows, _EXACT_WORK / rows**4)
        for entry in a.flat:
            if type(entry) is not fmpq or (common := common.lcm(entry.q)).bit_length() > limit:
                return False
        return bool(max(entry.height_bits() for entry in a.flat) <= limit)

    def _in_flint(self, matrix: Array) -> Any:
        return fmpq_mat(matrix.tolist()) if self._is_short(matrix) else super()._in_flint(matrix)

    def _from_flint(self, matrix: Any) -> list[Any]:
        return list(map(self.settled, matrix.entries()))

    def _kernels(self, *matrices: Array) -> type[Rigorous]:
        """Whose methods to use: FLINT's, unless they would turn a small matrix's exact parts into balls."""
        small = max(max(a.shape) for a in matrices) <= _MIXED_ROWS
        return Rigorous if small and not all(map(self._is_short, matrices)) else Balls

    def matmul(self, a: Array, b: Array) -> Array:
        return self._kernels(a, b).matmul(self, a, b)

    def inverse(self, a: Array) -> Array:
        return self._kernels(a).inverse(self, a)

    def det(self, a: Array) -> Array:
        return self.each(self.settled, self._kernels(a).det(self, a))
