"""Remark 1: generalised dominance is walk summability."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, at_least, below, claim


@claim("remark-1", assuming=["positive-diagonal"])
def walk_summable(run: Run) -> Iterator[Comparison]:
    """A matrix with a positive diagonal is generalised dominant if and only if ρ < 1."""
    yield below(run.rho, 1, when=run.generalised_dominant, part="dominant")
    yield at_least(run.rho, 1, when=~run.generalised_dominant, part="not dominant")
