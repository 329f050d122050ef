"""Tell the format of a file from its content, and read it."""

import gzip
import sys
from pathlib import Path

from loopcheck.files.decoding import clean_text
from loopcheck.files.grid import Contents, Role
from loopcheck.files.matrix_market import has_banner, read_matrix_market
from loopcheck.files.refusal import Refusal, naming
from loopcheck.files.results import MatrixFile, VectorFile


def read_matrix(source: str | Path) -> MatrixFile:
    """Read a square matrix from a file, or from standard input if ``source`` is "-"."""
    with naming(str(source)):
        return MatrixFile(str(source), _read(source))


def read_vector(source: str | Path, n: int, *, role: Role = "b") -> VectorFile:
    """Read a row or a column of length ``n``. ``role`` says which, where a file has both b and d."""
    with naming(str(source)):
        return VectorFile(str(source), _read(source), n)


def _read(source: str | Path) -> Contents:
    try:
        data = sys.stdin.buffer.read() if str(source) == "-" else Path(source).read_bytes()
    except OSError as error:
        raise Refusal(f"it cannot be read ({error.strerror})") from None
    text = clean_text(gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data)
    if not has_banner(text):
        raise Refusal("it has no Matrix Market banner")
    return read_matrix_market(text)
