"""ρ and u in closed form on a one-way cycle, where Corollary 1 is a tie that no enclosure can confirm."""

import math
from fractions import Fraction

from hypothesis_dominance.system import System
from loopcheck.arithmetic import Rigorous, Value

MAX_NODES = 32


def ring_spectrum(system: System, arithmetic: Rigorous) -> tuple[Value, Value] | None:
    """ρ and u as exact roots if R̄ is one cycle through all nodes, and otherwise None.

    Row i of R̄u = ρu then has one term, r_i u_j = ρ u_i, and ρ^n is the product of all r_i.
    """
    following = {i: j for i, j in system.entries if i != j}
    if system.n > MAX_NODES or len(following) != system.n or len(system.entries) != 2 * system.n:
        return None
    entries = {i: abs(system.entries[i, j] / system.diagonal[i]) for i, j in following.items()}
    product, node, powers = math.prod(entries.values()), 0, {0: Fraction(1)}
    for _ in range(system.n - 1):
        powers[following[node]] = powers[node] * product / entries[node] ** system.n
        node = following[node]
    if len(powers) < system.n or following[node] != 0:
        return None
    radicands = [product, *(powers[i] for i in range(system.n))]
    roots = arithmetic.column(arithmetic.root(arithmetic.number(Fraction(r)), system.n) for r in radicands)
    return Value(arithmetic, roots[:1]), Value(arithmetic, roots[1:], "node")
