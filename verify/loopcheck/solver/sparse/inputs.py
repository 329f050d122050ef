"""Users' matrices and vectors as finite float64 arrays of our own."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from loopcheck.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = Any  # scipy.sparse.csr_array, which has no annotations


def as_matrix(matrix: Any) -> Matrix:
    """A square CSR copy in float64, with sorted rows, repeated entries added and no stored zeros."""
    if hasattr(matrix, "matvec"):
        raise InputError("Algorithm 1 needs the entries of A, so A cannot be a LinearOperator.")
    given = matrix if sparse.issparse(matrix) else _array("A", matrix)
    if given.ndim != 2 or given.shape[0] != given.shape[1]:
        raise InputError(f"A must be a square matrix, but its shape is {given.shape}.")
    if given.shape[0] == 0:
        raise InputError("A is empty: a system needs at least one row.")
    if given.shape[0] >= 2**31:
        raise InputError(f"A has {given.shape[0]} rows, but the limit is 2³¹ − 1.")
    # Values become floats before repeated entries are added, since small integers would wrap around.
    if not sparse.issparse(given):
        result = sparse.csr_array(_floats("A", given))
    elif given.format == "csr":
        values = _floats("A", given.data)
        result = sparse.csr_array((values, given.indices.copy(), given.indptr.copy()), shape=given.shape)
    else:
        listed = given.tocoo()
        result = sparse.csr_array((_floats("A", listed.data), (listed.row, listed.col)), shape=given.shape)
    result.sum_duplicates()
    result.eliminate_zeros()
    if (at := _first_not_finite(result.data)) is not None:
        row, column = np.searchsorted(result.indptr, at, side="right") - 1, result.indices[at]
        raise InputError(f"A[{row}, {column}] is {result.data[at]}, but every entry must be finite.")
    if result.nnz < 2**31:
        result.indices = result.indices.astype(np.int32, copy=False)
        result.indptr = result.indptr.astype(np.int32, copy=False)
    return result


def as_vector(name: str, vector: Any, n: int) -> Floats:
    """A float64 copy of shape (n,), from shape (n,) or (n, 1)."""
    given = vector if sparse.issparse(vector) else _array(name, vector)
    if given.shape not in ((n,), (n, 1)):
        raise InputError(f"{name} must have shape ({n},) or ({n}, 1) to match A, but has {given.shape}.")
    result = _floats(name, given.toarray() if sparse.issparse(given) else given).reshape(n)
    if (at := _first_not_finite(result)) is not None:
        raise InputError(f"{name}[{at}] is {result[at]}, but every entry must be finite.")
    return result


def _array(name: str, values: Any) -> Any:
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; fill them first.")
    try:
        return np.asarray(values)
    except ValueError:
        raise InputError(f"{name} has rows of different lengths.") from None


def _floats(name: str, values: NDArray[Any]) -> Floats:
    """Round to nearest. The error bound allows for that, but not for an entry that vanishes."""
    kind = values.dtype.kind
    if kind == "c" or (kind == "O" and any(isinstance(v, complex | np.complexfloating) for v in values.flat)):
        raise InputError(f"{name} is complex, but Algorithm 1 is for real systems.")
    if kind not in "biufO" or (kind == "O" and any(isinstance(v, str | bytes | None) for v in values.flat)):
        raise InputError(f"{name} must hold real numbers only.")
    try:
        with np.errstate(over="ignore", under="ignore"):
            result = values.astype(np.float64)
    except OverflowError:
        raise InputError(f"{name} has an entry too large for float64.") from None
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold real numbers only.") from None
    if values.dtype != np.float64 and np.count_nonzero(result) != np.count_nonzero(values):
        raise InputError(f"{name} has a non-zero entry too small for float64.")
    return result


def _first_not_finite(values: Floats) -> int | None:
    finite = np.isfinite(values)
    return None if finite.all() else int(finite.argmin())
