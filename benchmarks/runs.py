"""Whole runs of ``loopcheck verify`` in real processes: time to the paper's witnesses, scaling and memory."""

import contextlib
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import psutil

EARLY = ("remark-2-inclusion", "theorem-1-positivity", "eta-monotone", "corollary-1-reducible")


class Result(NamedTuple):
    """A run's record, its wall-clock time with start-up, and the peak resident MiB of its largest process."""

    run: dict[str, Any]
    seconds: float
    mebibytes: float
    nodes: int | None


def verify(*arguments: object) -> Result:
    """Run the command without the known witnesses, in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "loopcheck",
            "verify",
            "--no-replay",
            "--out",
            "run",
            *map(str, arguments),
        ]
        start, peak = time.monotonic(), 0
        process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, *(each.memory_info().rss for each in (process, *process.children())))
            time.sleep(0.1)
        seconds = time.monotonic() - start
        run = json.loads(Path(folder, "run/run.json").read_text())
        paths = run["claims"][0]["witnesses"]
        nodes = json.loads(Path(folder, "run", paths[0]).read_text())["system"]["n"] if paths else None
    return Result(run, seconds, peak / 2**20, nodes)


def paper_witnesses() -> None:
    """The false claims of the paper, found unaided on 2 workers."""
    for claim, seeds in (("theorem-2", 10), *((claim, 3) for claim in EARLY)):
        results = [
            verify("--claim", claim, "--budget", 60, "--workers", 2, "--seed", seed)
            for seed in range(1, seeds + 1)
        ]
        found = [result for result in results if result.nodes]
        times = [result.run["claims"][0]["seconds_to_witness"] for result in found] or [float("inf")]
        whole = [result.seconds for result in results]
        print(
            f"{claim}: refuted for {len(found)} of {seeds} seeds, "
            f"on {sorted({r.nodes for r in found})} nodes; "
            f"witness after {statistics.median(times):.2f} s (median), {max(times):.2f} s (most); "
            f"whole command {statistics.median(whole):.1f} s (median), {max(whole):.1f} s (most)",
            flush=True,
        )


def workers() -> None:
    """The same work on 1 worker and on 2."""
    one, two = (verify("--units", 100, "--seed", 1, "--workers", count).seconds for count in (1, 2))
    print(f"workers: {one:.1f} s on 1 against {two:.1f} s on 2: {one / two:.2f}×")


def memory() -> None:
    """The largest process, in a run of all claims and in one ten times longer."""
    short, long = (verify("--budget", budget, "--seed", 1, "--workers", 2).mebibytes for budget in (15, 150))
    print(f"memory: {short:.0f} MiB in 15 s against {long:.0f} MiB in 150 s: {long / short:.2f}×")
