"""NumPy's .npy and .npz, and the sparse .npz of SciPy and pydata/sparse. Nothing is ever unpickled."""

import io
import math
from typing import Any

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from loopcheck.files import limits
from loopcheck.files.arrays import Array, dense_grid, flat_shape, sparse_grid
from loopcheck.files.binary.packing import Budget
from loopcheck.files.coordinates import owners
from loopcheck.files.grid import Contents, Grid, Wanted
from loopcheck.files.refusal import Refusal, damaged, quoted
from loopcheck.files.variables import Variable, choose

MAGIC = b"\x93NUMPY"


def read_npy(data: bytes, _wanted: Wanted, _budget: Budget) -> Contents | None:
    """Read the one dense array of a .npy file."""
    return Contents(dense_grid(_array(data))) if data.startswith(MAGIC) else None


def read_npz(files: dict[str, bytes], wanted: Wanted) -> Contents:
    """Read the members of an archive from ``numpy.savez`` or ``scipy.sparse.save_npz``."""
    files = {name.removesuffix(".npy"): data for name, data in files.items()}
    if {"format", "shape", "data"} <= files.keys():
        with damaged("SciPy .npz file"):
            return Contents(_sparse({name: _array(data) for name, data in files.items()}))
    if {"coords", "shape", "data", "fill_value"} <= files.keys():
        with damaged("pydata/sparse .npz file"):
            parts = {name: _array(data) for name, data in files.items()}
            if parts["fill_value"] != 0:
                raise Refusal("the entries that it leaves out are not 0; save the array as a dense one")
            return Contents(_sparse(parts | {"format": np.array("coo")}))
    variables = {
        name: Variable.of(_header(data)[0], lambda own: dense_grid(_array(own)), data)
        for name, data in files.items()
    }
    return choose(variables, wanted, "array")


def _header(data: bytes) -> tuple[tuple[int, ...], bool, np.dtype[Any], int]:
    """The shape, whether columns come first, the type, and where the numbers start."""
    stream = io.BytesIO(data)
    with damaged(".npy file"):
        read = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        return (*read(stream), stream.tell())


def _array(data: bytes) -> Array:
    shape, by_column, dtype, start = _header(data)
    if dtype.hasobject:
        raise Refusal(
            "the array holds pickled Python objects, which are never loaded; save a dense matrix with "
            "numpy.save(file, A.astype(float)) and a sparse one with scipy.sparse.save_npz"
        )
    count = math.prod(shape)
    limits.check_entries(count)
    if len(data) - start != count * dtype.itemsize:
        fault = "is cut short" if len(data) - start < count * dtype.itemsize else "holds more than one array"
        raise Refusal(
            f"the header promises {count:,} numbers, so the file {fault} or is damaged; save it again"
        )
    with damaged(".npy file"):
        return np.frombuffer(data, dtype, count, start).reshape(shape, order="F" if by_column else "C")


def _sparse(parts: dict[str, Array]) -> Grid:
    # SciPy's compiled conversions trust their indices, so the compressed forms are expanded here.
    layout = parts["format"].astype(str).item()
    sizes = tuple(parts["shape"].tolist())
    shape, data = flat_shape(sizes), parts["data"]
    if layout == "coo":
        indices = list(parts["coords"]) if "coords" in parts else [parts["row"], parts["col"]]
        if len(sizes) == 1:
            return sparse_grid(shape, indices[-1], np.zeros_like(indices[-1]), data)
        return sparse_grid(shape, indices[0], indices[1], data)
    if layout == "dia":
        offsets = parts["offsets"].astype(np.int64, casting="same_kind").reshape(-1, 1)
        data = sparse.dia_array((data, parts["offsets"]), shape=shape).data[:, : shape[1]]
        columns = np.broadcast_to(np.arange(data.shape[1]), data.shape)
        inside = (columns >= offsets) & (columns - offsets < shape[0])
        return sparse_grid(shape, (columns - offsets)[inside], columns[inside], data[inside])
    if layout not in ("csr", "csc", "bsr"):
        raise Refusal(f"the sparse format {quoted(layout)} is unknown; save the matrix as CSR")
    inner, outer = parts["indices"], owners(parts["indptr"], len(data))
    if layout == "bsr":
        block, down, across = np.indices(data.shape).reshape(3, -1)
        height, width = data.shape[1:]
        outer, inner = outer[block] * np.int64(height) + down, inner[block] * np.int64(width) + across
        return sparse_grid(shape, outer, inner, data.ravel())
    by_column = layout == "csc" or len(sizes) == 1
    return sparse_grid(shape, inner, outer, data) if by_column else sparse_grid(shape, outer, inner, data)
