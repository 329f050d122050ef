"""Algorithm 1, equations (4) to (8), written once for every arithmetic."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from loopcheck.arithmetic import Floats, Value
from loopcheck.errors import ClaimError
from loopcheck.solver.batch import Batch

Method = TypeVar("Method", bound=Callable[[Any, int], Value])
_STRIDE = 25


def per_step(first: int) -> Callable[[Method], Method]:
    """Remember a quantity that is defined from step ``first`` on, and keep its recursion shallow."""

    def decorate(method: Method) -> Method:
        name = method.__name__

        @functools.wraps(method)
        def remembered(self: "Algorithm", k: int) -> Value:
            if not isinstance(k, int | np.integer) or k < first:
                raise ClaimError(f"{name}(k) needs a whole step k ≥ {first}, but got {k!r}")
            if (name, k) not in self.memory:
                if k > first + _STRIDE and (name, k - 1) not in self.memory:
                    for earlier in range(first, k, _STRIDE):
                        remembered(self, earlier)
                self.memory[name, k] = method(self, k)
            return self.memory[name, k]

        return cast(Method, remembered)

    return decorate


class Algorithm:
    """The messages and estimates of one batch, computed as they are asked for.

    A message i→j sums over the neighbours other than j. Equations (7) and (8) reach the same value by
    subtracting all and adding one back, which would widen balls and cancel in floats.
    """

    def __init__(self, batch: Batch) -> None:
        self.batch, self.graph = batch, batch.topology
        self.memory: dict[tuple[str, int], Value] = {}

    @per_step(0)
    def multiplier(self, k: int) -> Value:
        """a_iv / a_{v→i}^(k), per arc v→i: the factor with which node i takes in that message."""
        return self.batch.a_ji / self.a_message(k)

    @per_step(0)
    def a_message(self, k: int) -> Value:
        """a_{i→j}^(k), per arc, equation (7)."""
        own = self.graph.at_sender(self.batch.diagonal)
        return own - self.graph.sum_feeding(self._a_terms(k - 1)) if k else own

    @per_step(0)
    def b_message(self, k: int) -> Value:
        """b_{i→j}^(k), per arc, equation (8)."""
        own = self.graph.at_sender(self.batch.b)
        return own - self.graph.sum_feeding(self._b_terms(k - 1)) if k else own

    @per_step(0)
    def _a_terms(self, k: int) -> Value:
        return self.multiplier(k) * self.batch.a_ij

    @per_step(0)
    def _b_terms(self, k: int) -> Value:
        return self.multiplier(k) * self.b_message(k)

    @per_step(1)
    def a_node(self, k: int) -> Value:
        """a_i^(k), per node, equation (4)."""
        return self.batch.diagonal - self.graph.sum_incoming(self._a_terms(k - 1))

    @per_step(1)
    def b_node(self, k: int) -> Value:
        """b_i^(k), per node, equation (5)."""
        return self.batch.b - self.graph.sum_incoming(self._b_terms(k - 1))

    @per_step(1)
    def estimate(self, k: int) -> Value:
        """x_i^(k), per node, equation (6)."""
        return self.b_node(k) / self.a_node(k)

    @per_step(0)
    def _error_terms(self, k: int) -> Value:
        # −a_iv e_{v→i}^(k−1) / a_{v→i}^(k−1). With a_iv x⋆_v at k = 0, the next sum gives e^(0).
        if k == 0:
            return self.batch.a_ji * self.graph.at_sender(self.batch.solution)
        return -self.multiplier(k - 1) * self.graph.sum_feeding(self._error_terms(k - 1))

    @per_step(1)
    def propagated_error(self, k: int) -> Value:
        """x_i^(k) − x⋆_i from the error's own linear recursion, which has no cancellation against x⋆."""
        return self.graph.sum_incoming(self._error_terms(k)) / self.a_node(k)

    @per_step(1)
    def error(self, k: int) -> Value:
        """x_i^(k) − x⋆_i, per node.

        Proofs subtract x⋆ from the solver's own estimate. In floats that difference would be rounding noise
        after a few steps, and an enclosed x⋆ would hide exact zeros; both use the recursion.
        """
        if isinstance(self.batch.arithmetic, Floats) or not self.batch.solution_is_exact:
            return self.propagated_error(k)
        return self.estimate(k) - self.batch.solution
