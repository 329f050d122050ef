"""Numbers as they appear in sentences. A bound is rounded only in the direction that keeps it true."""

import math
import sys
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction

from loopcheck.arithmetic.base import to_float
from loopcheck.theory.enclosures import Enclosure, decimal

_MAX_DIGITS = 24


def count(number: int, noun: str) -> str:
    """So many things.

    >>> count(1, "row"), count(2000, "row")
    ('1 row', '2,000 rows')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def rounded(value: Fraction, rounding: str | None = None, digits: int = 6) -> str:
    """A decimal, with more digits where they are needed to tell it from 1.

    >>> rounded(Fraction(2, 3), ROUND_FLOOR), rounded(1 - Fraction(1, 3 * 10**7), ROUND_CEILING)
    ('0.666666', '0.9999999667')
    """
    gap = abs(value - 1)
    if 0 < gap < Fraction(1, 1000):
        digits = max(digits, 2 - decimal(gap, 3).adjusted())
        if digits > _MAX_DIGITS:
            flipped = {ROUND_FLOOR: ROUND_CEILING, ROUND_CEILING: ROUND_FLOOR}.get(rounding or "")
            return f"1 + {decimal(gap, 3, rounding):e}" if value > 1 else f"1 − {decimal(gap, 3, flipped):e}"
    text = decimal(value, digits, rounding)
    mantissa, mark, exponent = f"{text:g}".partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent


def equation(value: Fraction) -> str:
    """``= 0.5`` if that is exact, and otherwise ``≈ 0.333333``."""
    return f"{'=' if Fraction(decimal(value, 6)) == value else '≈'} {rounded(value)}"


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
    while end < math.inf and any(side * (Fraction(x) - value) < 0 for x in (end, Decimal(repr(end)))):
        end = math.nextafter(end, side * math.inf)
    return end
