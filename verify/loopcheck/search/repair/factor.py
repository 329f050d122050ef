"""The best constant: the least c for which left ≤ c · right is not refuted.

The ratio of the sides is pushed up by probes, each aimed at a factor above the highest ratio so far. Once it
stops rising, that ratio is rounded up and searched in full, and a witness from that search starts it again.
"""

import dataclasses
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import Any

from hypothesis_dominance.system import System
from loopcheck.records.example import Example
from loopcheck.records.repair import Attempt, Disproof, Factor, Terms, violation_ends
from loopcheck.records.settings import DEFAULT_NODES, Settings
from loopcheck.records.tally import Tightest
from loopcheck.search.repair.scope import step_of
from loopcheck.search.repair.trials import Trials, example_of
from loopcheck.text.numbers import decimal

SHOWN = (2, 10, 100)  #: the factors whose witnesses show an unbounded ratio
#: A ratio looks unbounded once it is past those, and is so many times that of the simplest witness.
UNBOUNDED_GROWTH = 10_000
DIGITS, PROVED_DIGITS = 3, 6  #: of a suggested factor, and of the lower end
SETTLED = Fraction(1001, 1000)  #: a probe that raises the ratio by less has found its top
FAR_AIM, NEAR_AIM = 100, Fraction(11, 10)  #: a probe aims at the first while the ratio rises by the second
MOST_ROUNDS, MOST_UNDECIDED = 24, 2
SIMPLE_DENOMINATOR = 12  #: a fraction such as 4/3 is suggested in place of 1.34
#: Ratios below this are not measured; and a margin, being a float, shows none that is further off than this.
TINY = Fraction(1, 10**12)
MOST_JUMPS, MOST_SQUARINGS = 8, 4


def _has_ratio(violation: dict[str, Any]) -> bool:
    return violation["relation"] != "==" and min(violation_ends(violation)) > 0


def _cut(value: Fraction, digits: int, rounding: str) -> Fraction:
    return Fraction(decimal(value, digits, rounding))


def _round_up(least: Fraction) -> Fraction:
    """A short number that is at least ``least``, and the same to three digits."""
    short, simple = _cut(least, DIGITS, ROUND_CEILING), least.limit_denominator(SIMPLE_DENOMINATOR)
    return simple if least <= simple <= min(short, least * SETTLED) and simple < SIMPLE_DENOMINATOR else short


def _squared(example: Example) -> Example:
    """With every |a_ij| and d_i squared. That keeps signs, symmetry and dominance, and widens every gap."""
    system = example.system
    entries = {place: value * abs(value) for place, value in system.entries.items()}
    solution = (x * d for x, d in zip(system.solution_or_none or system.d, system.d, strict=True))
    squared = System.from_solution(system.n, entries, solution, [d * d for d in system.d])
    return dataclasses.replace(example, system=squared, origin="squared entries")


class Constant:
    """The search for one claim's constant. ``void`` is a witness that no factor answers."""

    def __init__(self, trials: Trials) -> None:
        self._trials, self._own = trials, trials.own
        self._records: list[Disproof] = []  # each has a higher ratio than the last
        self._seen: set[Disproof] = set()
        self._stretched: set[Disproof] = set()
        self._candidate: Terms | None = None
        self._settled = self._over = False
        self.void: Disproof | None = None

    @property
    def _highest(self) -> Fraction:
        return self._records[-1].ratio if self._records else Fraction(0)

    def search(self) -> None:
        """Raise the ratio until a factor survives, it looks unbounded, or the turn is over."""
        searches = self._trials.searches
        if not self._over:
            cuts = searches.cuts
            with searches.turn(2):
                self._search()
            self._over = searches.cuts == cuts

    def _search(self) -> None:
        trials, aim, undecided = self._trials, Fraction(FAR_AIM), 0
        self._take_stock(trials.tightest.get(self._own))
        for _ in range(MOST_ROUNDS):
            self._stretch()
            if (
                not self._records
                or self._is_unbounded()
                or self._ties(self._own)
                or trials.searches.must_stop()
            ):
                return
            before = self._highest
            target = self._own.but(factor=_cut(before * aim, DIGITS, ROUND_CEILING))
            starts = [example_of(disproof.witness) for disproof in self._records[:-3:-1]]
            self._take_stock(trials.probe(target, starts).tightest)
            was_far, aim = (
                aim == FAR_AIM,
                Fraction(FAR_AIM) if self._highest > before * NEAR_AIM else NEAR_AIM,
            )
            if was_far or self._highest > before * SETTLED:
                continue
            if self.void or self._grows_with_size():
                return
            while self._highest <= before * SETTLED and undecided < MOST_UNDECIDED:
                if (attempt := self._suggest()) is None or attempt.verdict not in ("refuted", "undecided"):
                    self._settled = True
                    return
                undecided += attempt.verdict == "undecided"
                if self.void:
                    return
            if undecided == MOST_UNDECIDED:
                self._settled = True
                return

    def _stretch(self) -> None:
        """Square the best witness while that pays: a ratio may go on growing where floats cannot follow."""
        for _ in range(MOST_SQUARINGS if self._records and self._records[-1] not in self._stretched else 0):
            self._stretched.add(best := self._records[-1])
            if self._is_unbounded() or self._trials.searches.must_stop():
                return
            self._measure(_squared(example_of(best.witness)), NEAR_AIM)
            if self._records[-1] is best:
                return
        self._stretched.update(self._records)

    def _suggest(self) -> Attempt | None:
        """Attempt the next factor; None if that would be no tighter than a surviving claim's own."""
        last = self._candidate.factor if self._candidate else 0
        # A strict inequality fails, and a tie of irrational sides stays open, at the best constant itself.
        terms = self._own.but(factor=_round_up(max(self._highest, last * (1 + TINY))))
        if terms.factor >= self._own.factor and not self._trials.against(self._own):
            self._candidate = None
            return None
        self._candidate = terms
        attempt = self._trials.attempt("factor", terms)
        self._take_stock(self._trials.tightest.get(terms))
        return attempt

    def result(self) -> tuple[Factor | None, list[Attempt]]:
        """The factor, in the light of all witnesses in hand, with the attempts that bear on it."""
        trials = self._trials
        self._take_stock(None)
        unbounded = self._is_unbounded()
        # Where the right side is just 0, a ratio that grows without end says the same, and more.
        if not self._records or (self.void and not (unbounded and _is_pole(self.void))):
            return None, []
        at_least = float(_cut(self._highest, PROVED_DIGITS, ROUND_FLOOR))
        if unbounded:
            shown = [self._own.but(factor=Fraction(factor)) for factor in SHOWN]
            for terms in shown:
                trials.simplify(terms)
            return Factor(at_least, self._records[-1], True), [trials.attempt("factor", t) for t in shown]
        if self._ties(self._own):
            return Factor(at_least, self._records[-1], attained=True), []
        attempts = [trials.attempt("factor", self._candidate)] if self._candidate else []
        attempts = [attempt for attempt in attempts if not attempt.disproof]
        if self._grows_with_size() or not (self._settled or attempts or trials.searches.stopped):
            return Factor(at_least, self._records[-1], growing=True), []
        attained = any(attempt.survives and self._ties(attempt.terms) for attempt in attempts)
        return Factor(at_least, self._records[-1], attained=attained), attempts

    def _ties(self, terms: Terms) -> bool:
        """Whether positive sides were proved equal on these terms, and no witness has a higher ratio."""
        tightest = self._trials.tightest.get(terms)
        near = terms.factor / SETTLED < self._highest <= terms.factor
        return tightest is not None and tightest.margin == 0 and near and not self._trials.against(terms)

    def _is_unbounded(self) -> bool:
        first = max(self._records[0].ratio, self._own.factor) if self._records else 1
        return self._highest > max(*SHOWN, UNBOUNDED_GROWTH * first)

    def _grows_with_size(self) -> bool:
        """Whether the ratio rose past the usual nodes or steps, where the search is too thin to bound it."""

        def size(disproof: Disproof) -> tuple[int, int]:
            return disproof.witness.system.n, step_of(disproof.witness.violation) or 0

        nodes, steps = map(max, size(self._records[0]), (DEFAULT_NODES, Settings.steps))
        usual = [d for d in self._records if size(d)[0] <= nodes and size(d)[1] <= steps]
        return self._highest > usual[-1].ratio * SETTLED

    def _take_stock(self, tightest: Tightest | None) -> None:
        """Measure the witnesses that are new, and a ``tightest`` case."""
        for disproof in list(self._trials.disproofs):
            if disproof not in self._seen and disproof.terms.but(factor=self._own.factor) == self._own:
                self._seen.add(disproof)
                if _has_ratio(disproof.witness.violation):
                    self._measure(example_of(disproof.witness))
                elif self.void is None or _is_pole(self.void):
                    self.void = disproof
        if tightest:
            self._measure(Example(tightest.system, tightest.given, "tightest"))

    def _measure(self, example: Example, gain: Fraction = Fraction(1)) -> None:
        """If the system's ratio is the highest yet, by a ``gain``, prove it against a factor just below."""
        factor, refuted = self._highest * gain or TINY, None
        for _ in range(MOST_JUMPS):
            outcome = self._trials.decide(self._own.but(factor=factor), example)
            if outcome.violation is None or not _has_ratio(outcome.violation):
                break
            ratio = factor / max(1 + Fraction(outcome.margin or 0), TINY)
            refuted, factor = factor, _cut(ratio * (1 - TINY), PROVED_DIGITS, ROUND_FLOOR)
            if factor <= refuted:
                break
        if refuted is None:
            return
        short = _cut(refuted, PROVED_DIGITS, ROUND_FLOOR)
        if disproof := self._trials.prove(self._own.but(factor=short), example):
            self._seen.add(disproof)
            if _has_ratio(disproof.witness.violation) and disproof.ratio > self._highest:
                self._records.append(disproof)


def _is_pole(disproof: Disproof) -> bool:
    """Whether an inequality fails with a positive left side and a right side of 0."""
    left, right = violation_ends(disproof.witness.violation)
    return disproof.witness.violation["relation"] != "==" and left > 0 == right
