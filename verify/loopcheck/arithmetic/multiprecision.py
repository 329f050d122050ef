"""mpmath: long floats for curves, and intervals beside ``Fraction`` as a second opinion on FLINT."""

import itertools
import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from loopcheck.arithmetic import polynomials
from loopcheck.arithmetic.base import UNSYMMETRIC, Array, Boxed
from loopcheck.arithmetic.polynomials import Polynomial
from loopcheck.arithmetic.radicals import Irrational
from loopcheck.arithmetic.rigorous import Balls, Capped, Ends, Exact
from loopcheck.errors import ClaimError


class Mpmath(Boxed):
    """Floats of ``precision`` bits. They are rounded, so they prove nothing."""

    def __init__(self, precision: int = 256) -> None:
        import mpmath

        self.context = mpmath.mp.clone()
        self.context.prec = precision
        self.name = f"{precision}-bit mpmath"

    def number(self, value: Fraction) -> Any:
        return self.context.fdiv(value.numerator, value.denominator)

    def undefined(self) -> Any:
        return self.context.nan

    def larger(self, x: Any, y: Any) -> Any:
        return x if x >= y else y if y >= x else self.undefined()

    def root(self, x: Any, degree: int) -> Any:
        return self.context.root(x, degree) if x >= 0 else self.undefined()

    def _through_exact(self, kernel: Callable[[Exact, Array], Any], a: Array) -> Array:
        """A matrix kernel of ``Exact`` on these numbers as they stand, rounded at the end."""
        from mpmath import libmp

        exact = Exact(precision=2 * self.context.prec)

        def lifted(x: Any) -> Any:
            if not self.context.isfinite(x):
                return exact.undefined()
            return exact.number(Fraction(*map(int, libmp.to_rational(x._mpf_))))

        def rounded(x: Any) -> Any:
            ends = exact.bounds(x)
            return self.undefined() if ends is None else self.number((ends[0] + ends[1]) / 2)

        return exact.each(rounded, np.asarray(kernel(exact, self.each(lifted, a))))

    def inverse(self, a: Array) -> Array:
        return self._through_exact(Exact.inverse, a)

    def det(self, a: Array) -> Array:
        return self._through_exact(Exact.det, a)

    def spectral_radius(self, a: Array) -> Array:
        return self._through_exact(Exact.spectral_radius, a)

    def eigenvalues(self, a: Array) -> Array:
        if np.abs(a - a.swapaxes(0, 1)).max() > self.context.sqrt(self.context.eps) * max(1, np.abs(a).max()):
            raise ClaimError(UNSYMMETRIC)
        return self._through_exact(Exact.eigenvalues, (a + a.swapaxes(0, 1)) / 2)

    def spectrum(self, a: Array) -> tuple[Array, Array]:
        real, imaginary = self._through_exact(Exact.spectrum, a)
        return real, imaginary


def _mixed(operation: Callable[[Any, Any], Any]) -> Callable[["Interval", Any], "Interval"]:
    def method(self: "Interval", other: Any) -> "Interval":
        other = _interval(self.inner.ctx, other)
        return Interval(operation(self.inner, other.inner), self.defined and other.defined)

    return method


def _certain(relation: Callable[[Any, Any], Any]) -> Callable[["Interval", Any], bool]:
    def method(self: "Interval", other: Any) -> bool:
        other = _interval(self.inner.ctx, other)
        return self.defined and other.defined and bool(relation(self.inner, other.inner))

    return method


def _interval(context: Any, x: Any) -> "Interval":
    x = x.ball if isinstance(x, Irrational) else x
    return x if isinstance(x, Interval) else Interval(context.mpf(x.numerator) / x.denominator)


class Interval:
    """An ``mpmath.iv`` interval that mixes with ``Fraction``, and whose comparisons hold only when certain.

    An infinite end comes from a divisor that may be 0. Like a NaN, it leaves all that follows undefined.
    """

    def __init__(self, inner: Any, defined: bool = True) -> None:
        self.inner = inner
        # mpmath marks its infinities and its NaN by a zero mantissa with an exponent.
        self.defined = defined and all(mantissa or not exponent for _, mantissa, exponent, _ in inner._mpi_)

    __add__ = __radd__ = _mixed(operator.add)
    __mul__ = __rmul__ = _mixed(operator.mul)
    __sub__, __rsub__ = _mixed(operator.sub), _mixed(lambda x, y: y - x)
    __truediv__, __rtruediv__ = _mixed(operator.truediv), _mixed(lambda x, y: y / x)
    __lt__, __le__ = _certain(lambda x, y: x.b < y.a), _certain(lambda x, y: x.b <= y.a)
    __gt__, __ge__ = _certain(lambda x, y: x.a > y.b), _certain(lambda x, y: x.a >= y.b)

    def __eq__(self, other: object) -> bool:
        return self.__le__(other) and self.__ge__(other)

    def __neg__(self) -> "Interval":
        return Interval(-self.inner, self.defined)

    def __abs__(self) -> "Interval":
        return Interval(abs(self.inner), self.defined)

    def __float__(self) -> float:
        return (float(self.inner.a) + float(self.inner.b)) / 2 if self.defined else math.nan


class Fractions(Capped):
    """``Fraction`` of up to ``cap`` bits, and ``mpmath.iv`` intervals beyond."""

    def __init__(self, cap: int | None = None, precision: int = 512) -> None:
        import mpmath

        self.context = type(mpmath.iv)()
        self.context.prec = precision
        self.cap, self.name = cap, "Fraction and mpmath.iv"

    def number(self, value: Fraction) -> Any:
        return value

    def undefined(self) -> Any:
        return Interval(self.context.mpf(["-inf", "inf"]))

    def settled(self, x: Any) -> Any:
        if isinstance(x, Interval):
            return Fraction(0) if x.defined and x.inner.a == 0 == x.inner.b else x
        if isinstance(x, Irrational):
            return x
        length = max(x.numerator.bit_length(), x.denominator.bit_length())
        return self.ball(x) if self.cap is not None and length > self.cap else x

    def ball(self, x: Any) -> Any:
        return _interval(self.context, x)

    def ball_bounds(self, x: Any) -> Ends | None:
        from mpmath import libmp

        if not x.defined:
            return None
        lower, upper = (Fraction(*map(int, libmp.to_rational(end))) for end in x.inner._mpi_)
        return lower, upper

    def ball_root(self, x: Any, degree: int) -> Any:
        # mpmath's exp and log can miss the true value, so they only suggest. The ends are checked by their
        # powers, which are products rounded outwards.
        context = self.context
        guess, slack = context.exp(context.log(x.inner) / degree), context.ldexp(1, -context.prec)
        while not ((guess.a**degree).b <= x.inner.a and x.inner.b <= (guess.b**degree).a):
            guess *= 1 + slack * context.mpf([-1, 1])
            slack *= 2
        return Interval(guess)

    def non_negative(self, x: Any) -> Any:
        return self.larger(x, Fraction(0))

    def ball_maximum(self, x: Any, y: Any) -> Any:
        ends = [max(x.inner.a, y.inner.a), max(x.inner.b, y.inner.b)]
        return Interval(self.context.mpf(ends), x.defined and y.defined)

    def ball_union(self, x: Any, y: Any) -> Any:
        ends = [min(x.inner.a, y.inner.a), max(x.inner.b, y.inner.b)]
        return Interval(self.context.mpf(ends), x.defined and y.defined)

    def is_defined(self, x: Any) -> bool:
        return not isinstance(x, Interval) or x.defined

    def isolated_roots(self, polynomial: Polynomial) -> list[tuple[Any, Any]] | None:
        # A polynomial p of degree d has a root within d |p(z) / p'(z)| of any z. If d such discs are apart,
        # each holds just one, and one that is centred on the real line holds a real one.
        context, degree = self.context, len(polynomial) - 1
        enclosed = tuple(self.ball(c).inner for c in polynomial)
        boxes = []
        for x, y in guessed_roots(polynomial, context.prec):
            z = context.mpc(self.ball(x).inner, self.ball(y).inner) if y else self.ball(x).inner
            value, slope = (polynomials.value_at(p, z) for p in (enclosed, polynomials.derivative(enclosed)))
            reach = Interval(degree * abs(value) / abs(slope) * context.mpf([-1, 1]))
            boxes.append((x + reach, y + reach, y == 0))
        apart = all(
            a[0] < b[0] or a[0] > b[0] or a[1] < b[1] or a[1] > b[1]
            for a, b in itertools.combinations(boxes, 2)
        )
        if len(boxes) != degree or not apart:
            return None
        return [(x, Fraction(0) if is_real else y) for x, y, is_real in boxes]


def guessed_roots(polynomial: Polynomial, precision: int) -> list[tuple[Fraction, Fraction]]:
    """Real and imaginary parts near the roots. FLINT supplies them, and nothing rests on their truth."""
    balls = Balls(precision)

    def middle(ball: Any) -> Fraction:
        ends = balls.ball_bounds(ball.mid())
        return ends[0] if ends else Fraction(0)

    roots = balls.apply(lambda: polynomials.complex_roots(polynomial))
    return [(middle(real), middle(imaginary)) for real, imaginary in roots]
