"""ρ, the Perron vector and the classes of systems, enclosed for a whole batch of float balls."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from loopcheck.arithmetic import Condition, Floats, Matrix, Value
from loopcheck.arithmetic.ball_matrices import MAX_ROWS, FloatBalls
from loopcheck.arithmetic.base import Array, Mask
from loopcheck.arithmetic.float_balls import UNKNOWN, balls, ends, in_standard_floats, spanning
from loopcheck.errors import TooCostly
from loopcheck.solver.batch import Batch
from loopcheck.theory.bounds import ErrorBounds
from loopcheck.theory.spectral import estimates

#: Quotients this close to the estimate of ρ, relatively, belong to the nodes that set it.
_CLOSE = 1e-8


def only_where(known: Mask, values: Value) -> Value:
    """The ``values`` of the systems that are ``known``; the others' become unknown."""
    return Value(values.arithmetic, np.where(known, values.array, UNKNOWN), values.axis)


class BatchFacts:
    """What is proved about each system of a batch of float balls."""

    def __init__(self, batch: Batch) -> None:
        assert isinstance(batch.arithmetic, FloatBalls)
        self.batch, self.graph, self.arithmetic = batch, batch.topology, batch.arithmetic
        self._classes: dict[str, Condition] = {}

    def meets(self, assumption: str) -> Condition:
        """Whether each system is in a named class, or is "connected" by all edges of the batch's graph."""
        if assumption not in self._classes:
            test = _TESTS.get(assumption, lambda facts: Condition.unknown())
            self._classes[assumption] = Condition.of(test(self)).all()
        return self._classes[assumption]

    @cached_property
    def regular(self) -> Mask:
        """Where A is proved to have an inverse."""
        for dominance in ("weakly-dominant", "generalised-dominant"):
            if (proved := self.meets(dominance).certain).all():
                return proved
        return proved | (self.batch.matrix.det != 0).certain

    @cached_property
    def _ratios(self) -> Value:
        return ErrorBounds(self.batch).ratios

    def _row_sums(self, per_arc: Value) -> Value:
        return self.graph.sum_incoming(self.graph.reversed(per_arc))

    def _grid(self, diagonal: Value, a_ij: Value) -> Array:
        """A matrix on the graph, of shape (rows, columns, batch)."""
        if (n := self.graph.n) > MAX_ROWS:
            raise TooCostly(f"float64 balls eliminate on up to {MAX_ROWS} nodes")
        matrix: Matrix = Batch(self.graph, diagonal, a_ij, diagonal, diagonal).matrix
        return matrix.array.reshape(n, n, -1)

    def _has_positive_pivots(self, a_ij: Value) -> Condition:
        pivots = self.arithmetic.leading_pivots(self._grid(self.batch.diagonal, a_ij))
        return (Value(self.arithmetic, pivots, "node") > 0).all()

    def _generalised_dominant(self) -> Condition:
        weakly = self.meets("weakly-dominant") & self.meets("connected")
        return weakly if weakly.certain.all() else self._has_positive_pivots(-abs(self.batch.a_ij))

    def _connected(self) -> Condition:
        graph, stored = self.graph, self.batch.a_ij != 0
        pattern = csr_array((np.ones(len(graph.arcs)), (graph.senders, graph.receivers)), (graph.n, graph.n))
        both = Condition(stored.certain[graph.reverse], stored.possible[graph.reverse], "arc")
        return (stored | both) & bool(connected_components(pattern, directed=False)[0] == 1)

    def _irreducible(self) -> Condition:
        if self.graph.n > MAX_ROWS:
            raise TooCostly(f"float64 balls follow paths on up to {MAX_ROWS} nodes")
        stored = self.batch.a_ij != 0
        certain, possible = (estimates.irreducible(self.graph, m) for m in (stored.certain, stored.possible))
        return Condition(certain, possible)

    # The spectrum of R̄

    @cached_property
    def _couplings(self) -> Value:
        """D⁻¹R̄D, per arc, whose entries are of like size if D is a good scaling."""
        batch, graph = self.batch, self.graph
        return abs(batch.a_ij * graph.at_receiver(batch.d) / graph.at_sender(batch.diagonal * batch.d))

    def _quotients(self, vector: Array) -> tuple[Array, Array]:
        """Floats below and above (D⁻¹R̄Dv)_i / v_i."""
        v = Value(self.arithmetic, balls(vector), "node")
        return ends((self._row_sums(self._couplings * self.graph.at_receiver(v)) / v).array)

    @cached_property
    def _estimate(self) -> tuple[Array, Array]:
        graph = self.graph
        if graph.n > MAX_ROWS:
            raise TooCostly(f"float64 balls enclose ρ on up to {MAX_ROWS} nodes")
        return estimates.spectral_radii(graph.n, graph.senders, graph.receivers, self._couplings.array.real)

    @cached_property
    @in_standard_floats
    def rho(self) -> Value:
        """ρ, between the least and the largest quotient of vectors that floats suggest (Collatz–Wielandt)."""
        estimate, vector = self._estimate
        vector = np.where(vector > 0, vector, 0)
        lower, upper = self._quotients(vector)
        leading, upper = lower > estimate * (1 - _CLOSE), upper.max(axis=0)
        if not leading.all():
            # The lower end may leave nodes out. The upper needs them all, which the resolvent gives weight.
            lower = self._quotients(np.where(leading, vector, 0))[0]
            floats = Floats()
            ones, entries = (Value(floats, v.array.real, v.axis) for v in (self._ones, self._couplings))
            plain = Batch(self.graph, ones, entries, ones, ones)
            spread = estimates.resolvent(plain, estimate * (1 + _CLOSE) + _CLOSE**2)
            upper = np.fmin(upper, self._quotients(np.where(spread > 0, spread, 0))[1].max(axis=0))
        lower = np.where(leading.any(axis=0), np.where(leading, lower, np.inf).min(axis=0), 0)
        known = np.isfinite(self._couplings.array).all(axis=0) & self.meets("nonzero-diagonal").certain
        enclosed = np.where(self._has_no_cycle(), 0, spanning(np.fmax(lower, 0), upper))
        return only_where(known, Value(self.arithmetic, enclosed[np.newaxis]))

    def _has_no_cycle(self) -> Mask:
        """Where no walk along entries that may be non-zero has n arcs, so that ρ = 0."""
        graph, stored = self.graph, self._couplings.array != 0
        reached = np.ones((graph.n, stored.shape[1]), dtype=bool)
        for _ in range(graph.n):
            reached = graph.inboxes.matrix @ (reached[graph.senders] & stored) > 0
        return np.asarray(~reached.any(axis=0))

    @cached_property
    def _ones(self) -> Value:
        return Value(self.arithmetic, balls(np.ones((self.graph.n, self._couplings.array.shape[1]))), "node")

    def resolvent(self, shift: Value) -> Value:
        """(tI − R̄)⁻¹d, per node, for t = ``shift`` > ρ."""
        solved = self.arithmetic.solve(self._grid(self._ones * shift, -self._couplings), self._ones.array)
        return only_where((shift > self.rho).certain, Value(self.arithmetic, solved, "node") * self.batch.d)

    @cached_property
    @in_standard_floats
    def perron_vector(self) -> Value:
        """u > 0 with R̄u = ρu and ‖u‖_d = 1: set to 1 at one node, and solved for at the others."""
        matrix = self._grid(self._ones * self.rho, -self._couplings)
        # The node that matters most to ρ leaves the others furthest from singular.
        graph, entries = self.graph, self._couplings.array.real
        left = estimates.spectral_radii(graph.n, graph.receivers, graph.senders, entries)[1]
        fixed = np.arange(graph.n)[:, None] == np.nan_to_num(left * self._estimate[1]).argmax(axis=0)
        matrix = np.where(fixed[:, np.newaxis], balls(np.eye(graph.n)[..., np.newaxis]), matrix)
        u = Value(self.arithmetic, self.arithmetic.solve(matrix, balls(fixed * 1.0)), "node")
        return only_where(self.meets("irreducible").certain, u / u.max() * self.batch.d)


def _with_positive_diagonal(test: Callable[[BatchFacts], Condition]) -> Callable[[BatchFacts], Condition]:
    return lambda facts: facts.meets("positive-diagonal") & test(facts).all()


#: As ``hypothesis_dominance.ASSUMPTIONS``, in three-valued logic. A name that is missing is never proved.
_TESTS: dict[str, Callable[[BatchFacts], Condition | bool]] = {
    "connected": BatchFacts._connected,
    "any-matrix": lambda f: True,
    "nonzero-diagonal": lambda f: f.batch.diagonal != 0,
    "positive-diagonal": lambda f: f.batch.diagonal > 0,
    "weakly-dominant": _with_positive_diagonal(
        lambda f: f.graph.at_sender(f._ratios) * f.graph.at_receiver(f._ratios) < 1
    ),
    "strictly-dominant": _with_positive_diagonal(lambda f: f._ratios < 1),
    "diagonally-dominant": lambda f: f._row_sums(abs(f.batch.a_ij)) < f.batch.diagonal,
    "generalised-dominant": _with_positive_diagonal(BatchFacts._generalised_dominant),
    "positive-definite": lambda f: f.meets("symmetric") & f._has_positive_pivots(f.batch.a_ij),
    "symmetric": lambda f: f.batch.a_ij == f.batch.a_ji,
    "two-way": lambda f: f.batch.a_ij != 0,
    "irreducible": BatchFacts._irreducible,
    "m-matrix": lambda f: f.meets("z-matrix") & f.meets("generalised-dominant"),
    "z-matrix": lambda f: f.batch.a_ij <= 0,
    "nonnegative": lambda f: (f.batch.a_ij >= 0).all() & (f.batch.diagonal >= 0).all(),
    "loopy": lambda f: f.meets("connected") & (len(f.graph.edges) >= f.graph.n),
    "tree": lambda f: f.meets("connected") & (len(f.graph.edges) == f.graph.n - 1),
}
