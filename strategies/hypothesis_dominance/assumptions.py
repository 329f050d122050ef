"""The named classes of systems, each decided exactly."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from flint import fmpq

from hypothesis_dominance.elimination import Elimination, Singular
from hypothesis_dominance.system import System, Vector


def positive_diagonal(system: System) -> bool:
    """a_ii > 0 at every node."""
    return min(system.diagonal) > 0


def weakly_dominant(system: System) -> bool:
    """a_ii > 0 at every node, and ϱ_i ϱ_j < 1 on every edge."""
    return positive_diagonal(system) and all(system.ratios[i] * system.ratios[j] < 1 for i, j in system.edges)


def strictly_dominant(system: System) -> bool:
    """a_ii > 0 and ϱ_i < 1 at every node."""
    return positive_diagonal(system) and max(system.ratios) < 1


def diagonally_dominant(system: System) -> bool:
    """Strictly dominant at D = I, whatever the system's own D is."""
    return strictly_dominant(system.with_scaling(None))


def dominant_scaling(system: System) -> Vector | None:
    """A d > 0 under which A is strictly dominant, or None if there is none.

    With the comparison matrix ⟨A⟩, strict dominance is ⟨A⟩d > 0. Elimination preserves that inequality,
    so a pivot that is not positive rules every d out. Otherwise d = ⟨A⟩⁻¹ diag(A) serves.
    """
    if not positive_diagonal(system):
        return None
    if strictly_dominant(system):
        return system.d
    rows: list[dict[int, fmpq]] = [{} for _ in range(system.n)]
    for (i, j), value in system.entries.items():
        rows[i][j] = fmpq(abs(value.numerator) * (1 if i == j else -1), value.denominator)
    try:
        factors = Elimination(rows, usable=lambda pivot: bool(pivot > 0), diagonal_only=True)
    except Singular:
        return None
    return tuple(Fraction(int(v.p), int(v.q)) for v in factors.solve([row[i] for i, row in enumerate(rows)]))


def generalised_dominant(system: System) -> bool:
    """Strictly dominant under some positive D, which need not be the system's own."""
    return dominant_scaling(system) is not None


def symmetric(system: System) -> bool:
    """a_ij = a_ji."""
    return all(system.entry(j, i) == value for (i, j), value in system.entries.items())


def two_way(system: System) -> bool:
    """a_ij and a_ji are both non-zero on every edge."""
    return all((j, i) in system.entries for i, j in system.entries)


def _reaches_all(n: int, arcs: Iterable[tuple[int, int]]) -> bool:
    following: list[list[int]] = [[] for _ in range(n)]
    for i, j in arcs:
        following[i].append(j)
    seen, stack = {0}, [0]
    while stack:
        fresh = set(following[stack.pop()]) - seen
        seen |= fresh
        stack.extend(fresh)
    return len(seen) == n


def connected(system: System) -> bool:
    """The induced graph is connected, as the paper assumes throughout."""
    return _reaches_all(system.n, [*system.edges, *((j, i) for i, j in system.edges)])


def irreducible(system: System) -> bool:
    """The non-zero entries lead from every node to every other."""
    reverse = [(j, i) for i, j in system.entries]
    return _reaches_all(system.n, system.entries) and _reaches_all(system.n, reverse)


def m_matrix(system: System) -> bool:
    """Generalised dominant, with no positive entry off the diagonal."""
    return all(i == j or value < 0 for (i, j), value in system.entries.items()) and generalised_dominant(
        system
    )


def tree(system: System) -> bool:
    """The induced graph is connected and has no cycle."""
    return len(system.edges) == system.n - 1 and connected(system)


def loopy(system: System) -> bool:
    """The induced graph is connected and has a cycle."""
    return len(system.edges) >= system.n and connected(system)


ASSUMPTIONS: dict[str, Callable[[System], bool]] = {
    "weakly-dominant": weakly_dominant,
    "strictly-dominant": strictly_dominant,
    "diagonally-dominant": diagonally_dominant,
    "generalised-dominant": generalised_dominant,
    "positive-diagonal": positive_diagonal,
    "symmetric": symmetric,
    "two-way": two_way,
    "irreducible": irreducible,
    "m-matrix": m_matrix,
    "loopy": loopy,
    "tree": tree,
}
DOMINANCE = frozenset(
    {
        "weakly-dominant",
        "strictly-dominant",
        "diagonally-dominant",
        "generalised-dominant",
        "positive-diagonal",
    }
)


def normalised(assuming: Iterable[str]) -> tuple[str, ...]:
    """The names in a fixed order, with ``weakly-dominant`` added if no dominance class is named.

    >>> normalised(["symmetric"])
    ('weakly-dominant', 'symmetric')
    """
    names = {assuming} if isinstance(assuming, str) else set(assuming)
    if unknown := sorted(map(repr, names - ASSUMPTIONS.keys())):
        raise ValueError(f"unknown assumption {unknown[0]}; choose from {', '.join(ASSUMPTIONS)}")
    if not names & DOMINANCE:
        names.add("weakly-dominant")
    return tuple(name for name in ASSUMPTIONS if name in names)


def conflict(assuming: Iterable[str]) -> str | None:
    """Why no system can meet all these assumptions, or None if some can."""
    return "no graph is both a tree and loopy" if {"tree", "loopy"} <= set(assuming) else None
