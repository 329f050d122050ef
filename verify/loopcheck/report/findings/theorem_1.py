"""Two things said around Theorem 1 that are false, and a start value that sharpens it."""

from hypothesis_dominance.system import System
from loopcheck.arithmetic import Exact
from loopcheck.claims import Run
from loopcheck.report.document import Inline, prose, table
from loopcheck.report.evidence import Evidence
from loopcheck.report.findings.finding import Finding, Rank, finding
from loopcheck.report.findings.witnesses import arc_of, false_statement, shared
from loopcheck.report.notation import rationals, rounded
from loopcheck.report.refutations import Refutation
from loopcheck.solver import gallery
from loopcheck.text.numbers import exact

_POSITIVITY = r"""
**The statement.** In Theorem 1, every weight $\Lambda_{i \to j}^{(\ell)}$ is positive.

@witness

**The two sides, by hand.** Both terms of $\Lambda_{@i \to @j}$ have the factor $a_{@j@i} = @entry$. So it is
$@weight$, which is not above 0, and the bound (12) at node @j reads $0/0$. @replay

**The step that fails.** The proof takes $a_{ji} \ne 0$ because $j$ is the parent of $i$. But an edge needs
only one of $a_{ij}$ and $a_{ji}$.

**Corrected.** $\Lambda_{i \to j}^{(\ell)} \ge |a_{ji}| d_i (1 - \varrho_i \varrho_j) \ge
0$, and the weight is 0 only if $a_{ji} = 0$. Read $0/0$ as 0 in (12) and (14), and allow $w(p) = 0$ in (24).
*Proof.* Lemma 1 gives $a_{i \to j}^{(\ell)} > 0$ and $|a_{ij}| d_j \le \varrho_i d_i a_{i \to j}^{(\ell)}$.
So the term that (13) subtracts is at most $|a_{ji}| d_i \varrho_i \varrho_j$, and $\varrho_i \varrho_j < 1$
on every edge.

@run
"""

_MONOTONE = r"""
**The statement.** The section's first paragraph says that the gains $\eta_{i \to j}^{(\ell)}$ decrease
monotonically.

@witness

**The two sides, by hand.** $\eta_{@i \to @j}^{(@before)} = @old$, but (14) then gives about $@new$, as below.
@replay

$$\eta_{@i \to @j}^{(@k)} = @ratio \cdot \frac{@numerator}{@leak + @weights} = \frac{@p}{@q}.$$

**The step that fails.** There is none: the remark is neither proved nor used. It overlooks that a neighbour
may have $\varrho_v > 1$.

**Corrected.** $\eta_{i \to j}^{(\ell)} \le \varrho_i \max_{v \ne j} \eta_{v \to i}^{(\ell-1)}$. So the
largest gain does fall at each step if every $\varrho_i < 1$. *Proof.* In (14), each earlier gain has the
weight $\Lambda_{v \to i} \ge 0$, and the denominator is the sum of those weights and a term that is not
negative.

@run
"""

_SHARP = r"""
The proof of Theorem 1 drops a non-negative term when it bounds $\beta_{i \to j}^{(0)}$. Keeping it gives (12)
from a smaller start value, and the rest of the proof is unchanged:

$$\eta_{i \to j}^{(0)} = \frac{\varrho_i S}{|a_{ij}| d_j (1 - \varrho_i \varrho_j) + S}, \qquad
S = \sum_{v \in N_i \setminus j} |a_{iv}| d_v.$$

If no entry off the diagonal is positive and $x^\star = d$, this bound equals the error, so it cannot be
improved. Here is the largest of each over the nodes, in rationals, for the matrix and the printed $D$ of
Example 1 with $x^\star = d$.

@values

@run
"""


def positivity(found: Refutation, evidence: Evidence) -> Finding:
    """Λ is 0 on a one-way edge."""
    run, (i, j) = Run.of(found.system, Exact()), arc_of(found)
    weights = rationals(run.weights(found.violation["where"]["k"]))
    body = prose(
        _POSITIVITY,
        i=i + 1,
        j=j + 1,
        entry=exact(found.system.entry(j, i)),
        weight=exact(weights[run.graph.position[i, j]]),
        **shared(found, evidence, "theorem-1-positivity-corrected", "theorem-1"),
    )
    gist = r"$\Lambda > 0$ fails on a one-way edge. Reading $0/0$ as 0 mends it."
    return false_statement(found, "Equation (13)", "a weight can be zero", gist, body)


def monotone(found: Refutation, evidence: Evidence) -> Finding:
    """η can rise."""
    run, (i, j), k = Run.of(found.system, Exact()), arc_of(found), found.violation["where"]["k"]
    arc = run.graph.position[i, j]
    weights, old = rationals(run.weights(k - 1)), rationals(run.gains(k - 1))
    feeders = run.graph.feeders.members[arc]
    new = rationals(run.gains(k))[arc]
    body = prose(
        _MONOTONE,
        i=i + 1,
        j=j + 1,
        k=k,
        before=k - 1,
        old=exact(old[arc]),
        ratio=exact(found.system.ratios[i]),
        numerator=" + ".join(rf"{exact(weights[v])} \cdot {exact(old[v])}" for v in feeders),
        leak=exact(rationals(run.weight_floor)[run.graph.position[j, i]]),
        weights=" + ".join(exact(weights[v]) for v in feeders),
        p=str(new.numerator),
        q=str(new.denominator),
        new=rounded(new, 3),
        **shared(found, evidence),
    )
    gist = r"The gains $\eta$ need not decrease. No result depends on it."
    return false_statement(found, "Section V", "the gains can rise", gist, body)


def sharper(evidence: Evidence) -> Finding:
    """The start value that makes (12) an equality."""
    example = gallery.example_1()
    run = Run.of(System.from_solution(example.n, example.entries, example.d, example.d), Exact())
    columns = (run.scaled_error, run.sharp_bound, run.theorem1_bound)
    rows: list[list[Inline]] = [[k, *(rounded(max(rationals(v(k)))) for v in columns)] for k in range(1, 4)]
    values = table({"$k$": "r", "Scaled error": "r", "Sharper bound": "r", "Bound as printed": "r"}, rows)
    body = prose(_SHARP, values=values, run=evidence.in_this_run(None, "theorem-1-sharp"))
    gist = "A smaller start value makes its bound sharp."
    return finding(Rank.ADDITION, "sharper", "Theorem 1", "A sharper Theorem 1", body, gist)
