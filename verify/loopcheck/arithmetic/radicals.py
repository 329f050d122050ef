"""Roots of rationals. Geometric means are of this form, and ties between them are common."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import fmpq


def as_fraction(x: Any) -> Fraction | None:
    """The value of an element that is an exact rational, or None."""
    if isinstance(x, fmpq):
        return Fraction(int(x.p), int(x.q))
    return Fraction(x) if isinstance(x, Fraction | int) else None


def _compared(relation: Callable[[Any, Any], Any]) -> Callable[["Radical", Any], bool]:
    def method(self: "Radical", other: Any) -> bool:
        if isinstance(other, Radical):
            return bool(relation(self.radicand**other.degree, other.radicand**self.degree))
        value = as_fraction(other)
        if value is None:
            return bool(relation(self.ball, other))
        return bool(relation(self.radicand, value**self.degree if value > 0 else value))

    return method


def _enclosed(operation: Callable[[Any, Any], Any]) -> Callable[["Radical", Any], Any]:
    return lambda self, other: operation(self.ball, other.ball if isinstance(other, Radical) else other)


def _scaled(operation: Callable[[Any, Any], Any]) -> Callable[["Radical", Any], Any]:
    def method(self: "Radical", other: Any) -> Any:
        ball, value = _enclosed(operation)(self, other), as_fraction(other)
        if isinstance(other, Radical) and other.degree == self.degree:
            return Radical(operation(self.radicand, other.radicand), self.degree, ball)
        if value is not None and value > 0:
            return Radical(operation(self.radicand, value**self.degree), self.degree, ball)
        return ball

    return method


class Radical:
    """The positive number ``radicand ** (1 / degree)``.

    Comparisons are exact. So are products and quotients with positive rationals and with roots of the same
    degree; everything else uses ``ball``.
    """

    def __init__(self, radicand: Fraction, degree: int, ball: Any) -> None:
        self.radicand, self.degree, self.ball = radicand, degree, ball

    __lt__, __le__ = _compared(operator.lt), _compared(operator.le)
    __gt__, __ge__ = _compared(operator.gt), _compared(operator.ge)
    __add__ = __radd__ = _enclosed(operator.add)
    __mul__ = __rmul__ = _scaled(operator.mul)
    __sub__, __rsub__ = _enclosed(operator.sub), _enclosed(lambda x, y: y - x)
    __truediv__, __rtruediv__ = _scaled(operator.truediv), _scaled(lambda x, y: y / x)

    def within(self, cap: int | None) -> Any:
        """This root, or its ball if the radicand has outgrown ``cap`` bits."""
        length = max(self.radicand.numerator.bit_length(), self.radicand.denominator.bit_length())
        return self if cap is None or length <= cap else self.ball

    def __neg__(self) -> Any:
        return -self.ball

    def __abs__(self) -> "Radical":
        return self

    def __float__(self) -> float:
        return float(self.ball)
