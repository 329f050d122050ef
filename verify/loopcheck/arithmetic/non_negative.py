"""A ball of FLINT's cannot end at 0, since its radius is rounded up. So its sign is kept beside it."""

from collections.abc import Callable
from typing import Any

from flint import arb

from loopcheck.arithmetic.radicals import Irrational


def _keeping_sign(operation: Callable[[Any, Any], Any]) -> Callable[["NonNegative", Any], Any]:
    def method(self: "NonNegative", other: Any) -> Any:
        result = operation(self, other.ball if isinstance(other, Irrational) else other)
        keeps = result is not NotImplemented and result.is_finite() and other >= 0
        return NonNegative(result) if keeps else result

    return method


class NonNegative(arb):
    """A finite ball around a number that is at least 0, such as a square, though the ball may reach below."""

    __add__ = __radd__ = _keeping_sign(arb.__add__)
    __mul__ = __rmul__ = _keeping_sign(arb.__mul__)
    __truediv__ = _keeping_sign(arb.__truediv__)

    def __ge__(self, other: Any) -> bool:
        return bool(other <= 0 or arb(self) >= other)
