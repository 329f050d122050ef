"""What a claim may do with its values, beside the operators that they have themselves."""

import functools
from collections.abc import Iterable
from typing import Any

import numpy as np

from loopcheck.arithmetic import Condition, Number, Value
from loopcheck.arithmetic.matrices import Matrix
from loopcheck.errors import ClaimError
from loopcheck.solver.quantities import QUANTITIES as QUANTITIES
from loopcheck.theory.bounds import ErrorBounds


class Operations(ErrorBounds):
    """The operations of ``run``. Each takes constants as well as values."""

    def number(self, value: Number | Value) -> Value:
        """A constant ``value`` in the arithmetic at hand, such as ``run.number("99/100")``."""
        return self.batch.diagonal.like(value)

    def _values(self, given: tuple[Any, ...]) -> list[Value]:
        if len(given) == 1 and isinstance(given[0], Iterable) and not isinstance(given[0], Value | str):
            given = tuple(given[0])
        if not given:
            raise ClaimError("there are no values to choose from")
        return [self.number(value) for value in given]

    def max(self, *values: Value | Number | Iterable[Value | Number]) -> Value:
        """The largest of all ``values``, over nodes or arcs too."""
        given = self._values(values)
        return functools.reduce(
            Value.maximum, [value.max() for value in given if value.size] or [given[0].max()]
        )

    def min(self, *values: Value | Number | Iterable[Value | Number]) -> Value:
        """The smallest of all ``values``, over nodes or arcs too."""
        return -self.max(-value for value in self._values(values))

    def maximum(self, first: Value | Number, second: Value | Number) -> Value:
        """The larger of ``first`` and ``second``, node by node or arc by arc."""
        return self.number(first).maximum(second)

    def minimum(self, first: Value | Number, second: Value | Number) -> Value:
        """The smaller of ``first`` and ``second``, node by node or arc by arc."""
        return -self.maximum(-self.number(first), -self.number(second))

    def sum(self, values: Value) -> Value:
        """The sum of ``values`` over nodes, arcs or entries."""
        return functools.reduce(Value.__add__, (value.sum() for value in self._values((values,))))

    def prod(self, values: Value) -> Value:
        """The product of ``values`` over nodes, arcs or entries."""
        return functools.reduce(Value.__mul__, (value.prod() for value in self._values((values,))))

    def sqrt(self, value: Value | Number) -> Value:
        """The square root of ``value``. On a matrix it goes entry by entry, and is not the matrix root."""
        return self.number(value).sqrt()

    def where(self, condition: Condition | bool, then: Value | Number, otherwise: Value | Number) -> Value:
        """The sound form of ``then if condition else otherwise``."""
        return self.number(then).where(Condition.of(condition), otherwise)

    def at_sender(self, values: Value | Number) -> Value:
        """For each arc i→j, the item of ``values`` at node i."""
        return self.graph.at_sender(self.number(values))

    def at_receiver(self, values: Value | Number) -> Value:
        """For each arc i→j, the item of ``values`` at node j."""
        return self.graph.at_receiver(self.number(values))

    def diag(self, values: Value | Number) -> Matrix:
        """The diagonal matrix of ``values``. A single number stands at every node."""
        values = self.number(values)
        return Matrix.diagonal_of(values if values.axis else values.take(np.arange(self.graph.n), "node"))

    def matrix(self, rows: Iterable[Iterable[Value | Number]]) -> Matrix:
        """The matrix with these ``rows``, whose items are numbers, single values, or matrices as blocks."""
        rows = list(rows) if isinstance(rows, Iterable) else [rows]
        if not all(isinstance(row, Iterable) for row in rows):
            raise ClaimError("a matrix is a list of rows, as in run.matrix([[1, 2], [3, 4]])")
        return Matrix.from_rows([self.number(entry) for entry in row] for row in rows)

    def arc_matrix(self, values: Value | Number) -> Matrix:
        """The matrix that has ``values`` of the arcs i→j in row i and column j, and zeros elsewhere."""
        graph = self.graph
        return Matrix.scattered(graph.n, graph.n, graph.senders, graph.receivers, self.at_sender(0) + values)
