"""Corollary 1: the error falls at least as fast as the powers of ρ."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, at_most, below, claim


@claim("corollary-1", assuming=["generalised-dominant", "irreducible"])
def perron_bound(run: Run) -> Iterator[Comparison]:
    """|x_i^(k) − x⋆_i| / u_i ≤ ρ^(k+1) ‖x⋆‖_u with ρ < 1, equation (21), for irreducible R̄."""
    yield below(run.rho, 1, part="ρ < 1")
    for k in run.steps:
        yield at_most(run.perron_error(k), run.rho ** (k + 1) * run.perron_solution_norm, k=k)


@claim("corollary-1-reducible", assuming=["generalised-dominant"], expected="refuted")
def perron_bound_as_printed(run: Run) -> Iterator[Comparison]:
    """Equation (21) for every generalised dominant matrix, irreducible or not, as it is printed.

    A reducible R̄ need not have a positive eigenvector. That alone is not held against the corollary: it
    counts as refuted only where no choice of u could save it. If ρ = 0, then (21) says for every u that the
    error is 0. Other reducible matrices are not compared.
    """
    for k in run.steps:
        yield at_most(abs(run.error(k)), 0, when=run.rho == 0, k=k, part="ρ = 0")
        yield at_most(
            run.perron_error(k), run.rho ** (k + 1) * run.perron_solution_norm, when=run.irreducible, k=k
        )


@claim("corollary-1-corrected", assuming=["strictly-dominant"])
def subinvariant_bound(run: Run) -> Iterator[Comparison]:
    """For any u > 0 and t < 1 with R̄u ≤ tu, ‖x^(k) − x⋆‖_u ≤ t^(k+1) ‖x⋆‖_u.

    Such a u is a scaling d under which A is strictly dominant, and the least t is the largest ϱ_i.
    """
    t = run.max(run.ratios)
    for k in run.steps:
        yield at_most(run.error_norm(k), t ** (k + 1) * run.solution_norm, k=k)
