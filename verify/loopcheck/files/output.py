"""Output files: checked before the work starts, never over an input, and written whole or not at all."""

import json
import os
import re
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.io import savemat

from loopcheck import storage
from loopcheck.errors import InputError

_LINES_AT_ONCE = 65536
#: Suffixes that promise a format in which a vector is not written.
_UNWRITTEN = re.compile(
    r"\.(?:xls[xmb]?|ods|h5|hdf5?|nc|parquet|feather|arrow|pkl|pickle|joblib|pth?|safetensors|rds|rda|rdata"
    r"|jld2?|hb|rb|r[us]a|petsc|bin|db|sqlite3?|xml|html?|ya?ml|toml|tex|pdf|png|svg|docx?"
    r"|gz|bz2|xz|lzma|zst|zip|7z|tar|tgz)"
)


def checked_output(path: str | Path, inputs: Iterable[str | Path | None]) -> Path:
    """The file to write for ``path``, with symbolic links followed. Nothing is created or changed.

    It is an InputError if that file cannot be written, or is one of ``inputs`` under any name or link.
    Among the inputs, "-" is standard input, and None is skipped.
    """
    target = Path(os.path.realpath(path))
    try:
        existing = _status(path)
        if not os.path.basename(path) or (existing and stat.S_ISDIR(existing.st_mode)):
            raise InputError(f"Cannot write {path}: that names a folder, not a file.")
        # "missing/../A.mtx" does not exist by that name, and yet leads to A.mtx.
        if existing := existing or _status(target):
            _refuse_existing(path, target, existing, inputs)
        tempfile.TemporaryFile(dir=next(folder for folder in target.parents if folder.exists())).close()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    return target


def vector_text(vector: NDArray[np.float64]) -> Iterator[str]:
    """One value a line, in pieces. Each is the shortest decimal that reads back as the same float."""
    for start in range(0, len(vector), _LINES_AT_ONCE):
        yield "\n".join(map(repr, vector[start : start + _LINES_AT_ONCE].tolist())) + "\n"


def vector_suffix(name: str) -> str:
    """The suffix of a file for a vector. One that promises a format which is not written is an InputError."""
    suffix = Path(name).suffix.lower()
    if _UNWRITTEN.fullmatch(suffix):
        raise InputError(
            f"Cannot write {name}: x is not written as {suffix}; "
            "end the name in .txt, .csv, .mtx, .npy, .npz, .mat or .json."
        )
    return suffix


def write_vector(path: Path, vector: NDArray[np.float64], suffix: str = ".txt") -> None:
    """Replace ``path`` atomically, in the format that ``suffix`` names, or else with ``vector_text``."""
    with storage.replacing(path) as stream:
        match suffix:
            case ".npy":
                np.save(stream, vector)
            case ".npz":
                np.savez(stream, x=vector)
            case ".mat":
                savemat(stream, {"x": vector}, oned_as="column")
            case ".json":
                stream.write(f"{json.dumps(vector.tolist())}\n".encode("ascii"))
            case _:
                if suffix in (".mtx", ".mm"):
                    stream.write(b"%%%%MatrixMarket matrix array real general\n%d 1\n" % len(vector))
                stream.writelines(piece.encode("ascii") for piece in vector_text(vector))


def _status(path: str | Path) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def _refuse_existing(
    path: str | Path, target: Path, existing: os.stat_result, inputs: Iterable[str | Path | None]
) -> None:
    if not stat.S_ISREG(existing.st_mode):
        raise InputError(f"Cannot write {path}: it is not a regular file.")
    for source in inputs:
        if source is not None and _is_same_file(source, existing):
            name = "on standard input" if source == "-" else source
            raise InputError(f"Will not overwrite {path}: it is the input file {name}. Choose another name.")
    if not os.access(target, os.W_OK):
        raise InputError(f"Cannot write {path}: it is read-only.")


def _is_same_file(source: str | Path, existing: os.stat_result) -> bool:
    try:
        return os.path.samestat(os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source), existing)
    except (OSError, ValueError, AttributeError):  # an input that cannot be opened is the reader's to report
        return False
