"""The families of connected graphs, each as a spanning tree plus one chord per independent loop."""

from collections.abc import Callable, Sequence
from itertools import cycle, islice
from math import isqrt
from typing import NamedTuple

from hypothesis_dominance.choices import pick, shares
from hypothesis_dominance.graph import Edge


class Shape(NamedTuple):
    """The choices that fix one graph of a family."""

    n: int
    loops: int
    proportions: bytes  # three bytes, for the sizes of the family's parts
    parents: Sequence[int]  # a byte per node
    chords: Sequence[int]  # two bytes per chord; reused in turn if there are more chords


class Family(NamedTuple):
    """``loops(n)`` lists the loop counts possible on n nodes, ascending.

    ``edges(shape)`` lists an edge from each of the nodes 1 … n − 1 to an earlier one, and then the chords.
    """

    name: str
    loops: Callable[[int], Sequence[int]]
    edges: Callable[[Shape], list[Edge]]


def most_loops(n: int) -> int:
    """(n − 1)(n − 2)/2, the loops of the complete graph.

    >>> most_loops(4)
    3
    """
    return (n - 1) * (n - 2) // 2


def _path(n: int) -> list[Edge]:
    return [(j - 1, j) for j in range(1, n)]


def _branches(shape: Shape, start: int, core: int) -> list[Edge]:
    """Each node from ``start`` on hangs from an earlier node among the first ``core``."""
    return [(pick(shape.parents[j], range(min(j, core))), j) for j in range(start, shape.n)]


def _with_chords(shape: Shape, tree: list[Edge], core: int) -> list[Edge]:
    """The tree, and then chords among the first ``core`` nodes."""
    taken = set(tree)
    free = [(i, j) for j in range(core) for i in range(j) if (i, j) not in taken]
    return tree + [free.pop(word * len(free) >> 16) for word in islice(cycle(shape.chords), shape.loops)]


def _any(shape: Shape) -> list[Edge]:
    """Parents come from all earlier nodes, which gives shallow trees, or from the last few, for deep ones."""
    window = pick(shape.proportions[0], (shape.n, shape.n, shape.n, shape.n, 3, 2, 1))
    tree = [(pick(shape.parents[j], range(max(j - window, 0), j)), j) for j in range(1, shape.n)]
    return _with_chords(shape, tree, shape.n)


def _hub(shape: Shape) -> list[Edge]:
    return _with_chords(shape, _branches(shape, 1, 1), shape.n)


def _leafy(shape: Shape) -> list[Edge]:
    cores = [size for size in range(1, 2 * shape.n // 3 + 1) if most_loops(size) >= shape.loops]
    core = pick(shape.proportions[0], cores)
    return _with_chords(shape, _branches(shape, 1, core), core)


def _cycle(shape: Shape) -> list[Edge]:
    return [*_path(shape.n), (0, shape.n - 1)]


def _two_cycles(shape: Shape) -> list[Edge]:
    """A path with a cycle closed at each end; the nodes left over hang from it in trees."""
    first = pick(shape.proportions[0], range(3, shape.n - 2))
    second = pick(shape.proportions[1], range(3, shape.n - first + 1))
    length = pick(shape.proportions[2], range(first + second, shape.n + 1))
    return [*_path(length), *_branches(shape, length, shape.n), (0, first - 1), (length - second, length - 1)]


def _grid_widths(n: int) -> dict[int, int]:
    """The width of each rectangle of n nodes, by its number of cells."""
    return {(w - 1) * (n // w - 1): w for w in range(2, isqrt(n) + 1) if n % w == 0}


def _grid(shape: Shape) -> list[Edge]:
    width = _grid_widths(shape.n)[shape.loops]
    comb = [(j - 1 if j < width else j - width, j) for j in range(1, shape.n)]
    return comb + [(j - 1, j) for j in range(width, shape.n) if j % width]


CONNECTED = Family("connected graph", lambda n: range(most_loops(n) + 1), _any)
HUB = Family("graph with a hub", lambda n: range(most_loops(n) + 1) if n >= 4 else (), _hub)
LEAFY = Family("leafy graph", lambda n: range(most_loops(2 * n // 3) + 1) if n >= 3 else (), _leafy)
CYCLE = Family("cycle", lambda n: (1,) if n >= 3 else (), _cycle)
TWO_CYCLES = Family("graph with two separate cycles", lambda n: (2,) if n >= 6 else (), _two_cycles)
GRID = Family("grid", lambda n: sorted(_grid_widths(n)), _grid)
COMPLETE = Family("complete graph", lambda n: (most_loops(n),), _any)

MIXTURE = shares((CONNECTED, 12), (CYCLE, 3), (HUB, 3), (LEAFY, 3), (TWO_CYCLES, 7), (GRID, 3), (COMPLETE, 1))
