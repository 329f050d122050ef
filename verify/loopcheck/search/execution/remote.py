"""What runs on a Dask worker: each unit goes to a watched child process, as it does on one machine.

Units and events cross the cluster as pickled bytes, so that Dask does not look inside them.
"""

import contextlib
import functools
import hashlib
import pickle
import threading
import time
from importlib import metadata
from pathlib import Path

import hypothesis_dominance
from loopcheck.search.execution.events import Found, Order
from loopcheck.search.execution.workers import Worker

#: A child with no work for this many seconds is ended, in case its run was killed.
IDLE_SECONDS = 10.0
_idle: dict[Worker, tuple[str, float]] = {}
_guard = threading.Lock()


def build() -> str:
    """The version of loopcheck, with a fingerprint of all its code."""
    digest = hashlib.sha256()
    for folder in (Path(__file__).parents[2], Path(hypothesis_dominance.__file__).parent):
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{metadata.version('loopcheck')} (code {digest.hexdigest()[:8]})"


def work(payload: bytes) -> bytes:
    """Do one unit, and return its Done or Lost. It is given up once nobody waits for it."""
    from distributed import get_worker

    order, index, unit = pickle.loads(payload)
    host = get_worker()
    key, child, announced = host.get_current_task(), _child(order), set()
    try:
        child.start(index, unit)
        while getattr(host.state.tasks.get(key), "state", "cancelled") != "cancelled":
            child.pipe.poll(0.05)
            for event in child.events():
                if not isinstance(event, Found):
                    return pickle.dumps(event)
                if event.witness.claim not in announced:
                    announced.add(event.witness.claim)
                    host.log_event(order.run, pickle.dumps(event))
        return b""
    finally:
        if child.alive and child.index is None:
            with _guard:
                _idle[child] = order.run, time.monotonic()
        else:
            child.stop()


def _child(order: Order) -> Worker:
    with _guard:
        _start_sweeper()
        for child, (run, _) in _idle.items():
            if run == order.run:
                del _idle[child]
                return child
    return Worker(order.claims, order.patience, "spawn")  # a fork would copy the Dask worker's threads' locks


def dismiss(run: str | None = None) -> None:
    """End the idle children of a run, and any that have waited too long."""
    with _guard:
        for child, (owner, since) in list(_idle.items()):
            if owner == run or time.monotonic() - since > IDLE_SECONDS:
                del _idle[child]
                with contextlib.suppress(OSError):
                    child.stop()


@functools.cache
def _start_sweeper() -> None:
    def sweep() -> None:
        while True:
            time.sleep(1)
            dismiss()

    threading.Thread(target=sweep, name="loopcheck-sweeper", daemon=True).start()
