"""Scripts for claims with matrices, parameters, hypotheses and variants."""

import ast
import re
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

from hypothesis_dominance import System
from loopcheck.claims import at_least, at_most, below, between, certify, claim, equal, schedules
from loopcheck.report.replay import NoScript, replay_script
from replaying import execute, with_rows


def system_of(rows, x=None):
    system = System.from_matrix([row.split() for row in rows.split(";")])
    return System.from_solution(system.n, system.entries, x or [1] * system.n)


def scripted(function, system, assuming=("any-matrix",), given=None, values=None):
    made = claim("mine", assuming=assuming, given=given)(function)
    outcome = certify(made, system, given=values)
    assert outcome.status == "refuted", outcome.reason
    script = replay_script("mine", made.assuming, system, outcome.violation)
    nodes = list(ast.walk(ast.parse(script)))
    assert {n.module for n in nodes if isinstance(n, ast.ImportFrom)} <= sys.stdlib_module_names
    assert not any(isinstance(n, ast.Constant) and isinstance(n.value, float) for n in nodes)
    return script, outcome.violation


def jacobi(run):
    return run.I - run.diag(run.A.diagonal).inverse @ run.A


def sor(run, omega=1):
    return run.I - (run.diag(run.A.diagonal) / omega + run.A.lower).inverse @ run.A


def variances_below(run):
    for k in run.steps:
        yield at_most(run.variance(k), run.A.inverse.diagonal, k=k)


def precisions_positive(run):
    for k in run.steps:
        yield below(0, run.a_node(k), k=k)


def beats_jacobi(run):
    error = run.b / run.diagonal - run.solution
    for k in run.steps:
        error = jacobi(run) @ error
        yield at_most(run.max(abs(run.error(k))), run.max(abs(error)), k=k)


def beats_gauss_seidel(run):
    yield at_most(run.rate, sor(run).spectral_radius)


def geometric_error(run):
    slack = run.at_sender(2 * run.diagonal - abs(run.A).row_sums)
    gamma = run.max(1 / (1 + slack / (abs(run.a_ij) * run.at_sender(run.degree))))
    for k in run.steps:
        yield at_most(abs(run.error(k)), gamma**k * run.max(abs(run.b)), k=k)


def jacobi_implies_gauss_seidel(run):
    run.assume(jacobi(run).spectral_radius < 1)
    yield below(sor(run).spectral_radius, 1)


def row_ratios(run):
    return abs(run.A).row_sums / run.diagonal - 1


def triples(run):
    run.assume(run.prod(row_ratios(run)) < 1)
    yield below(0, abs(run.A.det))


def pairs(run):
    products = run.at_sender(row_ratios(run)) * run.at_receiver(row_ratios(run))
    run.assume((products <= 1).all() & ((products < 1).any() | (run.min(row_ratios(run)) ** 2 < 1)))
    yield below(0, abs(run.A.det))


def weak_rows(run):
    run.assume(row_ratios(run) <= 1)
    yield below(0, abs(run.A.det))


def definite(run):
    yield below(0, run.A.eigenvalues)


def stable(run):
    yield below(0, run.A.spectrum[0])


def radius_below_one(run):
    yield below(jacobi(run).spectral_radius, 1)


SDD = ["symmetric", "diagonally-dominant"]
K4 = "4 -1 -1 -1; -1 4 -1 -1; -1 -1 4 -1; -1 -1 -1 4"
#: Each false statement with its classes, a witness, and a matrix on the same graph on which it holds.
FALSE = {
    variances_below: (["symmetric", "walk-summable"], "3 1 1; 1 3 1; 1 1 3", "3 -1 -1; -1 3 -1; -1 -1 3"),
    precisions_positive: (["positive-definite"], "5 3 3; 3 5 3; 3 3 5", "9 3 3; 3 9 3; 3 3 9"),
    beats_jacobi: (SDD, "3 1 -1; 1 2 0; -1 0 20", "3 -1 -1; -1 2 0; -1 0 2"),
    beats_gauss_seidel: (SDD, K4, "4 -1 -1 -1; -1 4 -.001 -.001; -1 -.001 4 -.001; -1 -.001 -.001 4"),
    geometric_error: (SDD, ".2 -.09 -.09; -.09 .2 -.09; -.09 -.09 .2", "20 -9 -9; -9 20 -9; -9 -9 20"),
    jacobi_implies_gauss_seidel: (["positive-diagonal"], "1 2 -2; 1 1 1; 2 2 1", "9 2 -2; 1 9 1; 2 2 9"),
    triples: (["positive-diagonal"], "1 -1 -1; -1 2 0; -1 0 2", "1 -1 -1; -1 3 0; -1 0 2"),
    pairs: (["positive-diagonal", "irreducible"], "1 -1 -1; -1 2 0; -1 0 2", "1 -1 -1; -1 3 0; -1 0 2"),
    weak_rows: (["positive-diagonal", "irreducible"], "1 -1; -1 1", "2 -1; -1 1"),
    definite: (["any-matrix", "symmetric"], "1 -1; -1 1", "2 -1; -1 1"),
    stable: (["any-matrix"], "0 1; -2 0", "1 1; -2 0"),
    radius_below_one: (["nonzero-diagonal"], "-1 1 0; 0 1 1; 1 0 1", "-2 1 0; 0 1 1; 1 0 1"),
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("function", FALSE, ids=lambda function: function.__name__)
def test_a_script_stands_and_fails_on_a_harmless_system(function):
    assuming, witness, harmless = FALSE[function]
    script, violation = scripted(function, system_of(witness), assuming)
    assert execute(script).returncode == 0 and script.count("\n") < 200
    assert ("SCALING" in script, "SOLUTION" in script) == (
        "d" in violation["reads"],
        "b" in violation["reads"],
    )
    done = execute(with_rows(script, harmless.split(";")))
    assert done.returncode == 1 and re.search(
        "does not stand: it is false that left [<>]=? right", done.stderr
    )


def test_a_script_reads_like_its_claim_and_checks_the_hypothesis():
    script, _ = scripted(jacobi_implies_gauss_seidel, system_of(FALSE[jacobi_implies_gauss_seidel][1]))
    assert (
        "spectral_radius(each(sub, identity(3), product(inverse(t1), A)))" in script and "lower(A)" in script
    )
    assert "the comparison applies" in execute(with_rows(script, ["1 2 2", "2 1 2", "2 2 1"])).stderr


def test_a_script_names_its_parameters_and_checks_their_ranges():
    def sor_converges(run, omega, shift):
        yield below(sor(run.variant(A=run.A + run.diag(shift)), omega).spectral_radius, 1)

    given = {"omega": between(0, 3), "shift": between(0, np.inf, per="node")}
    values = {"omega": 2, "shift": [1, "1/2"]}
    script, _ = scripted(sor_converges, system_of("2 1; 1 2"), ["positive-definite"], given, values)
    assert "left side is at least 1, and the right side is 1" in execute(script).stdout
    changes = {
        "left >= right": ("'omega': \"2\"", "'omega': \"3/2\""),
        "omega is in its range": ("'omega': \"2\"", "'omega': \"3\""),
        "shift is in its range": ('["1/2"]', '["0"]'),
    }
    for complaint, change in changes.items():
        assert complaint in execute(script.replace(*change)).stderr


def cover(run):
    couplings = run.A.lower + run.A.upper
    return run.variant(A=run.matrix([[run.A - couplings, couplings], [couplings, run.A - couplings]]))


def scaled(run):
    root = run.diag(1 / run.sqrt(run.diagonal))
    return root @ run.A @ root


ROWS = "4 -1 2 -1; -2 5 -1 0; 1 -1 6 -2; 2 0 3 7"
QUANTITIES = {
    "parts": lambda run, **_: run.sum(run.A[1:, :2].T @ run.A.upper[[0, 2, 3]] * 3) + run.A.trace,
    "schur": lambda run, **_: run.A.schur(2).det + run.A.schur(1)[2, 1],
    "norms": lambda run, **_: run.A.norm(1) + run.A.inverse.norm("inf") + run.A.norm(2) + run.max(-run.A),
    "vectors": lambda run, **_: run.b @ run.A.power(-2) @ run.solution,
    "radius": lambda run, **_: run.A.spectral_radius + sor(run).spectral_radius,
    "eigenvalues": lambda run, **_: run.sum((run.A + run.A.T).eigenvalues * run.b),
    "spectrum": lambda run, **_: run.sum(run.A.spectrum[0] * run.b + run.A.spectrum[1] * run.solution),
    "roots": lambda run, **_: scaled(run).spectral_radius + scaled(run).inverse[0, 1] + scaled(run).det,
    "roots' spectra": lambda run, **_: (
        (scaled(run) + scaled(run).T).eigenvalues[1] + scaled(run).spectrum[1][2]
    ),
    "untaken branch": lambda run, **_: run.where(
        run.A.det > 0, 2, (inverse := (0 * run.A).inverse[0, 0]) * inverse
    ),
    "damping": lambda run, w, **_: run.sum(run.variant(damping=w, start_b=0).error(3)),
    "starts": lambda run, v, **_: run.sum(run.variant(start_a=v, start_b=run.b).estimate(2)),
    "sequential": lambda run, w, **_: run.sum(run.variant(schedule="sequential", damping=w).estimate(3)),
    "schedule": lambda run, s, w, **_: run.sum(run.variant(schedule=s, damping=w).b_message(4)),
    "its gains": lambda run, s, **_: run.max(run.variant(schedule=s).theorem1_bound(2)),
    "another system": lambda run, w, **_: run.sum(run.variant(A=run.A.T + w * run.I, b=1).error(2)),
    "its classes": lambda run, **_: run.where(
        (other := run.variant(A=abs(run.A) + run.I)).irreducible & other.generalised_dominant, other.rho, 9
    ),
    "another graph": lambda run, **_: run.sum(cover(run).a_message(2)) + cover(run).variance(3)[5],
}
GIVEN = {"w": between(0, 1), "v": between(1, 9, per="arc"), "s": schedules(period=2)}
VALUES = {"w": "1/3", "v": [2, 3, 4, 5, 6] * 2, "s": [0, 1, 2, 1, 0] * 2 + [2, 0, 1, 1, 1] * 2}


@pytest.mark.slow
@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("name", QUANTITIES)
def test_a_script_agrees_with_loopcheck_and_errs_on_the_safe_side(name, side):
    def false(run, **given):
        value = QUANTITIES[name](run, **given)
        yield at_least(value, 10**6) if side else at_most(value, -(10**6))

    script, violation = scripted(false, system_of(ROWS, [1, 2, -3, 1]), given=GIVEN, values=VALUES)
    lower, upper = (Fraction(violation["right" if side else "left"][end]) for end in ("lower", "upper"))
    shown = Fraction(execute(f"{script}print({'right' if side else 'left'})").stdout.split()[-1])
    assert float(shown) == pytest.approx(float(lower), rel=1e-4)
    assert shown >= lower if side else shown <= upper


def test_an_entry_of_a_matrix_is_found_again():
    def inverse_symmetric(run):
        yield equal(run.A.inverse[:2], run.A.inverse.T[:2])

    script, violation = scripted(inverse_symmetric, system_of("1 1 0; 1 2 1; 0 0 1"))
    assert violation["where"]["entry"][1] == 3 and execute(script).returncode == 0


def test_b_of_a_singular_system_needs_no_solution():
    def small(run):
        yield at_most(abs(run.b_node(1)), 0)

    script, _ = scripted(small, System.from_matrix([[1, -1], [-1, 1]], [1, 2]))
    assert 'RIGHT_SIDE = "1 2"' in script and "solution" not in script


def test_a_quantity_that_no_script_has_is_named():
    def false(run):
        yield at_most(run.variant(A=run.A + run.I).cycle_gain, -1)

    with pytest.raises(NoScript, match=r"run\.cycle_gain of a derived system"):
        scripted(false, system_of(ROWS))


@pytest.mark.slow
def test_the_scripts_spectra_enclose_numpys_on_small_integer_matrices():
    """Such matrices are often singular or defective, or have eigenvalues that tie."""

    def everything(run):
        yield at_most(run.A.spectral_radius + (run.A + run.A.T).eigenvalues[0] + sum(run.A.spectrum)[0], -99)

    library = {}
    exec(scripted(everything, system_of(ROWS))[0], library)
    random, exact = np.random.default_rng(1), 0
    for n in [1, 2, 3, 4, 5] * 12:
        integers = random.integers(-1, 2, (n, n))
        M = [[Fraction(int(x), 3) for x in row] for row in integers]
        S = library["each"](library["add"], M, library["transpose"](M))
        values = sorted(np.linalg.eigvals(integers / 3), key=lambda z: (round(z.real, 3), z.imag))
        pairs = [(library["spectral_radius"](M), max(map(abs, values)))]
        for k, (z, x) in enumerate(
            zip(values, np.linalg.eigvalsh((integers + integers.T) / 3), strict=True), 1
        ):
            pairs += [(library["real_part"](k, M), z.real), (library["imaginary_part"](k, M), z.imag)]
            pairs.append((library["eigenvalue"](k, S), x))
        for (low, high), value in pairs:
            assert low - 1e-3 <= value <= high + 1e-3 and 0 <= high - low < 1e-12, integers
            exact += low == high
    assert exact > 150


def momentum(run):
    run.assume(run.limit.positive)
    B = run.limit.error_matrix
    identity = B.power(0)
    both = run.matrix([[B + identity / 2, -identity / 2], [identity, 0 * identity]])
    yield at_most(both.spectral_radius, B.spectral_radius)


@pytest.mark.slow
@pytest.mark.parametrize(
    "function, sides",
    [
        (momentum, (0.896345, 0.381966)),
        (lambda run: at_most(run.limit.a_message, 2), ((3 + 5**0.5) / 2, 2)),
        (lambda run: at_most(run.limit.variance, "0.4"), (5**-0.5, 0.4)),
        (lambda run: at_most(run.variant(damping="1/2").limit.estimate, "0.9"), (1, 0.9)),
        (lambda run: at_most(run.variant(A=run.A - run.I / 2).limit.a_message, 1), (2, 1)),
        (lambda run: below(1, 0, when=~run.variant(A=run.A - 3 * run.I / 2).limit.positive), (1, 0)),
    ],
)
def test_a_script_confirms_a_violation_in_the_limit(function, sides):
    script, _ = scripted(function, system_of("3 -1 -1; -1 3 -1; -1 -1 3"))
    printed = subprocess.run(
        [sys.executable, "-I", "-"], input=script, capture_output=True, text=True, check=True
    )
    found = re.findall(r"\d[\d./]*\d|\d", printed.stdout.splitlines()[0])
    assert [float(Fraction(number)) for number in found] == pytest.approx(sides, abs=1e-6)
