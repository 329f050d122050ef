"""Writers for the binary and fixed-width formats, independent of the readers."""

import io
import zipfile

import h5py
import numpy as np
import openpyxl
import scipy.io
from scipy import sparse


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def npy(array):
    return written(lambda stream: np.save(stream, array))


def npz(**arrays):
    return written(lambda stream: np.savez_compressed(stream, **arrays))


def sparse_npz(matrix):
    return written(lambda stream: sparse.save_npz(stream, matrix))


def mat(variables, **options):
    return written(lambda stream: scipy.io.savemat(stream, variables, **options))


def zipped(files):
    def write(stream):
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)

    return written(write)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if name == "hidden":
            sheet.sheet_state = "hidden"
    return written(book.save)


def edited(archive, old, new):
    """The zip archive with a piece of one of its members replaced."""
    with zipfile.ZipFile(io.BytesIO(archive)) as source:
        files = {name: source.read(name) for name in source.namelist()}
    assert any(old in content for content in files.values())
    return zipped({name: content.replace(old, new) for name, content in files.items()})


def mat_7_3(variables, extra=lambda file: None):
    """As MATLAB lays it out: HDF5 after a 512-byte header, with arrays transposed."""

    def put(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for field, inner in value.items():
                put(node, field, inner)
        elif isinstance(value, str):
            node, kind = group.create_dataset(name, data=np.array([[ord(c)] for c in value], "u2")), "char"
        elif sparse.issparse(value):
            node, kind, value = group.create_group(name), "double", value.tocsc()
            node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
            node["jc"] = value.indptr.astype("u8")
            if value.nnz:
                node["ir"], node["data"] = value.indices.astype("u8"), value.data
        else:
            node, kind = group.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip"), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)

    def write(stream):
        with h5py.File(stream, "w", userblock_size=512) as file:
            for name, value in variables.items():
                put(file, name, value)
            extra(file)

    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM" + written(write)[128:]


def harwell_boeing(matrix, kind="RUA", rhs=(), form="(3E25.16)", spell="{:25.16E}".format):
    """Three values a line. The integers are so narrow that they may touch."""

    def cards(fields, each):
        return ["".join(fields[k : k + each]) for k in range(0, len(fields), each)]

    matrix = sparse.csc_array(matrix)
    blocks = [
        cards([f"{k + 1:2d}" for k in matrix.indptr], 8),
        cards([f"{k + 1:1d}" for k in matrix.indices], 10),
        cards([spell(x) for x in matrix.data], 3),
        cards([spell(x) for x in rhs], 3),
    ]
    counts = [len(block) for block in blocks]
    lines = [
        f"{'A title, 1 2 3':72}KEY",
        "".join(f"{count:14d}" for count in [sum(counts), *counts]),
        f"{kind:14}" + "".join(f"{size:14d}" for size in (*matrix.shape, matrix.nnz, 0)),
        f"{'(8I2)':16}{'(10I1)':16}{form:20}{form if len(rhs) else '':20}",
        *([f"{'F':14}{len(rhs) // matrix.shape[0]:14d}{0:14d}"] if len(rhs) else []),
    ]
    return "\n".join([*lines, *(line for block in blocks for line in block), ""])
