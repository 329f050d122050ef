"""The fixed point of Algorithm 1, from the same formulas as its steps."""

from functools import cached_property

from loopcheck.arithmetic import Condition, Value
from loopcheck.arithmetic.matrices import Matrix
from loopcheck.errors import UnknownName
from loopcheck.solver.algorithm import Algorithm
from loopcheck.solver.batch import Batch
from loopcheck.solver.variation import Variation
from loopcheck.theory.spectral.fixed_point import message_limit


class Limit:
    """What the messages of ``batch`` tend to. It is undefined unless the a-messages are proved to settle."""

    def __init__(self, batch: Batch, damping: Value | None = None) -> None:
        self._batch, self._damping = batch, damping

    def _given(self, a_message: Value, positive: Condition) -> "Limit":
        """The limit whose a-messages are known otherwise, as they are by name in a formula."""
        self._found = a_message, positive
        return self

    def __getattr__(self, name: str) -> Value:
        offered = ", ".join(member for member in vars(Limit) if member[0] != "_")
        raise UnknownName(f"run.limit has no {name!r}; it has {offered}")

    @cached_property
    def _found(self) -> tuple[Value, Condition]:
        return message_limit(self._batch)

    def _step(self, start_b: Value | None = None) -> Algorithm:
        """Algorithm 1 started at the limit, so that its first step gives the limits at the nodes."""
        return Algorithm(self._batch, Variation(start_a=self.a_message, start_b=start_b))

    @property
    def positive(self) -> Condition:
        """Whether all a-messages stay positive and converge."""
        return self._found[1]

    @property
    def a_message(self) -> Value:
        """a_{i→j}^(∞), per arc."""
        return self._found[0]

    @cached_property
    def a_node(self) -> Value:
        """a_i^(∞), per node."""
        return self._step().a_node(1)

    @property
    def variance(self) -> Value:
        """1 / a_i^(∞), per node."""
        return 1 / self.a_node

    @cached_property
    def _undamped(self) -> Matrix:
        graph = self._batch.topology
        rows, columns, size = graph.feeders.owners, graph.feeders.flat, len(graph.arcs)
        return Matrix.scattered(
            size, size, rows, columns, -self._step().multiplier(0).take(columns, "entry"), "arc"
        )

    @cached_property
    def _identity(self) -> Matrix:
        return Matrix.diagonal_of(self._batch.topology.at_sender(self._batch.diagonal.like(1)))

    @cached_property
    def error_matrix(self) -> Matrix:
        """B^(∞), on arcs: it takes the errors of the b-messages from step to step, with any damping."""
        if self._damping is None:
            return self._undamped
        kept = Matrix.diagonal_of(self._damping)
        damped: Matrix = kept + (self._identity - kept) @ self._undamped
        return damped

    @cached_property
    def b_message(self) -> Value:
        """The fixed point of the b-messages, per arc, whether or not they tend to it."""
        own = self._batch.topology.at_sender(self._batch.b)
        fixed: Value = (self._identity - self._undamped).inverse @ own
        return fixed

    @cached_property
    def estimate(self) -> Value:
        """The estimate at that fixed point, per node."""
        return self._step(start_b=self.b_message).estimate(1)
