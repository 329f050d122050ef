"""On macOS, which these tests only pretend to be, no worker is forked."""

import subprocess
import sys

import pytest

from loopcheck import verify
from processes import FALSE, TRUE, claims_file, misbehaving, outcome, saved

pytestmark = pytest.mark.slow

QUICK = {"seed": 5, "cases": 20, "replay": False, "workers": 1}
#: A script with no ``if __name__ == "__main__"``, which a worker must therefore not run.
SCRIPT = """
import os, sys
import loopcheck

print("started")
sys.platform, os.fork = "darwin", None

@loopcheck.claim("local")
def local(run):
    yield loopcheck.at_most(run.rho, 1)

loopcheck.verify({what}, out="run", **{options})
"""


def on_macos(folder, what):
    (folder / "script.py").write_text(SCRIPT.format(what=what, options=QUICK))
    done = subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0 and (done.stdout + done.stderr).count("started") == 1, done.stderr
    return saved(folder / "run")["claims"]


def test_spawned_workers_find_what_forked_ones_do(tmp_path):
    file = claims_file(tmp_path, TRUE, FALSE)
    on_macos(tmp_path, "claims_files='claims.py'")
    verify(claims_files=file, out=tmp_path / "forked", **QUICK)
    assert outcome(tmp_path / "run") == outcome(tmp_path / "forked")


def test_they_are_watched_too(tmp_path):
    dies = "multiprocessing.parent_process() and once('died') and os._exit(9)"
    claims_file(tmp_path, "import multiprocessing", misbehaving(dies))
    assert on_macos(tmp_path, "claims_files='claims.py'")[0]["verdict"] == "no-counterexample"
    assert (tmp_path / "died").exists()


def test_a_claim_in_no_file_is_tested_in_the_process_itself(tmp_path):
    assert on_macos(tmp_path, "local")[0]["verdict"] == "no-counterexample"
