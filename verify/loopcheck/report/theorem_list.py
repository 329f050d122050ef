"""The statement of each theorem in Coq that settles a claim of the run."""

from loopcheck.report.document import Block, Listing, prose, quoted
from loopcheck.report.evidence import Evidence

_OPENING = r"""
`loopcheck prove --kernel` checks these theorems again. Their terms are defined in `Definitions.v`, which
comes with loopcheck. $R$ is any ordered field, real closed where eigenvalues are needed, $V$ any finite set
of nodes, and `x` the solution $x^\star$. In Coq, `k.+1` is $k + 1$, `t ^+ k` is $t^k$, and `[/\ P, Q & S]` is
the three together. An absolute value opens with a backquote.
"""


def theorem_list(evidence: Evidence) -> list[Block]:
    """Each claim with its theorem, as Coq's kernel checked it."""
    from loopcheck.proofs.kernel import statements  # the package loads sympy and z3, which takes a second

    texts, blocks = statements(), prose(_OPENING)
    for id, theorem in evidence.theorems.items():
        names = {"id": quoted(id, "code"), "name": quoted(theorem.name, "code")}
        blocks += [*prose(f"@id is {theorem.kernel} by @name:", **names), Listing(texts[theorem.name])]
    return blocks
