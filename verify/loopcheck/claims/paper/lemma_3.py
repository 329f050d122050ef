"""Lemma 3: a diagonal similarity changes nothing but the scale of the b-messages."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, claim, equal
from loopcheck.solver.batch import Batch


@claim("lemma-3")
def invariant_under_scaling(run: Run) -> Iterator[Comparison]:
    """For D⁻¹AD and D⁻¹b, a_{i→j} and a_i stay the same, and b_{i→j} and b_i are divided by d_i."""
    d_i, d_j = run.at_sender(run.d), run.at_receiver(run.d)
    scaled = run.on(Batch(run.graph, run.diagonal, run.a_ij * d_j / d_i, run.b / run.d, run.d / run.d))
    for k in run.shallow_steps:
        yield equal(scaled.a_message(k), run.a_message(k), k=k, part="a-message")
        yield equal(scaled.b_message(k), run.b_message(k) / d_i, k=k, part="b-message")
        yield equal(scaled.a_node(k), run.a_node(k), k=k, part="a")
        yield equal(scaled.b_node(k), run.b_node(k) / run.d, k=k, part="b")
