"""Worker processes that are watched, so that a crash, a hang or a leak costs one unit and nothing else."""

import contextlib
import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
import types
from collections.abc import Callable, Iterator, Mapping
from multiprocessing import connection
from typing import Any

import psutil
from threadpoolctl import threadpool_limits

from loopcheck.claims import Claim
from loopcheck.errors import InputError
from loopcheck.search.engine.units import Unit, execute
from loopcheck.search.execution.events import Done, Event, Found, Job, Lost, Order

#: How far a worker's memory may grow, in bytes.
MEMORY_LIMIT = 2**30
#: The seconds that a worker may spend outside any claim's code, as when it draws or starts up.
OWN_PATIENCE = 300.0
_PR_SET_PDEATHSIG = 1
_STARTING = threading.RLock()


def _die_with(parent: int) -> None:
    """End this process when its parent ends, even by SIGKILL and even inside a call that holds the GIL."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _serve(
    pipe: Any, pulse: Any, load: Callable[[], Mapping[str, Claim]], names: list[str], parent: int
) -> None:
    _die_with(parent)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.dup2(2, 1)  # whatever a claim prints must stay out of --json
    sys.stdout = sys.stderr
    threadpool_limits(1)
    try:
        claims = load()
    except InputError as error:
        pipe.recv()
        pipe.send(error)
        return
    gc.freeze()  # or each full collection would walk through all the libraries

    def heartbeat(claim_id: str | None) -> None:
        pulse[0], pulse[1] = -1 if claim_id is None else names.index(claim_id), pulse[1] + 1

    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            index, unit = pipe.recv()
            tallies = execute(unit, claims, lambda witness: pipe.send(Found(index, witness)), heartbeat)  # noqa: B023
            pipe.send(Done(index, tallies))


@contextlib.contextmanager
def _allowed_children() -> Iterator[None]:
    """A daemon, such as a nannied Dask worker, may have no children lest it orphan them. Ours die with it."""
    process = multiprocessing.current_process()
    with _STARTING:
        daemon, process.daemon = process.daemon, False
        try:
            yield
        finally:
            process.daemon = daemon


@contextlib.contextmanager
def _main_hidden() -> Iterator[None]:
    """A spawned child would run the user's script again, and with it the call that started the child."""
    with _STARTING:
        main, sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = main


def _ending(status: int | None) -> str:
    if status is not None and -status in set(signal.Signals):
        return f"killed by {signal.Signals(-status).name}"
    return f"exit status {status}"


class Worker:
    """One process. With the "fork" method ``load`` may be any function; with others it must pickle."""

    def __init__(
        self, load: Callable[[], Mapping[str, Claim]], patience: Mapping[str, float], method: str = "fork"
    ) -> None:
        context: Any = multiprocessing.get_context(method)
        self._patience, self._names = patience, list(patience)
        try:
            self.pipe, far_end = context.Pipe()
            self._pulse = context.RawArray("q", [-1, 0])  # the claim that is running, and a count of beats
            self._process = context.Process(
                target=_serve, args=(far_end, self._pulse, load, self._names, os.getpid()), daemon=True
            )
            with _allowed_children():
                self._process.start()
        except OSError as error:
            raise InputError(f"Cannot start a worker process: {error.strerror or error}.") from error
        far_end.close()
        self._memory_limit = MEMORY_LIMIT + (psutil.Process().memory_info().rss if method == "fork" else 0)
        self.index: int | None = None
        self.alive = True
        self._beats, self._silence, self._checked = 0, 0.0, time.monotonic()

    def start(self, index: int, unit: Unit) -> None:
        """Hand over a unit."""
        self.index, self._silence, self._checked = index, 0.0, time.monotonic()
        with contextlib.suppress(OSError):  # a dead worker is noticed by ``events``
            self.pipe.send((index, unit))

    def events(self) -> list[Event]:
        """What the worker has sent, and the loss of its unit if it died or had to be stopped."""
        events: list[Event] = []
        try:
            while self.index is not None and self.pipe.poll():
                if isinstance(message := self.pipe.recv(), InputError):
                    raise message
                events.append(message)
                self.index = None if isinstance(message, Done) else self.index
            fault = None if self.index is None else self._fault()
            if self.index is None and events and self._memory() > self._memory_limit - MEMORY_LIMIT / 2:
                self.stop()  # or a later unit would be blamed for what earlier ones left behind
        except (EOFError, OSError, psutil.Error):
            self._process.join(1)
            fault = f"its worker died ({_ending(self._process.exitcode)})", False
        if fault and self.index is not None:
            self.stop()
            events.append(Lost(self.index, fault[0], self._claim(), fault[1]))
            self.index = None
        return events

    def _claim(self) -> str | None:
        return self._names[self._pulse[0]] if self._pulse[0] >= 0 else None

    def _memory(self) -> int:
        return int(psutil.Process(self._process.pid).memory_info().rss)

    def _fault(self) -> tuple[str, bool] | None:
        now, claim = time.monotonic(), self._claim()
        # A long gap between checks means that the whole run was suspended, which is no fault of the claim's.
        self._silence = self._silence + min(now - self._checked, 1) if self._pulse[1] == self._beats else 0
        self._beats, self._checked = self._pulse[1], now
        patience = OWN_PATIENCE if claim is None else self._patience[claim]
        if self._silence > patience:
            return f"it hung: no answer on one system within {patience:g} s", claim is not None
        if self._memory() > self._memory_limit:
            return f"it ran out of memory: over {MEMORY_LIMIT / 2**30:g} GiB", claim is not None
        return None

    def stop(self) -> None:
        """Kill the process."""
        self.alive = False
        self._process.kill()
        self._process.join()
        self.pipe.close()


class Pool:
    """Up to ``size`` workers, started as they are needed and replaced when they are lost."""

    def __init__(self, job: Job, size: int, spawn: bool = False) -> None:
        self._job, self._size, self._spawn = job, size, spawn
        self._workers: list[Worker] = []

    def free(self) -> bool:
        return sum(worker.index is not None for worker in self._workers) < self._size

    def submit(self, index: int, unit: Unit) -> None:
        worker = next((worker for worker in self._workers if worker.index is None), None)
        if worker is None:
            worker = self._started()
            self._workers.append(worker)
        worker.start(index, unit)

    def _started(self) -> Worker:
        job = self._job
        if not self._spawn:
            return Worker(lambda: job.claims, job.patience)
        with _main_hidden():
            return Worker(Order(job.files, job.patience).claims, job.patience, "spawn")

    def poll(self, timeout: float) -> list[Event]:
        connection.wait([worker.pipe for worker in self._workers if worker.index is not None], timeout)
        events = [event for worker in self._workers for event in worker.events()]
        self._workers = [worker for worker in self._workers if worker.alive]
        return events

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()
        self._workers = []


class Inline:
    """Units run in this very process, unwatched: for debuggers, and where no worker can get the claims."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._events: list[Event] = []

    def free(self) -> bool:
        return not self._events

    def submit(self, index: int, unit: Unit) -> None:
        with contextlib.redirect_stdout(sys.stderr):
            tallies = execute(
                unit, self._job.claims, lambda witness: self._events.append(Found(index, witness))
            )
        self._events.append(Done(index, tallies))

    def poll(self, timeout: float) -> list[Event]:
        events, self._events = self._events, []
        return events

    def close(self) -> None:
        self._events = []


def local_executor(job: Job, workers: int | None) -> Pool | Inline:
    """One worker per core unless told otherwise; 0 runs everything in this process."""
    spawn = sys.platform == "darwin"  # whose system libraries can crash in a forked child
    if workers == 0 or "fork" not in multiprocessing.get_all_start_methods() or (spawn and job.unportable):
        return Inline(job)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return Pool(job, workers or cores or 1, spawn)
