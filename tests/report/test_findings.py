"""What the errata say, against values that were computed outside loopcheck."""

import copy
import dataclasses
import re

import numpy as np
import pytest

from hypothesis_dominance import System
from hypothesis_dominance.assumptions import weakly_dominant
from loopcheck.claims import Run, certify, paper_claims
from loopcheck.report.errata import errata
from loopcheck.report.evidence import Evidence
from loopcheck.report.findings import arguments
from loopcheck.report.forms.markdown import markdown
from loopcheck.search import Witness
from loopcheck.solver import gallery


@pytest.fixture(scope="module")
def text(paper_report):
    return (paper_report / "errata.md").read_text(encoding="utf-8")


def section(text, anchor):
    return text.partition(f'<a id="{anchor}">')[2].partition("<a id=")[0]


def written(run, *records):
    return markdown(errata(Evidence(dataclasses.replace(run, claims=list(records)), {})))


@pytest.mark.parametrize(
    ("anchor", "expected"),
    [
        ("claim-theorem-2", ["0.0192957", "0.0144225", "0.03873", "0.07006", "0.2520", r"0.01581 \gt"]),
        ("claim-theorem-2", [r"1000^{-4} \cdot 4^{-4}", r"3 \to 4 \to 3", "Two readings"]),
        ("claim-corollary-2", ["0.0192957", "0.0144225", "0.01581"]),
        ("claim-corollary-1-reducible", [r"\rho = 0`", "x_{1}^{(1)} = 3/4", "`1/4`"]),
        ("claim-theorem-1-positivity", [r"\Lambda_{1 \to 2}", "a_{21} = 0"]),
        ("claim-eta-monotone", ["= 0.11`", r"\frac{156}{799}"]),
        ("claim-remark-2-inclusion", ["= 3/2`"]),
        ("theorem-2-limit", [r"\lambda_\star = 1/4", r"1,\ 1/4,\ 1/2,\ 1,\ 1/4,\ 1/2", "is $`1/2`"]),
        ("corollary-2-minimum", ["0.924483", "0.47885", "0.74226", r"\varrho_1 \varrho_3 = 1"]),
        ("remark-3", ["0.728676", "0.712098"]),
        ("example-1", ["**1.00255**", "d_3 = 0.985", "**0.938578**", "| 0.953508 |", "**0.855642**"]),
        ("example-2", ["| 0.974936 |", "| 0.972198 |", "**0.883250**"]),
        ("example-3", ["reconstruction", "no refutation", "Jacobi"]),
        ("example-4", ["reconstruction", "all 1000 nodes", "Jacobi"]),
    ],
)
def test_the_numbers(text, anchor, expected):
    assert [item for item in expected if item not in section(text, anchor)] == []


def test_every_false_statement_has_all_its_parts(text, paper_run):
    refuted = [claim.id for claim in paper_run.claims if claim.verdict == "refuted"]
    assert len(refuted) == 6
    for id in refuted:
        parts = ("**The statement", "bmatrix", "![", "**The two sides", "y hand", "**The step", "**Corrected")
        assert [
            part for part in (*parts, f"(replay/{id}.py)") if part not in section(text, f"claim-{id}")
        ] == []


def test_the_summary_is_fair_and_ranked(text):
    summary = section(text, "summary")
    assert "preprint" in text.partition("Summary")[0] and "not reviewed" in text.partition("Summary")[0]
    assert "main bound, stands" in summary and "fails in one reading and holds in the other" in summary
    ranks = list(dict.fromkeys(re.findall(r"^\| (\w[^|]*) \|", summary, re.M)))
    assert ranks[1:6] == ["False statement", "Gap in a proof", "Wrong figure", "Misprint", "Doubt"]


@pytest.mark.parametrize(
    ("id", "mark"),
    [("theorem-1", "proved"), ("corollary-1", "proved"), ("theorem-2", "**refuted**")],
)
def test_the_marks(text, id, mark):
    assert f"| {mark} |" in next(line for line in text.splitlines() if line.startswith(f"| [`{id}`]"))


def test_the_sharper_bound_is_attained(text):
    rows = [row.split(" | ") for row in re.findall(r"^\| (\d .*) \|$", section(text, "sharper"), re.M)]
    assert len(rows) == 3 and all(error == sharp < printed for _, error, sharp, printed in rows)


def test_no_admissible_scaling_reaches_the_infimum():
    system = gallery.example_1()
    d, ratios = arguments.best_scaling(system)
    trials = [
        system.with_scaling(d * np.exp([0, *v])) for v in np.random.default_rng(0).normal(0, 0.1, (200, 2))
    ]
    products = [float(np.prod(trial.ratios)) for trial in trials if weakly_dominant(trial)]
    assert len(products) > 20 and min(products) > ratios.prod()


def test_a_report_holds_only_the_claims_of_its_run(paper_run):
    text = written(paper_run, paper_run["lemma-1"])
    assert "`lemma-1`" in text and "only part of the paper" in text
    assert not re.search("Theorem [12]|Example|False statement|refuted", text)


def test_what_a_run_did_not_refute_is_not_called_refuted(paper_run):
    record = copy.deepcopy(paper_run["theorem-2"])
    record.tally.smallest = record.tally.worst = None
    record.judge()
    text = written(paper_run, record)
    assert "| not refuted in this run |" in text and "False statement" not in text and "fails" not in text


def test_a_users_claim_is_not_laid_at_the_papers_door(paper_run, own_run):
    text = written(paper_run, own_run["error-halves"], paper_run["eta-monotone"])
    assert "It is not the paper's claim." in section(text, "claim-error-halves")
    assert "### 1.1 Section V" in text and "not the paper's" not in section(text, "claim-eta-monotone")


def test_a_claim_that_should_have_held_becomes_the_first_finding(paper_run, monkeypatch):
    sound = Run.theorem1_bound
    monkeypatch.setattr(Run, "theorem1_bound", lambda run, k: sound(run, k) / 10, raising=False)
    system = System.from_solution(3, gallery.example_1().entries, [1, 1, 1], gallery.example_1().d)
    claim = next(claim for claim in paper_claims() if claim.id == "theorem-1")
    record = copy.deepcopy(paper_run["theorem-1"])
    record.tally.keep(Witness("theorem-1", system, certify(claim, system).violation))
    record.judge()
    text = written(paper_run, paper_run["remark-2-inclusion"], record)
    assert "### 1.1 The claim `theorem-1`" in text and "**It was expected to hold.**" in text
    assert "main bound, stands" not in text and "| proved |" not in text
    # The script has formulas of its own, which the fault does not reach.
    assert "There is no replay script" in section(text, "claim-theorem-1")
