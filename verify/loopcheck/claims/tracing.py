"""Running a claim on symbols, to write down the comparison that failed."""

from functools import cached_property
from typing import Any

import numpy as np

from loopcheck.arithmetic import Condition, Number, Value
from loopcheck.arithmetic.axes import Shape
from loopcheck.arithmetic.base import Array, Mask
from loopcheck.arithmetic.matrices import Matrix
from loopcheck.claims.comparisons import Comparison
from loopcheck.claims.definition import Claim
from loopcheck.claims.matrix_terms import entries, packed
from loopcheck.claims.run import Run
from loopcheck.claims.symbols import SYMBOLS, as_condition
from loopcheck.claims.terms import MAX_ROWS, MAX_STEP, Formula, Given, Term
from loopcheck.solver.batch import Batch
from loopcheck.solver.quantities import QUANTITIES, Quantity
from loopcheck.solver.topology import Topology
from loopcheck.solver.variation import Lags, Variation
from loopcheck.theory.facts import Facts
from loopcheck.theory.limit import Limit

MAX_ARCS = 400


def _named(
    name: str, graph: Topology, axis: str | None = None, *step: int, of: tuple[Term, ...] = ()
) -> Value:
    if any(k > MAX_STEP for k in step):
        raise ValueError(f"it looks beyond step {MAX_STEP}")
    nodes = [(i,) for i in range(graph.n)]
    places = graph.arcs if axis == "arc" else nodes if axis == "node" else [()]
    terms = (Term(name, of, (*map(int, step), *(i + 1 for i in place))) for place in places)
    return Value(SYMBOLS, SYMBOLS.column(terms), axis)


def _by_name(quantity: Quantity) -> Any:
    """The member of a run that gives a quantity's own name for its value."""
    term = str(quantity.term)
    if quantity.per == "condition":
        return Condition(SYMBOLS.column([Term(term)]), SYMBOLS.column([Term(term)]))
    axis = None if quantity.per == "system" else quantity.per
    if quantity.first is None:
        return property(lambda run: _named(term, run.graph, axis))
    return lambda run, k: _named(term, run.graph, axis, k)


def _one(values: Value) -> Term:
    """One term for values per arc: the number that all have, or else their column."""
    first: Term = values.array[0, 0]
    return first if all(term is first for term in values.array.flat) else packed(values.array)


class _Recording(Run):
    """A run on numbers that lists the graphs of its variants, which symbols cannot tell."""

    graphs: list[Topology]

    def _derived(self, batch: Batch, facts: Facts | None = None, variation: Variation | None = None) -> Run:
        run = _Recording(batch, len(self.steps), facts, variation)
        run.graphs = self.graphs
        return run

    def variant(self, **options: Any) -> Run:
        made = super().variant(**options)
        self.graphs.append(made.graph)
        return made


def _of_messages(name: str, axis: str) -> Any:
    """The member of a derived run that names a message after the variant, where a script knows that."""

    def member(run: "_Derived", k: int) -> Value:
        if (variant := run.term(name.startswith("b"))) is None:
            written_out: Value = getattr(Run, name)(run, k)
            return written_out
        return _named(f"variant {name}", run.graph, axis, k, of=(variant,))

    return member


def _of_matrix(name: str) -> Any:
    """The member of a derived run for a quantity that has a name only while A and D are the witness's."""

    def member(run: "_Derived") -> Any:
        if (
            run.batch.a_ij is run.root.batch.a_ij
            and run.d is run.root.batch.d
            and (name != "rate" or run.b is run.root.batch.b)
        ):
            return getattr(run.root, name)
        if name not in _BY_MATRICES:
            raise ValueError(f"it uses run.{name} of a derived system")
        return _BY_MATRICES[name](run)

    return property(member)


_BY_MATRICES: dict[str, Any] = {
    "rho": lambda run: abs(run.I - run.diag(run.diagonal).inverse @ run.A).spectral_radius,
    "generalised_dominant": lambda run: (run.diagonal > 0).all() & (run.rho < 1),
    "irreducible": lambda run: ((run.I + abs(run.A)).power(run.n - 1) > 0).all(),
}


class _Derived(Run):
    """A run on symbols. Its messages have names if it ``is_variant``; all else is written out."""

    root: "_SymbolicRun"
    is_variant = False

    a_message, b_message = _of_messages("a_message", "arc"), _of_messages("b_message", "arc")
    a_node, b_node = _of_messages("a_node", "node"), _of_messages("b_node", "node")
    rho, perron_vector, rate = map(_of_matrix, ("rho", "perron_vector", "rate"))
    cycle_gain, walk_gain, literal_gain = map(_of_matrix, ("cycle_gain", "walk_gain", "literal_gain"))
    irreducible, generalised_dominant = map(_of_matrix, ("irreducible", "generalised_dominant"))

    def _derived(self, batch: Batch, facts: Facts | None = None, variation: Variation | None = None) -> Run:
        run = _Derived(batch, len(self.steps), None, variation)
        run.root = self.root
        return run

    @cached_property
    def limit(self) -> Limit:
        plain = (self.plain_term(),)
        messages = Value(SYMBOLS, entries(Term("limit", plain), len(self.graph.arcs), 1), "arc")
        positive = SYMBOLS.column([Term("stays_positive", plain)])
        return super().limit._given(messages, Condition(positive, positive))

    def near_perron(self, excess: Number) -> Run:
        raise ValueError("it uses a scaling that is found numerically")

    def variant(self, *, A: Matrix | None = None, b: Value | Number | None = None, **options: Any) -> Run:
        graph, sparse = self.root.graphs.pop(0), None
        if A is not None:  # plain zeros stand off its graph, so that it gets the graph that it got on numbers
            kept = [i == j or (i, j) in graph.position for i, j in np.ndindex(A.shape)]
            sparse = Matrix(SYMBOLS, np.where(np.array(kept)[:, None], A.array, 0), A.axis)
        made = super().variant(A=sparse, b=b, **options)
        assert isinstance(made, _Derived)
        made.is_variant, made.batch.matrix = True, self.A if A is None else A
        if b is not None:
            made.batch.b = self.number(b).take(np.arange(graph.n), "node")
        return made

    def plain_term(self) -> Term:
        """The term for Algorithm 1 on this matrix, with no option but its graph."""
        term = Term("variant", (packed(self.A.array.reshape(self.A.shape)),))
        if self.graph is self.root.graph or self.graph.edges == self.root.graph.edges:
            return term
        if not self.graph.edges or self.n > MAX_ROWS:
            raise ValueError(f"a system that it derives has no edge, or over {MAX_ROWS} nodes")
        return Term("edges", (term,), tuple(i + 1 for edge in self.graph.edges for i in edge))

    def term(self, with_b: bool) -> Term | None:
        """The term for this variant; without what only b-messages need, unless ``with_b``."""
        variation, schedule = self.variation, self.variation.schedule
        if not self.is_variant or not (schedule in (None, "sequential") or isinstance(schedule, Lags)):
            return None
        term = self.plain_term()
        term = Term("right", (term, packed(self.b.array))) if with_b else term
        for name in ("start_a", "start_b", "damping") if with_b else ("start_a",):
            if (values := getattr(variation, name)) is not None:
                term = Term(name, (term, _one(values)))
        if isinstance(schedule, Lags):
            return Term("lags", (term, packed(np.hstack([lags.array for lags in schedule.lags]))))
        return Term("sequential", (term,)) if schedule else term


class _SymbolicRun(_Derived):
    """A run whose quantities are their own names. What has no name is expanded into those that have.

    ``graphs`` are those of the variants that the claim will ask for.
    """

    def __init__(self, graph: Topology, steps: int, graphs: list[Topology]) -> None:
        diagonal = SYMBOLS.column(Term("entry", place=(i + 1, i + 1)) for i in range(graph.n))
        b, d, solution = (_named(name, graph, "node") for name in ("b", "d", "solution"))
        a_ij = _named("entry", graph, "arc")
        super().__init__(Batch(graph, Value(SYMBOLS, diagonal, "node"), a_ij, b, d, solution), steps)
        self.root, self.graphs = self, graphs
        matrix = entries(Term("A"), graph.n, graph.n)
        self.batch.matrix = Matrix(SYMBOLS, matrix.reshape(-1, 1), Shape(graph.n, graph.n))

    propagated_error = _by_name(QUANTITIES["error"])

    @property
    def perron_vector(self) -> Value:
        u = _named("perron", self.graph, "node")
        return u / self.max(u / self.d)


for _quantity in QUANTITIES.values():
    if _quantity.term and _quantity.name not in vars(_SymbolicRun):
        setattr(_SymbolicRun, _quantity.name, _by_name(_quantity))


def _failures(comparison: Comparison, run: Run) -> Mask:
    holds = comparison.between(run.number(comparison.left), run.number(comparison.right))
    return (~holds & (True if comparison.when is None else comparison.when)).certain


def _position(comparison: Comparison, graph: Topology, where: dict[str, Any]) -> int:
    """Which of a comparison's items ``where`` names."""
    axis = comparison.axis
    if isinstance(axis, Shape):
        return int((where["entry"][0] - 1) * axis.columns + where["entry"][1] - 1)
    if axis == "arc" and "item" not in where:
        return graph.position[where["arc"][0] - 1, where["arc"][1] - 1]
    return int(where["item" if axis == "arc" else axis] - 1) if axis else 0


def _parameter(name: str, given: Given) -> Array:
    """Its values as terms, in the order in which a claim takes them."""
    if (table := given.table) is None:
        return SYMBOLS.column([Term("given", label=name)])
    return entries(Term("given table", label=name), len(table), len(table[0])).T.reshape(-1, 1)


def _formula(claim: Claim, run: Run, where: dict[str, Any]) -> Formula:
    if len(run.graph.arcs) > MAX_ARCS:
        raise ValueError(f"its graph has over {MAX_ARCS // 2} edges")
    values = claim.given_json(run.graph)
    given = {
        name: Given(parameter.low, parameter.high, values[name]) for name, parameter in claim.given.items()
    }
    named = claim.at({name: _parameter(name, found) for name, found in given.items()})
    recording = _Recording(run.batch, len(run.steps), run.facts)
    recording.memory, recording.graphs = run.memory, []
    symbolic = _SymbolicRun(run.graph, len(run.steps), recording.graphs)
    for real, traced in zip(claim(recording), named(symbolic), strict=True):
        if _failures(real, run).any():
            position = _position(real, run.graph, where)
            sides = (symbolic.number(side).array for side in (traced.left, traced.right))
            when = Condition.of(True if traced.when is None else traced.when).certain
            left, right, condition = (part[position, 0] for part in np.broadcast_arrays(*sides, when))
            return Formula(left, right, as_condition(condition), given)
    raise ValueError("it did not fail a second time")


def violated_formula(claim: Claim, run: Run, where: dict[str, Any]) -> dict[str, Any]:
    """A violation's "formula": the first comparison that fails in ``run``, at the node or arc in ``where``.

    If the comparison cannot be written down, "no_formula" says why. The violation stands all the same.
    """
    try:
        return {"formula": _formula(claim, run, where).to_json()}
    except ValueError as error:
        return {"no_formula": str(error)}
    except RecursionError:
        return {"no_formula": "its terms are nested too deeply"}
    except Exception:
        return {"no_formula": "its code does not run on symbols"}
