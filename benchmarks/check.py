"""Time and peak memory of ``loopcheck check --json``, each matrix in a process of its own.

    python benchmarks/check.py [FOLDER] [--large]

FOLDER holds .mtx files, and is ../shared/data/matrices by default. ``--large`` takes generated matrices
instead. Time is the process's CPU time, start-up included; memory is its peak resident size on Linux.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import mmwrite

SECONDS, MEBIBYTES = 30, 1024


def grid(side: int) -> Any:
    """The five-point Laplacian."""
    line = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    return sparse.kronsum(line, line)


def star(leaves: int) -> Any:
    """One hub; the Laplacian plus I."""
    spokes = sparse.csr_array(-np.ones((1, leaves)))
    return sparse.block_array([[[[leaves + 1.0]], spokes], [spokes.T, 2 * sparse.eye_array(leaves)]])


def generated(folder: Path) -> Iterator[Path]:
    """Matrices past the size at which every claim can be decided."""
    pairs = sparse.kron(sparse.eye_array(3000), [[3.0, -1.0], [-1.0, 2.0]])
    for name, matrix in (
        ("grid", grid(100)),
        ("big-grid", grid(316)),
        ("star", star(5000)),
        ("pairs", pairs),
    ):
        mmwrite(folder / f"{name}.mtx", matrix)
        yield folder / f"{name}.mtx"


def measure(path: Path) -> bool:
    """Print one row, and say whether it is within the targets."""
    command = [sys.executable, "-m", "loopcheck", "check", str(path), "--json"]
    rhs = path.with_name(f"{path.stem}_rhs1.mtx")
    with tempfile.TemporaryFile() as output:
        arguments = [*command, "--rhs", str(rhs)] if rhs.exists() else command
        process = subprocess.Popen(arguments, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if not text:
        print(f"| {path.stem} | failed with exit {process.returncode} |")
        return False
    report, seconds, memory = json.loads(text), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    tally, rho = Counter(claim["verdict"] for claim in report["claims"]), report["rho"]
    cells = [path.stem, f"{report['n']:,}", f"{seconds:.1f}", f"{memory:.0f}"]
    cells.append(f"{rho['upper'] - rho['lower']:.0e}" if rho else "no ρ")
    cells += [tally[verdict] for verdict in ("holds", "refuted", "undecided")]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return bool(seconds < SECONDS and memory < MEBIBYTES)


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    default = Path(__file__).resolve().parents[2] / "shared" / "data" / "matrices"
    parser.add_argument("folder", nargs="?", type=Path, default=default)
    parser.add_argument("--large", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        given = [path for path in sorted(options.folder.glob("*.mtx")) if "_rhs" not in path.stem]
        if not (given or options.large):
            parser.error(f"{options.folder} has no .mtx file")
        print("| Matrix | n | CPU s | MiB | Width of ρ | Hold | Refuted | Undecided |\n" + "|---" * 8 + "|")
        paths = generated(Path(scratch)) if options.large else given
        missed = [path.stem for path in paths if not measure(path)]
    print(f"\nOver {SECONDS} s or {MEBIBYTES} MiB: {', '.join(missed) or 'none'}")


if __name__ == "__main__":
    main()
