"""What a claim yields."""

import ast
import contextlib
import difflib
import linecache
import sys
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, NoReturn

import numpy as np

from loopcheck.arithmetic import Condition, Number, Value, exact_constant
from loopcheck.arithmetic.axes import shared_axis
from loopcheck.claims.ledger import Site, running
from loopcheck.errors import ClaimError
from loopcheck.text.numbers import exact

Relation = Literal["<=", "<", "=="]
Side = Value | Number
_LIKE_WHEN = {
    "where", "whenever", "if_", "only_if", "only", "unless", "mask", "cond", "condition", "given", "assume",
    "assuming", "provided",
}  # fmt: skip
_TOLERANCES = {"rtol", "atol", "rel_tol", "abs_tol"}


@dataclass(frozen=True, eq=False)
class Comparison:
    """``left relation right``, item by item, wherever ``when`` holds. ``labels`` say where, in reports."""

    left: Value | Fraction
    relation: Relation
    right: Value | Fraction
    when: Condition | None
    labels: dict[str, int | str]
    axis: str | None
    site: Site | None = None
    #: By how much ``right`` has been multiplied since that call.
    factor: Fraction = Fraction(1)

    @property
    def step(self) -> int | None:
        """The step that its label ``k`` or ``step`` names."""
        label = self.labels.get("k", self.labels.get("step"))
        return label if isinstance(label, int) else None

    def times(self, factor: Fraction) -> "Comparison":
        """An inequality with its right side multiplied by ``factor``. An identity stays as it is."""
        if factor == 1 or self.relation == "==":
            return self
        return replace(self, right=self.right * factor, factor=self.factor * factor)

    def under(self, hypothesis: Condition) -> "Comparison":
        """The comparison, limited to the systems that meet a ``hypothesis``."""
        return replace(self, when=hypothesis if self.when is None else self.when & hypothesis)

    def texts(self) -> list[str]:
        """The left side and the right as the claim's source spells them, or nothing if it cannot be read."""
        if self.site is None:
            return []
        code, instruction, swapped = self.site
        first, last, start, end = list(code.co_positions())[instruction // 2]
        lines = [line.encode() for line in linecache.getlines(code.co_filename)[(first or 1) - 1 : last]]
        with contextlib.suppress(IndexError, SyntaxError, ValueError):
            lines[-1] = lines[-1][:end]
            match ast.parse(b"".join(lines)[start:], mode="eval").body:
                case ast.Call(args=[left, right]):
                    lesser, greater = (right, left) if swapped else (left, right)
                    if self.factor != 1:
                        greater = ast.BinOp(ast.Name(exact(self.factor)), ast.Mult(), greater)
                    return [ast.unparse(lesser), ast.unparse(greater)]
        return []

    def between(self, left: Value, right: Value) -> Condition:
        """Whether the relation holds between ``left`` and ``right``."""
        return (
            left <= right
            if self.relation == "<="
            else left < right
            if self.relation == "<"
            else left == right
        )

    def __bool__(self) -> NoReturn:
        raise ClaimError(
            "a comparison is decided after it is yielded, so if, assert, and, or and not cannot be used on "
            "it; yield each one, and write 'p or q' as at_most(a, b, when=c > d)"
        )


def _comparison(
    left: Side,
    relation: Relation,
    right: Side,
    when: Condition | bool,
    labels: dict[str, object],
    swapped: bool = False,
) -> Comparison:
    plain = {key: _label(key, label, relation) for key, label in labels.items()}
    first = left if isinstance(left, Value) else exact_constant(left)
    second = right if isinstance(right, Value) else exact_constant(right)
    condition = None if when is True else Condition.of(when)
    axis = shared_axis(first, second, condition)
    caller = sys._getframe(2)
    site = caller.f_code, caller.f_lasti, swapped
    made = Comparison(first, relation, second, condition, plain, axis, site)
    if (ledger := running.get()) is None:
        return made
    ledger.made(site)
    return made if ledger.hypothesis is None else made.under(ledger.hypothesis)


def _label(key: str, label: object, relation: Relation) -> int | str:
    """A keyword as a label. One that was meant to change the comparison is refused, not passed over."""
    if key in _TOLERANCES or (relation == "==" and key in ("tol", "tolerance")):
        raise ClaimError(f"comparisons are exact and take no {key}=; write at_most(abs(a - b), tolerance)")
    if type(label) is int or type(label) is str:
        return label
    is_condition = isinstance(label, Condition | Comparison)
    if isinstance(label, bool | np.bool_ | np.ndarray | Value):
        is_condition = key in _LIKE_WHEN or bool(difflib.get_close_matches(key, ["when"], cutoff=0.7))
    if is_condition:
        raise ClaimError(f"{key}= would only label the comparison; write when= to limit it to a condition")
    if key == "strict" and isinstance(label, bool):
        raise ClaimError("strict= would only label the comparison; below is strict, and at_most is not")
    return int(label) if isinstance(label, int | np.integer) else str(label)


def at_most(left: Side, right: Side, /, *, when: Condition | bool = True, **labels: object) -> Comparison:
    """``left`` ≤ ``right``, wherever ``when`` holds. Other keywords are ``labels`` for reports.

    Values per node, arc or entry are compared one by one, and a single number is broadcast.
    """
    return _comparison(left, "<=", right, when, labels)


def at_least(left: Side, right: Side, /, *, when: Condition | bool = True, **labels: object) -> Comparison:
    """``left`` ≥ ``right``, with ``when`` and ``labels`` as in ``at_most``."""
    return _comparison(right, "<=", left, when, labels, swapped=True)


def below(left: Side, right: Side, /, *, when: Condition | bool = True, **labels: object) -> Comparison:
    """``left`` < ``right``, with ``when`` and ``labels`` as in ``at_most``. An exact tie refutes it."""
    return _comparison(left, "<", right, when, labels)


def equal(left: Side, right: Side, /, *, when: Condition | bool = True, **labels: object) -> Comparison:
    """``left`` = ``right``, with ``when`` and ``labels`` as in ``at_most``. Only exact numbers confirm it."""
    return _comparison(left, "==", right, when, labels)
