"""Speed and memory of ``loopcheck.solve``, as ratios within one run.

    python benchmarks/solve.py [--nodes 100000 1000000] [--repeats 3]

Times are process CPU time on one thread, the best of the repeats. A step is timed inside ``solve``, so it
includes the stopping test. Memory is the peak that tracemalloc sees, which leaves out SuperLU's own.
"""

import argparse
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import bicgstab
from threadpoolctl import threadpool_limits

from loopcheck import solve
from loopcheck.solver.sparse import compiled, find_scaling

TOLERANCE = 1e-8
TARGETS = {"numba": 6, "numpy": 20}  # SciPy CSR matrix-vector products per step


def grid(n: int) -> Any:
    """The five-point Laplacian plus I/10."""
    side = round(n**0.5)
    line = sparse.diags_array([-1, 2.05, -1], offsets=[-1, 0, 1], shape=(side, side))
    return sparse.csr_array(sparse.kronsum(line, line))


def random(n: int) -> Any:
    """A random graph of mean degree 6, with a_ij ≠ a_ji, both negative, and ϱ = 0.95."""
    generator = np.random.default_rng(1)
    i, j = generator.integers(n, size=(2, 3 * n), dtype=np.int32)
    return _dominant(n, i[i != j], j[i != j], 0.95)


def near_tree(n: int) -> Any:
    """A random tree with n/100 more edges, and ϱ = 0.99, as in a distribution network."""
    generator = np.random.default_rng(2)
    child = np.r_[np.arange(1, n), generator.integers(1, n, n // 100)].astype(np.int32)
    return _dominant(n, child, generator.integers(child, dtype=np.int32), 0.99)


def rescaled(n: int) -> Any:
    """``random`` with its columns scaled by 1 to 10, so that the bound has to search for D."""
    return sparse.csr_array(random(n) @ sparse.diags_array(np.random.default_rng(3).uniform(1, 10, n)))


def _dominant(n: int, i: Any, j: Any, ratio: float) -> Any:
    weights = np.random.default_rng(4).uniform(0.5, 1, 2 * len(i))
    off = sparse.csr_array((weights, (np.r_[i, j], np.r_[j, i])), shape=(n, n))
    return sparse.csr_array(sparse.diags_array(np.maximum(off.sum(axis=1), 0.5) / ratio) - off)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The CPU time, and the result."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def best(repeats: int, **trials: Callable[[], tuple[float, Any]]) -> dict[str, tuple[float, Any]]:
    """The fastest of each trial. They take turns, so that a busy spell does not fall on one alone."""
    rounds = [{name: trial() for name, trial in trials.items()} for _ in range(repeats)]
    return {name: min((each[name] for each in rounds), key=lambda found: found[0]) for name in trials}


def product(A: Any, b: Any) -> tuple[float, None]:
    """The least time of A @ b."""
    return min(timed(lambda: A @ b)[0] for _ in range(10)), None


def step(A: Any, b: Any, engine: Any) -> tuple[float, None]:
    """The least mean time of a step, over stretches of eight that include one full residual."""
    marks: list[float] = []
    solve(A, b, maxiter=32, progress=lambda *_: marks.append(time.process_time()), bound=False, engine=engine)
    return float(np.diff(marks).min() / 8), None


def jacobi(A: Any, b: Any) -> int:
    """The steps to the tolerance."""
    inverse, x, residual, steps = 1 / A.diagonal(), np.zeros_like(b), b, 0
    target = TOLERANCE * np.linalg.norm(b)
    while np.linalg.norm(residual) > target:
        x += inverse * residual
        residual = b - A @ x
        steps += 1
    return steps


def krylov(A: Any, b: Any) -> int:
    """The steps of BiCGSTAB to the tolerance, with the diagonal as preconditioner."""
    steps: list[None] = []
    inverse = sparse.diags_array(1 / A.diagonal())
    _, info = bicgstab(A, b, rtol=TOLERANCE, M=inverse, callback=lambda _: steps.append(None))
    if info:
        raise SystemExit(f"BiCGSTAB failed with code {info}.")
    return len(steps)


def peak_bytes(work: Callable[[], Any]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure(name: str, A: Any, engines: list[Any], repeats: int) -> tuple[str, str]:
    """A row for each table."""
    n = A.shape[0]
    b = np.random.default_rng(5).uniform(0, 1, n)
    run = partial(solve, A, b, rtol=TOLERANCE, engine=engines[0])
    found = best(
        repeats,
        product=partial(product, A, b),
        **{engine: partial(step, A, b, engine) for engine in engines},
        search=partial(timed, partial(find_scaling, A)),
        solve=partial(timed, partial(run, bound=False)),
        bounded=partial(timed, run),
        jacobi=partial(timed, partial(jacobi, A, b)),
        krylov=partial(timed, partial(krylov, A, b)),
    )
    seconds = {trial: spent for trial, (spent, _) in found.items()}
    result = found["bounded"][1]
    if not result.converged or result.error_bound is None or found["search"][1] is None:
        raise SystemExit(f"{name}: no solution, bound or scaling. {result.message}")

    costs = [name, f"{n:,}", f"{A.nnz:,}", f"{1e9 * seconds['product'] / A.nnz:.1f}"]
    for engine, target in TARGETS.items():
        ratio = seconds.get(engine, 0) / seconds["product"]
        costs.append(
            "absent" if engine not in engines else f"{ratio:.1f}{' MISSED' if ratio > target else ''}"
        )
    costs += [f"{seconds['search'] / seconds['product']:.0f}", f"{peak_bytes(run) / A.nnz:.0f}"]
    ours = seconds["solve"]
    times = [name, f"{n:,}", f"{ours:.2f} s ({result.iterations})", f"{seconds['bounded'] / ours:.2f}"]
    times += [f"{seconds[rival] / ours:.2f} ({found[rival][1]})" for rival in ("jacobi", "krylov")]
    return _row(costs), _row(times)


def _row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _table(header: list[str], rows: list[str]) -> str:
    return "\n".join([_row(header), "|---" * len(header) + "|", *rows, ""])


def main() -> None:
    parser = argparse.ArgumentParser(description="Speed and memory of loopcheck.solve.")
    parser.add_argument("--nodes", type=int, nargs="+", default=[10**5, 10**6])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    engines = ["numba", "numpy"] if compiled.load() else ["numpy"]
    with threadpool_limits(1):
        rows = [
            measure(family.__name__, family(n), engines, options.repeats)
            for family in (grid, random, near_tree, rescaled)
            for n in options.nodes
        ]
    print(f"Costs in matrix-vector products. Targets for a step: {TARGETS}.\n")
    costs = ["Product, ns per non-zero", "Step, numba", "Step, NumPy", "Search for d", "Bytes per non-zero"]
    print(_table(["Matrix", "Nodes", "Non-zeros", *costs], [row for row, _ in rows]))
    print(f"Time to {TOLERANCE:g} (steps) with {engines[0]}; the last three relative to solve.\n")
    header = ["Matrix", "Nodes", "solve", "With the bound", "Jacobi", "BiCGSTAB"]
    print(_table(header, [row for _, row in rows]))


if __name__ == "__main__":
    main()
