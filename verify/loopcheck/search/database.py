"""What runs leave for later runs: witnesses and tightest cases, in a Hypothesis example database.

Entries are whole systems, not Hypothesis's choice sequences, so they outlive changes to the strategies.
"""

import json
from collections.abc import Callable, Iterable
from pathlib import Path

from hypothesis.database import DirectoryBasedExampleDatabase

from hypothesis_dominance.system import System
from loopcheck.search.records import RunRecord
from loopcheck.search.settings import Settings
from loopcheck.search.witness import complexity

DEFAULT_PATH = Path(".hypothesis/loopcheck")
#: Entries kept for each claim, and damaged entries kept in all.
CAPACITY = 6
MAX_ENTRY_BYTES = 100_000
_DAMAGED = b"damaged"
Entry = tuple[tuple[float, ...], str, System, bytes]


class Database:
    """``warn`` is told of damage and of failures to save; neither stops a run."""

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self.path, self.warn = path, warn
        self._store = DirectoryBasedExampleDatabase(path)

    def _entries(self, claim_id: str) -> list[Entry]:
        key, entries = _key(claim_id), []
        try:
            values = sorted(self._store.fetch(key))
        except OSError as error:
            self.warn(f"The example database {self.path} cannot be read ({error.strerror}); it was left out.")
            return []
        for value in values:
            try:
                entry = json.loads(value)
                system = System.from_json(entry["system"])
                if not (system.edges and min(system.diagonal) > 0 and system.solution):
                    raise ValueError("no search leaves such a system")
                entries.append((tuple(map(float, entry["rank"])), str(entry["run"]), system, value))
            except (KeyError, TypeError, ValueError, RecursionError):
                self._set_aside(key, value)
                self.warn(
                    f"A damaged entry for {claim_id} in the example database {self.path} was set aside."
                )
        return sorted(entries, key=lambda entry: entry[0])

    def _set_aside(self, key: bytes, value: bytes) -> None:
        for old in sorted(self._store.fetch(_DAMAGED))[CAPACITY - 1 :]:
            self._store.delete(_DAMAGED, old)
        self._store.save(_DAMAGED, value[:MAX_ENTRY_BYTES])
        # The store finds a file by the hash of its content, which the damage has changed.
        for file in self.path.glob("*/*"):
            if file.is_file() and file.parent == self._store._key_path(key) and file.read_bytes() == value:
                file.unlink(missing_ok=True)

    def systems(self, claim_id: str, settings: Settings) -> list[System]:
        """The stored systems, best first. A run that is repeated does not see what it left itself."""
        return [system for _, run, system, _ in self._entries(claim_id) if run != _identity(settings)]

    def remember(self, record: RunRecord) -> None:
        """Add a run's witnesses and tightest cases, and drop the least useful entries beyond the capacity."""
        try:
            for claim in record.claims:
                tally, ranked = claim.tally, []
                if tally.smallest and tally.worst:
                    ranked = [((0, *complexity(w.system)), w.system) for w in (tally.smallest, tally.worst)]
                elif tally.tightest:
                    ranked = [
                        (
                            (1, tally.tightest.margin, *complexity(tally.tightest.system)),
                            tally.tightest.system,
                        )
                    ]
                self._add(claim.id, _identity(record.settings), ranked)
        except OSError as error:
            self.warn(f"The example database {self.path} cannot be written ({error.strerror or error}).")

    def _add(self, claim_id: str, run: str, ranked: Iterable[tuple[tuple[float, ...], System]]) -> None:
        key, known = _key(claim_id), {system for _, _, system, _ in self._entries(claim_id)}
        for rank, system in ranked:
            value = json.dumps({"rank": rank, "run": run, "system": system.to_json()}).encode()
            if system not in known and len(value) <= MAX_ENTRY_BYTES:
                known.add(system)
                self._store.save(key, value)
                if value not in self._store.fetch(key):  # Hypothesis keeps silent when saving fails
                    raise OSError("an entry was not saved")
        for _, _, _, value in self._entries(claim_id)[CAPACITY:]:
            self._store.delete(key, value)


def _key(claim_id: str) -> bytes:
    return f"claim {claim_id!a}".encode()


def _identity(settings: Settings) -> str:
    return f"{settings.seed}/{settings.cases}"
