"""One verdict per claim for the whole matrix, with its reason in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING
from typing import Any, Literal

from hypothesis_dominance.rationals import rational
from loopcheck.check.component_case import ComponentOutcome
from loopcheck.claims import Claim
from loopcheck.claims.collection import note
from loopcheck.claims.judging import Cause
from loopcheck.text.numbers import exact, rounded
from loopcheck.text.violations import violation_line
from loopcheck.text.words import listed
from loopcheck.theory.enclosures import span

_UNMET = {
    "weakly-dominant": "not weakly dominant under D",
    "strictly-dominant": "not strictly dominant under D",
    "positive-diagonal": "a zero on the diagonal",
    "nonzero-diagonal": "a zero on the diagonal",
    "z-matrix": "an entry off the diagonal is positive",
    "nonnegative": "an entry is negative",
    "two-way": "an edge is one-way",
    "irreducible": "the matrix is reducible",
    "m-matrix": "not an M-matrix",
    "loopy": "the graph has no loop",
    "tree": "the graph has loops",
}


@dataclass(frozen=True)
class Verdict:
    """What is proved about one claim on the matrix. Nodes in ``violation`` count from 1."""

    id: str
    expected: str
    verdict: Literal["holds", "no-counterexample", "refuted", "undecided", "not-applicable"]
    reason: str = ""
    margin: float | None = None
    violation: dict[str, Any] | None = None
    error: bool = False

    @property
    def surprise(self) -> bool:
        """Whether a claim that was expected to hold is refuted."""
        return self.verdict == "refuted" and self.expected == "holds"


def combine(claim: Claim, findings: Sequence[ComponentOutcome], steps: int) -> Verdict:
    """Refuted on any component; else undecided on any; else it holds on all to which it applies."""

    def among(*statuses: str) -> list[ComponentOutcome]:
        return [finding for finding in findings if finding.outcome.status in statuses]

    held, skipped, total = among("holds"), among("not-applicable", "vacuous"), len(findings)
    if refuted := among("refuted"):
        violation = _in_the_matrix(refuted[0])
        reason = _refutation(claim, violation)
        return Verdict(claim.id, claim.expected, "refuted", reason, violation["margin"], violation)
    if undecided := among("undecided"):
        first = max(undecided, key=lambda finding: finding.outcome.cause is Cause.ERROR)
        share = f"; it holds on {len(held):,} of {total:,} components" if held else ""
        return Verdict(
            claim.id,
            claim.expected,
            "undecided",
            _why_open(first) + share,
            error=first.outcome.cause is Cause.ERROR,
        )
    causes = "; ".join(dict.fromkeys(_why_not(claim, finding, steps) for finding in skipped))
    if not held:
        return Verdict(claim.id, claim.expected, "not-applicable", causes or "the graph has no edge")
    remarks = [f"on {len(held):,} of {total:,} components; elsewhere, {causes}"] if skipped else []
    if theorem := next((f.theorem for f in held if f.theorem), None):
        remarks.append(
            f"enclosures cannot part the two sides, but the theorem {theorem}, proved in Coq, settles it"
        )
    if depth := min((f.depth for f in held if f.depth), default=None):
        remarks.append(f"tested up to step {depth} only, as the unwrapped trees grow too large")
    rates = [(f.rate.upper, f) for f in held if f.rate and f.rate.upper and _signs_are_mixed(f)]
    if rates and max(upper for upper, _ in rates) >= max(f.rate.upper or 0 for f in held if f.rate):
        remarks.append(f"λ∞ ≤ {rounded(max(upper for upper, _ in rates), ROUND_CEILING)}, whatever the signs")
    margin = min((f.outcome.margin for f in held if f.outcome.margin is not None), default=None)
    if free := [*claim.given, *["D"] * claim.every_scaling]:
        remarks.insert(0, f"it is about every {listed(free)}, and holds at those that were tried")
    return Verdict(
        claim.id, claim.expected, "no-counterexample" if free else "holds", "; ".join(remarks), margin
    )


def _why_not(claim: Claim, finding: ComponentOutcome, steps: int) -> str:
    if (unmet := finding.outcome.unmet) is None:
        return note(claim).vacuous or f"nothing to compare: its conditions fail up to step {steps}"
    if "dominant" in unmet and not finding.component.positive_diagonal:
        return _UNMET["positive-diagonal"]
    if "dominant" in unmet and finding.component.dominant is False:
        return "not generalised dominant"
    return _UNMET.get(unmet, f"not {unmet.replace('-', ' ')}")


def _signs_are_mixed(finding: ComponentOutcome) -> bool:
    return bool((finding.component.part.signed > 0).any())


def _why_open(finding: ComponentOutcome) -> str:
    if (rate := finding.rate) is None or finding.outcome.cause is not Cause.OVERLAP:
        return finding.outcome.reason or ""
    if rate.upper is None:
        return "no upper bound on λ∞ could be proved"
    if "below" in rate.certificate:
        return f"λ∞ is proved to lie {span(rate, 6)}, which is too wide to decide it"
    cause = (
        "an entry off the diagonal is positive"
        if _signs_are_mixed(finding)
        else "x⋆ is not proved to have one sign"
    )
    return (
        f"only λ∞ ≤ {rounded(rate.upper, ROUND_CEILING)} is proved, which is not enough. As {cause}, "
        "errors may cancel: the true rate can be lower, and no lower bound can refute the claim"
    )


def _in_the_matrix(finding: ComponentOutcome) -> dict[str, Any]:
    """The violation with the matrix's own node numbers. Its certificate keeps those within ``component``."""
    assert finding.outcome.violation is not None
    nodes, where = (finding.component.part.nodes + 1).tolist(), dict(finding.outcome.violation["where"])
    if isinstance(where.get("node"), int) and 1 <= where["node"] <= len(nodes):
        where["node"] = nodes[where["node"] - 1]
    if isinstance(where.get("arc"), list):
        where["arc"] = [nodes[i - 1] for i in where["arc"]]
    if isinstance(where.get("entry"), list) and max(where["entry"]) <= len(nodes):
        where["entry"] = [nodes[i - 1] for i in where["entry"]]
    return finding.outcome.violation | {"where": where, "component": nodes}


def _refutation(claim: Claim, violation: dict[str, Any]) -> str:
    known = "Known to be false" if claim.expected == "refuted" else "A surprise"
    chosen = violation.get("given", {}) | ({"d": violation["d"]} if "d" in violation else {})
    at = listed([f"{name} = {_short(value)}" for name, value in chosen.items()])
    return ". ".join(
        filter(None, (known, at and f"Take {at}", violation_line(violation), note(claim).caveat))
    )


def _short(value: Any) -> str:
    return f"({', '.join(map(_short, value))})" if isinstance(value, list) else exact(rational(value))
