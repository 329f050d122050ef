"""Example 3: 13 nodes, a_ii = |N_i|, and entries drawn from (−1.2, −0.2). Its graph has to be guessed."""

import functools
from collections.abc import Iterator

import numpy as np
from numpy.random import RandomState
from scipy import sparse

from loopcheck.arithmetic.base import Array
from loopcheck.report.examples import curves, reconstruction
from loopcheck.report.examples.example import SEED, Example, Row

NODES, GRAPHS, DRAWS = 13, 300, 100
EDGES = range(14, 27)


def dominant_draws() -> Iterator[Array]:
    """For each random graph, the draws that are diagonally dominant, as the paper's is."""
    random = RandomState(SEED)
    for index in range(GRAPHS):
        linked = np.zeros((NODES, NODES))
        for i, j in reconstruction.random_graph(NODES, EDGES[index % len(EDGES)], random):
            linked[i, j] = linked[j, i] = 1
        matrices = np.diag(linked.sum(axis=1)) + linked * random.uniform(-1.2, -0.2, (DRAWS, NODES, NODES))
        yield matrices[(matrices.sum(axis=2) > 0).all(axis=1)]


@functools.cache
def example_3() -> Example:
    """The draw that comes closest to the printed ρ."""
    matrices = np.concatenate(list(dominant_draws()))
    iterations = np.eye(NODES) - matrices / np.einsum("bii->bi", matrices)[:, :, None]
    radii = abs(np.linalg.eigvals(iterations)).max(axis=1)
    plot = reconstruction.plot(sparse.csr_array(matrices[radii.argmax()]), np.ones(NODES))
    rows = (
        Row("ρ, largest", "0.9586", float(radii.max())),
        Row("ρ, median", None, float(np.median(radii))),
        Row("rate of Algorithm 1", None, curves.rate(plot)),
        Row("rate of Jacobi", None, curves.rate(plot, "Jacobi")),
        Row("last error, Algorithm 1", "0.00008", 10 ** (curves.values(plot, "Algorithm 1")[-1] / 2)),
        Row("last error, Jacobi", "0.02", 10 ** (curves.values(plot, "Jacobi")[-1] / 2)),
    )
    how = (
        f"Of {GRAPHS * DRAWS:,} draws from the recipe, on {GRAPHS} random graphs with {EDGES[0]} to "
        f"{EDGES[-1]} edges, {len(matrices):,} were dominant. Rates, errors and curves are for the one with "
        f"the largest ρ. Our last error is the root mean square at step {reconstruction.STEPS}."
    )
    return Example(3, NODES, rows, plot, how)
