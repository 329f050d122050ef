"""No suggestion is hollow, and no candidate takes the time of the others."""

import types

import pytest

from loopcheck import at_most, below, repair
from loopcheck.records.run import ClaimRecord
from loopcheck.search.repair import searches
from loopcheck.search.repair.trivial import why_trivial
from specimens import conjecture

CLASS = ["diagonally-dominant", "m-matrix", "symmetric", "loopy"]


def first_steps(run):
    yield below(run.rho, 1)
    for k in (1, 2, 3):
        yield at_most(run.error_norm(k), run.solution_norm / 1000, k=k)


@pytest.mark.slow
def test_no_start_is_suggested_after_the_last_step():
    result = repair(conjecture(first_steps, assuming=CLASS, max_nodes=3), seed=1, budget=600)
    assert result.verdict == "refuted" and result.holds_from_step is None
    assert "It fails from step" in str(result)


def test_a_suggestion_under_which_the_failing_comparison_is_never_made_is_marked():
    def statement(run):
        yield at_most(0, run.diagonal)
        yield at_most(run.diagonal, 1, when=run.min(run.a_ij) < 0)

    failed = ["run.diagonal", "1"]
    assert "no longer applies" in why_trivial(conjecture(statement, assuming="nonnegative"), 1, failed)
    assert why_trivial(conjecture(statement, assuming="symmetric"), 1, failed) is None


@pytest.mark.slow
def test_a_candidate_that_never_ends_leaves_time_for_the_rest(monkeypatch):
    clock, full = types.SimpleNamespace(now=0), searches.Searches.full

    def endless_with_more_assumptions(self, claim, title):
        if len(claim.assuming) == 1:
            return full(self, claim, title)
        while not self.must_stop():
            clock.now += 1
        return ClaimRecord(claim.id, "holds"), False

    monkeypatch.setattr(searches, "time", types.SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(searches.Searches, "full", endless_with_more_assumptions)
    few_edges = conjecture(
        lambda run: at_most(run.sum(run.degree), 2 * run.n - 2), assuming="any-matrix", max_nodes=4
    )
    result = repair(few_edges, seed=1, budget=100)
    assert (result.holds_to_nodes, result.stopped) == (2, "budget")
    assert "Not tried: with tree" in str(result)
