"""``solve``: run Algorithm 1 until it converges, stalls, diverges or breaks down."""

import math
import numbers
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from loopcheck.arithmetic.environment import floats_are_standard
from loopcheck.errors import InputError
from loopcheck.solver.sparse.bound import error_bound
from loopcheck.solver.sparse.inputs import Floats, Matrix, as_matrix, as_vector
from loopcheck.solver.sparse.messages import Engine, Messages, ZeroPivot
from loopcheck.solver.sparse.residual import Residual
from loopcheck.solver.sparse.result import Breakdown, SolveResult, Status
from loopcheck.solver.sparse.rounding import UNIT, RoundedMatrix
from loopcheck.solver.sparse.scaling import search_scaling
from loopcheck.solver.sparse.trend import SPACING, Trend

DEFAULT_TOLERANCE = 1e-8
_RUNAWAY = 1e30  # growth that ends a run early
_GROWTH = 1e3  # growth that counts as divergence once the steps are spent
_NEAR_ROUNDING = 100  # a residual of up to so many roundings is noise
#: How far a forecast may look ahead, in multiples of the steps taken, where A is proved dominant.
#: Elsewhere there may be no solution, and it looks no further ahead than it can look back.
_REACH = 100


def solve(
    A: Any,
    b: Any,
    x0: Any = None,
    *,
    rtol: float = DEFAULT_TOLERANCE,
    atol: float = 0.0,
    maxiter: int | None = None,
    callback: Callable[[Floats], object] | None = None,
    progress: Callable[[int, float], object] | None = None,
    bound: bool = True,
    engine: Engine = "auto",
) -> SolveResult:
    """Solve Ax = b by Algorithm 1 of arXiv:2004.06327, until ‖b − Ax‖₂ ≤ max(``rtol`` · ‖b‖₂, ``atol``).

    It converges if A is generalised dominant up to the signs of its rows, and may or may not otherwise.
    ``A`` is real, square, dense or sparse, with no zero on its diagonal, and ``b`` has shape (n,) or (n, 1).
    Given ``x0``, the algorithm solves for the correction x − x0. It restarts in that way if rounding halts
    its progress. ``maxiter``, the most steps, is max(100 000, 10n) by default.

    ``callback(x)`` is called after every step, and ``progress(step, residual)`` after every eighth.
    ``bound=False`` skips the error bound. ``engine`` chooses NumPy or numba, which agree bit for bit.

    >>> x, info = solve([[4, -1], [-1, 4]], [3, 3])
    >>> x, info
    (array([1., 1.]), 0)
    >>> result = solve([[4, -1, -1], [-1, 4, -1], [-1, -1, 4]], [2, 2, 2])
    >>> result.status, bool(abs(result.x - 1).max() <= result.error_bound < 1e-8)
    ('converged', True)
    """
    _check_limits(maxiter, rtol=rtol, atol=atol)
    bound = bound and floats_are_standard()  # or small entries may vanish as they are read
    matrix = as_matrix(A)
    n = matrix.shape[0]
    b = as_vector("b", b, n)
    start = None if x0 is None else as_vector("x0", x0, n)
    _refuse_zero_diagonal(matrix)
    if not b.any():
        proved = error_bound(RoundedMatrix(matrix), b, b, 0, engine) if bound else None
        return SolveResult(np.zeros(n), "converged", 0, 0.0, proved, "b is zero, and so is x.")

    run = _Run(matrix, b, start, float(rtol), float(atol), engine)
    status, message = run.until(max(100_000, 10 * n) if maxiter is None else int(maxiter), callback, progress)
    del run.messages  # the bound needs the room
    proved = error_bound(run.rounded, b, run.x, 2 * run.step, engine) if bound else None
    if status == "not-converged" and proved is not None:
        message += " A is generalised dominant, so in exact arithmetic Algorithm 1 converges."
    return SolveResult(
        run.x, status, run.step, run.residual, proved, message, run.trend.rate(), run.breakdown
    )


def _check_limits(maxiter: Any, **tolerances: Any) -> None:
    for name, value in tolerances.items():
        if not (isinstance(value, numbers.Real) and 0 <= float(value) < math.inf):
            raise InputError(f"{name} must be a finite number, at least 0, but is {value!r}.")
    if maxiter is not None and not (isinstance(maxiter, numbers.Integral) and int(maxiter) >= 1):
        raise InputError(f"maxiter must be a whole number, at least 1, but is {maxiter!r}.")


def _refuse_zero_diagonal(matrix: Matrix) -> None:
    zeros = np.flatnonzero(matrix.diagonal() == 0)
    if len(zeros):
        others = f", the first of {len(zeros)}" if len(zeros) > 1 else ""
        raise InputError(
            f"A has a zero on the diagonal in row {zeros[0] + 1} (counting from 1){others}. "
            "Algorithm 1 divides by every diagonal entry; reordering the equations may help."
        )


class _Run:
    """One run. ``x``, ``step`` and ``residual`` describe the last estimate that was seen to be finite."""

    def __init__(
        self, matrix: Matrix, b: Floats, start: Floats | None, rtol: float, atol: float, engine: Engine
    ) -> None:
        self.matrix, self.b, self.start, self.engine = matrix, b, start, engine
        self.first_leg, self.restarted_at, self.residual_at_restart = 0, 0, math.inf
        self.x, self.step = np.zeros_like(b) if start is None else start, 0
        with np.errstate(all="ignore"):
            self.measure = Residual(matrix, b)
            self.residual = self.measure.of(self.x)
            if not math.isfinite(self.residual):
                raise InputError("x0 is so large that its residual overflows.")
            self.messages = Messages(matrix, b if start is None else b - matrix @ start, engine)
        self.tolerance = max(rtol, self.measure.relative(atol))
        self.trend, self.reviewed = Trend(self.residual), self.x
        self.breakdown: Breakdown | None = None

    @cached_property
    def rounded(self) -> RoundedMatrix:
        return RoundedMatrix(self.matrix)

    @cached_property
    def is_dominant(self) -> bool:
        return search_scaling(self.rounded, self.rounded.diagonal, 2 * self.step, self.engine) is not None

    @cached_property
    def must_converge(self) -> bool:
        """On a forest or a dominant matrix, any growth of the residual is bound to pass."""
        components = connected_components(self.matrix, directed=False, return_labels=False)
        return self.messages.edges == len(self.x) - components or self.is_dominant

    def until(
        self,
        maxiter: int,
        callback: Callable[[Floats], object] | None,
        progress: Callable[[int, float], object] | None,
    ) -> tuple[Status, str]:
        x, step = self.x, 0
        while self.residual > self.tolerance:
            if step == maxiter:
                return self._out_of_steps()
            try:
                x = self.messages.advance()
            except ZeroPivot as zero:
                self._accept(x, step)
                self.breakdown = zero.where
                return "breakdown", str(self.breakdown)
            step += 1
            recording = step % SPACING == 0
            with np.errstate(all="ignore"):
                if self.start is not None:
                    x += self.start
                skip = not recording and step < maxiter and self.measure.surely_above(x, self.tolerance)
            if not (skip or self._accept(x, step)):
                status: Status = "not-converged" if self.must_converge else "diverged"
                return status, f"The values overflow float64 by step {step}."
            if callback is not None:
                callback(x.copy())
            if recording and progress is not None:
                progress(step, self.residual)
            due = recording and self.residual > self.tolerance and self.trend.record(self.residual)
            if due and (ending := self._review()):
                return ending
        return "converged", "The residual is within the tolerance."

    def _accept(self, x: Floats, step: int) -> bool:
        with np.errstate(all="ignore"):
            residual = self.measure.of(x)
        finite = math.isfinite(residual) and bool(np.isfinite(x).all())
        if finite:
            if step > self.step:
                self.trend.see(step, residual)
            self.x, self.step, self.residual = x, step, residual
        return finite

    @np.errstate(all="ignore")
    def _review(self) -> tuple[Status, str] | None:
        if self.trend.has_risen(_RUNAWAY) and not self.must_converge:
            return self._diverged()
        earlier, self.reviewed = self.reviewed, self.x
        if self.step < self.restarted_at + self.first_leg:  # a restart gets as long as the first attempt took
            return None
        if not (self.trend.is_flat() and self._is_rounding_noise(self.x - earlier)):
            return None
        if self.residual >= self.residual_at_restart / 2:
            return "not-converged", "The residual has stalled at the level of float64 rounding."
        self._restart()
        return None

    def _is_rounding_noise(self, change: Floats) -> bool:
        """Whether rounding explains the residual, given the ``change`` in x since the last review.

        Slow messages freeze up to one rounding per step short of their limit, and small pivots magnify that.
        So a residual well above one rounding may be noise too, but only if x has stopped moving.
        """
        magnitudes = np.abs(self.x) + (0 if self.start is None else np.abs(self.start))
        level = self.measure.rounding_level(magnitudes)
        roundings = max(_NEAR_ROUNDING, self.step) * self.messages.cancellation
        settled = np.abs(change).max() <= roundings * UNIT * magnitudes.max()
        return self.residual <= (roundings if settled else _NEAR_ROUNDING) * level < math.inf

    def _restart(self) -> None:
        """Iterative refinement: solve for the correction to x."""
        self.start, self.restarted_at, self.residual_at_restart = self.x, self.step, self.residual
        self.first_leg = self.first_leg or self.step
        self.messages.restart(self.b - self.matrix @ self.x)

    def _diverged(self) -> tuple[Status, str]:
        rate = self.trend.rate()
        pace = f", by a factor of about {rate:.6g} a step" if rate and rate > 1 else ""
        return "diverged", f"The residual keeps growing{pace}."

    def _out_of_steps(self) -> tuple[Status, str]:
        if self.trend.has_risen(_GROWTH) and not self.must_converge:
            return self._diverged()
        return "not-converged", f"The steps ran out {self.trend.described()}{self._forecast()}"

    @np.errstate(all="ignore")
    def _forecast(self) -> str:
        if not self.tolerance > self.measure.rounding_level(np.abs(self.x)):
            return ""
        more = self.trend.steps_to(self.tolerance)
        if more <= self.step or (more <= _REACH * self.step and self.is_dominant):
            return f" At that rate it needs about {float(f'{math.ceil(more):.2g}'):,.0f} more."
        return ""
