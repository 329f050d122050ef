"""A run's folder, held by one run at a time."""

import contextlib
import itertools
import os
import sys
import time
from pathlib import Path

from loopcheck.errors import InputError
from loopcheck.search.records import RunRecord
from loopcheck.search.witness import Witness
from loopcheck.storage import write_json

RUNS = Path("reports/runs")


class RunFolder:
    """Opens and locks a folder. Unless ``resuming``, one that holds a run already is refused."""

    def __init__(self, path: Path, resuming: bool = False) -> None:
        self.path = path
        self._written: dict[str, Witness] = {}
        self._lock: int | None = None
        try:
            if not resuming:
                path.mkdir(parents=True, exist_ok=True)
            if sys.platform != "win32":
                import fcntl

                self._lock = os.open(path, os.O_RDONLY)
                fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            self.close()
            cause = "another run is using it" if isinstance(error, BlockingIOError) else error.strerror
            cause = "it is a file" if isinstance(error, FileExistsError) else cause
            raise InputError(f"Cannot use the folder {path}: {cause}.") from error
        if not resuming and ((path / "run.json").exists() or any(path.glob("witnesses/*"))):
            self.close()
            raise InputError(
                f"The folder {path} already holds a run, which is never overwritten; choose another."
            )

    @staticmethod
    def new(seed: int, parent: Path = RUNS) -> "RunFolder":
        """A fresh folder named after the time and the seed."""
        stem = f"{time.strftime('%Y%m%d-%H%M%S')}-{str(seed)[:20]}"
        try:
            parent.mkdir(parents=True, exist_ok=True)
            for attempt in itertools.count(1):
                with contextlib.suppress(FileExistsError):
                    path = parent / (stem if attempt == 1 else f"{stem}-{attempt}")
                    path.mkdir()
                    break
        except OSError as error:
            raise InputError(
                f"Cannot make a folder in {parent}: {error.strerror}; choose one with --out."
            ) from error
        return RunFolder(path)

    def save(self, record: RunRecord) -> None:
        """Write the witnesses that changed, and then the run.json that refers to them."""
        for claim in record.claims:
            for name, witness in claim.witnesses.items():
                if self._written.get(name) is not witness:
                    witness.write(self.path / name)
                    self._written[name] = witness
        write_json(self.path / "run.json", record.to_json())

    def close(self) -> None:
        """Release the folder."""
        if self._lock is not None:
            os.close(self._lock)
            self._lock = None
