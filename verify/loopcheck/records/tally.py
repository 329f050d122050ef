"""What has been learnt about one claim. Tallies of work units, and of whole runs, add up."""

import dataclasses
import functools
from collections import Counter
from typing import Any

from hypothesis_dominance import assumptions
from hypothesis_dominance.system import System
from loopcheck.claims import Outcome
from loopcheck.records.witness import Witness, complexity
from loopcheck.text.violations import system_lines

COUNTS = (
    "certified",
    "undecided",
    "tight",
    "vacuous",
    "inapplicable",
    "screened",
    "enclosed",
    "false_alarms",
)


@dataclasses.dataclass(frozen=True)
class Tightest:
    """The certified case in which a claim held by the least, with its parameters as ``given``."""

    margin: float
    where: dict[str, Any]
    system: System
    given: dict[str, Any] = dataclasses.field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        """As it stands in run.json."""
        document = {"margin": self.margin, "where": self.where, "system": self.system.to_json()}
        return document | ({"given": self.given} if self.given else {})

    @staticmethod
    def from_json(document: dict[str, Any]) -> "Tightest":
        """The inverse of ``to_json``."""
        system, given = System.from_json(document["system"]), dict(document.get("given", {}))
        return Tightest(float(document["margin"]), dict(document["where"]), system, given)


@dataclasses.dataclass(frozen=True)
class Potential:
    """A system that floats call a counterexample, by ``score``, and that was neither proved nor cleared."""

    system: System
    given: dict[str, Any]
    steps: int
    score: float
    reason: str

    def lines(self, width: int = 76) -> list[str]:
        """The system and its parameters, in lines of about ``width`` characters."""
        return [*system_lines(self.system, width), *(f"{k} = {v}" for k, v in self.given.items())]

    def to_json(self) -> dict[str, Any]:
        """As it stands in run.json: the system, with the other fields beside its own."""
        return self.system.to_json() | {name: value for name, value in vars(self).items() if name != "system"}

    @staticmethod
    def from_json(document: dict[str, Any]) -> "Potential":
        """The inverse of ``to_json``."""
        given, steps, score, reason = (document[name] for name in ("given", "steps", "score", "reason"))
        return Potential(System.from_json(document), dict(given), int(steps), float(score), str(reason))


@functools.lru_cache(maxsize=1)  # claim after claim counts the same system
def features(system: System) -> tuple[str, ...]:
    """The kinds of system, of those where claims tend to fail, to which this one belongs."""
    off_diagonal = [value for (i, j), value in system.entries.items() if i != j]
    found = {
        "loopy": len(system.edges) >= system.n,
        "several-loops": len(system.edges) > system.n,
        "ratio-above-one": all(system.diagonal) and max(system.ratios) > 1,
        "one-way": not assumptions.two_way(system),
        "reducible": not assumptions.irreducible(system),
        "symmetric": assumptions.symmetric(system),
        "mixed-signs": len({value > 0 for value in off_diagonal}) > 1,
        "scaled": len(set(system.d)) > 1,
    }
    return tuple(name for name, present in found.items() if present)


@dataclasses.dataclass
class Tally:
    """``certified`` cases were decided rigorously. ``tight`` ones are those ``undecided`` that are ties.

    In a ``vacuous`` case nothing was compared; an ``inapplicable`` system did not meet the assumptions.
    ``coverage`` counts the certified cases by their ``features``, and ``most_nodes`` is the largest of them.
    Of the float systems that were ``screened``, ``enclosed`` ones were proved in batches to meet the claim.
    """

    certified: int = 0
    undecided: int = 0
    tight: int = 0
    vacuous: int = 0
    inapplicable: int = 0
    screened: int = 0
    false_alarms: int = 0
    most_nodes: int = 0
    coverage: Counter[str] = dataclasses.field(default_factory=Counter)
    tightest: Tightest | None = None
    smallest: Witness | None = None
    worst: Witness | None = None
    error: str | None = None
    potential: Potential | None = None
    enclosed: int = 0
    #: Whether balls saw the claim compare at a step. Only the planner asks, so it is not stored.
    stepwise: bool = False
    #: The numbers of nodes at which something was compared, if only in floats.
    sizes: set[int] = dataclasses.field(default_factory=set)

    @property
    def tried(self) -> int:
        """The exact cases that met the assumptions."""
        return self.certified + self.undecided + self.vacuous

    def count(self, outcome: Outcome, system: System) -> None:
        """Count one exact case."""
        self.undecided += outcome.status == "undecided"
        self.tight += outcome.tight
        self.vacuous += outcome.status == "vacuous"
        self.inapplicable += outcome.status == "not-applicable"
        if outcome.status in ("holds", "refuted"):
            self.certified += 1
            self.most_nodes = max(self.most_nodes, system.n)
            self.sizes.add(system.n)
            self.coverage.update(features(system))

    def offer(self, case: Tightest) -> None:
        """Keep the tighter case, or of two equally tight ones the simpler."""
        old = self.tightest
        if old is None or _is_tighter(case, old):
            self.tightest = case

    def keep(self, witness: Witness) -> None:
        """Keep the smallest witness and the worst."""
        self.smallest = min(self.smallest or witness, witness, key=lambda w: (w.rank, not w.shrunk))
        self.worst = min(
            self.worst or witness, witness, key=lambda w: (round(w.margin, 3), complexity(w.system))
        )

    def suspect(self, potential: Potential) -> None:
        """Keep the simplest potential counterexample."""
        self.potential = min(self.potential or potential, potential, key=lambda p: complexity(p.system))

    def add(self, other: "Tally") -> None:
        """Take in another tally."""
        for name in COUNTS:
            setattr(self, name, getattr(self, name) + getattr(other, name))
        self.most_nodes = max(self.most_nodes, other.most_nodes)
        self.sizes = self.sizes | other.sizes
        self.coverage += other.coverage
        self.error = self.error or other.error
        if other.potential:
            self.suspect(other.potential)
        if other.tightest:
            self.offer(other.tightest)
        for witness in filter(None, (other.smallest, other.worst)):
            self.keep(witness)


def _is_tighter(case: Tightest, other: Tightest) -> bool:
    first, second = ((each.margin, each.system.n, len(each.system.edges)) for each in (case, other))
    return first < second if first != second else complexity(case.system) < complexity(other.system)
