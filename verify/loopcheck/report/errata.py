"""The report's sections, in order."""

from loopcheck.report.claim_tables import claim_tables
from loopcheck.report.document import Block, Document, Heading, Text, prose, text
from loopcheck.report.evidence import Evidence
from loopcheck.report.findings.catalogue import findings
from loopcheck.report.findings.finding import Rank
from loopcheck.report.overview import overview
from loopcheck.report.theorem_list import theorem_list

_TITLE = "Report on tested claims"
_OWN = """
Statements about matrices, and about message passing for $A x = b$, tested by loopcheck. They are not claims
of [arXiv:2004.06327](https://arxiv.org/abs/2004.06327), whose Algorithm 1 and symbols they may use.
"""
_NOTATION = r"""
Symbols and equation numbers are the paper's: $\varrho_i$ is the dominance ratio (9) of row $i$, $\rho$ the
spectral radius of $\bar{R}$, and $\lambda_\infty$ the asymptotic rate (22). Each witness has $b = A x^\star$.
Its replay script
"""
_PLAIN_NOTATION = r"""
A witness shows $x^\star$, with $b = A x^\star$, and the scaling $D$ only if its claim reads them.
Its replay script
"""
_SCRIPTS = """
needs only Python; it checks the assumptions and both sides in exact fractions, and exits 0 only if the
violation stands.
"""
_METHOD = """
loopcheck searched with seed @seed, on graphs of up to @nodes nodes, @start. Floats only suggest a
counterexample: it counts once two independent rigorous arithmetics have confirmed it.
"""


def _heading(evidence: Evidence) -> tuple[str, Text]:
    """The title and the byline. A collection gives its own, unless the run holds another as well."""
    mixed = len(evidence.homes) < len(evidence.run.claims)
    match list(dict.fromkeys(evidence.homes.values())):
        case []:
            return _TITLE, text(_OWN)
        case [only]:
            whose = "the paper's" if evidence.paper else "from this collection"
            byline = only.about + f" The report also holds claims that are not {whose}." * mixed
            return only.title or f"Report on the collection {only.name}", text(byline)
        case several:
            parts = [f"**From the collection {found.name}.** {found.about}" for found in several]
            return _TITLE, text(" ".join(parts) + " **Other claims** are in no collection." * mixed)


def errata(evidence: Evidence) -> Document:
    """The whole report."""
    found, settings = findings(evidence), evidence.run.settings
    blocks: list[Block] = [Heading(1, text("Summary"), "summary"), *overview(evidence, found)]
    notation = (_NOTATION if evidence.paper else _PLAIN_NOTATION) + _SCRIPTS.lstrip()
    number = 0
    for kind in Rank:
        if section := [finding for finding in found if finding.kind is kind]:
            number += 1
            blocks.append(Heading(1, text(f"{number}. {kind.heading}"), kind.anchor))
            blocks += prose(notation) if kind is Rank.FALSE_STATEMENT else []
            for place, finding in enumerate(section, 1):
                if finding.title:
                    blocks.append(
                        Heading(2, text(f"{number}.{place} @title", title=finding.title), finding.anchor)
                    )
                blocks += finding.body
    start = "starting from its known witnesses" if settings.replay else "without its known witnesses"
    blocks.append(Heading(1, text(f"{number + 1}. The claims and their evidence"), "claims"))
    sizes = (max([record.tally.most_nodes, *record.tally.sizes]) for record in evidence.run.claims)
    blocks += prose(_METHOD, seed=str(settings.seed), nodes=max(sizes), start=start)
    blocks += claim_tables(evidence, {finding.anchor for finding in found})
    if evidence.theorems:
        blocks += [
            Heading(1, text(f"{number + 2}. The theorems in Coq"), "theorems"),
            *theorem_list(evidence),
        ]
    return Document(*_heading(evidence), tuple(blocks))
