"""Lemma 4, in the Appendix: weak dominance implies generalised dominance."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, below, claim
from loopcheck.solver.batch import Batch


@claim("lemma-4")
def weak_implies_generalised(run: Run) -> Iterator[Comparison]:
    """Dividing d_i by ε + max_{j∈N_i} ϱ_j wherever ϱ_i ≥ 1 makes A strictly dominant.

    The lemma needs ε < 1/ϱ_i − max_j ϱ_j at each such node; half the least of those is taken.
    """
    large = run.ratios >= 1
    neighbour = run.graph.max_incoming(run.at_sender(run.ratios))
    epsilon = run.min(run.where(large, 1 / run.maximum(run.ratios, 1) - neighbour, 1)) / 2
    d = run.d / run.where(large, epsilon + neighbour, 1)
    yield below(0, d, part="positive scaling")
    yield below(run.on(Batch(run.graph, run.diagonal, run.a_ij, run.b, d)).ratios, 1, part="dominant")
