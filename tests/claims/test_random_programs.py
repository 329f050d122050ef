"""Random programs in the claim language mean what they do in NumPy, in every arithmetic and in scripts."""

import contextlib
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from conftest import EFFORT
from loopcheck import System, at_most, certify, claim
from loopcheck.arithmetic import Floats, Fractions
from loopcheck.claims import Run
from loopcheck.claims.ball_run import BallRun
from loopcheck.claims.certify import LADDER
from loopcheck.errors import TooCostly
from loopcheck.report.replay import replay_script
from loopcheck.solver.topology import Topology

mp = mpmath.mp.clone()
mp.dps = 120
NEAR = mp.mpf(10) ** -25  # a triple eigenvalue keeps only a third of the digits


class Unfit(Exception):
    """An operation meets a pole or a jump, where rounding would decide."""


def away_from_zero(x):
    if np.min(np.abs(x)) < 1e-3:
        raise Unfit
    return x


def eigenvalues(M):
    return mp.eig(mp.matrix(M.tolist()), left=False, right=False) if len(M) > 1 else [M[0, 0]]


def symmetric_eigenvalues(M):
    return np.array(sorted(mp.re(value) for value in eigenvalues(M)))


def det(M):
    minors = (np.delete(M[1:], j, axis=1) for j in range(len(M)))
    return sum((-1) ** j * M[0, j] * det(minor) for j, minor in enumerate(minors)) if len(M) else 1


def inverse(M):
    away_from_zero(det(M))
    return np.array((mp.matrix(M.tolist()) ** -1).tolist())


#: The kind of result, the expression in a claim, and the same in NumPy if that differs. M and N are square
#: matrices, u and v vectors, s and t numbers; i and j are indices, p is a permutation, and keep is a mask.
OPERATIONS = [
    *((kind, text, None) for kind, texts in {
        "M": "M + N; M - s; s * M; M * N; M @ N; M.T; -M; abs(M); M ** 2; M[p]; M[:, p]; M[::-1]; 1 - M",
        "u": "u + v; u * v; s - u; M @ u; u @ M; M[i]; M[:, j]; u[p]; u[::-1]; abs(u); u ** 3",
        "s": "s + t; s * t; s - t; u @ v; M[i, j]; M[-1, 0]; u[i]; u[keep] @ M[keep] @ v",
    }.items() for text in texts.split("; ")),
    ("M", "M / N", "M / away_from_zero(N)"),
    ("M", "M.inverse", "inverse(M)"),
    ("M", "M.power(3)", "np.linalg.matrix_power(M, 3)"),
    ("M", "M.lower + run.diag(u)", "np.tril(M, -1) + np.diag(u)"),
    ("M", "M.upper + run.I", "np.triu(M, 1) + np.eye(len(M), dtype=int)"),
    ("M", "run.maximum(M, N)", "np.maximum(M, N)"),
    ("M", "run.where(M < s, N, t)", "np.where(away_from_zero(M - s) < 0, N, t)"),
    ("M", "run.variant(A=M + 0).A", "away_from_zero(M)"),
    ("u", "M.diagonal", "np.diag(M)"),
    ("u", "M.row_sums", "M.sum(axis=1)"),
    ("u", "u / v", "u / away_from_zero(v)"),
    ("u", "run.minimum(u, s)", "np.minimum(u, s)"),
    ("u", "run.sqrt(abs(u))", "np.abs(u) ** 0.5"),
    ("u", "run.where((u > s) | (v <= t), u, v)",
     "np.where((away_from_zero(u - s) > 0) | (away_from_zero(v - t) <= 0), u, v)"),
    ("u", "(M + M.T).eigenvalues", "symmetric_eigenvalues(M + M.T)"),
    ("u", "M.spectrum[0]", "symmetric_eigenvalues(M)"),
    ("s", "M[keep, j] @ M[i, keep]", None),
    ("s", "M.det", "det(M)"),
    ("s", "M[keep][:, keep].det", "det(M[keep][:, keep])"),
    ("s", "M.trace", "np.trace(M)"),
    ("s", "M.norm(1)", "np.abs(M).sum(axis=0).max()"),
    ("s", "M.norm('inf')", "np.abs(M).sum(axis=1).max()"),
    ("s", "M.norm(2)", "abs(symmetric_eigenvalues(M.T @ M)[-1]) ** 0.5"),
    ("s", "M.spectral_radius", "max(map(abs, eigenvalues(M)))"),
    ("s", "M.schur(1).trace", "np.trace(M[1:, 1:] - np.outer(M[1:, 0], M[0, 1:]) / away_from_zero(M[0, 0]))"),
    ("s", "run.matrix([[M, N], [N.T, -M]]).norm(1)", "abs(np.block([[M, N], [N.T, -M]])).sum(axis=0).max()"),
    ("s", "run.sum(M)", "M.sum()"),
    ("s", "run.prod(u)", "u.prod()"),
    ("s", "run.max(u, s)", "max(*u, s)"),
    ("s", "run.min(M)", "M.min()"),
    ("s", "run.sqrt((u - v) @ (u - v))", "((u - v) @ (u - v)) ** 0.5"),
]  # fmt: skip
TWINS = {"M": "N", "u": "v", "s": "t"}


class Program:
    """A system of small whole numbers, and some assignments. ``expected`` has NumPy's value for each."""

    def __init__(self, seed, operations=OPERATIONS):
        rng = random.Random(seed)
        n = rng.choice([2, 3, 3, 4])
        rows = [[rng.randint(-3, 3) or int(j == i + 1) for j in range(n)] for i in range(n)]
        self.system = System.from_matrix(rows, d=[rng.randint(1, 4) for _ in rows])
        keep = rng.sample([True, False, *(rng.random() < 0.5 for _ in range(n - 2))], n)
        self.indices = {
            "i": rng.randrange(n),
            "j": rng.randrange(-n, 0),
            "p": rng.sample(range(n), n),
            "keep": keep,
        }
        self.lines, self.expected = [], []
        A, d = (np.vectorize(mp.mpf)(np.array(given, dtype=float)) for given in (rows, self.system.d))
        names = self._start(A, d)
        while len(self.lines) < 8:
            kind, ours, numpys = rng.choice(operations)
            try:
                value = eval(numpys or ours, globals() | names)
            except Unfit:
                continue
            if np.max(np.abs(value)) < 1e6:
                names[TWINS[kind]], names[kind] = names[kind], value
                self.lines.append((kind, ours))
                self.expected.append(np.ravel(value))

    def _start(self, A, d):
        return self.indices | {"M": A, "N": A.T / 3 + 1, "u": d, "v": A[0], "s": A[0, 1] / 7, "t": d[0]}

    def values(self, run):
        names = self._start(run.A, run.d) | {"run": run}
        for kind, text in self.lines:
            names[TWINS[kind]], names[kind] = names[kind], eval(text, names)
            yield names[kind]

    def ball_run(self):
        system, graph = self.system, Topology.of(self.system.n, self.system.edges)
        parts = system.diagonal, [system.entry(*arc) for arc in graph.arcs], system.d, system.d
        return BallRun.of_floats(graph, *(np.array(part, dtype=float)[:, None] for part in parts))

    def enclosures(self):
        """For each arithmetic and each line, the ends of every item. Only balls may give None for one."""
        for arithmetic in (*LADDER[:3], Fractions(2**11, 512)):
            found = self.values(Run.of(self.system, arithmetic))
            yield arithmetic.name, ([arithmetic.bounds(x) for x in value.array.flat] for value in found)
        lines = [[None] * len(line) for line in self.expected]
        with contextlib.suppress(TooCostly):
            for index, value in enumerate(self.values(self.ball_run())):
                lines[index] = list(map(ends_of_ball, value.array.ravel().tolist()))
        yield "float balls", lines

    def disagreements(self):
        for name, lines in self.enclosures():
            for line, found, expected in zip(self.lines, lines, self.expected, strict=True):
                for ends, true in zip(found, expected, strict=True):
                    low, high = (
                        mp.mpf(end.numerator) / end.denominator for end in ends or (Fraction(0),) * 2
                    )
                    if not (low - NEAR <= true <= high + NEAR if ends else name.endswith("balls")):
                        yield name, line, ends, true


def ends_of_ball(ball):
    return (
        (Fraction(ball.real) - Fraction(ball.imag), Fraction(ball.real) + Fraction(ball.imag))
        if np.isfinite(ball)
        else None
    )


@pytest.mark.parametrize("seed", range(round(40 * EFFORT)))
def test_every_arithmetic_encloses_what_numpy_computes(seed):
    program = Program(seed)
    with np.errstate(all="ignore"):
        assert list(program.disagreements()) == [], program.lines
        for found, expected in zip(
            program.values(Run.of(program.system, Floats())), program.expected, strict=True
        ):
            assert found.array.ravel() == pytest.approx(expected.astype(float), rel=1e-2, abs=1e-2), (
                program.lines
            )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(round(10 * EFFORT)))
def test_a_script_confirms_what_numpy_computes(seed):
    program = Program(seed)
    total = Fraction(round(float(program.expected[-1].sum()) * 1000), 1000)
    for sign in (1, -1):

        @claim("random", assuming="any-matrix")
        def beyond(run, sign=sign):
            *_, last = program.values(run)
            yield at_most(sign * run.sum(last), sign * total - Fraction(1, 10))

        outcome = certify(beyond, program.system)
        assert outcome.status == "refuted", program.lines
        assert replay_script("random", beyond.assuming, program.system, outcome.violation), program.lines


def test_an_operation_with_another_meaning_is_noticed():
    indices_for_a_mask = [("s", "run.sum(u[keep])", "u[list(map(int, keep))].sum()")]
    assert {name for name, *_ in Program(1, indices_for_a_mask).disagreements()} >= {
        "float balls",
        LADDER[0].name,
    }


def test_a_column_of_four_balls_is_negated_rightly():
    program = Program(205)
    column = program.ball_run().A[:, 0]
    assert column.array.strides[0] == 64
    assert (-column).array.ravel().tolist() == [-row[0] for row in program.system.matrix]
