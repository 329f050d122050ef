"""What ``solve`` returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from loopcheck.solver.sparse.inputs import Floats

Status: TypeAlias = Literal["converged", "not-converged", "diverged", "breakdown"]


@dataclass(frozen=True)
class Breakdown:
    """Step k = ``step`` divides by a_{node→neighbour}^(k−1) = 0 or, with no neighbour, by a_node^(k) = 0.

    Nodes count from 0 here, and from 1 in the text.
    """

    node: int
    step: int
    neighbour: int | None = None

    def __str__(self) -> str:
        if self.neighbour is None:
            return f"Step {self.step} divides by zero: the total a is 0 at node {self.node + 1}."
        return (
            f"Step {self.step} divides by zero: the message a from node {self.node + 1} "
            f"to node {self.neighbour + 1}, sent at step {self.step - 1}, is 0."
        )


@dataclass(frozen=True, eq=False)
class SolveResult:
    """The outcome of a run. It also unpacks as SciPy's ``x, info``.

    ``x`` is the estimate of step ``iterations``, and always finite. ``residual`` is its ‖b − Ax‖₂/‖b‖₂.
    ``error_bound`` is a proved bound on max |x_i − x⋆_i|, or None. ``rate`` estimates the residual's recent
    factor per step, where it is steady. ``message`` says why the run ended.
    """

    x: Floats
    status: Status
    iterations: int
    residual: float
    error_bound: float | None
    message: str
    rate: float | None = None
    breakdown: Breakdown | None = None

    @property
    def converged(self) -> bool:
        """Whether the tolerance was reached."""
        return self.status == "converged"

    @property
    def info(self) -> int:
        """SciPy's code: 0 if converged, −1 for a breakdown, and otherwise the steps taken, at least 1."""
        return 0 if self.converged else -1 if self.breakdown else max(1, self.iterations)

    def __iter__(self) -> Iterator[Any]:
        return iter((self.x, self.info))

    def __getitem__(self, index: int) -> Any:
        return (self.x, self.info)[index]

    def __len__(self) -> int:
        return 2
