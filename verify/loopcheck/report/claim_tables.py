"""The table of claims, and what their cases covered."""

from loopcheck.report.document import RIGHT, Block, Inline, Span, Text, prose, quoted, table, text
from loopcheck.report.evidence import Evidence
from loopcheck.report.findings.witnesses import anchor
from loopcheck.report.notation import symbols
from loopcheck.search import ClaimRecord, wording

_RATE, _CYCLE, _WALK = r"\lambda_\infty", r"\lambda_\star", r"\lambda_{\mathrm{NB}}"
#: The paper's claims in a few words, each with the finding that discusses it.
_BRIEFLY = {
    "algorithm-1-trees": ("Exact on a tree, once $k$ reaches its diameter", None),
    "remark-1": (r"Generalised dominant if and only if $\rho < 1$", None),
    "remark-2-inclusion": ("Dominant implies $D$-scaled dominant", None),
    "lemma-1": (r"(10), and $a_{i \to j} > 0$", "divisions"),
    "lemma-2": ("The unwrapped tree gives the same estimate", None),
    "lemma-3": ("Invariance under $D^{-1} A D$", None),
    "lemma-4": ("Weakly dominant implies generalised dominant", None),
    "theorem-1": ("The bound (12), with $0/0 = 0$", "divisions"),
    "theorem-1-positivity": (r"$\Lambda > 0$", None),
    "theorem-1-positivity-corrected": (r"$\Lambda \ge 0$, with a floor", anchor("theorem-1-positivity")),
    "eta-monotone": (r"$\eta$ decreases", None),
    "theorem-1-sharp": ("(12) from the smaller start", "sharper"),
    "path-sum": (r"(24), with $w(p) \ge 0$", None),
    "corollary-1": (r"(21), for irreducible $\bar{R}$", anchor("corollary-1-reducible")),
    "corollary-1-reducible": ("(21) as printed", None),
    "corollary-1-corrected": (r"(21) for any $\bar{R} u \le t u$", anchor("corollary-1-reducible")),
    "theorem-2": (rf"${_RATE} \le {_CYCLE}$, over cycles", None),
    "theorem-2-literal": (rf"${_RATE} \le {_CYCLE}$, word for word", anchor("theorem-2")),
    "theorem-2-corrected": (rf"${_RATE} \le {_WALK} < 1$", anchor("theorem-2")),
    "loop-gain-below-one": (f"${_CYCLE} < 1$, in both readings", None),
    "corollary-2": (rf"${_RATE} \le {_CYCLE}$ at every $D$", None),
    "corollary-2-corrected": (rf"${_RATE} \le \inf_D {_WALK} \le \rho$", anchor("corollary-2")),
    "remark-4": (r"The step count from $\rho$, for irreducible $\bar{R}$", None),
}
_FEATURES = {
    "loopy": "Loopy",
    "ratio-above-one": "Weak",
    "one-way": "One-way",
    "reducible": "Reducible",
    "symmetric": "Symm.",
    "mixed-signs": "Mixed",
}

_CLAIMS = r"""
*Proved in its steps* means that sympy or z3 proved each algebraic step, for every degree; the induction that
joins the steps is left on paper. *Tested only* means that no whole proof was checked by machine. @gaps

*Certified* cases were decided in exact or interval arithmetic, and *open* ones could not be; *screened* ones
were seen in floats. The *margin* is the least difference between the two sides, relative to the larger. It is
0 where a bound is attained, and a dash for an identity. Claims about single steps were tested for
$k \le @steps$, and those that unwrap the graph for fewer.

@claims

@reasons
"""
_COVERAGE = r"""
For the claims that survive, these shares of the certified cases had a loop, a *weak* row with
$\varrho_i > 1$, a one-way edge, a reducible matrix, a symmetric one, and mixed signs. *Nodes* is the size of
the largest case. Every graph that suits the claim was screened up to the size under *All*.

@coverage
"""


def _name(record: ClaimRecord, evidence: Evidence, anchors: set[str]) -> Span:
    discussed = _BRIEFLY.get(record.id, ("", None))[1] if record.id in evidence.paper else None
    target = anchor(record.id) if record.id in evidence.refutations else discussed
    return quoted(record.id, "code", f"#{target}" if target in anchors else None)


def _statement(record: ClaimRecord, evidence: Evidence) -> Text:
    if record.id in evidence.paper and record.id in _BRIEFLY:
        return text(_BRIEFLY[record.id][0])
    return (quoted(record.statement.split("\n\n")[0]),)


def _row(record: ClaimRecord, evidence: Evidence, anchors: set[str]) -> list[Inline]:
    tally, status = record.tally, evidence.status(record)
    counts: list[Inline] = [tally.certified, tally.undecided, tally.screened]
    margin = wording.margin(tally.tightest.margin if tally.tightest else None)
    return [
        _name(record, evidence, anchors),
        _statement(record, evidence),
        f"**{status}**" if status == "refuted" else status,
        *counts,
        "" if status == "refuted" else margin,
    ]


def _covered(record: ClaimRecord) -> list[Inline]:
    tally = record.tally
    shares = [100 * tally.coverage[name] / max(tally.certified, 1) for name in _FEATURES]
    shown = ["<1%" if 0 < share < 1 else f"{share:.0f}%" for share in shares]
    return [quoted(record.id, "code"), tally.most_nodes, record.atlas_nodes or "–", *shown]


def _reason(record: ClaimRecord) -> Block:
    """Why a claim is inconclusive, with no path in it."""
    reason = record.reason or "no reason was recorded"
    if record.source:
        reason = reason.replace(record.source, record.source.replace("\\", "/").rpartition("/")[2])
    return prose(
        "The claim @id is left open: @reason",
        id=quoted(record.id, "code"),
        reason=quoted(reason.rstrip(".") + "."),
    )[0]


def claim_tables(evidence: Evidence, anchors: set[str]) -> list[Block]:
    """Every claim of the run, linked to its finding if that is among ``anchors``."""
    records = evidence.run.claims
    gaps = tuple(
        span
        for id, gap in evidence.gaps.items()
        for span in (Span(" "), *text("@id is proved in part. @gap", id=quoted(id, "code"), gap=symbols(gap)))
    )
    blocks = prose(
        _CLAIMS,
        gaps=gaps[1:],
        steps=evidence.run.settings.steps,
        claims=table(
            {
                "Claim": 0.215,
                "Says": 0.23,
                "Status": 0.155,
                "Certified": "r",
                "Open": "r",
                "Screened": "r",
                "Margin": "r",
            },
            [_row(record, evidence, anchors) for record in records],
        ),
        reasons=[_reason(r) for r in records if r.verdict not in ("refuted", "no-counterexample")],
    )
    if survivors := [_covered(record) for record in records if record.verdict == "no-counterexample"]:
        numbers = dict.fromkeys(("Nodes", "All", *_FEATURES.values()), RIGHT)
        blocks += prose(_COVERAGE, coverage=table({"Claim": 0.29, **numbers}, survivors))
    return blocks
