"""The result of ``repair``: the amended claims that were tried, and the witnesses against those that fell."""

import dataclasses
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, get_args

from hypothesis_dominance.assumptions import normalised
from hypothesis_dominance.rationals import rational
from loopcheck.claims import Case, Claim, Outcome
from loopcheck.claims.scope import Scope
from loopcheck.errors import InputError
from loopcheck.records import repair_text
from loopcheck.records.run import VERDICTS
from loopcheck.records.witness import Witness
from loopcheck.storage import read_json
from loopcheck.text.numbers import exact

FORMAT = 1
NOT_TRIED = "not-tried"
#: Of a search, these counts are kept.
COUNTS = ("certified", "enclosed", "screened", "undecided", "vacuous")
Kind = Literal["add", "drop", "factor", "nodes", "step"]


@dataclasses.dataclass(frozen=True)
class Terms:
    """The arguments of ``@claim`` that a repair may change. ``graphs`` says that its own list is kept."""

    assuming: tuple[str, ...]
    min_nodes: int | None = None
    max_nodes: int | None = None
    graphs: bool = False
    factor: Fraction = Fraction(1)
    from_step: int = 0

    @staticmethod
    def of(claim: Claim) -> "Terms":
        """The terms that ``claim`` has."""
        scope = claim.scope
        limits = scope.min_nodes, scope.max_nodes, scope.source is not None
        return Terms(claim.assuming, *limits, claim.factor, claim.from_step)

    def but(self, **changes: Any) -> "Terms":
        """These terms with some ``changes``."""
        return dataclasses.replace(self, **changes)

    def compares_like(self, other: "Terms") -> bool:
        """Whether a claim makes the same comparisons on the ``other`` terms, if of other systems."""
        return (self.factor, self.from_step) == (other.factor, other.from_step)

    def apply(self, claim: Claim) -> Claim:
        """``claim`` on these terms. Limits that leave no graph raise ValueError."""
        return dataclasses.replace(
            claim,
            assuming=self.assuming,
            scope=Scope(self.min_nodes, self.max_nodes, claim.scope.graphs if self.graphs else None),
            factor=self.factor,
            from_step=self.from_step,
        )

    def id(self, claim_id: str, own: "Terms") -> str:
        """An id that says how these terms differ from a claim's ``own``."""
        parts = [name for name in self.assuming if name not in own.assuming]
        parts += [f"without-{name}" for name in own.assuming if name not in self.assuming]
        changed = {
            "min_nodes": "no-min-nodes",
            "max_nodes": f"to-{self.max_nodes}-nodes" if self.max_nodes else "no-max-nodes",
            "graphs": "any-graph",
            "factor": f"times-{exact(self.factor).replace('/', '-over-')}",
            "from_step": f"from-step-{self.from_step}",
        }
        parts += [word for name, word in changed.items() if getattr(self, name) != getattr(own, name)]
        return "-".join([claim_id, *parts])

    def to_json(self) -> dict[str, Any]:
        """Those that are set."""
        factor = None if self.factor == 1 else exact(self.factor)
        fields = vars(self) | {"assuming": list(self.assuming), "factor": factor}
        return {name: value for name, value in fields.items() if value}

    @staticmethod
    def from_json(document: dict[str, Any]) -> "Terms":
        """The inverse of ``to_json``."""
        terms = Terms(**document)
        if terms.graphs not in (True, False) or type(terms.from_step) is not int:
            raise ValueError("some terms are malformed")
        Scope(terms.min_nodes, terms.max_nodes)
        return terms.but(assuming=normalised(terms.assuming), factor=rational(terms.factor))


def violation_ends(violation: dict[str, Any]) -> tuple[Fraction, Fraction]:
    """The least that the left side of a ``violation`` can be, and the most for the right."""
    return rational(violation["left"]["lower"]), rational(violation["right"]["upper"])


@dataclasses.dataclass(frozen=True, eq=False)
class Disproof:
    """A ``witness`` against a claim on some ``terms``."""

    terms: Terms
    witness: Witness

    @property
    def ratio(self) -> Fraction:
        """A lower bound on left / right, for positive sides as the claim's function yields them."""
        left, right = violation_ends(self.witness.violation)
        return self.terms.factor * max(left / right, Fraction(1))

    def recheck(self, claim: Claim) -> Outcome:
        """Prove it anew, given the original ``claim``."""
        return self.witness.recheck(self.terms.apply(claim))


@dataclasses.dataclass(frozen=True)
class Attempt:
    """One amended claim, and what came of it: a verdict of ``verify``, or "not-tried".

    ``add`` are the assumptions that it gains, and ``drop`` is the one, or the limit, that it loses.
    One that fell has a ``disproof``. One that survived has the ``counts`` of its search and a ``line`` to
    paste, and ``trivial`` says why it is of no interest, if it is not. Any other may have a ``reason``.
    """

    kind: Kind
    terms: Terms
    verdict: str
    add: tuple[str, ...] = ()
    drop: str | None = None
    disproof: Disproof | None = None
    counts: dict[str, int] = dataclasses.field(default_factory=dict)
    line: str | None = None
    trivial: str | None = None
    reason: str | None = None

    @property
    def survives(self) -> bool:
        """Whether the full search found no counterexample, so that it is a suggestion."""
        return self.verdict == "no-counterexample"


@dataclasses.dataclass(frozen=True)
class Factor:
    """By ``disproof``, left ≤ c · right is false for every c below ``at_least``.

    The ratio of the sides looks ``unbounded``, or was still ``growing`` when the search for it ended.
    The claim's own factor, or the suggested one, is ``attained`` if the sides tie exactly on some system.
    """

    at_least: float
    disproof: Disproof
    unbounded: bool = False
    growing: bool = False
    attained: bool = False


@dataclasses.dataclass
class Repair:
    """What may be true in place of a ``claim``, which has its own ``terms`` and the ``verdict`` of a search.

    A refuted claim has a ``disproof``, any other the search's ``counts``, and an inconclusive one a
    ``reason``. ``notes`` say why a kind of attempt has no meaning for it. ``stopped`` is "budget" or
    "interrupt" if the work was cut short.
    """

    claim: str
    terms: Terms
    seed: int
    fingerprint: str
    verdict: str = "undecided"
    reason: str | None = None
    counts: dict[str, int] = dataclasses.field(default_factory=dict)
    disproof: Disproof | None = None
    attempts: list[Attempt] = dataclasses.field(default_factory=list)
    factor: Factor | None = None
    notes: dict[str, str] = dataclasses.field(default_factory=dict)
    stopped: str | None = None
    folder: Path | None = None

    def __str__(self) -> str:
        return repair_text.page(self)

    def _repr_html_(self) -> str:
        return repair_text.html(self)

    def suggestions(self, kind: Kind | None = None) -> list[Attempt]:
        """The attempts that survived, or those of one ``kind``."""
        return [a for a in self.attempts if a.survives and kind in (None, a.kind)]

    @property
    def assumptions(self) -> list[Attempt]:
        """The weakest sets of extra assumptions under which no counterexample was found."""
        return self.suggestions("add")

    @property
    def holds_to_nodes(self) -> int | None:
        """The most nodes up to which a refuted claim had no counterexample."""
        return next((attempt.terms.max_nodes for attempt in self.suggestions("nodes")), None)

    @property
    def holds_from_step(self) -> int | None:
        """The first step from which on a refuted claim had no counterexample."""
        return next((attempt.terms.from_step for attempt in self.suggestions("step")), None)

    @property
    def disproofs(self) -> list[Disproof]:
        """All that the result rests on. "Witness 1" is the first."""
        cited = [
            self.disproof,
            *(a.disproof for a in self.attempts),
            self.factor.disproof if self.factor else None,
        ]
        return [disproof for disproof in dict.fromkeys(cited) if disproof]

    @property
    def exit_code(self) -> int:
        """0 if an answer was given; 3 if the claim itself is inconclusive, or the work was interrupted."""
        return 0 if self.verdict in ("refuted", "no-counterexample") and self.stopped != "interrupt" else 3

    def number(self, disproof: Disproof | None) -> int | None:
        """The number by which a ``disproof`` is cited."""
        return self.disproofs.index(disproof) + 1 if disproof else None

    def recheck(self, claim: Claim) -> None:
        """Prove every refusal and the factor's lower end anew. One that does not stand is an InputError."""
        name = f"The repair of {self.claim!r}"
        if self.fingerprint != claim.outline and self.fingerprint != claim.fingerprint:
            raise InputError(f"{name} is of another claim, or the claim has changed since.")
        for number, disproof in enumerate(self.disproofs, 1):
            case, given = Case(disproof.witness.system), disproof.witness.given
            try:
                outcome = disproof.recheck(claim)
                cited = [attempt.terms for attempt in self.attempts if attempt.disproof is disproof]
                stands = outcome.violation is not None and all(
                    terms.compares_like(disproof.terms) and not case.unmet(terms.apply(claim).at(given))
                    for terms in cited + [self.terms] * (disproof is self.disproof)
                )
                if stands and outcome.violation and self.factor and self.factor.disproof is disproof:
                    anew = Disproof(disproof.terms, Witness(claim.id, case.system, outcome.violation))
                    stands = self.factor.at_least <= float(anew.ratio)
            except Exception as error:
                raise InputError(f"{name} cannot be checked: {claim.explain(error).rstrip('.')}.") from error
            if not stands:
                raise InputError(
                    f"{name} does not stand: witness {number} does not show what it is cited for."
                )

    def to_json(self) -> dict[str, Any]:
        """What ``--json`` prints, and repair.json holds."""

        def cited(holder: Attempt | Factor) -> dict[str, Any]:
            fields = vars(holder) | {"witness": self.number(holder.disproof)}
            return {name: value for name, value in fields.items() if name != "disproof"}

        def entry(attempt: Attempt) -> dict[str, Any]:
            fields = cited(attempt) | {"terms": attempt.terms.to_json(), "add": list(attempt.add)}
            return {name: value for name, value in fields.items() if value}

        return {
            "format": FORMAT,
            "claim": self.claim,
            "verdict": self.verdict,
            "assumptions": [
                {"add": list(a.add), **a.counts, "trivial": bool(a.trivial), "line": a.line}
                for a in self.assumptions
            ],
            "factor": self.factor and cited(self.factor),
            "holds_to_nodes": self.holds_to_nodes,
            "holds_from_step": self.holds_from_step,
            **{name: getattr(self, name) for name in ("reason", "counts", "notes", "stopped", "seed")},
            "fingerprint": self.fingerprint,
            "terms": self.terms.to_json(),
            "attempts": list(map(entry, self.attempts)),
            "witnesses": [d.witness.to_json() | {"terms": d.terms.to_json()} for d in self.disproofs],
        }

    @staticmethod
    def read(path: str | Path) -> "Repair":
        """Open a result from its folder, or from a file. A damaged one is named in an InputError."""
        path = Path(path) / "repair.json" if Path(path).is_dir() else Path(path)
        document = read_json(path, "repair", FORMAT)
        try:
            return _from_json(document)
        except KeyError as error:
            raise InputError(f"The repair {path} is damaged: {error} is missing.") from error
        except (ArithmeticError, AttributeError, TypeError, ValueError) as error:
            raise InputError(f"The repair {path} is damaged: {error}.") from error


def _from_json(document: dict[str, Any]) -> Repair:
    disproofs = {
        number: Disproof(Terms.from_json(entry["terms"]), Witness.from_json(entry))
        for number, entry in enumerate(document["witnesses"], 1)
    }

    def counts(entry: dict[str, Any]) -> dict[str, int]:
        return {name: int(entry["counts"][name]) for name in COUNTS} if entry.get("counts") else {}

    def texts(entry: dict[str, Any], *names: str) -> dict[str, Any]:
        return {name: str(entry[name]) for name in names if entry.get(name)}

    def attempt(entry: dict[str, Any]) -> Attempt:
        if entry["kind"] not in get_args(Kind) or entry["verdict"] not in (*VERDICTS, NOT_TRIED):
            raise ValueError("an attempt has an unknown kind or verdict")
        if entry["verdict"] == "no-counterexample" and not (entry["counts"] and entry["line"]):
            raise ValueError("a suggestion lacks its counts or its line")
        return Attempt(
            entry["kind"],
            Terms.from_json(entry["terms"]),
            entry["verdict"],
            tuple(map(str, entry.get("add", ()))),
            disproof=disproofs[entry["witness"]] if entry["verdict"] == "refuted" else None,
            counts=counts(entry),
            **texts(entry, "drop", "line", "trivial", "reason"),
        )

    factor = None
    if entry := document["factor"]:
        flags = (bool(entry[name]) for name in ("unbounded", "growing", "attained"))
        factor = Factor(float(entry["at_least"]), disproofs[entry["witness"]], *flags)
    return Repair(
        str(document["claim"]),
        Terms.from_json(document["terms"]),
        int(document["seed"]),
        str(document["fingerprint"]),
        counts=counts(document),
        disproof=disproofs[1] if document["verdict"] == "refuted" else None,
        attempts=list(map(attempt, document["attempts"])),
        factor=factor,
        notes=texts(document["notes"], *get_args(Kind)),
        **texts(document, "verdict", "reason", "stopped"),
    )
