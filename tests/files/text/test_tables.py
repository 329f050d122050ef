"""CSV and other text tables."""

import codecs
import random
from fractions import Fraction

import pytest

from loopcheck.files import reading
from loopcheck.files.assembly import exact_entries
from loopcheck.files.grid import Wanted
from loopcheck.files.refusal import Refusal
from loopcheck.files.text import plain_tables

MATRIX = [[4, Fraction(-3, 2), 0], [Fraction(1, 10), 5, Fraction(3, 200)], [0, -1, 1250]]
CLEAN = "4,-1.5,0\n0.1,5,0.015\n0,-1,1250\n"
SPACED = CLEAN.replace(",", " ")
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def labelled(header, labels, text=CLEAN):
    return header + "\n" + "".join(a + b for a, b in zip(labels, text.splitlines(True), strict=True))


SAME = {
    "no last line end": CLEAN.rstrip(),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "doubled carriage returns": CLEAN.replace("\n", "\r\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "dos end mark": CLEAN + "\x1a",
    "blank lines": "\n\n" + CLEAN.replace("\n", "\n\n"),
    "comma and space": CLEAN.replace(",", ", "),
    "padded": CLEAN.replace(",", "  ,  "),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "offset in the sheet": ",,,\n" + labelled(",,,", ",,,"),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs that align": "4\t\t-1.5\t0\n0.1\t5\t\t0.015\n0\t-1\t1250\n",
    "spaces": SPACED,
    "no-break spaces": CLEAN.replace(",", "\u00a0"),
    "semicolons": CLEAN.replace(",", ";"),
    "rows ended by semicolons": SPACED.replace("\n", ";\n"),
    "rows on one line": SPACED.strip().replace("\n", "; "),
    "bars": CLEAN.replace(",", "|"),
    "body of a latex table": CLEAN.replace(",", " & ").replace("\n", " \\\\\n"),
    "markdown": "| a | b | c |\n|---|:-:|--:|\n| 4 | -1.5 | 0 |\n| 0.1 | 5 | 0.015 |\n| 0 | -1 | 1250 |\n",
    "declared separator": "sep=;\n" + GERMAN,
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "decimal commas in quotes": '4,"-1,5",0\n"0,1",5,"0,015"\n0,-1,1250\n',
    "all in quotes": '"4","-1.5","0"\n"0.1","5","0.015"\n"0","-1","1250"\n',
    "single quotes": "'4','-1.5','0'\n'0.1','5','0.015'\n'0','-1','1250'\n",
    "whole lines in quotes": '"4,-1.5,0"\n"0.1,5,0.015"\n"0,-1,1250"\n',
    "thousands by comma": CLEAN.replace("1250", '"1,250"'),
    "thousands by point": GERMAN.replace("1250", "1.250,00"),
    "thousands by point alone": GERMAN.replace("1250", "1.250"),
    "thousands by narrow space": GERMAN.replace("1250", "1\u202f250"),
    "thousands by apostrophe": CLEAN.replace("1250", "1’250"),
    "unicode minus": CLEAN.replace("-", "−"),
    "en dash": CLEAN.replace("-", "–"),
    "full width": CLEAN.replace("4", "４").replace(",", "，"),
    "exponents": "+4.,-.15E+01,-0\n1d-1,5e0,1.5×10^-2\n0e5,-1,1.25·10³\n",
    "fractions": "8/2,-1 1/2,0\n⅒,5,1.5/100\n0,-1,1250\n",
    "percent": CLEAN.replace("0.1,", "10%,"),
    "title": "Stiffness matrix, load case 2\n\n" + CLEAN,
    "title with numbers": "Matrix 3 x 3\nn = 3\nCreated,2024-01-31\n" + CLEAN,
    "title with numbers above spaces": "Load case 2\nTable 1: K [kN/m]\n" + SPACED,
    "title that fills a row": "Case 7,,\n" + CLEAN,
    "title with brackets": "K = stiffness (see [1])\n[1] Smith, 2004\n" + CLEAN,
    "date alone": "2024-01-31\n" + CLEAN,
    "header": "x,y,z\n" + CLEAN,
    "header and units": "x,y,z\n[m],[m],[m]\n" + CLEAN,
    "header and labels": labelled(",x,y,z", ["x,", "y,", "z,"]),
    "labels with spaces": labelled("name,a,b,c", ["node 1,", "node 2,", "node 3,"]),
    "labels alone": labelled("", ["x ", "y ", "z "], SPACED),
    "labels under numbers": labelled(",1,2,3", ["x,", "y,", "z,"]),
    "pandas": labelled(",0,1,2", ["0,", "1,", "2,"]),
    "pandas with named columns": labelled(",p,q,r", ["0,", "1,", "2,"]),
    "pandas without index": "0,1,2\n" + CLEAN,
    "pandas without header": labelled("", ["0,", "1,", "2,"]),
    "pandas printed": labelled("   0 1 2", ["0 ", "1 ", "2 "], SPACED) + "\n[3 rows x 3 columns]\n",
    "numbered from one": labelled(",1,2,3", ["1,", "2,", "3,"]),
    "named corner": labelled("node,1,2,3", ["1,", "2,", "3,"]),
    "node numbers": labelled(",10,20,35", ["10,", "20,", "35,"]),
    "r csv": labelled('"","V1","V2","V3"', ['"1",', '"2",', '"3",']),
    "r table": labelled('"V1" "V2" "V3"', ['"1" ', '"2" ', '"3" '], SPACED),
    "size line": "3 3\n" + SPACED,
    "order line": "3\n" + SPACED,
    "comments": "# made by hand 1 2 3\n% 4 5 6\n" + SPACED.replace("\n", " # row\n// gap\n"),
    "footer": CLEAN + "\nSource: table 3, page 12\nEnd\n",
    "notes on the right": CLEAN.replace("0.015\n", "0.015,check this\n"),
    "totals": ",x,y,z,Total\nx,4,-1.5,0,2.5\ny,0.1,5,0.015,5.115\nz,0,-1,1250,1249\nTotal,4,2,1,7\n",
    "blank for zero": "4,-1.5,\n0.1,5,0.015\n,-1,1250\n",
    "blank for zero with tabs": "4\t-1.5\t\n0.1\t5\t0.015\n\t-1\t1250\n",
    "triplets": "1 1 4\n1 2 -1.5\n2 1 .1\n2 2 5\n2 3 .015\n3 2 -1\n3 3 1250\n",
    "triplets from zero": "row,col,value\n0,0,4\n0,1,-1.5\n1,0,.1\n1,1,5\n1,2,.015\n2,1,-1\n2,2,1250\n",
    "triplets under a size": "3 3 7\n1 1 4\n1 2 -1.5\n2 1 .1\n2 2 5\n2 3 .015\n3 2 -1\n3 3 1250\n",
}


@pytest.mark.parametrize("name", SAME)
def test_reads_as_the_clean_file(read, name):
    assert read.rows(SAME[name]) == MATRIX


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "utf-32-le",
        "utf-32-be",
        "cp1252",
        "cp850",
        "mac-roman",
        "cp1251",
        "shift-jis",
        "gbk",
    ],
)
def test_encodings(read, encoding):
    title = "Größe – Матрица 行列 表".encode(encoding, "ignore").decode(encoding)
    assert read.rows(f"{title}\r\n{CLEAN}".encode(encoding)) == MATRIX


@pytest.mark.parametrize("encoding", ["cp1252", "cp1251"])
def test_dash_and_no_break_space_of_a_windows_code_page(read, encoding):
    assert read.rows(GERMAN.replace("-", "–").replace("1250", "1\u00a0250").encode(encoding)) == MATRIX


def test_byte_order_mark_above_a_code_page(read):
    assert (
        read.rows(codecs.BOM_UTF8 + "Größe\n".encode("cp1252") + CLEAN.replace("-", "−").encode()) == MATRIX
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("7\n", [[7]]),
        ("4,1\n1,3\n", [[4, 1], [1, 3]]),
        ("400 100\n100 300\n", [[400, 100], [100, 300]]),
        ("4,5 1,5\n1,5 3,5\n", [[4.5, 1.5], [1.5, 3.5]]),
        ("Case 2\n4,1\n1,3\n", [[4, 1], [1, 3]]),
        ("0,1,2\n1,4,5\n2,6,7\n", [[0, 1, 2], [1, 4, 5], [2, 6, 7]]),
        ("i,j,k\n1,1,4\n2,2,5\n3,3,6\n", [[1, 1, 4], [2, 2, 5], [3, 3, 6]]),
        ("i,j,value\n1,1,4\n2,2,5\n3,3,6\n", [[4, 0, 0], [0, 5, 0], [0, 0, 6]]),
        ("Small matrix\n1 1 4\n2 2 5\n3 3 6\n", [[1, 1, 4], [2, 2, 5], [3, 3, 6]]),
        ("# type: sparse matrix\n# nnz: 3\n1 1 4\n2 2 5\n3 3 6\n", [[4, 0, 0], [0, 5, 0], [0, 0, 6]]),
        ("n,m\n1,5\n2,7\n", [[1, 5], [2, 7]]),
        (",0,1\n0,4,1\n1,1,3\n", [[4, 1], [1, 3]]),
        (",x,y\n0,4,1\n1,1,3\n", [[4, 1], [1, 3]]),
        ("0,1\n2,1\n1,2\n", [[2, 1], [1, 2]]),
        (",0\n0,4\n", [[4]]),
        (",7,\n1,,2\n,3,4\n", [[0, 7, 0], [1, 0, 2], [0, 3, 4]]),
    ],
)
def test_small_tables_that_resemble_something_else(read, text, expected):
    assert read.rows(text) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        ("no numbers here\n", "no table"),
        (CLEAN.replace("1250", "NaN"), "line 3, row 3, column 3"),
        (CLEAN.replace("4", "inf"), "not a finite number"),
        (CLEAN.replace("4", "#DIV/0!"), "line 1, row 1, column 1"),
        (CLEAN.replace("4", "4x"), "'4x' is not a number"),
        (CLEAN.replace("1250", "125O"), "'125O' is not a number"),
        (CLEAN.replace("0.015", "0.0.15"), "line 2, row 2, column 3"),
        (CLEAN.replace("0.015", "1+2i"), "complex"),
        (CLEAN.replace("0.015", "1/0"), "divides by zero"),
        (CLEAN.replace("0.015", "10²"), "not a number"),
        (CLEAN.replace("0.015", "2020-2023"), "not a number"),
        (CLEAN.replace("-1.5", "(1.5)"), "minus sign"),
        (CLEAN.replace("0.015", ""), "may be missing"),
        (CLEAN.replace(",0.015", ""), "line 2: this row has 2 cells"),
        (CLEAN.replace("0.015", "0,015"), "line 2: this row has 4 cells"),
        (CLEAN.replace(",1250", ""), "line 3: this row has 2 cells"),
        (CLEAN + CLEAN, "6 × 3"),
        (CLEAN + "second case\n" + CLEAN, "line 4"),
        (GERMAN.replace("0,1", "0.1"), "decimal comma"),
        ("4;1,234\n1;3\n", "ambiguous"),
        ("4;1.234\n1;3\n", "ambiguous"),
        ("4,,\n1,5,\n2,3,6\n", "triangle is blank"),
        (",5,7\n1,4,2\n3,2,6\n", "blank corner"),
        (",x,y\ny,1,3\nx,4,1\n", "different orders"),
        ("y,x,\n1,4,x\n3,1,y\n", "different orders"),
        ("0\nw 4\n", "do not form a table"),
        ("1,2\n3,4\n5,6\n", "3 × 2"),
        ("1,2,3\n4,5,6\n7,8,9\n10,11,12\n", "4 × 3"),
        ("0,1,2\n3,4,5\n6,7,8\n9,10,11\n", "4 × 3"),
        ("1,2,3\n2,5,6\n", "2 × 3"),
        ("NaN,4,1\nNaN,1,3\n", "not a finite number"),
        ("0 1 ... 9\n1 4 ... 0\n", "left out"),
        ("1 1 4\n2 1 -1\n2 2 4\n3 3 4\n", "triangular"),
        ("3 3 9\n1 1 4\n2 1 -1\n1 2 -1\n2 2 4\n3 3 4\n", "promises 9 entries"),
        ("3 3 9\n1 1 4\n2 1 -1\n1 2 -1\n2 2 4\n", "promises 9 entries"),
        ("i,j,value\n1,1,4\n2.5,2,5\n", "line 3"),
    ],
)
def test_refusals(read, text, words):
    assert words in read.refusal(text)


@pytest.mark.parametrize("name", ["blank for zero", "totals", "pandas without index", "triplets"])
def test_a_guess_comes_with_a_warning(read, name):
    assert read.matrix(SAME[name]).warnings


@pytest.mark.parametrize("name", ["decimal commas", "title", "pandas", "header and labels", "r csv"])
def test_a_certain_reading_has_no_warning(read, name):
    assert not read.matrix(SAME[name]).warnings


def test_a_header_out_of_order_is_pointed_out(read):
    assert "out of order" in read.matrix("x3,x2,x1\n" + CLEAN).warnings[0]


def test_a_column_named_b_is_the_right_hand_side(read):
    text = "x1,x2,b\n4,1,0.1\n1,3,7\n"
    assert read.rows(text) == [[4, 1], [1, 3]]
    assert read.matrix(text).b.exact() == read.vector(text, 2).exact() == [Fraction(1, 10), 7]


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n0\n-3\n",
        "1.5,0,-3\n",
        "1.5 0 -3",
        "1,5;0;-3\n",
        "1.5,,-3\n",
        "1,5\n0\n-3\n",
        "1,5\n0,0\n-3,0\n",
        "load\n3/2\n0\n−3\n",
        "Load case 2\n1.5\n0\n-3\n",
        ",0\n0,1.5\n1,0\n2,-3\n",
        "node,load\n1,1.5\n2,0\n3,-3\n",
        "x,1.5\ny,0\nz,-3\n",
        "b,1.5,0,-3\n",
        "b = 1.5 0 -3\n",
        "1 1.5\n2 0\n3 -3\n",
        "3 1\n1.5\n0\n-3\n",
        "0    1.5\n1    0.0\n2   -3.0\nName: b, dtype: float64\n",
        "load,node\n1.5,1\n0,2\n-3,3\n",
        "node,load\n1.0,1.5\n2.0,0\n3.0,-3\n",
        "b\n1,5\n0,0\n-3,0\n",
        "0\n1.5\n0.0\n-3.0\n",
        "node,d,b\n1,1,1.5\n2,1,0\n3,1,-3\n",
    ],
)
def test_vectors(read, text):
    vector = read.vector(text, 3)
    assert vector.exact() == [Fraction(3, 2), 0, -3]
    assert vector.floats().tolist() == [1.5, 0, -3]


@pytest.mark.parametrize("content", ["- 1.5\n- 2\n", "−1.5\n−2\n".encode("shift-jis")])
def test_a_sign_is_never_taken_for_a_label(read, content):
    assert read.vector(content, 2).exact() == [-1.5, -2]


def test_a_header_settles_what_a_comma_means(read):
    assert read.vector("i,b\n1,5\n2,5\n3,5\n", 3).exact() == [5, 5, 5]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1\n2\n", "length 2, but the matrix needs length 3"),
        ("0\n1\n2\n3\n", "length 4, but the matrix needs length 3"),
        ("1,2,3,4\n", "length 4"),
        (CLEAN, "3 × 3 matrix"),
        ("1,5\n2,5\n3,5\n", "ambiguous"),
        ("b\n1,5\n2,5\n3,5\n", "ambiguous"),
        ("node,load\n1,\n2,\n3,\n", "only the index"),
        ("0\n1.5\n2.5\n3.5\n", "length 4"),
        ("1.5 e-3\n2.5 e-3\n7 e-3\n", "'e-3' is not a number"),
        ("1,234\n2,345\n3,456\n", "ambiguous"),
        ("1 000\n2 000\n3 500\n", "ambiguous"),
        ("NaN\n1\n2\n3\n", "not a finite number"),
        ("1\nx\n2\n3\n", "line 2"),
        ("1.O\n1\n2\n3\n", "line 1"),
        ("1\n2\n3\n4x\n", "line 4"),
        ("node,load\n2,1.5\n1,0\n3,-3\n", "3 × 2"),
    ],
)
def test_refused_vectors(read, text, words):
    assert words in read.refusal(text, 3)


def outcome(content, n):
    try:
        contents = reading.read_bytes(content.encode(), Wanted(n))
    except Refusal as refusal:
        return refusal.cause, refusal.place
    return contents.grid.shape, exact_entries(contents.grid), contents.warnings


SIX = "".join(",".join(f"{(7 * i - j) % 13 - 6}.{i}e-2" for j in range(6)) + "\n" for i in range(6))
COLUMN = "1.5\n0\n-3\n4\n5e-400\n6\n"
COUNT = [f"{k}," for k in range(6)]
SHORTCUT = [
    (SIX, None),
    (SIX.replace(",", " "), None),
    ("# note\nTitle\n" + SIX.replace(",", "\t"), None),
    (labelled(",0,1,2,3,4,5", COUNT, SIX), None),
    (labelled('"",a,b,c,d,e,f', COUNT, SIX), None),
    (COLUMN, 6),
    ("b\n" + COLUMN, 6),
    (labelled(",0", COUNT, COLUMN), 6),
    (SAME["triplets"], None),
    (SAME["triplets from zero"], None),
]


@pytest.mark.parametrize(("text", "n"), SHORTCUT)
def test_the_shortcut_takes_plain_tables(monkeypatch, text, n):
    monkeypatch.setattr(plain_tables, "_WORTHWHILE", 0)
    assert plain_tables.read_plain_table(text.encode(), Wanted(n)) is not None


@pytest.mark.slow
def test_the_shortcut_agrees_with_the_general_reader(monkeypatch):
    generator = random.Random(1)
    cases = [*SHORTCUT, *((text, None) for text in SAME.values())]
    for text, n in SHORTCUT * 40:
        at = generator.randrange(len(text))
        cases.append((text[:at] + generator.choice(["", *",\n\t 07x#"]) + text[at + 1 :], n))
    general = [outcome(*case) for case in cases]
    monkeypatch.setattr(plain_tables, "_WORTHWHILE", 0)
    assert [case for case, result in zip(cases, general, strict=True) if outcome(*case) != result] == []


def test_a_long_list_of_triplets(read):
    text = "".join(f"{i} {i} 4\n{i} {i % 5000 + 1} -0.1\n" for i in range(1, 5001))
    entries = read.matrix(text).exact()
    assert (len(entries), entries[4999, 0]) == (10000, Fraction(-1, 10))


DATES = [
    "2-Jan",
    "Jan-02",
    "02. Mrz",
    "1-févr",
    "02-Jan-24",
    "1/2/2024",
    "01.02.2024",
    "2024-01-02",
    "1月2日",
]
#: Each D was a fraction before a spreadsheet saw it.
MANGLED = {
    "first row and column": "D,D,D\nD,1,0\nD,0,1\n",
    "last row and column": "1,0,D\n0,1,D\nD,D,D\n",
    "but for the corner": "4,D,D,D\nD,4,0,0\nD,0,4,0\nD,0,0,4\n",
    "under labels": ",a,b,c\na,D,D,D\nb,D,1,0\nc,D,0,1\n",
    "first row": "D,D,D\n5,1,0\n7,0,1\n",
    "first column": "D,5,7\nD,1,0\nD,0,1\n",
    "one cell": "4,1,0\n1,4,D\n0,1,4\n",
}


@pytest.mark.parametrize("date", DATES)
@pytest.mark.parametrize("name", MANGLED)
def test_numbers_that_became_dates_are_refused_as_such(read, name, date):
    assert "is a date" in read.refusal(MANGLED[name].replace("D", date))


def test_so_are_dates_alone_and_a_vector_that_starts_with_one(read):
    assert "is a date" in read.refusal("2-Jan,3-Jan\n3-Jan,4-Jan\n")
    assert "line 1, column 1 is a date" in read.refusal("2-Jan\n1\n2\n", 3)


@pytest.mark.parametrize("corner", ["", "Date"])
def test_dates_are_labels_where_the_corner_shows_it(read, corner):
    days = [f"2024-01-0{k}" for k in (1, 2, 3)]
    assert read.rows(labelled(",".join([corner, *days]), [f"{day}," for day in days])) == MATRIX


@pytest.mark.parametrize("labels", [(0, 1, 2), (1, 2, 3), (10, 20, 40)])
@pytest.mark.parametrize("spelling", ["{}.0", "{}.00", "{:.18e}"])
@pytest.mark.parametrize("corner", ["", "node"])
def test_labels_may_be_spelled_as_floats(read, labels, spelling, corner):
    names = list(map(spelling.format, labels))
    assert read.rows(labelled(",".join([corner, *names]), [f"{name}," for name in names])) == MATRIX


def test_and_so_with_decimal_commas_or_over_a_vector_or_with_no_index(read):
    assert read.rows(labelled(";0,0;1,0;2,0", ["0,0;", "1,0;", "2,0;"], GERMAN)) == MATRIX
    assert read.vector(",0.0\n0.0,5\n1.0,7\n", 2).exact() == [5, 7]
    assert read.rows("0.0,1.0,2.0\n" + CLEAN) == MATRIX


def test_float_labels_in_two_orders_are_refused(read):
    assert "different orders" in read.refusal(labelled(",1.0,0.0,2.0", ["0.0,", "1.0,", "2.0,"]))
