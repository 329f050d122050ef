"""Theorem 1: the error bound (12), and what is said of its weights Λ and gains η."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, at_most, below, claim


@claim("theorem-1")
def error_bound(run: Run) -> Iterator[Comparison]:
    """|x_i^(k) − x⋆_i| / d_i is at most the bound (12), at every node and step."""
    for k in run.steps:
        yield at_most(run.scaled_error(k), run.theorem1_bound(k), k=k)


@claim("theorem-1-positivity", expected="refuted")
def weights_are_positive(run: Run) -> Iterator[Comparison]:
    """Λ_{i→j}^(k) > 0 on every arc, as (13) says."""
    for k in (0, *run.steps):
        yield below(0, run.weights(k), k=k)


@claim("theorem-1-positivity-corrected")
def weights_have_a_floor(run: Run) -> Iterator[Comparison]:
    """Λ_{i→j}^(k) ≥ |a_ji| d_i (1 − ϱ_i ϱ_j) ≥ 0, and Λ_{i→j}^(k) = 0 only if a_ji = 0."""
    yield at_most(0, run.weight_floor, part="floor")
    stored = run.a_ji != 0
    for k in (0, *run.steps):
        yield at_most(run.weight_floor, run.weights(k), k=k, part="above the floor")
        yield below(0, run.weights(k), when=stored, k=k, part="positive")


@claim("eta-monotone", expected="refuted")
def gains_decrease(run: Run) -> Iterator[Comparison]:
    """η_{i→j}^(k) ≤ η_{i→j}^(k−1): the gains decrease with the step, as the opening of Section V says."""
    for k in run.steps:
        yield at_most(run.gains(k), run.gains(k - 1), k=k)


@claim("theorem-1-sharp")
def sharper_error_bound(run: Run) -> Iterator[Comparison]:
    """(12) holds from η^(0) = ϱ_i S / (|a_ij| d_j (1 − ϱ_i ϱ_j) + S), S = Σ_{v≠j} |a_iv| d_v."""
    for k in run.steps:
        yield at_most(run.scaled_error(k), run.sharp_bound(k), k=k)
