"""The record of theorems is held against the Coq files, and against the claims."""

import dataclasses
import json
import re
import shutil
from pathlib import Path

import pytest

from commandline import loopcheck
from loopcheck import verify
from loopcheck.check import check
from loopcheck.claims import paper_claims
from loopcheck.claims.catalogue import shipped
from loopcheck.claims.theorems import proof_of, theorems
from loopcheck.proofs import kernel
from loopcheck.report import write_report

ROOT = Path(__file__).parents[2]
needs_coq = pytest.mark.usefixtures("coq_build")


def edited(source, folder, name, old, new):
    shutil.copytree(source, folder)
    text = (folder / name).read_text()
    assert old in text
    (folder / name).write_text(text.replace(old, new, 1))
    return folder


def test_every_claim_of_the_paper_has_its_theorem():
    assert set(theorems()) == {claim.id for claim in paper_claims()} | {"theorem-1-any-schedule"}
    assert {theorem.name for theorem in theorems().values()} == set(kernel.statements())
    for id, theorem in theorems().items():
        assert kernel.unbound(theorem) is None
        assert (theorem.kernel == "refuted") == (shipped()[id].expected == "refuted")


def test_every_file_is_built_and_none_assumes_anything():
    files = {path.name: path.read_text() for path in kernel.SOURCES.glob("*.v")}
    assert set((kernel.SOURCES / "_CoqProject").read_text().splitlines()[1:]) == set(files)
    assuming = re.compile(r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset \w+ Checking)\b")
    assert [name for name, text in files.items() if assuming.search(text)] == []


@pytest.mark.parametrize(
    "name, old, new, bound",
    [
        ("Statements.v", "<= bound A d k i", "<= 2 * bound A d k i", False),
        ("Definitions.v", "ratio A d j < 1].", "ratio A d j < 0].", False),
        ("Definitions.v", "(* The dominance ratio", "\n(* A ratio", True),
    ],
)
def test_an_edited_theorem_is_no_longer_that_of_the_record(tmp_path, name, old, new, bound):
    sources = edited(kernel.SOURCES, tmp_path / "coq", name, old, new)
    assert (kernel.unbound(theorems()["theorem-1"], sources) is None) == bound


def test_an_edited_claim_is_no_longer_proved(tmp_path):
    claim = shipped()["lemma-1"]
    wider = dataclasses.replace(claim, assuming=("strictly-dominant",))
    assert (proof_of(claim.id, claim.fingerprint), proof_of(wider.id, wider.fingerprint)) == ("lemma_1", None)
    assert proof_of("theorem-2", shipped()["theorem-2"].fingerprint) is None
    for tested, status in ((claim, "| proved |"), (wider, "| tested only |")):
        record = verify(tested, seed=1, cases=3, workers=0, replay=False)
        write_report(record, folder := tmp_path / str(len(status)))
        page = (folder / "errata.md").read_text()
        assert status in page
        assert (
            (kernel.statements()["lemma_1"] in page) == bool(record["lemma-1"].theorem) == (tested is claim)
        )


def test_without_coq_the_packages_are_named(tmp_path):
    done = loopcheck("prove", "--kernel", env={"PATH": str(tmp_path)})
    assert done.returncode == 2 and " ".join(kernel.PACKAGES) in " ".join(done.stderr.split())


def test_ci_installs_those_packages():
    (parts,) = re.findall(r"\(coq libcoq-mathcomp-\{(.*)\}\)", (ROOT / ".ci/run").read_text())
    assert ("coq", *(f"libcoq-mathcomp-{part}" for part in parts.split(","))) == kernel.PACKAGES


@pytest.mark.slow
def test_the_kernel_confirms_the_record(coq_build):
    found = {result.id: result for result in kernel.judge(coq_build)}
    assert found == {id: kernel.KernelResult(id, t.kernel, t.name) for id, t in theorems().items()}


@pytest.mark.slow
def test_an_admitted_proof_is_open(coq_build, tmp_path):
    folder = edited(
        coq_build, tmp_path / "coq", "Statements.v", "exact: ErrorBound.error_bound. Qed", "Admitted"
    )
    kernel.compile_file(folder, "Statements.v")
    assert kernel.axioms(folder, ["lemma_1", "theorem_1"]) == {"lemma_1": (), "theorem_1": ("theorem_1",)}


@pytest.mark.slow
@needs_coq
def test_a_file_that_coq_rejects_settles_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(
        kernel, "SOURCES", edited(kernel.SOURCES, tmp_path / "coq", "Definitions.v", "0 < u i", "u")
    )
    results = kernel.check_kernel()
    assert {result.kernel for result in results} == {"failed"} and "Definitions.v" in results[0].reason


@pytest.mark.slow
def test_verify_says_which_claims_are_proved(tmp_path):
    done = loopcheck(
        "verify", "--claim", "lemma-1", "--claim", "theorem-2", "--cases", 5, "--out", "run", cwd=tmp_path
    )
    assert re.search(r"lemma-1 +proved", done.stdout) and re.search(r"theorem-2 +REFUTED", done.stdout)
    claims = json.loads((tmp_path / "run/run.json").read_text())["claims"]
    assert [(c["verdict"], c["theorem"]) for c in claims] == [
        ("no-counterexample", "lemma_1"),
        ("refuted", None),
    ]


ONE_WAY_LOOP = [[1, "-1/2", 0], [0, 1, "-1/2"], ["-1/16", 0, 1]]


def test_a_theorem_settles_a_tie():
    report = check(ONE_WAY_LOOP)
    assert report.exit_code == 0
    assert "theorem_2_literal, proved in Coq, settles it" in report.claims["theorem-2-literal"].reason
    assert "theorem_2_corrected" in report.claims["theorem-2"].reason  # as no walk beats the cycle here


@pytest.mark.parametrize("changes", [{"id": "mine"}, {"assuming": ("positive-diagonal",)}])
@pytest.mark.parametrize("id", ["theorem-2-literal", "theorem-2"])
def test_a_theorem_settles_no_tie_of_another_claim(id, changes):
    report = check(ONE_WAY_LOOP, claims=[dataclasses.replace(shipped()[id], **changes)])
    assert report.exit_code == 3 and [found.verdict for found in report.claims.values()] == ["undecided"]
