"""Enclosures of roots hold the root, and exist just where the radicand is proved to be at least 0."""

from fractions import Fraction

import pytest

from hypothesis_dominance import System
from loopcheck import at_least, at_most, certify, claim
from loopcheck.arithmetic import Exact, Fractions, Value
from loopcheck.report.replay import replay_script
from replaying import execute

#: Its cycle gain and the limits of its a-messages are irrational.
LOOP = System.from_matrix([[7, -1, -2], [-2, 5, 1], [-1, -1, 3]], [1, 2, 3])


@pytest.mark.parametrize("precision", [53, 512, 4096])
@pytest.mark.parametrize("degree", [2, 3, 7])
def test_the_second_arithmetic_encloses_roots_near_1(degree, precision):
    arithmetic = Fractions(precision=precision)
    for x in (1 + sign * Fraction(1, 2**k) for k in range(5, 200, 5) for sign in (1, -1)):
        lower, upper = arithmetic.bounds(arithmetic.root(x, degree))
        assert lower**degree <= x <= upper**degree and upper - lower < Fraction(2) ** (8 - precision)


def decided(comparison):
    """The claim and its outcome, for a comparison of a vector that is 0 but only known to be near it."""

    @claim("mine", assuming=["diagonally-dominant"])
    def made(run):
        yield comparison(run, run.solution + run.cycle_gain - run.cycle_gain - run.solution)

    return made, certify(made, LOOP)


def test_the_error_at_the_limit_is_small_in_the_2_norm():
    def small(run, _):
        x, y = run.limit.estimate, run.solution
        return at_most(run.sqrt((x - y) @ (x - y)), "1e-6")

    assert decided(small)[1].status == "holds"


NORMS = {
    "product": lambda run, e: run.sqrt(e @ e),
    "written twice": lambda run, e: run.sqrt((e - e[0]) @ (e - e[0])),
    "powers": lambda run, e: run.sqrt(run.sum(e**2 + e**4)),
    "weighted mean": lambda run, e: run.sqrt(run.sum(run.diagonal * e**2) / run.n),
    "irrational weight": lambda run, e: run.sqrt(run.sqrt(run.number(2)) * (e @ e)),
    "entries": lambda run, e: run.sqrt(e[0] * e[0] + e[1] ** 2),
    "size": lambda run, e: run.sqrt(run.max(abs(e))),
    "positive part": lambda run, e: run.sqrt(run.maximum(e[0], 0)),
    "root of a root": lambda run, e: run.sqrt(run.sqrt(e @ e)),
    "frobenius": lambda run, e: run.sqrt(run.sum(run.diag(e) ** 2)),
    "spectral": lambda run, e: run.matrix([[e[0], e[1]], [e[2], e[0]]]).norm(2),
    "guarded": lambda run, e: run.where(e[0] > 1, run.sqrt(e[0] - 1) * run.sqrt(e[0] - 1), 0),
}


@pytest.mark.parametrize("name", NORMS)
def test_a_root_of_squares_around_0_is_small(name):
    assert decided(lambda run, e: at_most(NORMS[name](run, e), "1e-6"))[1].status == "holds"


@pytest.mark.slow
@pytest.mark.parametrize("name", NORMS)
def test_both_proofs_and_the_script_refute_that_it_is_large(name):
    made, outcome = decided(lambda run, e: at_least(NORMS[name](run, e), "1e-3"))
    assert outcome.status == "refuted"
    assert execute(replay_script("mine", made.assuming, LOOP, outcome.violation)).returncode == 0


@pytest.mark.slow
def test_a_script_takes_the_root_of_the_long_fractions_that_the_limit_gives():
    made, outcome = decided(lambda run, _: at_least(run.sqrt(run.sum(run.limit.estimate**2)), 100))
    assert execute(replay_script("mine", made.assuming, LOOP, outcome.violation)).returncode == 0


RADICANDS = {
    "error": lambda e: e[0],
    "cube": lambda e: e[0] ** 3,
    "two errors": lambda e: e[0] * e[1],
    "negated": lambda e: -(e @ e),
    "negative factor": lambda e: -2 * (e @ e),
    "negative divisor": lambda e: (e @ e) / -2,
    "difference of squares": lambda e: e[0] ** 2 - e[1] ** 2,
    "just below": lambda e: e @ e - Fraction(1, 10**5000),
    "two differences": lambda e: (e - Fraction(1, 10**5000)) @ (e + Fraction(1, 10**5000)),
}


@pytest.mark.parametrize("name", RADICANDS)
def test_a_root_of_what_may_be_negative_decides_nothing(name):
    assert decided(lambda run, e: at_most(run.sqrt(RADICANDS[name](e)), 1))[1].status == "undecided"


@pytest.mark.parametrize("arithmetic", [Exact(), Fractions()], ids=lambda arithmetic: arithmetic.name)
def test_two_numbers_with_one_enclosure_make_no_square(arithmetic):
    x, y = (
        Value(arithmetic, arithmetic.column([arithmetic.between(-Fraction(1), Fraction(1))])) for _ in "xy"
    )
    lower, upper = arithmetic.bounds((x * x).sqrt().array.item())
    assert lower == 0 and upper >= 1
    assert arithmetic.bounds((x * y).sqrt().array.item()) is None
    assert arithmetic.bounds(((x - 0) * (y - 0)).sqrt().array.item()) is None


def test_a_script_takes_no_root_of_a_negative_number():
    made, outcome = decided(lambda run, e: at_least(run.sqrt(run.solution[0]), 5))
    script = replay_script("mine", made.assuming, LOOP, outcome.violation)
    assert "a radicand is at least 0" in execute(script.replace('SOLUTION = "', 'SOLUTION = "-')).stderr
