"""Algorithm 1 in float64 on sparse matrices, with a proved error bound."""

from loopcheck.solver.sparse.scaling import find_scaling

__all__ = ["find_scaling"]
