"""The induced graph, as index arrays over nodes and arcs."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from loopcheck.arithmetic import Arithmetic, Condition, Groups, Value
from loopcheck.arithmetic.base import Indices, indices
from loopcheck.errors import ClaimError, TooCostly, UnequalLengths

Edges = tuple[tuple[int, int], ...]
MAX_ARC_PAIRS = 3_000_000


class Topology:
    """An undirected graph. Each edge gives two arcs i→j, numbered in sorted order.

    >>> Topology(3, ((0, 1), (1, 2))).arcs
    [(0, 1), (1, 0), (1, 2), (2, 1)]
    """

    def __init__(self, n: int, edges: Edges) -> None:
        self.n, self.edges = n, edges
        self.arcs = sorted([*edges, *((j, i) for i, j in edges)])
        self.position = {arc: index for index, arc in enumerate(self.arcs)}
        self.senders = indices(i for i, _ in self.arcs)
        self.receivers = indices(j for _, j in self.arcs)
        self.reverse = indices(self.position[j, i] for i, j in self.arcs)

    @staticmethod
    def of(n: int, edges: Iterable[tuple[int, int]]) -> Topology:
        """A topology, shared with recent equal ones so that what it caches is reused."""
        return _shared(n, tuple(sorted({(min(edge), max(edge)) for edge in edges})))

    @functools.cached_property
    def inboxes(self) -> Groups:
        """For each node i, the arcs v→i."""
        members: list[list[int]] = [[] for _ in range(self.n)]
        for index, (_, j) in enumerate(self.arcs):
            members[j].append(index)
        return Groups(members, len(self.arcs))

    @property
    def degrees(self) -> Indices:
        """For each node, the number of its neighbours."""
        return self.inboxes.counts

    def degree(self, arithmetic: Arithmetic) -> Value:
        """The number of neighbours, as a value per node in ``arithmetic``."""
        return Value.of(arithmetic, map(Fraction, self.degrees.tolist()), "node")

    @functools.cached_property
    def feeders(self) -> Groups:
        """For each arc i→j, the arcs v→i with v ≠ j."""
        if (pairs := int((self.inboxes.counts**2).sum())) > MAX_ARC_PAIRS:
            raise TooCostly(f"the graph has {pairs:,} pairs of adjacent arcs; the limit is {MAX_ARC_PAIRS:,}")
        inbox, back = self.inboxes.members, self.reverse.tolist()
        members = [[v for v in inbox[i] if v != back[index]] for index, (i, _) in enumerate(self.arcs)]
        return Groups(members, len(self.arcs))

    @functools.cached_property
    def core_arcs(self) -> Indices:
        """The arcs that lie on a closed walk that never turns back."""
        alive = np.ones(len(self.arcs), dtype=bool)
        while True:
            degree = np.bincount(self.senders[alive], minlength=self.n)
            kept = alive & (degree[self.senders] > 1) & (degree[self.receivers] > 1)
            if kept.sum() == alive.sum():
                return np.flatnonzero(kept)
            alive = kept

    @functools.cached_property
    def diameter(self) -> int:
        """The largest distance between two nodes that are joined by a path."""
        import networkx as nx

        graph = self.to_networkx()
        parts = (graph.subgraph(nodes).copy() for nodes in nx.connected_components(graph) if len(nodes) > 1)
        return max((int(nx.diameter(part, usebounds=True)) for part in parts), default=0)

    def to_networkx(self) -> Any:
        """The same graph in NetworkX."""
        import networkx as nx

        graph = nx.empty_graph(self.n)
        graph.add_edges_from(self.edges)
        return graph

    def at_sender(self, values: Value) -> Value:
        """For each arc i→j, the value at node i."""
        return self._per("node", values).take(self.senders, "arc")

    def at_receiver(self, values: Value) -> Value:
        """For each arc i→j, the value at node j."""
        return self._per("node", values).take(self.receivers, "arc")

    def reversed(self, values: Value) -> Value:
        """For each arc i→j, the value on j→i."""
        return self._per("arc", values).take(self.reverse, "arc")

    def sum_incoming(self, values: Value) -> Value:
        """For each node i, the sum over the arcs v→i."""
        return self._per("arc", values).sums(self.inboxes, "node")

    def sum_feeding(self, values: Value) -> Value:
        """For each arc i→j, the sum over the arcs v→i with v ≠ j."""
        return self._per("arc", values).sums(self.feeders, "arc")

    def max_incoming(self, values: Value) -> Value:
        """For each node i, the largest over the arcs v→i; 0 if there are none."""
        values = self._per("arc", values)
        if not self.arcs:
            return values.like(0).take(np.arange(self.n), "node")
        inboxes, reached = self.inboxes, self.degrees[:, None] > 0
        starts = inboxes.counts.cumsum() - inboxes.counts
        picks = (starts + np.minimum(rank, inboxes.counts - 1) for rank in range(inboxes.counts.max()))
        largest = functools.reduce(Value.maximum, (values.take(inboxes.flat[p], "node") for p in picks))
        return largest if reached.all() else largest.where(Condition(reached, reached, "node"), 0)

    def _per(self, axis: str, values: Value) -> Value:
        if not isinstance(values, Value):
            raise ClaimError(f"expected a value per {axis}; write a constant as run.number(...)")
        if values.axis not in (axis, None):
            raise ClaimError(f"expected a value per {axis}, but got one per {values.axis}")
        count = self.n if axis == "node" else len(self.arcs)
        if values.axis and values.size != count:
            raise UnequalLengths(
                f"expected a value for each of the {count} {axis}s, not {values.size}; slice last"
            )
        return values


_shared = functools.lru_cache(maxsize=256)(Topology)
