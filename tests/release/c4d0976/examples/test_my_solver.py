"""Testing your own solver with hypothesis_dominance. Run: pytest examples/test_my_solver.py"""

import numpy as np
from hypothesis import find, given, settings
from scipy.sparse import csc_array
from scipy.sparse.linalg import spsolve

from hypothesis_dominance import strictly_dominant_systems, weakly_dominant_systems

repeatable = settings(derandomize=True, deadline=None, database=None)


def gauss_seidel_sweep(matrix, b, x):
    """The solver under test. Given Fractions, it is exact."""
    x = list(x)
    for i, row in enumerate(matrix):
        x[i] += (b[i] - sum(a * value for a, value in zip(row, x, strict=True))) / row[i]
    return x


def error(system, x):
    """‖x − x⋆‖_d = max |x_i − x⋆_i| / d_i."""
    return max(abs(value - exact) / d for value, exact, d in zip(x, system.solution, system.d, strict=True))


@repeatable
@given(strictly_dominant_systems())
def test_each_sweep_shrinks_the_error_by_the_largest_ratio(system):
    x = [0] * system.n
    for _ in range(3):
        before, x = x, gauss_seidel_sweep(system.matrix, system.b, x)
        assert error(system, x) <= max(system.ratios) * error(system, before)


def test_under_weak_dominance_a_sweep_can_raise_the_error():
    def error_grows(system):
        start = [0] * system.n
        return error(system, gauss_seidel_sweep(system.matrix, system.b, start)) > error(system, start)

    smallest = find(weakly_dominant_systems(), error_grows, settings=settings(repeatable, max_examples=1000))
    assert max(smallest.ratios) > 1


@repeatable
@given(weakly_dominant_systems(max_nodes=20, symmetric=True))
def test_scipy_has_a_small_backward_error(system):
    """A may be nearly singular, so a float solver is judged by its residual, not by its distance from x⋆."""
    matrix, b = np.array(system.matrix, dtype=float), np.array(system.b, dtype=float)
    x = spsolve(csc_array(matrix), b)
    scale = np.linalg.norm(matrix, np.inf) * abs(x).max() + abs(b).max()
    assert abs(matrix @ x - b).max() <= 1e-12 * scale
