"""The induction is on paper, so walk through it on real systems.

The formulas under proof must be the product's Algorithm 1, and every hypothesis of the steps of Lemma 1 and
Theorem 1 must be true of the numbers that a run produces. A step that assumed too much would show here.
"""

from fractions import Fraction
from functools import cache

import pytest
import z3

import loopcheck
from hypothesis_dominance import System
from loopcheck.proofs import formulas as f
from loopcheck.proofs.catalogue import STEPS
from loopcheck.proofs.formulas import Arc, Pair

STEP_COUNT = 3
SYSTEMS = {
    "one-way path, ϱ = 0 and 0/0": ([[1, "-1/2", 0], [0, 1, "-1/2"], [0, 0, 1]], [1, 1, 1], [1, 1, 1]),
    "ϱ above 1": ([[1, "-1/10", 0], ["-1/100", 1, "-1/10"], [0, -2, 1]], [3, -1, 2], [1, 1, 1]),
    "loops, mixed signs, scaled": (
        [[9, 2, -1, 1], [-1, 5, 1, 0], [3, 0, 8, -2], [1, 0, 1, 7]],
        [1, -4, 2, 5],
        [2, 3, 2, 1],
    ),
}


@cache
def formulas_of(id, name):
    (part,) = (obligation for obligation in STEPS[id].obligations() if obligation.name == name)
    return {**part.given, "conclusion": part.shows}


def check(id, name, **values):
    point = [(z3.Real(unknown), z3.RealVal(str(value))) for unknown, value in values.items()]
    for label, formula in formulas_of(id, name).items():
        assert z3.is_true(z3.simplify(z3.substitute(formula, *point))), (id, label, values)


@pytest.mark.parametrize("name", SYSTEMS)
def test_each_hypothesis_is_met_along_a_run(name):
    rows, solution, scales = SYSTEMS[name]
    A = [list(map(Fraction, row)) for row in rows]
    x, d, nodes = list(map(Fraction, solution)), list(map(Fraction, scales)), range(len(A))
    b = [sum(A[i][j] * x[j] for j in nodes) for i in nodes]
    near = [[j for j in nodes if j != i and (A[i][j] or A[j][i])] for i in nodes]
    r = [sum(abs(A[i][j]) * d[j] for j in near[i]) / (A[i][i] * d[i]) for i in nodes]
    arcs = {(i, j): Arc(A[i][j], A[j][i], d[i], d[j], r[i], r[j]) for i in nodes for j in near[i]}
    norm = max(abs(x[i]) / d[i] for i in nodes)

    messages = {(i, j): Pair(A[i][i], b[i]) for i, j in arcs}
    gains = {(i, j): r[i] for i, j in arcs}
    for (i, j), arc in arcs.items():
        others = [v for v in near[i] if v != j]
        known = arc._asdict() | {
            "a_ii": A[i][i],
            "norm": norm,
            "S": sum(f.coupling(arcs[i, v]) for v in others),
            "X": sum(A[i][v] * x[v] for v in others),
            "e": f.message_error(arc, messages[i, j], x[i], x[j]),
            "Lambda": f.weight(arc, A[i][i]),
        }
        for id in ("lemma-1-start", "theorem-1-start", "sharp-start"):
            check(id, "step 0", **known)

    def gather(i, neighbours):
        node, sums = Pair(A[i][i], b[i]), dict.fromkeys("SWHF", Fraction(0))
        for v in neighbours:
            arc, incoming = arcs[i, v], messages[v, i]
            weight = f.weight(arc.back, incoming.a)
            passed = f.passed_error(arc.back, incoming.a, f.message_error(arc.back, incoming, x[v], x[i]))
            known = arc._asdict() | sums | {"Lambda": weight, "a_ii": A[i][i], "norm": norm}
            check("weight-sum", "one more neighbour", **known, a=node.a, a_in=incoming.a)
            check("theorem-1-sum", "one more neighbour", **known, passed=passed, eta=gains[v, i])
            terms = {"S": f.coupling(arc), "W": weight, "H": weight * gains[v, i], "F": passed}
            node, sums = f.absorb(node, arc, incoming), {key: sums[key] + terms[key] for key in sums}
        return node, sums

    for expected in loopcheck.iterates(System.from_matrix(A, b), STEP_COUNT):
        new_messages, new_gains = {}, {}
        for i in nodes:
            node, sums = gather(i, near[i])
            assert f.estimate(node) == expected[i]
            row = {"a_ii": A[i][i], "d_i": d[i], "r_i": r[i], "norm": norm}
            for id in ("lemma-1-node", "theorem-1-conclusion"):
                check(id, "step k", **row, **sums, a=node.a, e=expected[i] - x[i])
            for j in near[i]:
                arc = arcs[i, j]
                message = new_messages[i, j] = f.send(node, arc, messages[j, i])
                _, sums = gather(i, [v for v in near[i] if v != j])
                new_gains[i, j] = f.gain(arc, sums["W"], sums["H"])
                known = arc._asdict() | row | sums | {"a": message.a, "Lambda": f.weight(arc, message.a)}
                for id in ("lemma-1-step", "theorem-1-step"):
                    check(id, "step k", **known, e=f.message_error(arc, message, x[i], x[j]))
        messages, gains = new_messages, new_gains
