"""Numbers as people write them, reduced to one canonical spelling without any rounding.

A canonical numeral is a decimal that ``float`` and ``Decimal`` both accept, or ``p/q`` in integers.
"""

import decimal
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from loopcheck.files import limits
from loopcheck.files.refusal import Ambiguity, Refusal, quoted

# Canonical as it stands, and within the limits whatever its digits are.
PLAIN = r"[+-]?(?:[0-9]{1,400}(?:\.[0-9]{0,1200})?|\.[0-9]{1,1200})(?:[eE][+-]?[0-9]{1,3})?"
is_plain = re.compile(PLAIN).fullmatch

_DECIMAL = re.compile(
    r"(?P<sign>[+-]?) ?(?P<body>[0-9.,](?:[0-9.,'_]| (?=[0-9]))*+)"
    r"(?:(?:[eEdDqQ]|\*\^)(?P<power>[+-]?[0-9]+)"
    r"| ?[×x*·⋅] ?10(?:\^|\*\*)(?:(?P<raised>[+-]?[0-9]+)|[({](?P<bracketed>[+-]?[0-9]+)[)}])"
    r"|(?P<fortran>[+-][0-9]{3})"
    r"| ?(?P<percent>%))?"
)
_GROUPED = (
    r"[1-9][0-9]{{0,2}}(?:(?P<by>[{0} '_])[0-9]{{3}}(?:(?P=by)[0-9]{{3}})*|(?:,[0-9]{{2}})+,[0-9]{{3}})"
)
_BODY = {
    mark: re.compile(rf"(?P<whole>[0-9]*|{_GROUPED.format(other)})(?:[{mark}](?P<part>[0-9]*))?")
    for mark, other in (".,", ",.")
}
_MIXED = re.compile(r"([+-]?)([0-9]{1,18}) +([0-9]{1,18})/([0-9]{1,18})")
_VULGAR = re.compile("[¼-¾⅐-⅞]")
_RAISED = re.compile("(?<=10)[⁺⁻]?[⁰¹²³⁴-⁹]+$")
_SLASH = re.compile(" ?//? ?")
_NOT_FINITE = re.compile(r"[+-]?(?:(?:np|numpy|math)\.)?(?:nan|inf|infinity|∞|1\.#\w+)", re.IGNORECASE)
_MISSING = re.compile(r"#[A-Z/0]+[!?]|#N/A|#{3,}|[-+±—]|[eE][-+]\d+|N/?A|n/a|None|null|NULL|(?i:true|false)")
_ELLIPSIS = re.compile(r"\.{2,3}|[…⋯⋮⋱]|\\[cdlv]?dots")
_COMPLEX = re.compile(r"\(?[-+0-9.eE ]*[0-9.](?:[ij]|im)\)?")
_MONTH = (
    "(?:jan|ene|gen|f[eé][bv]|m[aä]r|mr[tz]|a[bpv]r|ma[gijy]|mei|ju[iln]|giu|lug|aug|ago|ao[uû]|se[pt]|o[ckt]t|out"
    r"|nov|d[eéi][cz])[^\W\d_]{0,6}\.?"
)
is_date = re.compile(
    r"\d{1,4}([-./])\d{1,2}\1\d{2,4}(?:[ T]\d\d?:[\d:.+Z]+)?|\d\d?[月월] ?\d\d?[日일]"
    rf"|\d\d?[-./ ] ?{_MONTH}(?:[-/ ]?\d{{2,4}})?|{_MONTH}[-/ ]\d{{1,4}}",
    re.IGNORECASE,
).fullmatch
DATE_FAULT = "is a date, as Excel makes of 1/3 or 1.5; format the cells as numbers and retype them"
_LONGEST = 2 * limits.DIGITS + 20  # characters: a fraction with both sides at the limit
_EXACT_SUMS = decimal.Context(prec=decimal.MAX_PREC, traps=[decimal.Inexact])


def canonical(text: str, mark: str = ".") -> str:
    """The canonical numeral for ``text``, whose decimal mark is ``mark``.

    >>> canonical("1.5D-02"), canonical("-1.234,5", ","), canonical("1.5/2")
    ('1.5e-2', '-1234.5', '3/4')
    """
    if mark == "." and is_plain(text):
        return text
    if len(text) > _LONGEST:
        raise _too_long(text)
    numeral = _read(text, mark)
    if numeral is None:
        raise Refusal(f"{quoted(text)} {_fault(text)}")
    return numeral


def is_numeral(text: str) -> bool:
    """Whether ``text`` spells a number under either decimal mark, even one that is past the limits."""
    text = text[:_LONGEST]
    try:
        return bool(is_plain(text) or _read(text, ".") or _read(text, ","))
    except Refusal:
        return True


def is_bad_number(text: str) -> bool:
    """Whether ``text`` stands where a number would, so that it must not pass for a title or a label."""
    return any(pattern.fullmatch(text) for pattern in (_NOT_FINITE, _MISSING, _ELLIPSIS, _COMPLEX))


def decimal_mark(texts: Sequence[str], place: Callable[[int], str], *, trust_point: bool = True) -> str:
    """The decimal mark of a file, from all its numerals. ``place`` finds a position in the file.

    ``1,234`` needs another numeral to settle it. So does ``1.234``, unless ``trust_point``.
    """
    proof: dict[str, str] = {}
    doubtful: dict[str, str] = {}
    for text in dict.fromkeys(texts):
        mark = "," if "," in text else "."
        if mark not in text or (mark in proof and not (mark == "," and "." in text)):
            continue
        try:
            fitting = [candidate for candidate in ".," if _read(text[:_LONGEST], candidate)]
        except Refusal as refusal:
            raise Refusal(refusal.cause, place(texts.index(text))) from None
        if len(fitting) == 1:
            proof.setdefault(fitting[0], text)
        elif fitting:
            doubtful.setdefault(mark, text)
    if len(proof) == 2:
        raise Refusal(
            f"{quoted(proof[','])} has a decimal comma but {quoted(proof['.'])} "
            f"({place(texts.index(proof['.']))}) has a decimal point; use one of the two throughout",
            place(texts.index(proof[","])),
        )
    if proof:
        return next(iter(proof))
    if unsettled := doubtful.get(",") or (not trust_point and doubtful.get(".")):
        raise Ambiguity(
            f"{quoted(unsettled)} is ambiguous, since nothing in the file shows whether its mark starts the "
            "decimals or groups thousands; remove the grouping, or add a zero to the decimals",
            place(texts.index(unsettled)),
        )
    return "."


def exact(numeral: str) -> Fraction:
    """The value of a canonical numeral."""
    top, slash, bottom = numeral.partition("/")
    if slash:  # fmpz has no limit on digits, unlike int
        return Fraction(int(fmpz(top)), int(fmpz(bottom)))
    return Fraction(*Decimal(numeral).as_integer_ratio())


def spelled(value: Fraction) -> str:
    """The canonical numeral of a value."""
    return f"{fmpz(value.numerator)}/{fmpz(value.denominator)}"


def totals(numerals: Sequence[str], starts: NDArray[np.intp]) -> list[str]:
    """The exact sums of the runs of canonical numerals that begin at ``starts``."""
    if "/" in "".join(numerals):
        return list(map(spelled, np.add.reduceat(np.fromiter(map(exact, numerals), object), starts)))
    with decimal.localcontext(_EXACT_SUMS):
        return list(map(str, np.add.reduceat(np.fromiter(map(Decimal, numerals), object), starts)))


def rounded(numeral: str) -> float:
    """The float nearest to a canonical numeral, or an infinity."""
    if "/" not in numeral:
        return float(numeral)
    value = exact(numeral)
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _read(text: str, mark: str) -> str | None:
    if not text.isascii():
        text = _RAISED.sub(lambda power: "^" + _folded(power[0]), text)
        text = _VULGAR.sub(lambda part: " " + _folded(part[0]), text).strip()
    if "/" not in text:
        return _decimal(text, mark)
    if mixed := _MIXED.fullmatch(text):
        whole, top, bottom = map(int, mixed.groups()[1:])
        return f"{mixed[1].strip('+')}{whole * bottom + top}/{bottom}" if top < bottom else None
    parts = [_decimal(part, mark) for part in _SLASH.split(text, maxsplit=1)]
    if len(parts) != 2 or parts[0] is None or parts[1] is None:
        return None
    if not exact(parts[1]):
        raise Refusal(f"{quoted(text)} divides by zero")
    return spelled(exact(parts[0]) / exact(parts[1]))


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("⁄", "/").replace("−", "-")


def _decimal(text: str, mark: str) -> str | None:
    number = _DECIMAL.fullmatch(text)
    body = number and _BODY[mark].fullmatch(number["body"])
    if not number or not body or not (body["whole"] or body["part"]):
        return None
    if number["fortran"] and not body["part"]:  # 1.5-270 is Fortran's; 15-270 is a range or a date
        return None
    whole, part = re.sub("[^0-9]", "", body["whole"]), body["part"] or ""
    if len(whole) + len(part) > limits.DIGITS:
        raise _too_long(text)
    power = number["power"] or number["raised"] or number["bracketed"] or number["fortran"] or "0"
    if len(power) > 20 or abs(int(power)) > limits.EXPONENT:
        raise Refusal(f"the exponent of {quoted(text)} is beyond the limit of ±{limits.EXPONENT:,}")
    exponent = -2 if number["percent"] else int(power)
    return (
        number["sign"] + (whole or "0") + (f".{part}" if part else "") + (f"e{exponent}" if exponent else "")
    )


def _too_long(text: str) -> Refusal:
    return Refusal(f"{quoted(text)} is longer than the limit of {limits.DIGITS:,} digits")


def _fault(text: str) -> str:
    if _NOT_FINITE.fullmatch(text):
        return "is not a finite number"
    if _ELLIPSIS.fullmatch(text):
        return "shows that entries were left out; print or save the whole matrix"
    if _COMPLEX.fullmatch(text):
        return "is complex, and only real numbers can be read"
    if is_date(text):
        return DATE_FAULT
    if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", text):
        return "is not a number; if it means a negative one, write a minus sign in front"
    return "is not a number"
