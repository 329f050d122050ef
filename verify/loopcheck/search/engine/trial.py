"""One claim within one work unit: its float scores, its exact cases, and what they add up to."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
from numpy.random import Generator

from hypothesis_dominance.system import System
from loopcheck.arithmetic.base import Array
from loopcheck.claims import Case, Claim, Outcome, Run
from loopcheck.records.example import Example
from loopcheck.records.tally import Potential, Tally, Tightest
from loopcheck.records.witness import Witness
from loopcheck.search.engine import screen
from loopcheck.search.engine.enclosing import Enclosing
from loopcheck.search.engine.population import Population
from loopcheck.search.engine.rounding import comparison_system, example_of
from loopcheck.solver.topology import Topology

DIGITS = (1, 2, 3, 5, 9, 16)
#: A comparison that raised this many false alarms is ignored by floats for the rest of the unit.
PATIENCE = 2
#: After a suspect stays open, the next must score so many times as much, which is easier to prove.
HIGHER = 1.25
SUSPECTS, TWINS = 12, 3  #: taken from one batch, and the jittered copies of each
STEADY = 1e-3  #: rounding noise moves a score by more than this share, from twin to twin
#: A potential counterexample scores above the first, and so do many twins, jittered by as much as the second.
PLAIN_SCORE, SHAKE, SHAKEN_TWINS = 1e-3, 1e-6, 16


class Trial:
    """``announce`` is called with each witness the moment it is proved."""

    def __init__(
        self,
        claim: Claim,
        steps: int,
        rng: Generator,
        announce: Callable[[Witness], None] = lambda witness: None,
    ) -> None:
        self.claim, self.steps, self.rng, self.announce = claim, steps, rng, announce
        self.tally = Tally()
        self._alarms: Counter[int] = Counter()
        self._bar = 0.0

    def decide(self, example: Example) -> tuple[Case, Outcome]:
        """Decide one exact case, and count nothing."""
        case = Case(example.system, self.steps)
        return case, case.decide(self.claim.at(example.given))

    def test(self, example: Example, origin: str, keep: bool = True, case: Case | None = None) -> Outcome:
        """Decide one exact case and count it. ``case`` may hold its runs already.

        With ``keep``, a violation is confirmed and becomes a witness.
        """
        case = case or Case(example.system, self.steps)
        return self._count(example, origin, case, case.decide(self.claim.at(example.given)), keep)

    def _count(
        self, example: Example, origin: str, case: Case, outcome: Outcome, keep: bool = True
    ) -> Outcome:
        if keep:
            outcome = case.confirm(self.claim.at(example.given), outcome)
        self.tally.count(outcome, case.system)
        if outcome.status == "holds" and outcome.margin is not None and case.steps == self.steps:
            self.tally.offer(Tightest(outcome.margin, outcome.where or {}, case.system, example.given))
        if keep and outcome.violation is not None:
            self.keep(Witness(self.claim.id, case.system, outcome.violation, origin, given=example.given))
        return outcome

    def attempt(self, example: Example, origin: str) -> Outcome:
        """Decide a suspect, which is counted only if it refutes the claim."""
        case, outcome = self.decide(example)
        return self._count(example, origin, case, outcome) if outcome.status == "refuted" else outcome

    def refute(self, examples: Iterable[Example], origin: str) -> bool:
        """Attempt suspects until one refutes the claim. Returns whether one did."""
        return any(self.attempt(example, origin).violation for example in examples)

    def keep(self, witness: Witness) -> None:
        """Record a proved witness."""
        self.announce(witness)
        self.tally.keep(witness)

    def fresh(self, graph: Topology, count: int) -> Population:
        """Random float systems for the claim."""
        systems = Population.sample(graph, self.claim.assuming, count, self.rng)
        return systems.with_parameters(self.claim.given, self.rng)

    def around(self, example: Example) -> Population:
        """The float system nearest to an exact one."""
        return Population.around(example, self.claim.assuming, self.claim.given)

    def _table(self, population: Population, run: Run | None = None) -> Array:
        with np.errstate(all="ignore"):
            return screen.scores(self.claim.at(population.values), run or Run(population.batch(), self.steps))

    def scores(self, population: Population, run: Run | None = None) -> Array:
        """Screen a population, and count the systems in which something was compared."""
        table = self._table(population, run)
        if compared := int((screen.best(table) >= screen.FLAT).sum()):
            self.tally.screened += compared
            self.tally.sizes.add(population.graph.n)
        table[[row for row, count in self._alarms.items() if count >= PATIENCE and row < len(table)]] = np.nan
        return np.where(table > screen.FLAT, table - self._bar, table) if self._bar else table

    def enclose(self, enclosing: Enclosing, population: Population) -> None:
        """Decide a population in balls, which screens it too. A violation is a suspect like any other."""
        values = population.values
        verdicts = enclosing.decide(self.claim, values)
        self.tally.enclosed += (enclosed := int(verdicts.holds.sum()))
        self.tally.screened += enclosed
        self.tally.stepwise |= verdicts.stepwise
        for column in np.flatnonzero(verdicts.violated)[:1]:
            example = enclosing.example(self.claim, int(column), values)
            if (outcome := self.test(example, "screen")).status == "undecided":
                score = max(screen.suspicion(self.claim, [example], self.steps)[0], 0)
                self._leave_open(example, score, outcome)

    def _leave_open(self, example: Example, score: float, outcome: Outcome) -> None:
        self.tally.suspect(Potential(example.system, example.given, self.steps, score, outcome.reason or ""))

    def pursue(self, population: Population, table: Array, origin: str) -> bool:
        """Try to prove the strongest suspect that is not rounding noise. Returns whether that succeeded."""
        highest = screen.best(table)
        suspects = np.argsort(-highest, kind="stable")[: min(SUSPECTS, int((highest > 0).sum()))]
        if not len(suspects):
            return False
        again = self._table(population.take(np.tile(suspects, TWINS)).jittered(self.rng))
        rows, highest = np.nanargmax(table[:, suspects], axis=0), highest[suspects] + self._bar
        if len(again) != len(table):
            return False
        change = again[np.tile(rows, TWINS), np.arange(again.shape[1])].reshape(TWINS, -1) / highest - 1
        exact_tie = (highest <= screen.NOISE) & (change >= 0).any(axis=0)
        if not (steady := (np.abs(change) < STEADY).all(axis=0) | exact_tie).any():
            return False
        first = int(steady.argmax())
        undecided = self.tally.undecided - self.tally.tight
        if self.prove(population.take(suspects[[first]]), origin, self._bar):
            return True
        if self.tally.undecided - self.tally.tight > undecided and highest[first] < PLAIN_SCORE:
            self._bar = HIGHER * float(highest[first])
        self.tally.false_alarms += 1
        self._alarms[int(rows[first])] += 1
        return False

    def prove(self, one: Population, origin: str, at_least: float = 0.0) -> bool:
        """Round a candidate as coarsely as its score allows, and try to refute the claim with it."""
        examples = [example_of(one, digits) for digits in DIGITS]
        scores = screen.suspicion(self.claim, examples, self.steps)
        kept = {example: score for example, score in zip(examples, scores, strict=True) if score > at_least}
        outcomes: dict[Example, Outcome] = {}
        for example in dict.fromkeys([*kept][:1] + [*kept][-1:]):
            # A comparison system that does as well comes first, since its proof is the simpler.
            plain = _variants(example)[1:]
            ahead = (
                plain and screen.suspicion(self.claim, plain, self.steps)[0] >= kept[example] - screen.NOISE
            )
            if ahead and self.refute(plain, origin):
                return True
            outcome = outcomes[example] = self.attempt(example, origin)
            if outcome.status == "undecided":
                if self.refute([*([] if ahead else plain), _uneven(example)], origin):
                    return True
                self.tally.count(outcome, example.system)  # a suspect that stays open must show in the counts
                if kept[example] > max(kept.values()) / HIGHER:  # more digits would be no easier
                    break
            if outcome.violation:
                return True
        if outcomes and all(o.status == "undecided" and not o.tight for o in outcomes.values()):
            example, outcome = next(iter(outcomes.items()))
            if _is_plain(kept[example]) and self._withstands_shaking(one):
                self._leave_open(example, kept[example], outcome)
        return False

    def _withstands_shaking(self, one: Population) -> bool:
        twins = one.take(np.zeros(SHAKEN_TWINS, dtype=np.intp)).jittered(self.rng, SHAKE)
        scores = screen.best(self._table(twins))
        return all(map(_is_plain, scores)) and bool(np.ptp(scores) < scores.min() / 10)

    def measure(self, one: Population, origin: str) -> None:
        """Certify the tightest system that a climb reached."""
        for example in _variants(example_of(one, 8)):
            case, outcome = self.decide(example)
            if outcome.status in ("holds", "refuted"):
                self._count(example, origin, case, outcome)


def _is_plain(score: float) -> bool:
    """Whether a score is far from a tie, and is not that of something against an underflow or 0."""
    return PLAIN_SCORE < score < -screen.FLAT


def _uneven(example: Example) -> Example:
    """The example with every entry of x⋆ moved a little, since a regular x⋆ can hide what floats assume."""
    system = example.system
    x = (value + system.d[i] / (11 + i * i) for i, value in enumerate(system.solution))
    return Example(System.from_solution(system.n, system.entries, x, system.d), example.given)


def _variants(example: Example) -> list[Example]:
    """An example, and its comparison system, on which more can be proved."""
    return list(
        dict.fromkeys([example, dataclasses.replace(example, system=comparison_system(example.system))])
    )
