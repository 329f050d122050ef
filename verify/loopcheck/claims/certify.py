"""The one procedure that decides a case: cheap enclosures first, more precision next, exact numbers last."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from hypothesis_dominance.system import System
from loopcheck.arithmetic import Balls, Exact, Fractions, Rigorous
from loopcheck.arithmetic.rigorous import RationalBalls
from loopcheck.claims.audit import audit
from loopcheck.claims.definition import Claim
from loopcheck.claims.judging import Cause, Outcome, judge
from loopcheck.claims.run import DEFAULT_STEPS, Run
from loopcheck.claims.tracing import violated_formula
from loopcheck.errors import TooCostly
from loopcheck.solver.batch import Batch
from loopcheck.theory.facts import Facts

#: The longest rational, in bits, that is kept exact. A tie between longer ones stays undecided.
CAP = 2**15
LADDER = (RationalBalls(2**10, 192), Balls(1024), Exact(2**10), Exact(CAP, 4096))
#: The caps and precisions of the ``Fractions`` that prove a violation a second time.
SECOND_OPINIONS = ((2**11, 512), (CAP, 4096))
#: A rounded constant can account for a violation of this relative size.
_ROUNDING = 1e-12


class Case:
    """One ``system`` under test at steps 1 to ``steps``. Its runs and facts serve all claims.

    ``known`` gives classes that the caller has proved already. A subclass may change how runs are made and
    what they may cost, and leaves the procedure as it is.
    """

    def __init__(
        self, system: System, steps: int = DEFAULT_STEPS, known: Mapping[str, bool] | None = None
    ) -> None:
        self.system, self.steps, self._known = system, steps, known
        self._runs: dict[Rigorous, Run] = {}

    @cached_property
    def facts(self) -> Facts:
        """The system's classes and enclosures."""
        facts = Facts(self.system, known=self._known)
        if not facts.meets("weakly-dominant"):  # then A may be singular, and x⋆ one solution of many
            facts.system = System(self.system.n, self.system.entries, self.system.b, self.system.d)
        return facts

    def unmet(self, claim: Claim) -> list[str]:
        """The assumptions of ``claim`` that the system does not meet. Each assumes a connected graph."""
        unmet = [name for name in (*claim.assuming, "connected") if not self._meets(name)]
        if str(claim.scope) and not claim.scope.allows(self.facts.graph.n, self.facts.graph.edges):
            unmet.append(str(claim.scope))
        try:
            if claim.given and not unmet:
                claim.exact_values(self.facts.graph)
        except ValueError as error:
            unmet.append(f"given with {error}")
        return unmet

    def run(self, arithmetic: Rigorous) -> Run:
        """The shared run in one ``arithmetic``."""
        if arithmetic not in self._runs:
            self._runs[arithmetic] = Run.of(self.facts.system, arithmetic, self.steps, self.facts)
        return self._runs[arithmetic]

    def decide(self, claim: Claim, ladder: tuple[Rigorous, ...] = LADDER) -> Outcome:
        """Climb the ``ladder`` of arithmetics until ``claim`` is decided. Errors in its code are raised."""
        return self.decide_all([claim], ladder)[claim]

    def decide_all(self, claims: Iterable[Claim], ladder: Sequence[Rigorous]) -> dict[Claim, Outcome]:
        """Decide several ``claims``. All try one rung of the ``ladder`` before any tries the next."""
        outcomes = {claim: self._screened_out(claim) or _UNTRIED for claim in claims}
        for arithmetic in ladder:
            last = arithmetic is ladder[-1]
            for claim, outcome in outcomes.items():
                hopeless = outcome.tight and arithmetic.cap == 0 and not last  # no precision separates a tie
                if outcome.status == "undecided" and outcome.cause not in _FINAL and not hopeless:
                    outcomes[claim] = self._judge(claim, arithmetic, last)
        return outcomes

    def confirm(self, claim: Claim, outcome: Outcome) -> Outcome:
        """If ``outcome`` refutes ``claim``, prove that again from the start, without FLINT."""
        if outcome.violation is None:
            return outcome
        if (doubt := audit(claim.function).doubt) and abs(outcome.margin or 0) < _ROUNDING:
            return Outcome(
                "undecided", reason=f"it fails only by a hair, and {doubt}", cause=Cause.UNCONFIRMED
            )
        second = Outcome("undecided")
        try:
            for run in self._second_runs(outcome.violation):
                assert run.facts is not None
                if unmet := [name for name in (*claim.assuming, "connected") if not run.facts.meets(name)]:
                    return Outcome.not_applicable(unmet[0])
                if violation := (second := judge(claim, run, thorough=True)).violation:
                    violation["certificate"]["checked_in"][:0] = outcome.violation["certificate"][
                        "checked_in"
                    ]
                    violation.update(_reads(claim, run), **violated_formula(claim, run, violation["where"]))
                    return second
        except TooCostly as error:
            second = Outcome.too_costly(error)
        why = second.reason if second.status == "undecided" else "it found none"
        reason = f"a second arithmetic did not confirm the violation ({why})"
        return Outcome("undecided", reason=reason, cause=Cause.UNCONFIRMED)

    def _meets(self, assumption: str) -> bool:
        return self.facts.meets(assumption)

    def _screened_out(self, claim: Claim) -> Outcome | None:
        return Outcome.not_applicable(unmet[0]) if (unmet := self.unmet(claim)) else None

    def _judge(self, claim: Claim, arithmetic: Rigorous, thorough: bool) -> Outcome:
        run = self.run(arithmetic)
        outcome: Outcome = arithmetic.apply(lambda: judge(claim, run, thorough))  # sets the precision once
        return outcome

    def _second_runs(self, violation: dict[str, Any]) -> Iterable[Run]:
        system = self.system.independent()
        for arithmetic in (Fractions(*sizes) for sizes in SECOND_OPINIONS):
            batch = _WatchedBatch(**vars(Batch.of(system, arithmetic)))
            yield Run(batch, self.steps, Facts(system, arithmetic, self._known))


class _WatchedBatch(Batch):
    """Notes whether a claim looks at b or D, since its witness is otherwise shown without them."""

    @cached_property
    def read(self) -> set[str]:
        return set()

    def __getattribute__(self, name: str) -> Any:
        if name in ("b", "solution", "d"):
            self.read.add("d" if name == "d" else "b")
        return super().__getattribute__(name)


def _reads(claim: Claim, run: Run) -> dict[str, list[str]]:
    """A violation's "reads": those of b and D on which the claim or its assumptions depend."""
    if not isinstance(run.batch, _WatchedBatch):
        return {}
    names = {*run.batch.read, *run.certificates, *claim.assuming}
    scaled = {"d", "cycle_gain", "walk_gain", "literal_gain", "weakly-dominant", "strictly-dominant"}
    assert run.batch.system is not None
    if set(run.batch.system.d) == {1}:  # as a reader takes it to be
        scaled -= set(claim.assuming)
    return {"reads": [name for name, signs in (("b", {"b", "rate"}), ("d", scaled)) if names & signs]}


_UNTRIED = Outcome("undecided")
_FINAL = (Cause.OUT_OF_WORK, Cause.ERROR)


def certify(
    claim: Claim, system: System, steps: int = DEFAULT_STEPS, given: Mapping[str, Any] | None = None
) -> Outcome:
    """Decide ``claim`` on one ``system``, at steps 1 to ``steps``, with its parameters as ``given``.

    A refutation has been proved twice, in independent arithmetics.
    """
    claim, case = claim.at(given), Case(system, steps)
    return case.confirm(claim, case.decide(claim))
