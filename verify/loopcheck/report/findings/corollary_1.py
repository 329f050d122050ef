"""Corollary 1 needs R̄ to be irreducible."""

from hypothesis_dominance.rationals import rational_text
from loopcheck.arithmetic import Exact
from loopcheck.claims import Run
from loopcheck.report.document import prose
from loopcheck.report.evidence import Evidence
from loopcheck.report.findings.finding import Finding
from loopcheck.report.findings.witnesses import false_statement, shared
from loopcheck.report.notation import rationals, vector
from loopcheck.report.refutations import Refutation

_BODY = r"""
**The statement**, equation (21). If $A$ is generalised dominant, then
$|x_i^{(k)} - x_i^\star| / u_i \le \rho^{k+1} \|x^\star\|_u$, where $u > 0$ and $\bar{R} u = \rho u$.

@witness

**The two sides, by hand.** $\bar{R}$ is strictly triangular, so $\rho = @rho$, and no $u > 0$ has
$\bar{R} u = 0$. Whatever $u$ is taken instead, the right side is 0. But $b = @b$ gives
$x_{@i}^{(@k)} = @estimate$, which is $@error$ away from $x_{@i}^\star$. @replay

**The step that fails.** The proof opens by taking $u > 0$ from generalised dominance. That needs an
irreducible $\bar{R}$, which a connected graph does not ensure once an edge is one-way. Symmetric matrices are
not affected.

**Corrected.** Assume that $\bar{R}$ is irreducible. Or take any $u > 0$ and $t < 1$ with $\bar{R} u \le t u$,
and write $t$ for $\rho$ in (21); such a $u$ exists whenever $\rho < t < 1$. *Proof.* Under
$D = \mathrm{diag}(u)$ every $\varrho_i \le t$, so Theorem 1 applies. In (14), $\varrho_i$ multiplies a sum of
earlier gains whose weights add up to at most 1; so $\eta^{(\ell)} \le t^{\ell+1}$ by induction, and (12)
gives the bound. For an irreducible $\bar{R}$, the Perron vector is such a $u$ with $t = \rho$.

@run
"""


def reducible(found: Refutation, evidence: Evidence) -> Finding:
    """With ρ = 0, (21) says that the error is 0."""
    run, where = Run.of(found.system, Exact()), found.violation["where"]
    k, i = where["k"], where["node"]
    body = prose(
        _BODY,
        rho=rational_text(rationals(run.rho)[0]),
        b=vector(map(rational_text, found.system.b)),
        i=i,
        k=k,
        estimate=rational_text(rationals(run.estimate(k))[i - 1]),
        error=rational_text(abs(rationals(run.error(k))[i - 1])),
        **shared(found, evidence, "corollary-1", "corollary-1-corrected"),
    )
    gist = r"False for some reducible $\bar{R}$. One more assumption mends it."
    return false_statement(found, "Corollary 1", "an assumption is missing", gist, body)
