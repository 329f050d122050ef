"""Lemma 2: k steps on the graph solve the unwrapped tree of depth k."""

from collections.abc import Iterator

from loopcheck.claims import Comparison, Run, below, claim, equal
from loopcheck.solver.unwrapped import whole_forest


@claim("lemma-2")
def unwrapped_tree(run: Run) -> Iterator[Comparison]:
    """The unwrapped tree is weakly dominant, and its root has the same x^(k), which solves (11) there.

    The trees are built for every root at once. The roots are the first nodes, so one index serves both.
    """
    for k in run.shallow_steps:
        forest = whole_forest(run.graph, k)
        trees, x = run.on(forest.unwrap(run.batch)), forest.solve(run.batch)
        yield equal(x.take(forest.roots, "node"), run.estimate(k), k=k, part="root of the solution")
        yield equal(
            trees.estimate(k).take(forest.roots, "node"), run.estimate(k), k=k, part="root's estimate"
        )
        yield equal(trees.batch.times(x).renamed("tree node"), trees.b.renamed("tree node"), k=k, part="(11)")
        yield below(trees.edge_products.renamed("tree arc"), 1, k=k, part="weakly dominant")
