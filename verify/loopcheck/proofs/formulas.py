"""The paper's formulas at one node, for sympy expressions, z3 terms and fractions alike.

A sum over neighbours is built one term at a time, so a property that holds for the empty sum and survives one
more term holds at every degree. Over a set of neighbours v of node i, the sums are

    S = Σ |a_iv| d_v       W = Σ Λ_{v→i}       H = Σ Λ_{v→i} η_{v→i}
    X = Σ a_iv x⋆_v        F = Σ a_iv e_{v→i} / a_{v→i}
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import z3

Term: TypeAlias = Any
Equation: TypeAlias = tuple[Term, Term]


class Pair(NamedTuple):
    """A message (a_{i→j}, b_{i→j}), or the values (a_i, b_i) of a node."""

    a: Term
    b: Term


class Arc(NamedTuple):
    """The data of the arc i→j: both entries, both scales, and the ratios ϱ_i and ϱ_j."""

    a_ij: Term
    a_ji: Term
    d_i: Term
    d_j: Term
    r_i: Term
    r_j: Term

    @classmethod
    def unknown(cls, variables: Callable[[str], tuple[Term, ...]]) -> "Arc":
        """An arbitrary arc."""
        return cls(*variables("a_ij a_ji d_i d_j r_i r_j"))

    @property
    def back(self) -> "Arc":
        """The arc j→i."""
        return Arc(self.a_ji, self.a_ij, self.d_j, self.d_i, self.r_j, self.r_i)


def magnitude(x: Term) -> Term:
    """|x|."""
    return z3.If(x >= 0, x, -x) if z3.is_expr(x) else abs(x)


def quotient(top: Term, bottom: Term) -> Term:
    """top / bottom, with 0/0 = 0. Any other division by zero remains an error. Not for sympy."""
    if z3.is_expr(bottom):
        return z3.If(z3.And(top == 0, bottom == 0), 0, top / bottom)
    return top if top == bottom == 0 else top / bottom


def absorb(node: Pair, arc: Arc, incoming: Pair) -> Pair:
    """(4) and (5): the values of node i after the term for the message j→i."""
    return Pair(node.a - arc.a_ji * arc.a_ij / incoming.a, node.b - arc.a_ij * incoming.b / incoming.a)


def estimate(node: Pair) -> Term:
    """(6): x_i = b_i / a_i."""
    return node.b / node.a


def send(node: Pair, arc: Arc, incoming: Pair) -> Pair:
    """(7) and (8): the message i→j, from the values of node i and the last message j→i."""
    return Pair(node.a + arc.a_ji * arc.a_ij / incoming.a, node.b + arc.a_ij * incoming.b / incoming.a)


def coupling(arc: Arc) -> Term:
    """|a_ij| d_j, the term of j in (9)."""
    return magnitude(arc.a_ij) * arc.d_j


def leak(arc: Arc) -> Term:
    """|a_ij| d_j (1 − ϱ_i ϱ_j), the first term in the denominator of (14)."""
    return coupling(arc) * (1 - arc.r_i * arc.r_j)


def weight(arc: Arc, a: Term) -> Term:
    """(13): Λ_{i→j}, where a = a_{i→j}."""
    return magnitude(arc.a_ji) * arc.d_i - arc.a_ji * arc.a_ij * arc.d_j * arc.r_j / a


def gain(arc: Arc, weights: Term, gains: Term) -> Term:
    """(14): η_{i→j}, from the sums W and H over N_i∖j."""
    return quotient(arc.r_i * gains, leak(arc) + weights)


def sharp_start(arc: Arc, couplings: Term) -> Term:
    """The smaller start value ϱ_i S / (|a_ij| d_j (1 − ϱ_i ϱ_j) + S), with S over N_i∖j."""
    return quotient(arc.r_i * couplings, leak(arc) + couplings)


def bound(r_i: Term, weights: Term, gains: Term) -> Term:
    """The factor of ‖x⋆‖_d in (12), from the sums W and H over N_i."""
    return r_i * quotient(gains, weights)


def message_error(arc: Arc, message: Pair, x_i: Term, x_j: Term) -> Term:
    """e_{i→j} = b_{i→j} − a_{i→j} x⋆_i − a_ij x⋆_j."""
    return message.b - message.a * x_i - arc.a_ij * x_j


def passed_error(arc: Arc, a: Term, error: Term) -> Term:
    """a_ji e_{i→j} / a_{i→j}, the term that the arc i→j adds to F at node j."""
    return arc.a_ji * error / a
