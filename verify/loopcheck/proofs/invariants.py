"""The assumptions and inductive invariants of the z3 steps.

A step concludes one of these, and the next assumes the very same formula.
"""

import z3

from loopcheck.proofs import formulas as f
from loopcheck.proofs.formulas import Arc, Equation, Term

ZERO = z3.RealVal(0)


def holds(equation: Equation) -> Term:
    """The equation as a z3 formula."""
    return equation[0] == equation[1]


def weakly_dominant(arc: Arc) -> dict[str, Term]:
    """Definition 2 on one edge. Nothing is asked of the entries, so either may be zero."""
    return {
        "scales": z3.And(arc.d_i > 0, arc.d_j > 0),
        "ratios": z3.And(arc.r_i >= 0, arc.r_j >= 0),
        "dominance": arc.r_i * arc.r_j < 1,
    }


def edge_cases(arc: Arc) -> dict[str, Term]:
    """The kinds of edge that a step about an arc must leave possible."""
    return {
        "of a two-way edge": arc.a_ij * arc.a_ji != 0,
        "a_ij = 0": z3.And(arc.a_ij == 0, arc.a_ji != 0),
        "a_ji = 0": z3.And(arc.a_ji == 0, arc.a_ij != 0),
        "ϱ_i = 0": arc.r_i == 0,
        "ϱ_j = 0": arc.r_j == 0,
        "ϱ_i > 1": arc.r_i > 1,
        "ϱ_j > 1": arc.r_j > 1,
    }


def node_cases(r_i: Term) -> dict[str, Term]:
    """The kinds of row that a step about a node must leave possible."""
    return {"ϱ_i = 0": r_i == 0, "0 < ϱ_i < 1": z3.And(r_i > 0, r_i < 1), "ϱ_i > 1": r_i > 1}


def lemma_1(arc: Arc, a: Term) -> Term:
    """a_{i→j} > 0, and (10)."""
    return z3.And(a > 0, arc.r_i * a * arc.d_i >= f.coupling(arc))


def weight_bound(arc: Arc, weight: Term) -> Term:
    """Λ_{i→j} ≥ |a_ji| d_i (1 − ϱ_i ϱ_j) ≥ 0, and Λ_{i→j} = 0 exactly when a_ji = 0."""
    floor = f.leak(arc.back)
    return z3.And(weight >= floor, floor >= 0, (weight == 0) == (arc.a_ji == 0))


def weight_sum(a_ii: Term, a: Term, couplings: Term, weights: Term) -> Term:
    """S and W are both positive, or both zero with a_ii untouched by the neighbours so far."""
    return z3.Or(z3.And(couplings > 0, weights > 0), z3.And(couplings == 0, weights == 0, a == a_ii))


def key_inequality(arc: Arc, a: Term, weight: Term, weights: Term) -> Term:
    """(19) times ϱ_i |a_ji|."""
    return arc.r_i * a * weight >= f.magnitude(arc.a_ji) * (f.leak(arc) + weights)


def product_sum(products: Term, couplings: Term, norm: Term) -> Term:
    """|X| ≤ S ‖x⋆‖_d, and S ≥ 0."""
    return z3.And(f.magnitude(products) <= couplings * norm, couplings >= 0)


def error_bound(passed: Term, weight: Term, gain: Term, norm: Term) -> Term:
    """The paper's |β| ≤ η ‖x⋆‖_d, times Λ: |a_ji e_{i→j} / a_{i→j}| ≤ Λ_{i→j} η_{i→j} ‖x⋆‖_d, with η ≥ 0."""
    return z3.And(f.magnitude(passed) <= weight * gain * norm, gain >= 0)


def error_sum(passed: Term, weights: Term, gains: Term, norm: Term) -> Term:
    """|F| ≤ H ‖x⋆‖_d, with W, H ≥ 0, and H = 0 if W = 0."""
    return z3.And(
        f.magnitude(passed) <= gains * norm, weights >= 0, gains >= 0, z3.Implies(weights == 0, gains == 0)
    )
