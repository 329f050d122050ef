"""Theorem 2: the asymptotic rate against the largest loop gain, in both readings of Definition 3."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, at_most, below, claim


@claim("theorem-2", expected="refuted")
def rate_within_cycle_gain(run: Run) -> Iterator[Comparison]:
    """λ∞ ≤ λ⋆, where a simple loop is a cycle: no node twice. With Definition 3 word for word, it is true."""
    yield at_most(run.rate, run.cycle_gain)


@claim("theorem-2-literal")
def rate_within_literal_gain(run: Run) -> Iterator[Comparison]:
    """λ∞ ≤ λ⋆, with Definition 3 word for word: only the start of a simple loop may not recur."""
    yield at_most(run.rate, run.literal_gain)


@claim("theorem-2-corrected")
def rate_within_walk_gain(run: Run) -> Iterator[Comparison]:
    """λ∞ ≤ λ_NB ≤ max over edges of √(ϱ_i ϱ_j) < 1, with λ_NB over closed walks that never turn back."""
    product = run.max(run.edge_products)
    yield at_most(run.walk_gain, run.sqrt(product), part="walk gain")
    yield below(product, 1, part="below 1")
    yield at_most(run.rate, run.walk_gain, part="rate")


@claim("loop-gain-below-one")
def gains_below_one(run: Run) -> Iterator[Comparison]:
    """λ⋆ < 1, in both readings."""
    yield below(run.cycle_gain, 1, part="cycles")
    yield below(run.literal_gain, 1, part="word for word")
