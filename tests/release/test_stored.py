"""What a release wrote opens, reports, replays, resumes and merges. Never regenerate these files.

Each claims file had an absolute path, for which the files say FOLDER.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from commandline import loopcheck
from loopcheck.records.repair import Repair
from loopcheck.search import RunRecord, verify

HERE = Path(__file__).parent


def having(name):
    """Runs a test on the releases that stored a file or folder of this name."""
    return pytest.mark.parametrize(
        "old", sorted(p.parent.name for p in HERE.glob(f"*/{name}")), indirect=True
    )


@pytest.fixture(params=sorted(path.parent.name for path in HERE.glob("*/interface.json")))
def old(request, tmp_path):
    folder = shutil.copytree(HERE / request.param, tmp_path / "old")
    for path in [*folder.glob("*/run.json"), *folder.glob("*/amended.py")]:
        path.write_text(path.read_text().replace("FOLDER", str(folder)))
    return folder


def succeeds(folder, *arguments):
    done = loopcheck(*arguments, cwd=folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def holds(new, old):
    """Whether a document has all that an older one had."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def history(folder):
    return json.loads((folder / "cache/history.json").read_text())["content"]


@pytest.mark.parametrize("name", ["night", "own", "stopped"])
def test_a_run_opens_whole(old, name):
    record = RunRecord.read(old / name)
    assert holds(record.to_json(), json.loads((old / name / "run.json").read_text()))
    for claim in record.claims:
        for path, witness in claim.witnesses.items():
            assert holds(witness.to_json(), json.loads((old / name / path).read_text()))


@pytest.mark.slow
def test_every_witness_stands(old):
    witnesses = sorted(old.glob("*/witnesses/*.json"))
    assert succeeds(old, "replay", *witnesses, "--claims-file", "mine.py").split().count("stands:") == len(
        witnesses
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "script"),
    [
        (["night"], "theorem-2"),
        (["own"], "error-halves"),
        (["own", "--claims-file", "mine.py"], "error-halves"),
    ],
)
def test_a_run_reports(old, arguments, script):
    succeeds(old, "report", *arguments)
    assert (old / arguments[0] / f"replay/{script}.py").exists()


@pytest.mark.slow
def test_a_stopped_run_resumes(old):
    before = RunRecord.read(old / "stopped")
    succeeds(old, "verify", "--resume", "stopped", "--database", "scratch")
    after = RunRecord.read(old / "stopped")
    assert after.finished and after["theorem-1"].tally.certified >= 900 > before["theorem-1"].tally.certified


@pytest.mark.slow
@pytest.mark.parametrize(("name", "claims"), [("night", []), ("own", ["--claims-file", "mine.py"])])
def test_a_run_merges_with_todays_and_the_cache_keeps_its_totals_and_records(old, name, claims):
    before = history(old)
    claims = claims or [f"--collection={name}" for name in RunRecord.read(old / name).settings.collections]
    succeeds(old, "verify", *claims, "--seed", 5, "--cases", 6, "--out", "new", "--database", "cache")
    succeeds(old, "merge", name, "new", "--out", "sum", "--database", "cache")
    first, second, total = (RunRecord.read(old / folder) for folder in (name, "new", "sum"))
    for claim in total.claims:
        assert claim.tally.certified == first[claim.id].tally.certified + second[claim.id].tally.certified

    after = history(old)
    added = sum(claim.tally.certified for claim in second.claims)  # the old run was counted already
    assert after["totals"]["certified"] == before["totals"]["certified"] + added
    assert after["totals"]["runs"] == before["totals"]["runs"] + 1
    for claim, records in before["claims"].items():
        for kind in ("smallest", "worst", "tightest"):
            assert records[kind] is None or after["claims"][claim][kind] <= records[kind]
    assert "changed claim" not in (old / "sum/summary.md").read_text()
    assert not (old / "cache/damaged").exists() and not second.incidents


@pytest.mark.slow
@having("repaired")
def test_a_repair_opens_whole_replays_and_goes_into_a_report(old):
    stored = json.loads((old / "repaired/repair.json").read_text())
    assert holds(Repair.read(old / "repaired").to_json() | {"written_by": stored["written_by"]}, stored)
    witnesses, files = sorted(old.glob("repaired/witness-*.json")), ["--claims-file", "mine.py"]
    said = succeeds(old, "replay", *witnesses, *files, "--claims-file", "repaired/amended.py")
    assert said.split().count("stands:") == len(witnesses) == 3
    succeeds(old, "report", "own", *files, "--repaired", "repaired")
    assert "it holds on up to 2 nodes" in (old / "own/errata.md").read_text()


@pytest.mark.slow
@having("examples")
def test_the_examples_give_their_verdicts(old):
    tests = [sys.executable, "-m", "pytest", "-q", "examples"]
    assert subprocess.run(tests, cwd=old, capture_output=True, check=False).returncode == 0
    script = [sys.executable, "examples/asynchronous_schedule.py"]
    assert "Example 2" in subprocess.run(script, cwd=old, capture_output=True, check=True, text=True).stdout
    verdicts = {
        "false_conjecture": "refuted",
        "gauss_seidel": "refuted",
        "true_conjecture": "no-counterexample",
    }
    for name, verdict in verdicts.items():
        assert verify(claims_files=old / f"examples/{name}.py", seed=1, cases=60).claims[0].verdict == verdict


def test_shipped_claims_are_known_under_their_released_fingerprints(old):
    today = verify(collections=["paper", "literature"], units=0, workers=0)
    for claim in RunRecord.read(old / "night").claims:
        assert today[claim.id].answers_to(claim.fingerprint), "see Collection.source_hash"
        assert not today[claim.id].answers_to("0" * 16)
