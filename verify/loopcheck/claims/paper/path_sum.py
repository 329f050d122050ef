"""Equation (24): the bound of Theorem 1 as a sum over paths."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, at_most, claim, equal
from loopcheck.theory.paths import weighted_paths


@claim("path-sum")
def bound_is_a_path_sum(run: Run) -> Iterator[Comparison]:
    """The bound (12) is ϱ_i ‖x⋆‖_d Σ w(p) g(p) over the non-reversal paths p to i, with w ≥ 0 and Σ w ≤ 1."""
    for k in run.shallow_steps:
        weights, gains, by_end = weighted_paths(run, k)
        total = run.ratios * (weights * gains).sums(by_end, "node")
        yield equal(total, run.theorem1_factor(k), k=k, part="(24)")
        yield at_most(0, weights, k=k, part="weights")
        yield at_most(weights.sums(by_end, "node"), 1, k=k, part="total weight")
