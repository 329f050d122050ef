"""Balls of two floats, in batches: rigorous, and a few times the cost of plain floats.

An element is a complex128 that holds a midpoint as its real part and a radius as its imaginary part. So NumPy
indexes, joins and reshapes balls as it does floats, but only this module may compute with them. A ball whose
radius is not finite stands for what is undefined or unknown, and stays so.

The bounds rest on IEEE 754 alone: + − × ÷ and the square root round to nearest, and underflow gradually.
docs/enclosures.md derives them. In a thread whose floats do otherwise, every operation raises TooCostly.
"""

import functools
import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, ParamSpec, TypeVar

import numpy as np

from loopcheck.arithmetic.base import Arithmetic, Array, Groups, Mask, to_float
from loopcheck.arithmetic.environment import ALTERED_FLOATS, floats_are_standard
from loopcheck.errors import TooCostly

#: Twice the relative error of one rounding. The spare half pays for rounding this term itself.
ROUNDING = 2.0**-52
#: A radius is multiplied by this, which outweighs the few roundings that went into it.
GROWTH = 1 + 2.0**-48
#: More than underflow can take from one product or quotient, with its radius.
UNDERFLOW = 2.0**-1000
UNKNOWN = complex(math.nan, math.nan)
#: A float with these bits clear has at most 26 significant ones, so the product of two such is a float.
_LOW_BITS = 2**27 - 1
#: Whole numbers below this add up exactly, in any group that fits in memory.
_SMALL_WHOLE = 2**20

P = ParamSpec("P")
T = TypeVar("T")


def in_standard_floats(function: Callable[P, T]) -> Callable[P, T]:
    """For all that rounds: it runs without NumPy's warnings, and only where the bounds hold."""
    quiet = np.errstate(all="ignore")(function)

    @functools.wraps(function)
    def guarded(*arguments: P.args, **keywords: P.kwargs) -> T:
        if not floats_are_standard():
            raise TooCostly(f"float64 balls prove nothing, since {ALTERED_FLOATS}")
        return quiet(*arguments, **keywords)

    return guarded


def balls(midpoints: Any, radii: Any = 0.0) -> Array:
    """The balls with these ``midpoints`` and ``radii``. With no radius, they are the floats themselves."""
    made = _joined(midpoints, radii)
    made[~(np.isfinite(made) & (made.imag >= 0))] = UNKNOWN
    return made


@in_standard_floats
def spanning(lower: Array, upper: Array) -> Array:
    """Balls that cover the intervals from ``lower`` to ``upper``."""
    middle = lower / 2 + upper / 2
    return balls(middle, np.maximum(upper - middle, middle - lower) * GROWTH)


@in_standard_floats
def ends(a: Array) -> tuple[Array, Array]:
    """Floats below and above each ball; NaN if it is unknown."""
    reach = a.imag * GROWTH + np.where(a.imag == 0, 0, ROUNDING * np.abs(a.real)) + 0 * a.imag
    return a.real - reach, a.real + reach


def _joined(midpoints: Any, radii: Any) -> Array:
    made = np.empty(np.shape(midpoints), dtype=complex)
    made.real, made.imag = midpoints, radii
    return made


def _rounded(midpoints: Array, spread: Array, size: Array, nonzero: Mask) -> Array:
    """Results of ``size`` that were rounded once, and that their operands' radii can move by ``spread``.

    Those that are not ``nonzero`` cannot have underflowed. The last three arguments are overwritten.
    """
    made = np.empty(midpoints.shape, dtype=complex)
    spread *= GROWTH
    size *= ROUNDING
    spread += size
    made.real = midpoints
    np.add(spread, np.multiply(nonzero, UNDERFLOW, out=size), out=made.imag)
    return made


def _are_points(*arrays: Array) -> bool:
    """Whether no ball has a radius, which makes it worth asking if a result is exact."""
    return not any(a.size and a.item(-1).imag for a in arrays) and not any(a.imag.any() for a in arrays)


def _is_short(x: Array) -> Mask:
    return np.asarray(x.view(np.int64) & _LOW_BITS == 0)


def _multiply_exactly(x: Array, y: Array) -> Mask:
    """Where the product of two floats is plainly a float."""
    size = np.abs(x * y)
    short = _is_short(x) & _is_short(y) | (np.abs(x) == 1) | (np.abs(y) == 1)
    return np.asarray(short & (size > UNDERFLOW) & (size < math.inf))


def _add(a: Array, b: Array) -> Array:
    total: Array = a + b
    if _are_points(a, b):  # Knuth's two-sum gives the error itself, and NaN after an overflow
        part = total.real - a.real
        total.imag = np.abs((a.real - (total.real - part)) + (b.real - part))
    else:
        error = np.abs(total.real)
        error *= ROUNDING
        np.add(total.imag * GROWTH, error, out=total.imag)
    return total


def _negative(a: Array) -> Array:
    negated = a.copy()
    negated.real *= -1  # NumPy 2.4's negative misreads items that lie 64 bytes apart, if its output has gaps
    return negated


def _absolute(a: Array) -> Array:
    size = a.copy()
    np.abs(a.real, out=size.real)
    return size


def _past(top: Array, a: Array) -> Array:
    """How far each ball may reach past ``top``, which no midpoint exceeds."""
    return np.asarray(a.imag * GROWTH - (top - a.real))


_OPERATIONS: dict[Any, Callable[..., Array]] = {
    np.add: _add,
    np.subtract: lambda a, b: _add(a, _negative(b)),
    np.negative: _negative,
    np.abs: _absolute,
}


class ScalarBalls(Arithmetic):
    """All that balls do item by item. ``FloatBalls`` adds the matrices. One instance serves one batch."""

    name = "float64 balls"
    short = True

    def __init__(self) -> None:
        #: The systems in which ``divide_or_zero`` has met what may be 0/0.
        self.zero_over_zero: Mask = np.zeros(1, dtype=bool)

    @in_standard_floats
    def array(self, numbers: Iterable[Fraction]) -> Array:
        def ball(value: Fraction) -> complex:
            nearest = to_float(value)
            if math.isinf(nearest):
                return UNKNOWN
            exact = nearest.as_integer_ratio() == (value.numerator, value.denominator)
            return complex(nearest, 0 if exact else math.ulp(nearest))

        return np.fromiter(map(ball, numbers), dtype=complex).reshape(-1, 1)

    @in_standard_floats
    def apply(self, operation: Callable[..., Any], *arrays: Array) -> Any:
        return _OPERATIONS[operation](*arrays)

    @in_standard_floats
    def gap(self, a: Array, b: Array) -> tuple[Array, Array]:
        """b − a at the midpoints, and a reach: a gap that is larger in size has the sign of the true one."""
        reach = a.imag + b.imag
        reach *= GROWTH
        return b.real - a.real, reach

    @in_standard_floats
    def compare(self, a: Array, b: Array) -> tuple[Mask, Mask]:
        gap, reach = self.gap(a, b)
        return gap > reach, gap + reach <= 0

    @in_standard_floats
    def multiply(self, a: Array, b: Array) -> Array:
        product, size_a, reach_b = a.real * b.real, np.abs(a.real), np.abs(b.real)
        reach_b += b.imag
        spread = size_a * b.imag
        spread += a.imag * reach_b
        size_a += a.imag
        made = _rounded(product, spread, np.abs(product), (size_a > 0) & (reach_b > 0))
        if _are_points(a, b):
            made.imag[_multiply_exactly(a.real, b.real)] = 0
        return made

    @in_standard_floats
    def divide(self, a: Array, b: Array) -> Array:
        quotient, least = a.real / b.real, np.abs(b.real)
        least -= b.imag
        np.maximum(least, 0, out=least)  # a divisor that may be 0 leaves no finite radius
        size, spread = np.abs(quotient), a.imag / least
        spread += size * np.divide(b.imag, least, out=least)
        made = _rounded(quotient, spread, size, a != 0)
        if _are_points(a, b):
            made.imag[_multiply_exactly(quotient, b.real) & (quotient * b.real == a.real)] = 0
        return made

    def divide_or_zero(self, a: Array, b: Array) -> Array:
        quotient = self.divide(a, b)
        if not (known := np.isfinite(quotient.imag)).all():
            zeros = ~known & (a == 0) & np.isfinite(b.imag)
            quotient[zeros] = 0
            self.zero_over_zero = self.zero_over_zero | zeros.any(axis=0)
        return quotient

    @in_standard_floats
    def maximum(self, a: Array, b: Array) -> Array:
        top = np.maximum(a.real, b.real)
        return _joined(top, np.maximum(_past(top, a), _past(top, b)))

    @in_standard_floats
    def largest(self, a: Array) -> Array:
        top = a.real.max(axis=0, keepdims=True)
        return _joined(top, _past(top, a).max(axis=0, keepdims=True))

    @in_standard_floats
    def sums(self, groups: Groups, a: Array) -> Array:
        terms, count = np.array(a, order="C"), groups.longest
        size = np.abs(a.real)
        if count > 1 and not (_are_points(a) and (size == np.floor(size) % _SMALL_WHOLE).all()):
            size *= count * ROUNDING
            np.add(a.imag * (GROWTH + count * ROUNDING), size, out=terms.imag)
        totals: Array = (groups.sparse @ terms.view(float)).view(complex)
        totals.imag += 0 * totals.real  # NaN, after an overflow
        return totals

    @in_standard_floats
    def sqrt(self, a: Array) -> Array:
        root = np.sqrt(np.where(a.real >= a.imag, a.real, np.nan))
        made = _rounded(root, a.imag / root, root.copy(), a != 0)
        made.imag[(a == 0) | (a.imag == 0) & _multiply_exactly(root, root) & (root * root == a.real)] = 0
        return made

    @in_standard_floats
    def choose(self, certain: Mask, possible: Mask, a: Array, b: Array) -> Array:
        chosen = np.where(certain, a, b)
        if (is_open := possible & ~certain).any():
            (low_a, high_a), (low_b, high_b) = ends(a), ends(b)
            return np.where(is_open, spanning(np.minimum(low_a, low_b), np.maximum(high_a, high_b)), chosen)
        return chosen
