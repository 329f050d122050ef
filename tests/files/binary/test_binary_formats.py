"""NumPy, SciPy, MATLAB and Excel files."""

import datetime
import pickle
import struct
from fractions import Fraction

import h5py
import numpy as np
import pytest
from scipy import sparse

from files.writers import edited, mat, mat_7_3, npy, npz, sparse_npz, written, xlsx, zipped
from loopcheck.errors import InputError

MATRIX = [[4, Fraction(-3, 2)], [Fraction(1, 10), 0]]
ARRAY = np.array(MATRIX, float)
ROWS = ARRAY.tolist()
PROBLEM = {
    "Problem": {
        "name": "HB/x",
        "A": sparse.csc_array(ARRAY),
        "b": [[1.0], [0.3]],
        "id": 7,
        "Zeros": np.eye(2),
    }
}


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f4", "f8", ">f8", "c8", "c16", "U8"])
def test_a_binary_float_means_its_shortest_decimal(read, dtype):
    assert read.rows(npy(ARRAY.astype(dtype))) == MATRIX


def test_extended_precision_is_kept(read):
    third = np.longdouble(1) / 3
    assert read.rows(npy(np.array([[third]]))) == [[Fraction(str(third))]]


@pytest.mark.parametrize(
    "value", [np.uint8(255), np.int8(-128), np.uint64(2**64 - 1), np.int64(2**53 + 1), np.True_]
)
def test_integers_are_exact_and_never_wrap(read, value):
    twice = sparse.coo_array(([value, value], ([0, 0], [0, 0])), shape=(1, 1))
    assert read.rows(npy(np.array([[value]]))) == [[int(value)]]
    assert read.rows(sparse_npz(twice)) == [[2 * int(value)]]


def test_repeated_binary_entries_are_summed_as_decimals(read):
    assert read.rows(sparse_npz(sparse.coo_array(([0.1, 0.2], ([0, 0], [0, 0]))))) == [[Fraction(3, 10)]]


def test_blocks(read):
    array = np.arange(36).reshape(6, 6)
    assert read.rows(sparse_npz(sparse.bsr_array(array, blocksize=(2, 3)))) == array.tolist()


@pytest.mark.parametrize(
    "save", [npy, lambda x: sparse_npz(sparse.coo_array(x)), lambda x: sparse_npz(sparse.csr_array(x))]
)
@pytest.mark.parametrize("shape", [(3,), (1, 3), (3, 1)])
def test_vectors(read, save, shape):
    assert read.vector(save(np.array([0.1, 0, 2]).reshape(shape)), 3).exact() == [Fraction(1, 10), 0, 2]


@pytest.mark.parametrize(
    "save", [lambda arrays: npz(**arrays), mat, mat_7_3, lambda arrays: mat(arrays, format="4")]
)
def test_choice_among_variables(read, save):
    assert read.rows(save({"K": ARRAY, "tol": np.array([[1e-8]]), "f": np.ones(2)})) == MATRIX
    both = save({"M": np.eye(2), "A": ARRAY, "d": np.array([5.0, 6.0]), "b": np.array([1.0, 2.0])})
    assert read.rows(both) == MATRIX
    assert "'M'" in read.matrix(both).warnings[0]
    assert read.matrix(both).b.exact() == read.vector(both, 2).exact() == [1, 2]
    assert read.vector(both, 2, role="d").exact() == [5, 6]
    assert "'K', 'M'" in read.refusal(save({"K": ARRAY, "M": np.eye(2)}))
    assert "2 × 3" in read.refusal(save({"A": np.ones((2, 3)), "M": np.eye(2)}))


@pytest.mark.parametrize("save", [mat, mat_7_3, lambda variables: mat(variables, do_compression=True)])
def test_suitesparse_problems(read, save):
    assert read.rows(save(PROBLEM)) == MATRIX
    assert (
        read.matrix(save(PROBLEM)).b.exact() == read.vector(save(PROBLEM), 2).exact() == [1, Fraction(3, 10)]
    )
    several = read.matrix(save({"Problem": {"A": ARRAY, "b": np.array([[1.0, 5], [2, 6]])}}))
    assert several.b.exact() == [1, 2]
    assert "first" in several.warnings[0]


def test_matlab_classes(read):
    assert (
        read.rows(mat({"note": "text", "cell": np.array([1, "a"], object), "K": ARRAY.astype("f4")}))
        == MATRIX
    )
    assert read.rows(mat({"K": sparse.csc_array(np.eye(2, dtype=bool))})) == [[1, 0], [0, 1]]


def test_big_endian_matlab_with_doubles_stored_as_bytes(read):
    body = struct.pack(">8I2H4s2H4B", 6, 8, 6, 0, 5, 8, 2, 2, 1, 1, b"A", 4, 2, 200, 1, 2, 255)
    data = b"MATLAB 5.0 MAT-file".ljust(124) + b"\x01\x00MI" + struct.pack(">2I", 14, len(body)) + body
    assert read.rows(data) == [[200, 2], [1, 255]]


class Trap:
    def __reduce__(self):
        return pytest.fail, ("the input was unpickled",)


def csr(**changes):
    return npz(
        **{"format": b"csr", "shape": [2, 2], "data": [1.0], "indices": [0], "indptr": [0, 1, 1]} | changes
    )


REFUSED = {
    "pickled Python objects": npy(np.array([[Trap()]])),
    "array 'A': the array holds pickled": npz(A=np.array([[Trap()]])),
    "Python pickle": pickle.dumps(Trap()),
    "row 2, column 1: nan is not a finite": npy(np.array([[1, 0], [np.nan, 1]])),
    "complex": npy(ARRAY * 1j),
    "variable 'K', row 1, column 1: the entry is complex": mat({"K": sparse.csc_array(ARRAY * 1j)}),
    "3 dimensions": npy(np.ones((2, 2, 2))),
    "type": npy(np.zeros((2, 2), "f8,f8")),
    "cut short": npy(ARRAY)[:-1],
    "more than one array": npy(ARRAY) * 2,
    "outside its size": csr(indices=[2]),
    "pointers": csr(indptr=[0, 9, 1]),
    "do not match": csr(indices=[0.5]),
    "MATLAB file is damaged": mat({"A": ARRAY})[:-9],
    "7.3 file is damaged": mat_7_3({"A": ARRAY})[:-900],
    "no array of numbers": mat({"note": "text"}),
    "stored elsewhere": mat_7_3({}, lambda file: file.__setitem__("A", h5py.ExternalLink("other.h5", "/A"))),
    "rows or columns come first": written(lambda stream: h5py.File(stream, "w").close()),
    "old or password": b"\xd0\xcf\x11\xe0" + bytes(600),
    "office document": zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}),
    "web page": b"<!DOCTYPE html>\n<p>\n404\n</p>",
    "neither text": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusals(read, words):
    assert words in read.refusal(REFUSED[words])


def test_a_subnormal_float_is_exact_but_has_no_float(read):
    matrix = read.matrix(npy(np.array([[5e-324]])))
    assert matrix.exact() == {(0, 0): Fraction("5e-324")}
    with pytest.raises(InputError, match="too small"):
        matrix.floats()


FORMULA = xlsx(S=[["=2*2", -1.5], [0.1, 0]])
WORKBOOKS = {
    "titled and offset": xlsx(
        S=[
            ["Load case", None, None, None, None, 2],
            [],
            [None, None, "x", "y"],
            [None, "x", 4, -1.5],
            [None, "y", 0.1, 0],
        ]
    ),
    "title over plain numbers": xlsx(
        S=[["Stiffness"], [datetime.date(2024, 1, 31)], *ROWS, [], ["Source: table 3"]]
    ),
    "title and number": xlsx(S=[["Load case", 2], [], [None, *ROWS[0]], [None, *ROWS[1]]]),
    "pandas": xlsx(S=[[None, 0, 1], [0, 4, -1.5], [1, 0.1, 0]]),
    "size above": xlsx(S=[[2], *ROWS]),
    "numbers as text": xlsx(S=[["4", " −3/2"], ["0.1", 0]]),
    "text with a decimal comma": xlsx(S=[[4, -1.5], ["0,1", 0]]),
    "blank for zero": xlsx(S=[[4, -1.5], [0.1]]),
    "among other sheets": xlsx(
        Notes=[["Version"], [3]], Empty=[], Loads=[[1], [2]], K=ROWS, hidden=[[1, 2], [3, 4]]
    ),
    "sheet named for its role": xlsx(Mass=[[1, 2], [3, 4]], Matrix=ROWS),
    "computed formula": edited(FORMULA, b"<f>2*2</f><v />", b"<f>2*2</f><v>4</v>"),
    "wrong declared size": edited(xlsx(S=ROWS), b'ref="A1:B2"', b'ref="A1:A1"'),
    "seventeen digits": edited(xlsx(S=ROWS), b"<v>0.1</v>", b"<v>0.10000000000000001</v>"),
}


@pytest.mark.parametrize("name", WORKBOOKS)
def test_workbooks(read, name):
    assert read.rows(WORKBOOKS[name]) == MATRIX


def test_a_vector_from_its_sheet(read):
    assert read.vector(xlsx(K=ROWS, Loads=[["f"], [1], [2]]), 2).exact() == [1, 2]
    assert read.vector(xlsx(b=[[1, 2]], d=[[5, 6]]), 2, role="d").exact() == [5, 6]


BAD_WORKBOOKS = {
    "cell A1: this formula has no saved result": FORMULA,
    "cell B2: this cell holds a date": xlsx(S=[[4, 1], [1, datetime.date(2024, 3, 1)]]),
    "cell B1: '#DIV/0!' is not a number": xlsx(S=[[4, "#DIV/0!"], [1, 3]]),
    "cell A2: 'True' is not a number": xlsx(S=[[4, 1], [True, 3]]),
    "cell A2: '1,234' is ambiguous": xlsx(S=[[4.5, 1], ["1,234", 3]]),
    "more than one sheet": xlsx(K=ROWS, M=ROWS),
    "sheet 'K', cell B2": xlsx(K=[[4, 1], [1, "#N/A"]], M=ROWS),
    "empty": xlsx(S=[]),
    "damaged": edited(xlsx(S=ROWS), b"</sheetData>", b""),
    "workbook is damaged": edited(xlsx(S=ROWS), b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'),
    "past the end": edited(xlsx(S=ROWS), b'<row r="2"', b'<row r="2000000000"'),
}


@pytest.mark.parametrize("words", BAD_WORKBOOKS)
def test_refused_workbooks(read, words):
    assert words in read.refusal(BAD_WORKBOOKS[words])


PYDATA = {"data": [3.0, 4.0], "coords": [[0, 1], [1, 0]], "shape": [2, 2], "fill_value": 0.0}


def test_the_sparse_arrays_of_pydata(read):
    assert read.rows(npz(**PYDATA)) == [[0, 3], [4, 0]]
    assert read.vector(npz(**PYDATA | {"coords": [[2, 0]], "shape": [3]}), 3).exact() == [4, 0, 3]
    assert "are not 0" in read.refusal(npz(**PYDATA | {"fill_value": 1.0}))


@pytest.mark.parametrize("save", [npz, lambda **arrays: mat(arrays)])
@pytest.mark.parametrize("names", [("coords", "data"), ("indices", "values"), ("edge_index", "edge_weight")])
def test_a_part_of_a_sparse_array_is_not_taken_for_the_whole(read, save, names):
    parts = dict(zip(names, (PYDATA["coords"], PYDATA["data"]), strict=True))
    assert "parts of a sparse array" in read.refusal(save(**parts))
    assert "parts of a sparse array" in read.refusal(save(**parts), 2)
    assert read.rows(save(**parts, K=ARRAY)) == MATRIX


def test_a_row_and_a_column_of_dates_in_a_workbook_are_no_labels(read):
    day = datetime.date(2024, 1, 2)
    assert "A1: this cell holds a date" in read.refusal(xlsx(S=[[day] * 3, [day, 1, 0], [day, 0, 1]]))
