"""Lemma 1: the a-messages stay away from zero."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, at_most, below, claim


@claim("lemma-1")
def messages_stay_large(run: Run) -> Iterator[Comparison]:
    """|a_ij| d_j ≤ ϱ_i a_{i→j}^(k) d_i, equation (10), and a_{i→j}^(k) > 0."""
    entry, scale = abs(run.a_ij) * run.at_receiver(run.d), run.at_sender(run.ratios * run.d)
    for k in (0, *run.steps):
        yield at_most(entry, scale * run.a_message(k), k=k, part="(10)")
        yield below(0, run.a_message(k), k=k, part="positive")
