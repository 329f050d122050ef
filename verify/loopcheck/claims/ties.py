"""Which comparisons of a claim have the same function of A, x⋆ and D on both sides, on one graph.

No ball can decide a tie. But where both sides are one function, they are equal on every system on which
neither divides by 0, and finite balls prove that.
"""

import contextlib
import functools
from collections.abc import Hashable
from functools import cached_property
from typing import Any

from loopcheck.arithmetic import Condition, Number, Value
from loopcheck.arithmetic.base import Array
from loopcheck.arithmetic.expressions import Expressions
from loopcheck.claims.comparisons import Comparison
from loopcheck.claims.definition import Claim
from loopcheck.claims.reach import DeepReach, is_ours
from loopcheck.claims.run import Run
from loopcheck.errors import LoopcheckError, TooCostly
from loopcheck.solver.batch import Batch
from loopcheck.solver.topology import Edges, Topology
from loopcheck.solver.variation import Variation
from loopcheck.storage import short_hash
from loopcheck.theory.facts import Facts

#: On more arcs than this, no tie is proved.
MAX_ARCS = 256


def _variables(expressions: Any, size: int, axis: str | None) -> Value:
    return Value(expressions, expressions.variables(size, 1), axis)


class _FormalRun(Run):
    """A run on ``Expressions``. Each spectral quantity is a variable, and no class is known."""

    irreducible = generalised_dominant = Condition.unknown()

    @cached_property
    def rho(self) -> Value:
        return _variables(self.batch.arithmetic, 1, None)

    @cached_property
    def perron_vector(self) -> Value:
        return _variables(self.batch.arithmetic, self.n, "node")

    def near_perron(self, excess: Number) -> Run:
        raise TooCostly("a scaling that is found numerically is no expression")

    def _derived(self, batch: Batch, facts: Facts | None = None, variation: Variation | None = None) -> Run:
        return _FormalRun(batch, len(self.steps), None, variation)

    def variant(self, **options: Any) -> Run:
        if options.get("A") is not None:
            raise TooCostly("the graph of a derived matrix depends on its values")
        return super().variant(**options)


@functools.lru_cache(maxsize=1024)
def _answers(claim: Hashable, n: int, edges: Edges, steps: int, sign: int) -> dict[tuple[int, int], bool]:
    """What is known so far, by comparison and item. The expressions behind it are not kept."""
    return {}


def forget() -> None:
    """Forget all ties, since a claim may depend on more than its code shows."""
    _answers.cache_clear()


class Ties:
    """The ties of ``claim`` on ``graph`` at steps 1 to ``steps``, each proved when it is asked for.

    With a ``sign`` of −1 or 1, they are those of the systems in which no a_ij has the other sign.
    """

    def __init__(self, claim: Claim, graph: Topology, steps: int, sign: int = 0) -> None:
        self._claim, self._graph, self._steps, self._sign = claim, graph, steps, sign
        self._expressions = Expressions()

    def proved(self, index: int, comparison: Comparison, item: int) -> bool:
        """Whether the claim's ``comparison`` number ``index`` has identical sides at one ``item``."""
        if len(self._graph.arcs) > MAX_ARCS:
            return False
        answers = _answers(self._key, self._graph.n, self._graph.edges, self._steps, self._sign)
        if (index, item) not in answers:
            answers[index, item] = False
            if index < len(self._sides) and (formal := self._sides[index])[0].labels == comparison.labels:
                left, right = (side.item(item if len(side) > 1 else 0) for side in formal[1:])
                answers[index, item] = self._expressions.identical(left, right)
        return answers[index, item]

    @cached_property
    def _key(self) -> Hashable:
        """All that decides which comparisons the claim makes. A user's constants may change between calls."""
        claim, function = self._claim, self._claim.function
        content = None if is_ours(function) else short_hash(DeepReach(function).text)
        return function, content, claim.factor, claim.from_step, tuple(claim.given.items())

    @cached_property
    def _sides(self) -> list[tuple[Comparison, Array, Array]]:
        """The comparisons with their two sides, as far as the claim runs on expressions."""
        graph, expressions = self._graph, self._expressions
        diagonal, solution, d = (_variables(expressions, graph.n, "node") for _ in range(3))
        a_ij = _variables(expressions, len(graph.arcs), "arc")
        a_ij = self._sign * abs(a_ij) if self._sign else a_ij
        run = _FormalRun(Batch.with_solution(graph, diagonal, a_ij, solution, d), self._steps)
        given = {name: expressions.variables(p.size(graph), 1) for name, p in self._claim.given.items()}
        sides = []
        with contextlib.suppress(LoopcheckError):
            for made in Claim.__call__(self._claim.at(given), run):
                sides.append((made, run.number(made.left).array, run.number(made.right).array))
        return sides
