"""Time to read a large Matrix Market file, as a ratio to ``scipy.io.mmread`` within one run.

    python benchmarks/reading.py [--entries 5000000] [--repeats 3] [--threads 1]

loopcheck is timed from the file to a canonical CSR array, and SciPy only to its COO array. Both use the same
number of parser threads. Times are wall-clock, the best of the repeats. Then come the times to refuse files
that are past the limits. The exit status is 1 if a target is missed.
"""

import argparse
import bz2
import gzip
import lzma
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import scipy.io
from threadpoolctl import threadpool_limits

from loopcheck.errors import InputError
from loopcheck.files import read_matrix

TARGET_RATIO = 5
TARGET_REFUSAL = 1.0  # seconds
BANNER = "%%MatrixMarket matrix coordinate real"


def matrices(entries: int) -> Iterator[tuple[str, str]]:
    """Named files that each store ``entries`` entries, five to a column."""
    generator = np.random.default_rng(1)
    n = entries // 5
    columns = np.repeat(np.arange(n), 5)
    rows = columns + np.tile([0, 1, 2, 30, 1000], n)
    short = np.where(rows == columns, 4.5, -1.0)
    long = generator.normal(size=5 * n) * 10.0 ** generator.integers(-8, 8, 5 * n)

    def text(symmetry: str, values: np.ndarray, form: str, order: np.ndarray | slice = slice(None)) -> str:
        triplets = zip(
            (rows[order] + 1).tolist(), (columns[order] + 1).tolist(), values.tolist(), strict=True
        )
        body = "".join(map(f"%d %d {form}\n".__mod__, triplets))
        return f"{BANNER} {symmetry}\n{n + 1000} {n + 1000} {len(values)}\n{body}"

    yield "short values", text("general", short, "%g")
    yield "short values, symmetric", text("symmetric", short, "%g")
    yield "17 digits", text("general", long, "%.17g")
    yield "17 digits, symmetric", text("symmetric", long, "%.17g")
    yield "17 digits, shuffled", text("general", long, "%.17g", generator.permutation(5 * n))
    yield "17 digits, Windows line ends", text("general", long, "%.17g\r")
    yield "17 digits, 1,000 repeated", text("general", long, "%.17g", np.arange(5 * n) % (5 * n - 1000))
    yield "17 digits, all repeated", text("general", long, "%.17g", np.arange(5 * n) // 2)
    yield "17 digits, 10% stored zeros", text("general", long * (generator.random(5 * n) > 0.1), "%.16e")


def oversized() -> Iterator[tuple[str, bytes]]:
    """Named files that are past a limit. Each bomb unpacks to 10 GiB."""
    block = b"0" * (1 << 24)
    yield "dimension 4·10⁹", f"{BANNER} general\n4000000000 4000000000 1\n1 1 1\n".encode()
    yield "exponent 10⁹", f"{BANNER} general\n1 1 1\n1 1 1e999999999\n".encode()
    yield "10⁷ digits", b"1" * 10**7
    yield "gzip bomb", gzip.compress(block) * 640
    yield "bzip2 bomb", bz2.compress(block) * 640
    yield "xz bomb", lzma.compress(block) * 640
    yield "gzip of 49 million cells", gzip.compress((b"0," * 6999 + b"0\n") * 7000)
    yield "the same with spaces", gzip.compress((b"0 " * 6999 + b"0\n") * 7000)


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def read(path: Path) -> object:
    return read_matrix(path).floats()


def refuse(path: Path) -> None:
    try:
        read_matrix(path)
    except InputError as error:
        if "limit" in str(error):
            return
        raise
    raise AssertionError("a file past the limits was read")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--entries", type=int, default=5_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "matrix.mtx"
        path.write_text(f"{BANNER} general\n1 1 1\n1 1 1\n")
        read(path)  # loads SciPy's parser, so that its threads can be limited
        threadpool_limits(options.threads)
        print(f"{'file':32}{'MB':>5}{'mmread s':>10}{'loopcheck s':>13}{'ratio':>7}  target {TARGET_RATIO}")
        for name, text in matrices(options.entries):
            path.write_bytes(text.encode())
            pairs = [
                (seconds(partial(scipy.io.mmread, path)), seconds(partial(read, path)))
                for _ in range(options.repeats)
            ]
            theirs, ours = map(min, zip(*pairs, strict=True))
            verdict = "met" if ours <= TARGET_RATIO * theirs else "MISSED"
            missed |= verdict != "met"
            print(f"{name:32}{len(text) / 1e6:5.0f}{theirs:10.2f}{ours:13.2f}{ours / theirs:7.1f}  {verdict}")
        print(f"\n{'refused file':32}{'seconds':>8}  target {TARGET_REFUSAL:g}")
        for name, data in oversized():
            path.write_bytes(data)
            spent = min(seconds(partial(refuse, path)) for _ in range(options.repeats))
            missed |= spent > TARGET_REFUSAL
            print(f"{name:32}{spent:8.2f}  {'met' if spent <= TARGET_REFUSAL else 'MISSED'}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
