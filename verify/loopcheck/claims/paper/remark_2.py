"""Remark 2: the chain of inclusions between the dominance classes."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, below, claim


@claim("remark-2-inclusion", assuming=["diagonally-dominant"], expected="refuted")
def dominant_under_any_scaling(run: Run) -> Iterator[Comparison]:
    """A diagonally dominant matrix is D-scaled dominant for the given D: every ϱ_i < 1."""
    yield below(run.ratios, 1)
