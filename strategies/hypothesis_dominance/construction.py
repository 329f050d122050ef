"""From a layout and its bytes to a system that meets the assumptions. Every string of bytes gives one.

Style bytes choose tables for the whole matrix, so that it can be all negative or all near the boundary.
The bytes of each node and edge then choose from those tables. All zeros give [[2, −1], [−1, 2]].
"""

from collections.abc import Collection, Sequence
from fractions import Fraction
from math import lcm

from hypothesis_dominance import couplings
from hypothesis_dominance.choices import pick, shares
from hypothesis_dominance.diagonals import MARGINS, exceeding, loads, weak_diagonal
from hypothesis_dominance.graph import Edge
from hypothesis_dominance.layouts import Layout
from hypothesis_dominance.magnitudes import MODERATE, ONE, SMALL, UNIT, WIDE, table
from hypothesis_dominance.system import System

# The meaning of each byte of the style; those for the couplings follow.
_LEVELLED, _LEVEL, _SCALING, _HIDDEN, _MARGINS, _WISHES, _SOLUTION, _UNITS, _COUPLINGS = range(9)
STYLE_BYTES = _COUPLINGS + couplings.STYLE_BYTES
# The meaning of each byte of a node.
NODE_BYTES = 6
_D, _U, _MARGIN, _WISH, _X, _X_SIGN = range(NODE_BYTES)

_SCALINGS = shares((SMALL, 5), (UNIT, 6), (MODERATE, 3), (WIDE, 2))
_HIDDEN_SCALINGS = shares((SMALL, 4), (None, 4), (MODERATE, 5), (WIDE, 3))  # None: the system's own

_NO_WISH: tuple[Fraction | None, ...] = (None,)
_MILD = _NO_WISH * 8 + table("1 1 2 2 3 3/2 5/4 10/9")
_WILD = _NO_WISH * 6 + table("2 5 10 100 1000 1000000")
_WISH_TABLES = shares((_MILD, 7), (_NO_WISH, 6), (_WILD, 3))

_NEAR = [Fraction(1, 10**k) for k in (2, 3, 6, 10)]
_BELOW_ONE = (*table("1/2 1/3 2/3 1/4 3/4 1/10 9/10"), *(1 - e for e in _NEAR))
_AROUND_ONE = (*[ONE] * 4, *(level for below in _BELOW_ONE for level in (1 / below, below)))
_ANY_RATIOS = table("1 2 2 3 5 10 100 3/2 1/2 1/3 1/10")

_MIXED_SIGNS = (1, 1, 1, 1, 0, -1, -1, -1)
# The signs and sizes of x⋆, where None is d.
_SOLUTIONS = shares(
    ((_MIXED_SIGNS, SMALL), 5),
    (((1,), None), 3),
    (((1,), SMALL), 2),
    (((1, -1), None), 1),
    (((1, 0, 0, -1), MODERATE), 1),
    (((1,), WIDE), 1),
    ((_MIXED_SIGNS, WIDE), 3),
)
_UNIT_CHOICES = shares(("integers", 11), ("as built", 3), ("unit diagonal", 2))


def construct(layout: Layout, style: bytes, assuming: Collection[str]) -> System:
    """The system that these bytes stand for, under normalised assumptions.

    >>> pair = Layout([bytes(NODE_BYTES)] * 2, {(0, 1): bytes(couplings.EDGE_BYTES)})
    >>> construct(pair, bytes(STYLE_BYTES), ["weakly-dominant"])
    System.from_matrix([[2, -1], [-1, 2]], [1, 1])
    """
    nodes = layout.nodes
    own = "weakly-dominant" in assuming or "strictly-dominant" in assuming  # dominance under the system's D
    plain = "diagonally-dominant" in assuming
    free = not (own or plain or "generalised-dominant" in assuming or "m-matrix" in assuming)
    irreducible = "irreducible" in assuming
    levelled = len(nodes) > 1 and style[_LEVELLED] >= (160 if free else 200 if irreducible else 240)

    entries = couplings.couplings(layout, style[_COUPLINGS:], assuming, irreducible or levelled)
    d = _column(nodes, _D, pick(style[_SCALING], _SCALINGS))
    # The diagonal is built for the scaling u.
    hidden = None if own else pick(style[_HIDDEN], _HIDDEN_SCALINGS)
    u = d if hidden is None else _column(nodes, _U, hidden)
    if plain and (levelled or not own):
        u = [ONE] * len(nodes)
        d = u if own else d
    load = loads(entries, u)

    if levelled:  # R̄u = ρu with u > 0, so ρ is the spectral radius
        rho = pick(style[_LEVEL], _AROUND_ONE if free else _BELOW_ONE)
        diagonal = [value / rho for value in load]
    else:
        allowed = pick(style[_MARGINS], MARGINS)
        margins = [pick(node[_MARGIN], allowed) for node in nodes]
        if own:
            wanted = _NO_WISH if "strictly-dominant" in assuming else pick(style[_WISHES], _WISH_TABLES)
            floors = loads(entries, [ONE] * len(nodes)) if plain else [Fraction(0)] * len(nodes)
            wishes = [pick(node[_WISH], wanted) for node in nodes]
            diagonal = weak_diagonal(layout.edges, load, wishes, margins, floors)
        elif free and style[_WISHES] >= 112:
            ratios = _column(nodes, _WISH, _ANY_RATIOS)
            diagonal = [value / ratio or ONE for value, ratio in zip(load, ratios, strict=True)]
        else:
            diagonal = list(map(exceeding, load, margins))
    entries.update(((i, i), value) for i, value in enumerate(diagonal))

    signs, sizes = pick(style[_SOLUTION], _SOLUTIONS)
    size = d if sizes is None else _column(nodes, _X, sizes)
    x = [pick(node[_X_SIGN], signs) * value for node, value in zip(nodes, size, strict=True)]
    return System.from_solution(len(nodes), _in_units(entries, style[_UNITS], assuming), x, d)


def _column(nodes: Sequence[bytes], position: int, options: Sequence[Fraction]) -> list[Fraction]:
    return [pick(node[position], options) for node in nodes]


def _in_units(entries: dict[Edge, Fraction], byte: int, assuming: Collection[str]) -> dict[Edge, Fraction]:
    """The rows times positive numbers, which changes no ratio."""
    units = pick(byte, _UNIT_CHOICES)
    if units == "unit diagonal" and "symmetric" not in assuming:
        return {(i, j): value / entries[i, i] for (i, j), value in entries.items()}
    if units == "integers" and 1 < (common := lcm(*(v.denominator for v in entries.values()))) <= 12:
        return {arc: value * common for arc, value in entries.items()}
    return entries
