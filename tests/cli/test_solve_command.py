"""``loopcheck solve``: its output and exit codes."""

import io
import itertools
import json
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.io import loadmat, mmread

from commandline import loopcheck
from hypothesis_dominance import System
from loopcheck import cli
from loopcheck.files import read_vector
from loopcheck.text import progress

ROWS = [["0.7", "-0.1", "0.2"], ["0.3", "1.1", "-0.1"], ["0.1", "0.1", "-0.9"]]


def market(rows):
    values = "".join(f"{value}\n" for column in zip(*rows, strict=True) for value in column)
    return f"%%MatrixMarket matrix array real general\n{len(rows)} {len(rows[0])}\n{values}"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("A.mtx").write_text(market(ROWS))
    Path("b.mtx").write_text(market([["0.1"], ["0.2"], ["-0.3"]]))

    def run(*arguments):
        code = cli.run(["solve", *map(str, arguments)])
        return code, *capsys.readouterr()

    return run


def error_in(text, system):
    return max(abs(Fraction(line) - x) for line, x in zip(text.splitlines(), system.solution, strict=True))


@pytest.mark.slow
def test_a_real_process_reads_standard_input_and_prints_only_json(tmp_path):
    done = loopcheck("solve", "-", "--json", "-o", tmp_path / "x.txt", input=market(ROWS))
    document = json.loads(done.stdout, parse_float=Fraction)
    assert (done.returncode, document["status"]) == (0, "converged")
    assert document["residual"] <= 1e-8 and "b_i = i" in done.stderr
    assert (
        error_in((tmp_path / "x.txt").read_text(), System.from_matrix(ROWS)) <= document["error_bound"] < 1e-6
    )


@pytest.mark.parametrize("tolerance", ["1e-2", "1e-15"])
def test_the_printed_bound_holds_for_the_printed_x(run, tolerance):
    code, out, err = run("A.mtx", "--rhs", "b.mtx", "--tol", tolerance, "-o", "-")
    bound = Fraction(err.split("error bound")[1].split(",")[0])
    assert code == 0 and "b is from b.mtx" in err
    assert error_in(out, System.from_matrix(ROWS, ["0.1", "0.2", "-0.3"])) <= bound < 10 * float(tolerance)


def test_the_summary_says_which_b_and_shows_x(run):
    code, out, err = run("A.mtx")
    assert (code, err) == (0, "")
    assert out.startswith("converged after") and "b_i = i" in out
    shown = "\n".join(line.split()[1] for line in out.splitlines() if line.startswith("x_"))
    assert error_in(shown, System.from_matrix(ROWS)) < 1e-6


def test_a_run_cut_short_exits_with_3_and_keeps_its_x(run):
    code, out, _ = run("A.mtx", "--max-iter", 2, "--json", "-o", "x.txt")
    document = json.loads(out)
    assert (code, document["status"], document["iterations"]) == (3, "not-converged", 2)
    assert 1e-5 < error_in(Path("x.txt").read_text(), System.from_matrix(ROWS)) <= document["error_bound"]


def test_a_breakdown_names_its_node_and_step_from_1(run):
    Path("A.mtx").write_text(market([[1, 1, 0, 0], [1, 2, 1, 1], [0, 1, 1, 0], [0, 1, 0, 4]]))
    code, out, _ = run("A.mtx", "--json")
    assert (code, json.loads(out)["breakdown"]) == (3, {"node": 2, "step": 2, "neighbour": 4})
    assert "Step 2 divides by zero: the message a from node 2 to node 4" in run("A.mtx")[1]


def test_a_divergent_run_leaves_the_output_file_alone(run):
    Path("A.mtx").write_text(market([[1, 3, 0], [0, 1, 3], [3, 0, 1]]))
    Path("x.txt").write_text("old")
    code, out, err = run("A.mtx", "--json", "-o", "x.txt")
    document = json.loads(out)
    assert (code, document["status"], document["error_bound"]) == (3, "diverged", None)
    assert document["rate"] == pytest.approx(3, rel=0.05)
    assert Path("x.txt").read_text() == "old" and "Nothing was written" in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.mtx"], "absent.mtx"),
        (["zero.mtx"], "zero.mtx: A has a zero on the diagonal in row 2"),
        (["zero.mtx", "--rhs", "b.mtx"], "b.mtx"),
        (["A.mtx", "--tol", "nan"], "--tol"),
        (["A.mtx", "--tol", "-1"], "--tol"),
        (["A.mtx", "--max-iter", "0"], "--max-iter"),
        (["-", "--rhs", "-"], "standard input"),
        (["A.mtx", "-o", "-", "--json"], "standard output"),
        (["A.mtx", "--rhs", "b.mtx", "-o", "b.mtx"], "input file b.mtx"),
        (["zero.mtx", "-o", "./zero.mtx"], "input file zero.mtx"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(run, arguments, cause):
    Path("zero.mtx").write_text(market([[1, 1], [1, 0]]))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    code, out, err = run(*arguments)
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert cause in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_progress_of_a_long_run_goes_to_standard_error(run, monkeypatch):
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=itertools.count(step=10).__next__))
    _, out, err = run("A.mtx", "--json", "--tol", "1e-14")
    assert err.startswith("step 8: residual") and json.loads(out)["iterations"] > 8


def test_sherman1_with_its_own_right_side(run, shared_data):
    folder = shared_data / "matrices"
    code, out, _ = run(folder / "sherman1.mtx", "--rhs", folder / "sherman1_rhs1.mtx", "--json")
    assert code == 0 and json.loads(out)["error_bound"] < 1e-4


LOADERS = {
    "x.npy": np.load,
    "X.NPY": np.load,
    "x.npz": lambda name: np.load(io.BytesIO(Path(name).read_bytes()))["x"],
    "x.mat": lambda name: loadmat(name)["x"][:, 0],
    "x.mtx": lambda name: mmread(name)[:, 0],
    "x.json": lambda name: json.loads(Path(name).read_text()),
    "x.csv": np.loadtxt,
    "x.out": np.loadtxt,
}


@pytest.mark.parametrize("name", LOADERS)
def test_the_output_has_the_format_that_its_name_promises(run, name):
    x = list(map(float, run("A.mtx", "-o", "-")[1].split()))
    assert run("A.mtx", "-o", name)[0] == 0
    assert list(LOADERS[name](name)) == x == list(read_vector(name, 3).floats())


@pytest.mark.parametrize("name", ["x.xlsx", "x.txt.gz", "x.h5", "x.pkl"])
def test_a_format_that_is_not_written_is_refused_before_the_run(run, name):
    code, _, err = run("absent.mtx", "-o", name)
    assert code == 2 and ".npy" in err and not Path(name).exists()
