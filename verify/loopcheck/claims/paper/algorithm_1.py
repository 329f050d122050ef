"""Algorithm 1 ends with the exact solution on a graph without loops."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, claim, equal


@claim("algorithm-1-trees", assuming=["tree"])
def exact_on_trees(run: Run) -> Iterator[Comparison]:
    """On a tree, x^(k) = x⋆ once k reaches the diameter."""
    first = max(1, run.graph.diameter)
    for k in range(first, first + 3):
        yield equal(run.error(k), 0, k=k)
