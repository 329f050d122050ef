"""Rational enclosures, and how they are written down."""

import math
import sys
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from typing import Any

from hypothesis_dominance.rationals import rational_text
from loopcheck.arithmetic.base import to_float
from loopcheck.arithmetic.environment import floats_are_standard
from loopcheck.text.numbers import decimal, rounded


@dataclass(frozen=True)
class Enclosure:
    """A quantity proved to lie between ``lower`` and ``upper``; None is no upper bound."""

    lower: Fraction
    upper: Fraction | None
    certificate: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def __float__(self) -> float:
        return math.inf if self.upper is None else float((self.lower + self.upper) / 2)

    def to_json(self, digits: int = 20) -> dict[str, str | None]:
        """Both ends as text: exact if they are one short rational, and otherwise decimals rounded outwards.

        >>> Enclosure(Fraction(1, 3), Fraction(2, 3)).to_json(3)
        {'lower': '0.333', 'upper': '0.667'}
        """
        if self.lower == self.upper and (self.lower.numerator * self.lower.denominator).bit_length() <= 400:
            return {"lower": rational_text(self.lower), "upper": rational_text(self.lower)}
        upper = None if self.upper is None else str(decimal(self.upper, digits, ROUND_CEILING))
        return {"lower": str(decimal(self.lower, digits, ROUND_FLOOR)), "upper": upper}


def span(enclosure: Enclosure, digits: int = 9) -> str:
    """``= 0.5`` or ``in [0.333, 0.334]``, to follow the name of a quantity."""
    if enclosure.upper is None:
        return f"≥ {rounded(enclosure.lower, ROUND_FLOOR, digits)}"
    lower = rounded(enclosure.lower, ROUND_FLOOR, digits)
    upper = rounded(enclosure.upper, ROUND_CEILING, digits)
    return f"= {lower}" if lower == upper else f"in [{lower}, {upper}]"


def outward(enclosure: Enclosure) -> dict[str, float | None]:
    """Floats for JSON that enclose it, whether they are read as binary numbers or as the decimals shown.

    >>> outward(Enclosure(Fraction(1, 10), Fraction(1, 2)))
    {'lower': 0.09999999999999999, 'upper': 0.5}
    """
    upper = math.inf if enclosure.upper is None else _beyond(enclosure.upper, 1)
    return {"lower": _beyond(enclosure.lower, -1), "upper": upper if upper < math.inf else None}


def _beyond(value: Fraction, side: int) -> float:
    end = min(to_float(value), sys.float_info.max)
    if value and abs(end) <= sys.float_info.min and not floats_are_standard():
        return side * 2 * sys.float_info.min if side * value > 0 else 0.0
    while end < math.inf and any(side * (Fraction(x) - value) < 0 for x in (end, Decimal(repr(end)))):
        end = math.nextafter(end, side * math.inf)
    return end
