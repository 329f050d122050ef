"""Systems that share a graph, held as arrays in one arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hypothesis_dominance.elimination import Elimination, Singular, TooMuchFill
from hypothesis_dominance.system import System
from loopcheck.arithmetic import Arithmetic, Rigorous, Value
from loopcheck.arithmetic.matrices import Matrix
from loopcheck.errors import TooCostly
from loopcheck.solver.topology import Topology

# Up to this many nodes an unknown x⋆ is computed exactly. Beyond, rigorous arithmetic encloses it.
EXACT_SOLUTION_NODES = 60
MAX_ELIMINATION_WORK = 10_000_000


@dataclass(eq=False)
class Batch:
    """A, b and D. ``a_ij`` is given per arc i→j; ``system`` is the exact source of a batch of one."""

    topology: Topology
    diagonal: Value
    a_ij: Value
    b: Value
    d: Value
    known_solution: Value | None = None
    system: System | None = None

    @staticmethod
    def of(system: System, arithmetic: Arithmetic) -> Batch:
        """One system in the given arithmetic."""
        topology = Topology.of(system.n, system.edges)
        return Batch(
            topology,
            Value.of(arithmetic, system.diagonal, "node"),
            Value.of(arithmetic, (system.entry(i, j) for i, j in topology.arcs), "arc"),
            Value.of(arithmetic, system.b, "node"),
            Value.of(arithmetic, system.d, "node"),
            system=system,
        )

    @staticmethod
    def with_solution(topology: Topology, diagonal: Value, a_ij: Value, solution: Value, d: Value) -> Batch:
        """The systems with b = Ax⋆."""
        batch = Batch(topology, diagonal, a_ij, solution, d, solution)
        batch.b = batch.times(solution)
        return batch

    @property
    def arithmetic(self) -> Arithmetic:
        """The kind of number in the arrays."""
        return self.diagonal.arithmetic

    @cached_property
    def a_ji(self) -> Value:
        """For each arc i→j, the entry in the receiver's row."""
        return self.topology.reversed(self.a_ij)

    @cached_property
    def matrix(self) -> Matrix:
        """A."""
        graph = self.topology
        couplings = Matrix.scattered(graph.n, graph.n, graph.senders, graph.receivers, self.a_ij)
        return Matrix.diagonal_of(self.diagonal) + couplings

    def with_matrix(self, matrix: Matrix) -> Batch:
        """The systems with another square ``matrix``, on its graph. If its size differs, b and d are 1.

        An entry makes an edge unless it is a plain 0 in every system. The caller must prove that it is no 0.
        """
        n = len(matrix)
        stored = ~(matrix.array == 0).all(axis=1).reshape(n, n)
        edges = tuple((i, j) for i, j in np.argwhere(np.triu(stored | stored.T, 1)).tolist())
        graph = (
            self.topology if (n, edges) == (self.topology.n, self.topology.edges) else Topology.of(n, edges)
        )
        ones = matrix.like(1).take(np.arange(n), "node")
        b, d = (self.b, self.d) if n == self.topology.n else (ones, ones)
        a_ij = matrix.take(graph.senders * n + graph.receivers, "arc")
        return Batch(graph, matrix.diagonal.renamed("node"), a_ij, b, d)

    def with_rhs(self, b: Value) -> Batch:
        """The systems with another right side ``b``."""
        return Batch(self.topology, self.diagonal, self.a_ij, self.diagonal * 0 + b, self.d)

    def times(self, x: Value) -> Value:
        """Ax."""
        return self.diagonal * x + self.topology.sum_incoming(self.a_ji * self.topology.at_sender(x))

    @cached_property
    def solution_is_exact(self) -> bool:
        """Whether ``solution`` comes from exact rationals, and not from an enclosure."""
        if self.system is None or not isinstance(self.arithmetic, Rigorous):
            return True
        return self.system.is_solved or self.system.n <= EXACT_SOLUTION_NODES

    @cached_property
    def solution(self) -> Value:
        """x⋆, per node; undefined if A is singular."""
        if self.known_solution is not None:
            return self.known_solution
        if self.system is None:
            solved: Value = self.matrix.inverse @ self.b
            return solved
        if self.solution_is_exact:
            try:
                return Value.of(self.arithmetic, self.system.solution, "node")
            except ValueError:
                return self.d / 0
        return self.eliminate(self.diagonal, self.a_ij, self.b, lambda pivot: bool(pivot > 0 or pivot < 0))

    def eliminate(self, diagonal: Value, a_ij: Value, rhs: Value, usable: Callable[[Any], bool]) -> Value:
        """Enclose the solution of another system on this graph; undefined if no pivot is ``usable``."""
        arithmetic = self.arithmetic
        assert isinstance(arithmetic, Rigorous)

        def solve() -> list[Any]:
            rows = [{i: arithmetic.ball(entry)} for i, entry in enumerate(diagonal.array[:, 0])]
            for (i, j), entry in zip(self.topology.arcs, a_ij.array[:, 0], strict=True):
                if not entry == 0:  # noqa: SIM201 - an enclosure that may be 0 is neither equal nor unequal
                    rows[i][j] = arithmetic.ball(entry)
            try:
                factors = Elimination(rows, usable, diagonal_only=True, max_work=MAX_ELIMINATION_WORK)
            except Singular:
                return [arithmetic.undefined()] * len(rows)
            except TooMuchFill as error:
                raise TooCostly(str(error)) from None
            return factors.solve([arithmetic.ball(entry) for entry in rhs.array[:, 0]])

        return Value(arithmetic, arithmetic.column(arithmetic.apply(solve)), "node")
