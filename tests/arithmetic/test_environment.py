"""Bounds stay true when other code changes how floats round, or FLINT's precision."""

import contextlib
import ctypes
import platform
import threading
from fractions import Fraction

import numpy as np
import pytest
from flint import ctx

import loopcheck
from hypothesis_dominance import System
from loopcheck.arithmetic import Balls, Value
from loopcheck.arithmetic.ball_matrices import FloatBalls
from loopcheck.errors import TooCostly
from loopcheck.solver.sparse import find_scaling
from loopcheck.theory.enclosures import Enclosure, outward
from loopcheck.theory.facts import Facts

#: Bits of the control register of SSE.
MODES = {"flush": 0x8000, "read as zero": 0x40, "both": 0x8040, "down": 0x2000, "up": 0x4000, "chop": 0x6000}
A, B = np.array([[4, -1, -1], [-2, 5, 1], [-1, -1, 3]]) * 1e-301, np.array([1, 2, 3]) * 1e-301


@pytest.fixture(params=MODES)
def altered(request):
    """Makes a context in which floats are in another mode."""
    if (platform.machine(), platform.libc_ver()[0]) != ("x86_64", "glibc"):
        pytest.skip("the mode is set through glibc on x86-64")
    libm = ctypes.CDLL("libm.so.6")

    @contextlib.contextmanager
    def context():
        state = (ctypes.c_uint32 * 8)()
        libm.fegetenv(state)
        libm.fesetenv((ctypes.c_uint32 * 8)(*state[:7], state[7] | MODES[request.param]))
        try:
            yield
        finally:
            libm.fesetenv(state)

    return context


def test_solve_gives_no_bound(altered):
    with altered():
        result, scaling = loopcheck.solve(A, B), find_scaling(A)
    assert result.converged and result.error_bound is None and scaling is None
    assert loopcheck.solve(A, B).error_bound < 1e-8


def test_nor_if_the_mode_changes_as_it_runs(altered):
    with contextlib.ExitStack() as stack:
        result = loopcheck.solve(A, B, callback=lambda _: stack.enter_context(altered()))
    assert result.error_bound is None


def test_float_balls_refuse_to_work(altered):
    tiny = Value.of(FloatBalls(), [Fraction(3, 10**308)])
    for operation in (lambda: tiny - tiny, lambda: tiny * tiny, lambda: tiny < tiny, tiny.sqrt, tiny.sum):
        with altered(), pytest.raises(TooCostly, match="prove nothing"):
            operation()


def test_floats_for_json_still_enclose(altered):
    tiny = Fraction(1, 10**310)
    with altered():
        ends = outward(Enclosure(tiny, tiny))
    assert Fraction(ends["lower"]) <= tiny <= Fraction(ends["upper"])


@pytest.mark.slow
@pytest.mark.parametrize("altered", ["both"], indirect=True)
def test_a_run_goes_on_with_exact_cases_alone(altered):
    with altered():
        tally = loopcheck.verify("theorem-1", seed=1, cases=20, workers=0, replay=False).claims[0].tally
    assert tally.enclosed == 0 and tally.certified >= 20


def test_threads_do_not_change_each_others_precision():
    before, inside, done, seen = ctx.prec, threading.Event(), threading.Event(), []

    def intrude():
        inside.set()
        done.wait()

    other = threading.Thread(target=Balls(20).apply, args=(intrude,))

    def work():
        other.start()
        inside.wait(0.1)
        seen.append(ctx.prec)

    Balls(300).apply(work)
    done.set()
    other.join()
    after, ctx.prec = ctx.prec, before
    assert (seen, after) == ([300], before)


def test_a_gain_is_enclosed_though_other_code_lowers_the_precision(monkeypatch):
    rows = [[-int(i // 3 == j // 3 or {i, j} == {2, 3}) for j in range(6)] for i in range(6)]
    for i, diagonal in enumerate([3999, 3999, 6000, 6000, 4000, 4000]):
        rows[i][i] = Fraction(diagonal, 1000)
    apply = Balls.apply
    monkeypatch.setattr(Balls, "apply", lambda _, *arguments: apply(Balls(4), *arguments))
    for order in (rows, [row[::-1] for row in rows[::-1]]):
        assert Facts(System.from_matrix(order)).walk_gain.best.product > Fraction(1, 8)
