"""Example 4: 1000 nodes of mean degree 7.772, a unit diagonal, and a mean absolute row sum of 0.4 beside it.

The paper does not say how its graph was drawn, so three families are tried.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import RandomState
from scipy import sparse
from scipy.spatial.distance import pdist

from loopcheck.report.examples import curves, reconstruction
from loopcheck.report.examples.example import SEED, Example, Row
from loopcheck.report.examples.reconstruction import Edges, random_graph

NODES, MEAN_DEGREE, ROW_SUM, POSITIVE = 1000, 7.772, 0.4, 0.8
PRINTED_RHO = "0.9356"


def _geometric(n: int, m: int, random: RandomState) -> Edges:
    """The closest pairs among random points of a square."""
    closest = np.argsort(pdist(random.uniform(size=(n, 2))), kind="stable")[:m]
    return sorted((i, j) for i, j in np.transpose(np.triu_indices(n, 1))[closest].tolist())


def _preferential(n: int, m: int, random: RandomState) -> Edges:
    """Each new node joins earlier ones, in proportion to their degrees."""
    edges = [(0, 1)]
    for j in range(2, n):
        chosen: set[int] = set()
        while len(chosen) < min(j, (m - len(edges)) // (n - j)):
            chosen.add(edges[random.randint(len(edges))][random.randint(2)])
        edges += [(i, j) for i in sorted(chosen)]
    return edges


_FAMILIES: dict[str, Callable[[int, int, RandomState], Edges]] = {
    "uniform": random_graph,
    "geometric": _geometric,
    "preferential": _preferential,
}


def draw(family: str) -> Any:
    """A sparse matrix from the recipe, with magnitudes drawn uniformly."""
    random = RandomState(SEED)
    edges = _FAMILIES[family](NODES, round(NODES * MEAN_DEGREE / 2), random)
    rows, columns = np.transpose([*edges, *((j, i) for i, j in edges)])
    sizes, signs = random.uniform(size=len(rows)), np.where(random.uniform(size=len(rows)) < POSITIVE, 1, -1)
    entries = signs * sizes * ROW_SUM * NODES / sizes.sum()
    return sparse.csr_array(
        sparse.eye_array(NODES) + sparse.coo_array((entries, (rows, columns)), (NODES, NODES))
    )


@functools.cache
def example_4() -> Example:
    """All three families, and the curves of the one that comes closest to the printed ρ."""
    matrices = {family: draw(family) for family in _FAMILIES}
    radii = {family: reconstruction.perron(matrix)[0] for family, matrix in matrices.items()}
    closest = min(radii, key=lambda family: abs(radii[family] - float(PRINTED_RHO)))
    comparison = np.eye(NODES) - abs(reconstruction.iteration_matrix(matrices[closest])).toarray()
    plot = reconstruction.plot(matrices[closest], np.linalg.solve(comparison, np.ones(NODES)))
    rows = (
        *(Row(f"ρ, {family} graph", PRINTED_RHO, rho) for family, rho in radii.items()),
        Row("rate of Algorithm 1", None, curves.rate(plot)),
        Row("rate of Jacobi", None, curves.rate(plot, "Jacobi")),
    )
    how = (
        f"The recipe was drawn once on each of {len(_FAMILIES)} kinds of random graph, with all {NODES} "
        f"nodes. Rates and curves are for the {closest} graph, under a scaling that makes it dominant."
    )
    return Example(4, NODES, rows, plot, how)
