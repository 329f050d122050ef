"""``run``: everything that a claim may ask about the systems under test."""

import difflib
import itertools
import re
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NoReturn

from hypothesis_dominance.system import System
from loopcheck.arithmetic import Arithmetic, Condition, Floats, Number, Rigorous, Value
from loopcheck.arithmetic.matrices import Matrix
from loopcheck.arithmetic.values import suggestion
from loopcheck.claims.ledger import Ledger, running
from loopcheck.claims.spectra import Spectra
from loopcheck.errors import ClaimError, TooCostly, UnknownName
from loopcheck.solver.batch import Batch
from loopcheck.solver.quantities import QUANTITIES as QUANTITIES
from loopcheck.solver.quantities import quantity
from loopcheck.solver.topology import Topology
from loopcheck.solver.unwrapped import forest_sizes
from loopcheck.solver.variation import Updates, Variation
from loopcheck.theory.facts import Facts
from loopcheck.theory.limit import Limit
from loopcheck.theory.spectral import estimates

DEFAULT_STEPS = 8
MAX_FOREST_NODES = 30_000
_DOUBLINGS = 12


class HypothesisFails(Exception):
    """Ends a claim's code on a system that is proved not to meet its hypothesis."""


class Run(Spectra):
    """Algorithm 1 on a batch of float systems, or on one system in rigorous arithmetic.

    A claim cannot tell which, and so is written once. ``facts`` is None in floats, where spectral quantities
    are estimates; otherwise they are enclosures, and ``certificates`` collects the proofs of those used.
    ``steps`` are under test, and a ``variation`` changes the iteration.
    """

    def __init__(
        self,
        batch: Batch,
        steps: int = DEFAULT_STEPS,
        facts: Facts | None = None,
        variation: Variation | None = None,
    ) -> None:
        super().__init__(batch, variation)
        self.steps, self.facts = range(1, steps + 1), facts
        self.certificates: dict[str, Any] = {}

    @staticmethod
    def of(
        system: System, arithmetic: Arithmetic, steps: int = DEFAULT_STEPS, facts: Facts | None = None
    ) -> "Run":
        """A run on one ``system`` in an ``arithmetic``, with ``steps`` and ``facts`` as for the class."""
        if facts is None and isinstance(arithmetic, Rigorous):
            facts = Facts(system)
        return Run(Batch.of(system, arithmetic), steps, facts)

    def on(self, batch: Batch) -> "Run":
        """A run on a ``batch`` of derived systems."""
        return self._derived(batch)

    def __getattr__(self, name: str) -> NoReturn:
        raise UnknownName(f"run has no {name!r}; {_hint(name)}")

    # The systems

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self.graph.n

    @quantity("matrix")
    def A(self) -> Matrix:
        """The matrix."""
        return self.batch.matrix

    @quantity("matrix")
    def I(self) -> Matrix:  # noqa: E743
        """The identity matrix of the same size."""
        return self.diag(1)

    @quantity("node")
    def degree(self) -> Value:
        """The number of neighbours, per node."""
        if isinstance(self.batch.arithmetic, Floats) and self.batch.known_solution is None:
            # Derived systems share the union of their graphs, and floats must see which of them lack an edge.
            return self.graph.sum_incoming(self.where((self.a_ij != 0) | (self.a_ji != 0), 1, 0))
        return self.graph.degree(self.batch.arithmetic)

    @quantity("node")
    def diagonal(self) -> Value:
        """a_ii, per node."""
        return self.batch.diagonal

    @quantity("arc", "entry")
    def a_ij(self) -> Value:
        """The entry in the sender's row, per arc i→j."""
        return self.batch.a_ij

    @quantity("arc")
    def a_ji(self) -> Value:
        """The entry in the receiver's row, per arc i→j."""
        return self.batch.a_ji

    @quantity("node", "b")
    def b(self) -> Value:
        """b, per node."""
        return self.batch.b

    @quantity("node", "d")
    def d(self) -> Value:
        """The scaling, per node."""
        return self.batch.d

    @quantity("node", "solution")
    def solution(self) -> Value:
        """x⋆, per node."""
        return self.batch.solution

    @cached_property
    def shallow_steps(self) -> range:
        """The first steps, as far as all unwrapped trees together stay small, and exact values short."""
        sizes = list(itertools.islice(forest_sizes(self.graph), len(self.steps)))
        if sizes[0] > MAX_FOREST_NODES:
            raise TooCostly(f"the unwrapped trees have over {MAX_FOREST_NODES:,} nodes at depth 1")
        # A batch holds the trees of a thousand systems, so more steps buy it no more nodes.
        alone = isinstance(self.batch.arithmetic, Rigorous)
        nodes = 12 * (len(self.steps) if alone else min(len(self.steps), DEFAULT_STEPS))
        limits = itertools.chain([MAX_FOREST_NODES] * 2, itertools.repeat(nodes))
        small = sum(size <= limit for size, limit in zip(sizes, limits, strict=False))
        return range(1, 1 + min(small, len(set(sizes)) + 1))  # nothing changes once the trees stop growing

    def assume(self, condition: Condition | bool) -> None:
        """Limit the comparisons that follow to the systems on which ``condition`` holds at every item."""
        if (running.get() or Ledger()).assume(Condition.of(condition).all()) and self._proves:
            raise HypothesisFails

    @property
    def hypotheses(self) -> list[Condition]:
        """The hypotheses of the claim that is running, as one condition in a list; empty if it has none."""
        return [ledger.hypothesis] if (ledger := running.get()) and ledger.hypothesis is not None else []

    @property
    def _proves(self) -> bool:
        """Whether a condition that is certain here is true."""
        return isinstance(self.batch.arithmetic, Rigorous)

    # Other systems and iterations

    def variant(
        self,
        *,
        A: Matrix | None = None,
        b: Value | Number | None = None,
        damping: Value | Number | None = None,
        start_a: Value | Number | None = None,
        start_b: Value | Number | None = None,
        schedule: Updates | Literal["sequential"] | None = None,
    ) -> "Run":
        """A run with the same names, on another matrix ``A`` or right side ``b``, or of another iteration.

        Each b-message keeps the share ``damping`` of its last value. ``start_a`` and ``start_b`` are the
        messages of step 0. ``schedule`` is a parameter from ``schedules()``, or "sequential": the nodes send
        in order, each using the newest messages. What is not given stays as it is in this run.
        """
        if not (
            schedule is None
            or isinstance(schedule, Updates)
            or (isinstance(schedule, str) and schedule == "sequential")
        ):
            raise ClaimError(
                'schedule= takes "sequential", or a parameter as in given={"order": schedules()}'
            )
        if A is not None and not (isinstance(A, Matrix) and A.shape[0] == A.shape[1]):
            raise ClaimError("A= takes a square matrix, such as run.A + run.I")
        batch = self.batch if A is None else self._with_matrix(A)
        batch = batch if b is None else batch.with_rhs(self.number(b))
        options = {"damping": damping, "start_a": start_a, "start_b": start_b}
        changes: dict[str, Any] = {
            name: _on_arcs(batch, self.number(given)) for name, given in options.items() if given is not None
        }
        variation = replace(self.variation, **changes, schedule=schedule or self.variation.schedule)
        return self._derived(batch, self.facts if batch is self.batch else None, variation)

    def _with_matrix(self, matrix: Matrix) -> Batch:
        batch, ledger = self.batch.with_matrix(matrix), running.get() or Ledger()
        if self._proves:
            joined = ((batch.a_ij != 0) | (batch.a_ji != 0)).all()
            if not (joined if ledger.hypothesis is None else joined | ~ledger.hypothesis).certain.all():
                raise TooCostly("an entry of a variant's matrix may be 0, so its graph is not known")
        ledger.lost_edges |= len(matrix) == self.n and set(batch.topology.edges) < set(self.graph.edges)
        return batch

    def _derived(self, batch: Batch, facts: Facts | None = None, variation: Variation | None = None) -> "Run":
        return Run(batch, len(self.steps), facts, variation)

    @cached_property
    def limit(self) -> Limit:
        """The fixed point that the a-messages are proved to reach."""
        if self.variation.start_a is not None or self.variation.schedule is not None:
            raise ClaimError(
                "limit is proved for the usual start_a and schedule only; take it from run itself"
            )
        return Limit(self.batch, self.variation.damping)

    def near_perron(self, excess: Number) -> "Run":
        """The run under D = diag(u), with u = (tI − R̄)⁻¹d and t ≈ (1 + excess) ρ + excess².

        There every ϱ_i ≤ t, to 12 digits. That is checked, lest a poor D pass for a counterexample.
        """
        rho, arithmetic, batch = self.rho, self.batch.arithmetic, self.batch
        shift = (1 + self.number(excess)) * rho + self.number(excess) ** 2
        if self._facts is None:
            u = Value(arithmetic, estimates.resolvent(batch, shift.array), "node")
            return self.on(Batch(self.graph, self.diagonal, self.a_ij, self.b, u, self.solution))
        shifts = self._rigorous.bounds(shift.array[0, 0])
        if shifts is None:
            raise TooCostly("ρ could not be enclosed")
        pivots: list[Any] = []

        def usable(pivot: Any) -> bool:
            pivots.append(pivot)
            return bool(pivot > 0)

        # A negative pivot proves that ρ > t. Then ``rho`` is wrong, which a claim must be able to show.
        for t in (_short(shifts[1]) * 2**doublings for doublings in range(_DOUBLINGS)):
            enclosed = batch.eliminate(t * self.diagonal, -abs(self.a_ij), self.diagonal * self.d, usable)
            if not (pivots and pivots[-1] < 0):
                break
        ends = [self._rigorous.bounds(entry) for entry in enclosed.array[:, 0]]
        if not all(end and end[0] > 0 for end in ends):
            raise TooCostly("no scaling near the Perron vector could be enclosed")
        scaled = self._facts.system.with_scaling(_short(end[1]) for end in ends if end)
        if max(scaled.ratios) > t * (1 + Fraction(1, 10**12)):
            raise TooCostly("the scaling near the Perron vector was enclosed too loosely")
        return self._derived(Batch.of(scaled, arithmetic), Facts(scaled, self._facts.checker))


def _on_arcs(batch: Batch, values: Value) -> Value:
    """A single number, or a value per node or per arc, on each arc that leaves its node."""
    graph = batch.topology
    return values + graph.at_sender(values.like(0)) if values.axis == "arc" else graph.at_sender(values)


def _hint(name: str) -> str:
    """The nearest thing to a name that ``run`` does not have."""
    owners = {"A.": Matrix, "limit.": Limit, "graph.": Topology, "": Run}
    calls = {
        member: owner + member for owner, kind in owners.items() for member in dir(kind) if member[0] != "_"
    }
    calls |= {"steps": "steps"} | {found.name: found.call for found in QUANTITIES.values()}
    by_meaning = [
        q.name for q in QUANTITIES.values() if name.lower() in re.split(r"[\s,.:^(]+", q.meaning.lower())
    ]
    close = [
        *difflib.get_close_matches(name, calls, 1, 0.8),
        *by_meaning,
        *difflib.get_close_matches(name, calls, 1),
    ]
    return (
        f"did you mean {suggestion('run.' + calls[close[0]])}?" if close else "docs/api.md lists what it has"
    )


def _short(value: Fraction) -> Fraction:
    """A positive rational cut to about 64 significant bits."""
    unit = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length() - 64)
    return value // unit * unit
