"""The public matrices and sample files."""

from fractions import Fraction

import pytest
import scipy.io

from loopcheck.errors import InputError
from loopcheck.files import read_matrix, read_vector

ROWS = ["4 -1.5 0 0.45", "-1.5 5 0.015 0", "0 0.015 3 -1", "0.45 0 -1 2.5"]
REFERENCE = {(i, j): Fraction(x) for i, row in enumerate(ROWS) for j, x in enumerate(row.split()) if x != "0"}
SAME = """reference.mtx reference.mtx.gz symmetric.mtx symmetric-upper.mtx one-percent-banner.mtx
    bare-decimals.mtx fortran-exponents.mtx stored-zeros.mtx repeated-entries.mtx windows-bom.mtx plain.csv
    excel-utf8.csv excel-semicolons.csv excel-unicode.txt titled.csv pandas-index.csv blank-for-zero.csv
    fractions.txt matlab-literal.txt latex.txt"""


@pytest.mark.parametrize("name", SAME.split())
def test_samples_are_the_reference(shared_data, name):
    assert read_matrix(shared_data / "files" / name).exact() == REFERENCE


@pytest.mark.parametrize("name", ["both-triangles.mtx", "integer-banner.mtx"])
def test_mislabelled_samples_are_the_reference_with_a_warning(shared_data, name):
    matrix = read_matrix(shared_data / "files" / name)
    assert matrix.exact() == REFERENCE
    assert len(matrix.warnings) == 1


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("no-banner-lower.mtx", "ambiguous.*triangular.*symmetric"),
        ("truncated.mtx", "12 entries promised.*10 found"),
        ("zero-based.mtx", "line 3.*index 0"),
        ("not-square.csv", "3 × 4"),
        ("not-a-number.csv", "row 4, column 4"),
        ("skew-with-diagonal.mtx", "3 values promised.*6 found"),
        ("huge-size.mtx", "limit of 20,000,000"),
        ("huge-exponent.mtx", "line 10.*limit of ±4,000"),
        ("public/eye3_pattern.mtx", "no values"),
    ],
)
def test_refused_samples(shared_data, name, pattern):
    with pytest.raises(InputError, match=pattern):
        read_matrix(shared_data / "files" / name)


def test_small_integers_become_floats(shared_data):
    path = shared_data / "files" / "small-integers.mat"
    (array,) = (value for name, value in scipy.io.loadmat(path).items() if not name.startswith("__"))
    assert (-read_matrix(path).floats().toarray() == -array.astype(float)).all()


def test_conformance_files(shared_data):
    folder = shared_data / "files" / "public"
    first, *others = (read_matrix(path).exact() for path in folder.glob("*nist_ex1*"))
    assert others == [first] * 3
    eyes = [read_matrix(path).exact() for path in folder.glob("*eye3*") if "pattern" not in path.name]
    assert eyes == [{(0, 0): 1, (1, 1): 1, (2, 2): 1}] * 5
    pairs = [
        (path, folder / f"{path.name.partition('_general')[0]}.mtx") for path in folder.glob("*_general*")
    ]
    assert [read_matrix(one).exact() == read_matrix(other).exact() for one, other in pairs] == [True] * 4
    assert [read_vector(path, 4).exact() for path in folder.glob("vector_*")] == [[101, 202, 0, 404]] * 2


def test_real_matrices_agree_with_scipy(shared_data):
    paths = [path for path in (shared_data / "matrices").glob("*.mtx") if "rhs" not in path.name]
    assert len(paths) == 12
    for path in paths:
        assert (read_matrix(path).floats() != scipy.io.mmread(path).tocsr()).nnz == 0
    rhs = shared_data / "matrices" / "sherman1_rhs1.mtx"
    assert (read_vector(rhs, 1000).floats() == scipy.io.mmread(rhs).ravel()).all()


def test_harwell_boeing_agrees_with_matrix_market(shared_data):
    one, other = (read_matrix(shared_data / "matrices" / f"arc130.{end}").floats() for end in ("rua", "mtx"))
    assert one.nnz == 1037
    assert one.toarray() == pytest.approx(other.toarray(), rel=1e-12, abs=0)
