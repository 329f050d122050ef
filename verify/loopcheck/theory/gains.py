"""Loop gains: the largest geometric mean of ϱ around cycles, or around closed walks that do not turn back."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from loopcheck.arithmetic import Balls, Fractions, Rigorous
from loopcheck.solver.topology import Topology
from loopcheck.theory.mean_cycle import TOLERANCE, Unfinished, best_cycle

MAX_CYCLES = 10_000
MAX_EXACT_ARCS = 200
#: Bounds the length of all products in the exact proof that a walk is the best.
MAX_EXACT_BITS = 3_000_000
MAX_LITERAL_NODES = 64
MAX_BASIS_NODES = 5_000
_MAX_LOOPS, _MAX_LOOPS_IF_LARGE = 24, 8  # independent loops, beyond which cycles are not listed
_MAX_BASIS_CYCLE = 32  # nodes
_LOG_BITS = 128
_SLACK = 1 + Fraction(4 * TOLERANCE, 2**_LOG_BITS)


@dataclass(frozen=True)
class Mean:
    """The geometric mean of ϱ around a closed walk, with its nodes listed once per visit; 0 for no walk."""

    walk: tuple[int, ...]
    product: Fraction

    @staticmethod
    def around(walk: Sequence[int], ratios: Sequence[Fraction]) -> "Mean":
        """The mean of these ratios on this walk."""
        return Mean(tuple(walk), math.prod((ratios[i] for i in walk), start=Fraction(bool(walk))))

    @property
    def length(self) -> int:
        """The degree of the root."""
        return len(self.walk) or 1

    def __lt__(self, other: "Mean") -> bool:
        return self.product**other.length < other.product**self.length

    def __float__(self) -> float:
        logarithm = math.log(self.product.numerator or 1) - math.log(self.product.denominator)
        return math.exp(logarithm / self.length) if self.product else 0.0

    def element(self, arithmetic: Rigorous) -> Any:
        """The mean in a rigorous arithmetic."""
        return arithmetic.apply(lambda: arithmetic.root(arithmetic.number(self.product), self.length))


@dataclass(frozen=True)
class Gain:
    """A largest mean. It is at least ``best``, and at most ``ceiling`` times ``slack``.

    ``attained`` tries to prove, in exact rationals, that it is ``best`` itself.
    """

    best: Mean
    ceiling: Mean
    slack: Fraction
    attained: Callable[[], bool]

    def __float__(self) -> float:
        return float(self.best)

    def element(self, arithmetic: Rigorous) -> Any:
        """The gain in a rigorous arithmetic, as an exact root where that arithmetic keeps rationals."""
        best = self.best.element(arithmetic)
        if arithmetic.cap != 0 and self.attained():
            return best
        ceiling = self.ceiling.element(arithmetic)
        return arithmetic.apply(lambda: arithmetic.either(best, ceiling * arithmetic.number(self.slack)))


@functools.lru_cache(maxsize=256)
def cycles(graph: Topology) -> tuple[tuple[int, ...], ...] | None:
    """One cycle for each set of nodes that some cycle has, or None if there are too many to list."""
    import networkx as nx

    loops = len(graph.edges) - graph.n + 1
    if loops > (_MAX_LOOPS if graph.n <= MAX_LITERAL_NODES else _MAX_LOOPS_IF_LARGE):
        return None
    found = list(itertools.islice(nx.simple_cycles(graph.to_networkx()), MAX_CYCLES + 1))
    return tuple({frozenset(c): tuple(c) for c in found}.values()) if len(found) <= MAX_CYCLES else None


def cycle_gain(graph: Topology, ratios: Sequence[Fraction], checker: Rigorous | None = None) -> Gain:
    """λ⋆ of equation (23) over cycles, which visit no node twice.

    Where the cycles are too many to list, it lies between the best of a cycle basis and λ_NB.
    """
    listed = cycles(graph)
    if listed is not None:
        best = _best_of(listed, ratios)
        return Gain(best, best, Fraction(1), lambda: True)
    import networkx as nx

    walks = walk_gain(graph, ratios, checker)
    if len(set(walks.best.walk)) == len(walks.best.walk):
        return walks
    basis = nx.cycle_basis(graph.to_networkx()) if graph.n <= MAX_BASIS_NODES else []
    short = [cycle for cycle in basis if len(cycle) <= _MAX_BASIS_CYCLE]
    return Gain(_best_of(short, ratios), walks.ceiling, walks.slack, lambda: False)


def _best_of(walks: Sequence[Sequence[int]], ratios: Sequence[Fraction]) -> Mean:
    by_length = {0: Mean.around((), ratios)}
    for mean in (Mean.around(walk, ratios) for walk in walks):
        if mean.length not in by_length or by_length[mean.length].product < mean.product:
            by_length[mean.length] = mean
    return max(by_length.values())


def walk_gain(graph: Topology, ratios: Sequence[Fraction], checker: Rigorous | None = None) -> Gain:
    """λ_NB: over closed walks that never turn back.

    If the search runs out of work, it is placed between the best found and the largest √(ϱ_i ϱ_j).
    As for the other gains, logarithms are mpmath's if the ``checker`` is ``Fractions``, and else FLINT's.
    """
    if graph.n <= MAX_LITERAL_NODES:
        return _walk_gain(graph, ratios, [None], isinstance(checker, Fractions))
    return _large_walk_gain(graph, tuple(ratios), isinstance(checker, Fractions))


@functools.lru_cache(maxsize=2)  # all three gains of a large graph start from this one
def _large_walk_gain(graph: Topology, ratios: tuple[Fraction, ...], in_mpmath: bool) -> Gain:
    if not len(graph.core_arcs):
        nothing = Mean.around((), ratios)
        return Gain(nothing, nothing, Fraction(1), lambda: True)
    try:
        return _walk_gain(graph, ratios, [None], in_mpmath)
    except Unfinished as search:
        best = Mean.around(graph.senders[search.cycle[::-1]].tolist(), ratios)
        return Gain(best, _best_of(graph.edges, ratios), Fraction(1), lambda: False)


def literal_gain(graph: Topology, ratios: Sequence[Fraction], checker: Rigorous | None = None) -> Gain:
    """λ⋆ with Definition 3 word for word: a closed walk may repeat nodes, and turn back where it starts.

    On a large graph it is only placed between λ_NB and the largest √(ϱ_i ϱ_j), which no closed walk exceeds.
    """
    if not len(graph.core_arcs):
        return walk_gain(graph, ratios, checker)
    if graph.n <= MAX_LITERAL_NODES:
        return _walk_gain(graph, ratios, range(graph.n), isinstance(checker, Fractions))
    best = walk_gain(graph, ratios, checker).best
    return Gain(best, _best_of(graph.edges, ratios), Fraction(1), lambda: False)


def _walk_gain(
    graph: Topology, ratios: Sequence[Fraction], turns: Sequence[int | None], in_mpmath: bool
) -> Gain:
    logs = _scaled_logs([ratio or Fraction(1) for ratio in ratios], in_mpmath)
    senders = graph.senders.tolist()
    weights = [logs[i] for i in senders]
    found = [
        [senders[a] for a in reversed(best_cycle(_steps(graph, ratios, turn), weights))] for turn in turns
    ]
    walk = max(filter(None, found), key=lambda w: sum(logs[i] for i in w) // len(w), default=[])
    best = Mean.around(walk, ratios)

    @functools.cache
    def attained() -> bool:
        bits = best.length * sum(r.numerator.bit_length() + r.denominator.bit_length() for r in ratios)
        if (
            not walk or len(senders) > MAX_EXACT_ARCS or bits * len(senders) * len(turns) > MAX_EXACT_BITS
        ):  # no closed walk beats the best edge
            return not walk or not best < _best_of(graph.edges, ratios)
        factors = [ratio**best.length / best.product for ratio in ratios]
        return all(
            _no_cycle_grows(_steps(graph, ratios, turn), [factors[i] for i in senders]) for turn in turns
        )

    return Gain(best, best, _SLACK, attained)


def _scaled_logs(ratios: Sequence[Fraction], in_mpmath: bool) -> list[int]:
    """2^128 log ϱ, each to within 2."""
    if not in_mpmath:
        balls = Balls(_LOG_BITS + 64)
        logs = balls.apply(lambda: [balls.number(ratio).log() for ratio in ratios])
        # Code in another thread may have lowered FLINT's precision meanwhile.
        if all(log.rad() <= 2.0**-_LOG_BITS for log in logs):
            parts = (log.mid().man_exp() for log in logs)
            shifts = [(int(mantissa), int(exponent) + _LOG_BITS) for mantissa, exponent in parts]
            return [mantissa << shift if shift >= 0 else mantissa >> -shift for mantissa, shift in shifts]
    intervals = Fractions(precision=_LOG_BITS + 64)  # the spare bits cover the last place, which may be wrong
    logs = [intervals.context.log(intervals.ball(ratio).inner) for ratio in ratios]
    return [int(intervals.context.ldexp(log, _LOG_BITS).a) for log in logs]


def _steps(graph: Topology, ratios: Sequence[Fraction], turn: int | None) -> dict[int, Sequence[int]]:
    """For each arc that leaves a node with ϱ > 0, the arcs that may come before it."""
    feeders, inboxes = graph.feeders.members, graph.inboxes.members
    return {a: inboxes[i] if i == turn else feeders[a] for a, (i, _) in enumerate(graph.arcs) if ratios[i]}


def _no_cycle_grows(steps: dict[int, Sequence[int]], factors: Sequence[Fraction]) -> bool:
    """Bellman–Ford with products: the best products settle if and only if no cycle multiplies to over 1."""
    best = dict.fromkeys(steps, Fraction(1))
    for _ in range(len(steps) + 1):
        settled = True
        for a, before in steps.items():
            reached = factors[a] * max((best[b] for b in before if b in best), default=0)
            if reached > best[a]:
                best[a], settled = reached, False
        if settled:
            return True
    return False
