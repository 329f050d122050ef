"""A verdict says no more than was done, wherever it is shown."""

import re

import pytest

import made
from commandline import loopcheck
from loopcheck import below, verify
from loopcheck.records import caveats
from loopcheck.report.summary import summary_markdown
from specimens import conjecture

CLAIMS = """
from loopcheck import at_least, below, between, claim

@claim("weight", assuming=["symmetric", "nonnegative"], given={"w": between(0, "3/7")}, max_nodes=3, factor=2)
def weight(run, w):
    yield below(w, run.number("1/4"))
"""


def few_edges(**options):
    return conjecture(lambda run: below(run.sum(run.degree), 36), assuming=["any-matrix", "tree"], **options)


@pytest.mark.slow
@pytest.mark.parametrize("least", [None, 17])
def test_the_sizes_that_a_claim_states_are_searched(least):
    (record,) = verify(few_edges(min_nodes=least, max_nodes=20), seed=1, cases=300).claims
    assert record.verdict == "refuted" and record.tally.smallest.system.n >= 19


@pytest.mark.slow
def test_sizes_that_were_not_searched_are_named():
    (record,) = verify(few_edges(max_nodes=20), seed=1, cases=40, max_nodes=6).claims
    assert record.verdict == "no-counterexample"
    assert "Sizes not tested: 7 to 20 nodes." in caveats.of_claim(record)


@pytest.mark.parametrize(
    "sizes, most, said", [({2, 3}, 3, None), ({2, 4, 7}, 7, "3 and 5 to 6"), ({3}, 0, "2 and 4 or more")]
)
def test_gaps_in_the_sizes(sizes, most, said):
    record = made.holding(stated_from=2, stated_to=most)
    record.tally.sizes = sizes
    found = [caveat for caveat in caveats.of_claim(record) if caveat.startswith("Sizes")]
    assert found == [f"Sizes not tested: {said} nodes."] * bool(said)


@pytest.mark.slow
def test_a_report_gives_the_whole_statement_and_every_caveat_of_the_terminal(tmp_path):
    (tmp_path / "mine.py").write_text(CLAIMS)
    shown = loopcheck("verify", "--claims-file", "mine.py", "--units", 4, "--out", "run", cwd=tmp_path).stdout
    assert loopcheck("report", "run", cwd=tmp_path).returncode == 0
    pages = [(tmp_path / f"run/errata.{kind}").read_text() for kind in ("md", "html", "tex")]
    for page in (shown, *pages):
        words = re.sub(r"[\W_]+", "", page.replace(r"\allowbreak", ""))
        for part in (
            "3/7",
            "at most 3 nodes",
            "times 2",
            "added by default",
            "block-diagonal",
            "below its floors",
        ):
            assert re.sub(r"\W+", "", part) in words, part
    assert "up to 3 nodes" in pages[0]


def test_the_summarys_command_serves_in_another_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    surprise = made.refuted(expected="holds", source=str(tmp_path / "claims/mine.py"))
    summary = summary_markdown(made.run(1, surprise, folder=tmp_path / "night"))
    assert "replay night/witnesses/false-smallest.json --claims-file claims/mine.py" in summary
