"""Rational enclosures, and how they are written down."""

import math
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any

from hypothesis_dominance.rationals import rational_text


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


def decimal(value: Fraction, digits: int, rounding: str | None = None) -> Decimal:
    """A rational to so many significant digits."""
    return Context(prec=digits, rounding=rounding).divide(
        Decimal(value.numerator), Decimal(value.denominator)
    )
