"""No result of one claim is taken for that of another, or of the same one after an edit."""

import dataclasses

import numpy as np
import pytest

import made
from commandline import loopcheck
from loopcheck import certify, claim, equal, verify
from loopcheck.claims import ClaimsFile, behaviour
from loopcheck.claims.ball_judging import judge_balls
from loopcheck.claims.ball_run import BallRun
from loopcheck.claims.catalogue import shipped
from loopcheck.errors import InputError
from loopcheck.records.merge import combine
from loopcheck.report import write_report
from loopcheck.solver.topology import Topology

CLAIM = """
import dataclasses, functools, os, threading, time
import networkx as nx, numpy as np, scipy.sparse as sp
from loopcheck import at_most, between, claim
{}
@claim("mine", max_nodes=9)
def mine(run):
    yield at_most(run.A[0, 0], ({}) * run.A[0, 0] if run.n == {} else run.A[0, 0])
"""
#: Ways to hold a constant, with {} for it, and to get it back.
HOLDERS = [
    ("@dataclasses.dataclass(slots=True)\nclass K:\n    c: int\nk = K({})", "k.c"),
    ("class K:\n    __slots__ = ('c',)\nk = K()\nk.c = {}", "k.c"),
    ("G = nx.Graph([(0, 1), (1, 2), (2, {} - 2)]) ; G.add_edge(2, 0, w={})", "G.edges[2, 0]['w']"),
    ("M = sp.csr_array([[{}, 1]])", "int(M.toarray()[0, 0])"),
    ("def f():\n    return f.c\nf.c = {}", "f()"),
    ("other = claim('other', factor={})(lambda run: [])", "other.factor"),
    ("def f(a, b):\n    return a\nif {} == 3:\n    def f(b, a):\n        return b", "f(a=1, b=2)"),
    ("get = dict(c={}).get", "get('c')"),
]


def load(folder, setup, use, nodes=9):
    folder.mkdir(exist_ok=True)
    (folder / "mine.py").write_text(CLAIM.format(setup, use, nodes))
    return next(found for found in ClaimsFile.read(folder / "mine.py").claims() if found.id == "mine")


@pytest.mark.parametrize("setup, use", HOLDERS)
def test_a_fingerprint_sees_an_edit_that_no_probe_meets(tmp_path, setup, use):
    two, again, three = (
        load(tmp_path / name, setup.format(c, c), use) for name, c in zip("abc", "223", strict=True)
    )
    before = two.fingerprint
    certify(two, made.path_system(9).with_scaling([1] * 9))  # which fills the caches of its objects
    assert before == two.fingerprint == again.fingerprint != three.fingerprint
    assert not before.endswith("?")


def test_a_fingerprint_sees_what_the_claim_computes(tmp_path, monkeypatch):
    mine, found = load(tmp_path, "", "os.environ['LIMIT']", 3), set()
    for limit in ("1", "1", "1.0001"):
        monkeypatch.setenv("LIMIT", limit)
        found.add(mine.fingerprint)
    assert len(found) == 2


@pytest.mark.parametrize(
    "use",
    [
        "lock.locked()",
        "os._exit(1)",
        "os.execv('/bin/true', ['true'])",
        "threading.Event().wait()",
        "open(__file__).close()",
    ],
)
def test_a_fingerprint_says_when_it_could_not_read_everything(tmp_path, monkeypatch, use):
    monkeypatch.setattr(behaviour, "PATIENCE", 1)
    assert load(tmp_path, "lock = threading.Lock()", f"{use} or 1", 2).fingerprint.endswith("?")


def test_ties_are_not_shared_between_claims_of_one_function():
    slack = ["0"]

    def body(run):
        yield equal(3 * (run.diagonal / 3), run.diagonal, k=1)
        yield equal(3 * (run.diagonal / 3), run.diagonal * (1 + run.number(slack[0])), k=2)

    ones = np.ones((2, 1))
    run = BallRun.of_floats(Topology.of(2, ((0, 1),)), 1.1 * ones, ones / 2, ones, ones)
    assert judge_balls(claim("all")(body), run).holds.all()
    slack[0] = "1e-20"
    assert not judge_balls(claim("all")(body), run).holds.any()
    assert not judge_balls(claim("later", from_step=2)(body), run).holds.any()


@pytest.mark.parametrize("refuting, kept", [("ab", False), ("cd?", False), ("cd", True)])
def test_merge_keeps_a_refutation_only_if_the_claim_is_known_to_be_the_same(refuting, kept):
    fields = {
        "source": "mine.py",
        "expected": "holds",
        "fingerprint": refuting,
        "outline": "ab" * (refuting != "ab"),
    }
    first = made.run(1, made.refuted("mine", **fields))
    second = made.run(
        2, made.holding("mine", source="mine.py", fingerprint=refuting.replace("ab", "cd"), outline="ab")
    )
    (merged,) = combine([first, second]).claims
    assert merged.verdict == ("refuted" if kept else "undecided")
    assert kept or merged.tally.potential.system == first["mine"].tally.smallest.system
    assert combine([first, made.run(3, made.refuted("mine", **fields))])["mine"].verdict == "refuted"


@pytest.mark.slow
def test_report_and_merge_refuse_a_claim_whose_module_was_edited(tmp_path):
    load(tmp_path, "", "1")
    (tmp_path / "mine.py").write_text(CLAIM.format("from held import k", "k.c", 2))
    common = "--claims-file", "mine.py"
    for c in (1, 2):
        (tmp_path / "held.py").write_text("import dataclasses\n" + HOLDERS[0][0].format(c))
        assert (
            loopcheck("verify", *common, "--seed", c, "--cases", 5, "--out", c, cwd=tmp_path).returncode == 0
        )
    for command in (("report", 1, *common), ("merge", 1, 2, "--out", "sum")):
        done = loopcheck(*command, cwd=tmp_path)
        assert done.returncode == 2 and "has changed" in " ".join(done.stderr.split())
    assert loopcheck("report", 2, *common, cwd=tmp_path).returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize("at_hand", [True, False])
def test_a_claim_that_is_declared_anew_is_tested_only(tmp_path, at_hand):
    original = shipped()["theorem-1-any-schedule"]
    wider = claim(original.id, assuming=["positive-diagonal", "tree"], given=original.given, max_nodes=2)
    record = verify(mine := wider(original.function), seed=1, cases=10)
    write_report(record, tmp_path, [mine] * at_hand)
    row = next(
        line for line in (tmp_path / "errata.md").read_text().splitlines() if line.startswith("| `theo")
    )
    assert "tested only" in row and "proved" not in row


def test_a_report_from_python_refuses_another_claim_of_the_same_id(tmp_path):
    mine = load(tmp_path, "", "1")
    record = verify(mine, seed=1, units=0, workers=0)
    with pytest.raises(InputError, match="has changed since"):
        write_report(record, tmp_path / "report", [dataclasses.replace(mine, from_step=2)])
