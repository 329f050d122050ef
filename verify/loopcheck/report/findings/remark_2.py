"""Remark 2's first inclusion depends on D."""

from hypothesis_dominance.rationals import rational_text
from loopcheck.report.document import prose
from loopcheck.report.evidence import Evidence
from loopcheck.report.findings.finding import Finding
from loopcheck.report.findings.witnesses import false_statement, shared
from loopcheck.report.refutations import Refutation

_BODY = r"""
**The statement.** $\mathcal{A}_{\mathrm{dd}} \subset \mathcal{A}_{\mathrm{ddd}}$: a diagonally dominant
matrix is $D$-scaled dominant. The remark goes on to take a union over $D$, so $D$ is given here.

@witness

**The two sides, by hand.** $A$ is diagonally dominant, but $\varrho_{@i} = @terms = @ratio$ is not below 1.
@replay

**The step that fails.** The remark gives no argument for this inclusion, and the definitions give it only for
$D = I$.

**Corrected.** $\mathcal{A}_{\mathrm{dd}} \subset \bigcup_D \mathcal{A}_{\mathrm{ddd}}$. *Proof.* With $D =
I$, $\varrho_i < 1$ is the very inequality that makes row $i$ dominant.

@run
"""


def inclusion(found: Refutation, evidence: Evidence) -> Finding:
    """A poor D spoils a dominant matrix."""
    system, i = found.system, found.violation["where"]["node"] - 1
    shares = {j: abs(system.entry(i, j)) / system.diagonal[i] for j in system.neighbours[i]}
    terms = (
        rf"({rational_text(s)}) \cdot {rational_text(system.d[j] / system.d[i])}" for j, s in shares.items()
    )
    body = prose(
        _BODY,
        i=i + 1,
        terms=" + ".join(terms),
        ratio=rational_text(system.ratios[i]),
        **shared(found, evidence),
    )
    gist = "One inclusion holds only if $D$ may be chosen. No result depends on it."
    return false_statement(found, "Remark 2", "dominance does not survive every scaling", gist, body)
