"""Remark 4: the number of steps that an accuracy needs, from ρ alone."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, at_most, claim

ACCURACIES = ("0.9999", "0.9", "0.5", "0.1", "1e-3", "1e-6")


@claim("remark-4", assuming=["generalised-dominant", "irreducible"])
def step_count(run: Run) -> Iterator[Comparison]:
    """Once ρ^(k+1) ≤ ε, ‖x^(k) − x⋆‖_u ≤ ε ‖x⋆‖_u, for irreducible R̄."""
    for k in run.steps:
        error, power = run.max(run.perron_error(k)), run.rho ** (k + 1)
        for epsilon in ACCURACIES:
            allowed = run.perron_solution_norm * epsilon
            yield at_most(error, allowed, when=power <= epsilon, k=k, epsilon=epsilon)
