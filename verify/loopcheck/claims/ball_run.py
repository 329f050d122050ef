"""``run`` on float balls: many small systems at once, or one that is large."""

from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from loopcheck.arithmetic import Condition, Number, Value
from loopcheck.arithmetic.ball_matrices import FloatBalls
from loopcheck.arithmetic.base import Array, Mask
from loopcheck.arithmetic.float_balls import balls
from loopcheck.claims.run import DEFAULT_STEPS, Run
from loopcheck.errors import TooCostly
from loopcheck.solver.batch import Batch
from loopcheck.solver.topology import Topology
from loopcheck.solver.variation import Variation
from loopcheck.theory.batch_facts import BatchFacts, only_where
from loopcheck.theory.facts import Facts


def _not_enclosed(what: str) -> Any:
    def refuse(run: Run) -> NoReturn:
        raise TooCostly(f"float64 balls do not enclose {what}")

    return property(refuse)


class BallRun(Run):
    """A run whose values are ``FloatBalls``. What they cannot enclose is unknown, or raises ``TooCostly``."""

    _proves = True

    @staticmethod
    def of_floats(
        graph: Topology, diagonal: Array, a_ij: Array, solution: Array, d: Array, steps: int = DEFAULT_STEPS
    ) -> "BallRun":
        """A run on the exact systems whose A, x⋆ and D are these floats, and whose b is Ax⋆ unrounded.

        Where A may be singular, x⋆ is unknown, since it would be one solution of many.
        """
        arithmetic = FloatBalls()
        nodes = [Value(arithmetic, balls(array), "node") for array in (diagonal, solution, d)]
        arcs = Value(arithmetic, balls(a_ij), "arc")
        run = BallRun(Batch.with_solution(graph, nodes[0], arcs, nodes[1], nodes[2]), steps)
        run.batch.solution = run.batch.known_solution = only_where(run.proved.regular, nodes[1])
        return run

    @cached_property
    def proved(self) -> BatchFacts:
        """The systems' classes and spectra."""
        return BatchFacts(self.batch)

    @cached_property
    def by_sign(self) -> dict[int, Mask]:
        """Under −1 the systems with no positive a_ij, under 1 those with no negative one, and under 0 all."""
        negative, positive = (self.a_ij <= 0).all(), (self.a_ij >= 0).all()
        return {0: np.array([[True]]), -1: negative.certain, 1: positive.certain}

    def meets(self, assumption: str) -> Condition:
        """Whether each system is in a named class."""
        return Condition.of(self.facts.meets(assumption)) if self.facts else self.proved.meets(assumption)

    def _derived(self, batch: Batch, facts: Facts | None = None, variation: Variation | None = None) -> Run:
        run = BallRun(batch, len(self.steps), facts, variation)
        if batch is self.batch:
            run.proved = self.proved
        return run

    @cached_property
    def rho(self) -> Value:
        if self.facts is None:
            return self.proved.rho
        if not self.facts.meets("nonzero-diagonal") or (upper := self.facts.rho.upper) is None:
            return self._undefined
        return self.where(Condition.unknown(), self.facts.rho.lower, upper)

    @cached_property
    def perron_vector(self) -> Value:
        return self.proved.perron_vector

    @cached_property
    def irreducible(self) -> Condition:
        return self.meets("irreducible")

    @cached_property
    def generalised_dominant(self) -> Condition:
        return self.meets("generalised-dominant")

    def near_perron(self, excess: Number) -> Run:
        u = self.proved.resolvent((1 + self.number(excess)) * self.rho + self.number(excess) ** 2)
        return self.on(Batch(self.graph, self.diagonal, self.a_ij, self.b, u, self.solution))

    rate, limit = _not_enclosed("λ∞"), _not_enclosed("the limit of the messages")
    cycle_gain = walk_gain = literal_gain = _not_enclosed("loop gains")
