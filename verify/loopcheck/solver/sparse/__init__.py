"""Algorithm 1 in float64 on sparse matrices, with a proved error bound. docs/solve.md is the manual."""

from loopcheck.solver.sparse.driver import DEFAULT_TOLERANCE, solve
from loopcheck.solver.sparse.result import Breakdown, SolveResult
from loopcheck.solver.sparse.scaling import find_scaling

__all__ = ["DEFAULT_TOLERANCE", "Breakdown", "SolveResult", "find_scaling", "solve"]
