"""One component of a user's matrix as a case: the usual procedure, within limits on work."""

import contextlib
import dataclasses
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from hypothesis_dominance.rationals import rational_text
from loopcheck.arithmetic import Balls, Fractions, Rigorous
from loopcheck.check import freedoms
from loopcheck.check.component_run import ComponentFacts, ComponentRun, shallow_depth
from loopcheck.check.metering import Meter, Metered, metered
from loopcheck.check.structure import Component
from loopcheck.claims import Case, Claim, Outcome, Run, certify
from loopcheck.claims.catalogue import shipped
from loopcheck.claims.certify import LADDER, SECOND_OPINIONS
from loopcheck.claims.collection import note
from loopcheck.claims.judging import Cause
from loopcheck.claims.theorems import proof_of
from loopcheck.errors import TooCostly
from loopcheck.text.words import counted
from loopcheck.theory.enclosures import Enclosure

#: Balls for 8 steps on this many edges fill about 1 GiB.
MAX_EDGES = 30_000
#: The share of all work that one claim may take in one arithmetic.
_CLAIM_SHARE = 0.2
# The work that is charged for starting on a claim, and for setting up an entry of the matrix.
_PER_JUDGEMENT = 1000
_PER_ENTRY = 50
_GRAVITY = ("refuted", "undecided", "holds", "vacuous", "not-applicable")


@dataclasses.dataclass(frozen=True)
class ComponentOutcome:
    """One claim on one component. ``rate`` is the enclosure of λ∞, if the claim used it."""

    component: Component
    outcome: Outcome
    rate: Enclosure | None = None
    #: The last step tested, where a claim stops early.
    depth: int | None = None
    #: The theorem by which it holds, where enclosures could not part its sides.
    theorem: str | None = None


class ComponentCase(Case):
    """A component, the steps to test, and the meter that all components share."""

    def __init__(self, component: Component, steps: int, meter: Meter, effort: float) -> None:
        self.component, self.steps, self.meter = component, steps, meter
        self._ladder = [metered(arithmetic, meter) for arithmetic in LADDER]
        self._max_edges = round(MAX_EDGES * max(1, effort))
        self._latest: ComponentRun | None = None
        self._tied: set[Claim] = set()
        self._used: dict[Claim, tuple[Enclosure | None, int | None]] = {}

    @cached_property
    def facts(self) -> ComponentFacts:
        """Raises TooCostly before anything of the component's size is built."""
        edges = len(self.component.part.edges[0])
        if edges > self._max_edges:
            raise TooCostly(
                f"a component has {counted(edges, 'edge')}, and --effort allows {self._max_edges:,}"
            )
        self.meter.charge(2 * _PER_JUDGEMENT + _PER_ENTRY * edges, "going through all components")
        return ComponentFacts(self.component, self._ladder[0])

    def walk_gain(self) -> Enclosure:
        """λ_NB. Where the search for the best walk is too costly, it is only bounded by max √(ϱ_i ϱ_j)."""
        if self.component.classes["tree"]:
            return Enclosure(Fraction(0), Fraction(0))
        balls = Balls(192)
        with contextlib.suppress(TooCostly):
            gain = self.facts.walk_gain
            best, ceiling = (balls.bounds(mean.element(balls)) for mean in (gain.best, gain.ceiling))
            assert best and ceiling
            walk = (self.component.part.nodes[list(gain.best.walk)] + 1).tolist()
            return Enclosure(best[0], ceiling[1] * gain.slack, {"walk": walk})
        ends = balls.bounds(balls.apply(lambda: balls.root(balls.number(self.component.largest_product), 2)))
        return Enclosure(Fraction(0), ends[1] if ends else None)

    def outcomes(self, claims: Sequence[Claim], thorough: bool) -> dict[Claim, ComponentOutcome]:
        """The claims decided, and each refutation confirmed.

        A claim with parameters is tried at several values. If ``thorough``, floats look for the worst of
        those, and for the worst D if the claim is about all of them.
        """
        with np.errstate(all="ignore"):
            attempts = {claim: self._attempts(claim, thorough) for claim in claims}
            decided = self.decide_all(
                [attempt for found in attempts.values() for attempt in found], self._ladder
            )
            return {
                claim: self._worst(claim, {a: decided[a] for a in attempts[claim]}, thorough)
                for claim in claims
            }

    def _attempts(self, claim: Claim, thorough: bool) -> list[Claim]:
        if not claim.given or not all(map(self._meets, claim.assuming)):
            return [claim]
        try:
            tries = freedoms.usual_values(claim, self.facts.graph)
            found = thorough and freedoms.worst(claim, self.facts.system, self.steps, scalings=False)
        except Exception:  # the attempt will say what went wrong
            return [claim]
        return [claim.at(values) for values in ([found.values] if found else []) + tries]

    def _worst(self, claim: Claim, decided: dict[Claim, Outcome], thorough: bool) -> ComponentOutcome:
        attempt = min(decided, key=lambda a: (_GRAVITY.index(decided[a].status), decided[a].margin or 0))
        outcome = self.confirm(attempt, decided[attempt])
        if theorem := self._settling(attempt, outcome):
            outcome = Outcome("holds")
        if claim.every_scaling and thorough and outcome.status in ("holds", "vacuous"):
            outcome = self._at_another_scaling(claim) or outcome
        elif outcome.violation and claim.given:
            outcome.violation["given"] = attempt.given_json(self.facts.graph)
        return ComponentOutcome(self.component, outcome, *self._used.get(attempt, (None, None)), theorem)

    def _settling(self, claim: Claim, outcome: Outcome) -> str | None:
        """The theorem that settles a claim whose sides could not be parted, if there is one."""
        if claim not in self._tied or outcome.cause in (None, Cause.ERROR, Cause.UNCONFIRMED):
            return None
        if (follows := note(claim).follows) and claim is shipped().get(claim.id):
            link = dataclasses.replace(claim := shipped()[follows[0]], function=follows[1])
            if self.decide(link, tuple(self._ladder)).status != "holds":
                return None
        return proof_of(claim.id, claim.outline)

    def _at_another_scaling(self, claim: Claim) -> Outcome | None:
        """A proved violation at some other D, if floats find one."""
        if found := freedoms.worst(claim, self.facts.system, self.steps, scalings=True):
            outcome = certify(claim, found.system, self.steps, found.values)
            if outcome.violation:
                outcome.violation["d"] = list(map(rational_text, found.system.d))
                outcome.violation["given"] = claim.at(found.values).given_json(self.facts.graph)
                return outcome
        return None

    def run(self, arithmetic: Rigorous) -> ComponentRun:
        """Only the latest run is kept, to save memory."""
        if self._latest is None or self._latest.batch.arithmetic is not arithmetic:
            assert isinstance(arithmetic, Metered)
            self._latest = ComponentRun(self.facts, arithmetic, self.steps)
        return self._latest

    def confirm(self, claim: Claim, outcome: Outcome) -> Outcome:
        try:
            return super().confirm(claim, outcome)
        except (Exception, SystemExit) as error:
            return _failed(claim, error)

    def _screened_out(self, claim: Claim) -> Outcome | None:
        try:
            return super()._screened_out(claim)
        except TooCostly as error:
            return dataclasses.replace(Outcome.too_costly(error), cause=Cause.OUT_OF_WORK)

    def _meets(self, assumption: str) -> bool:
        """Most classes are known without the component's ``facts``. ``_judge`` checks those that passed."""
        known = self.component.classes
        return known[assumption] is not False if assumption in known else self.facts.meets(assumption)

    def _judge(self, claim: Claim, arithmetic: Rigorous, thorough: bool) -> Outcome:
        before = self.meter.left
        try:
            run = self.run(arithmetic)
            run.forget_uses()
            for name in claim.assuming:
                self.facts.meets(name)
            self.meter.charge(_PER_JUDGEMENT)
            with self.meter.at_most(_CLAIM_SHARE * self.meter.total):
                outcome = super()._judge(claim, arithmetic, thorough)
        except TooCostly as error:
            outcome = Outcome.too_costly(error)
        except (Exception, SystemExit) as error:  # a user's claim can raise anything
            return _failed(claim, error)
        else:
            if outcome.cause in (Cause.TIE, Cause.OVERLAP):  # and its assumptions were proved above
                self._tied.add(claim)
            self._used[claim] = self.facts.rate if "rate" in run.certificates else None, shallow_depth(run)
            if (
                outcome.status == "undecided"
                and before - self.meter.left > _CLAIM_SHARE * self.meter.total / 2
            ):
                run.memory.clear()  # or the steps of one abandoned claim after another would pile up
        costly = outcome.cause is Cause.TOO_COSTLY
        return dataclasses.replace(outcome, cause=Cause.OUT_OF_WORK) if costly else outcome

    def _second_runs(self, violation: dict[str, Any]) -> Iterable[Run]:
        """They stop at the violation's step if they can."""
        k = violation["where"].get("k")
        first = min(max(k, 1), self.steps) if isinstance(k, int) else self.steps
        for arithmetic in (metered(Fractions(*sizes), self.meter) for sizes in SECOND_OPINIONS):
            facts = ComponentFacts(self.component, arithmetic, independent=True)
            for steps in sorted({first, self.steps}):
                with self.meter.at_most(_CLAIM_SHARE * self.meter.total):
                    yield ComponentRun(facts, arithmetic, steps)


def _failed(claim: Claim, error: BaseException) -> Outcome:
    return Outcome(
        "undecided", reason=f"the claim raised an error: {claim.explain(error)}", cause=Cause.ERROR
    )
