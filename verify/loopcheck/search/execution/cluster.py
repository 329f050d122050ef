"""Work units on a Dask cluster.

Each unit is pinned to a worker whose loopcheck has been checked, so a worker that leaves is noticed and
reported. All talk with Dask happens in a thread of its own, and so no silence of the cluster's can keep a run
past its budget or deaf to Ctrl-C.
"""

import asyncio
import concurrent.futures
import contextlib
import logging
import pickle
import queue
import re
import secrets
import threading
import time
from collections import Counter
from typing import Any

from loopcheck.errors import InputError
from loopcheck.search.engine.units import Unit
from loopcheck.search.execution import remote
from loopcheck.search.execution.events import Event, Found, Job, Lost, Order

#: Seconds to wait: for a connection, for a later answer, for a first worker, and for one after all have left.
CONNECT_PATIENCE = 5.0
ANSWER_PATIENCE = 60.0
FIRST_WORKER_PATIENCE = 10.0
NEXT_WORKER_PATIENCE = 60.0
#: A machine that leaves is no fault of a unit's, so the unit gets more chances than after a crash.
RETRIES = 5
#: These log tracebacks for the faults that get one message here.
_NOISY = ("distributed", "distributed.client", "tornado.application", "asyncio")
_ADDRESS = re.compile(r"((tcp|tls|ws|wss)://)?([\w.-]+|\[[0-9a-fA-F:.]+\]):(?P<port>[0-9]{1,5})")


class Cluster:
    """An Executor on the scheduler at ``address``, with one unit under way for each thread of each worker."""

    def __init__(self, job: Job, address: str) -> None:
        _check(job, address)
        self.address = address
        self._order = Order(job.files, job.patience, f"loopcheck-{secrets.token_hex(8)}")
        self._build = remote.build()
        self._inbox: queue.SimpleQueue[Event | InputError] = queue.SimpleQueue()
        self._ready: concurrent.futures.Future[None] = concurrent.futures.Future()
        self._threads: dict[str, int] = {}  # replaced whole by the other thread, never changed
        self._placed: dict[int, str] = {}
        self._choice = ""
        self._units: dict[asyncio.Task[Event], str] = {}
        self._levels = {name: logging.getLogger(name).level for name in _NOISY}
        for name in _NOISY:
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self._loop = asyncio.new_event_loop()
        self._session = self._loop.create_task(self._attend())
        self._thread = threading.Thread(target=self._loop.run_forever, name="loopcheck-cluster", daemon=True)
        self._thread.start()
        try:
            self._ready.result()
        except BaseException:
            self.close()
            raise

    def free(self) -> bool:
        busy = Counter(self._placed.values())
        spare = {worker: count - busy[worker] for worker, count in self._threads.items()}
        self._choice = max(spare, key=spare.__getitem__, default=self._choice)
        return spare.get(self._choice, 0) > 0

    def submit(self, index: int, unit: Unit) -> None:
        self.free()
        self._placed[index] = self._choice
        self._loop.call_soon_threadsafe(
            self._begin, index, pickle.dumps((self._order, index, unit)), self._choice
        )

    def poll(self, timeout: float) -> list[Event]:
        events: list[Event] = []
        with contextlib.suppress(queue.Empty):
            while True:
                item = self._inbox.get(timeout=0 if events else timeout)
                if isinstance(item, InputError):
                    if not events:
                        raise item
                    self._inbox.put(item)  # what came before it is handed over first
                    break
                if not isinstance(item, Found):
                    del self._placed[item.index]
                events.append(item)
        return events

    def close(self) -> None:
        if self._loop.is_closed():
            return
        with contextlib.suppress(TimeoutError):
            asyncio.run_coroutine_threadsafe(self._leave(), self._loop).result(3)
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
        for name, level in self._levels.items():
            logging.getLogger(name).setLevel(level)

    # Everything below runs in the cluster's thread.

    async def _attend(self) -> None:
        try:
            await self._connect()
            await self._watch()
        except Exception as error:
            fault = error if isinstance(error, InputError) else self._silence(error)
            if self._ready.done():
                self._inbox.put(fault)
            else:
                self._ready.set_exception(fault)

    def _silence(self, error: BaseException) -> InputError:
        if self._ready.done():
            return InputError(f"Lost the Dask scheduler at {self.address}.")
        cause = "no answer" if isinstance(error, OSError) else str(error).rstrip(".") or type(error).__name__
        return InputError(f"Cannot reach a Dask scheduler at {self.address}: {cause}.")

    async def _connect(self) -> None:
        from distributed import Client

        self._client: Any = Client(
            self.address,
            asynchronous=True,
            timeout=CONNECT_PATIENCE,
            set_as_default=False,
            direct_to_workers=False,
        )
        async with asyncio.timeout(2 * CONNECT_PATIENCE):
            await self._client
        self._client.subscribe_topic(self._order.run, lambda event: self._inbox.put(pickle.loads(event[1])))
        try:
            answer = await asyncio.wait_for(self._client.run_on_scheduler(remote.build), ANSWER_PATIENCE)
        except (AttributeError, ImportError) as error:
            answer = error
        self._require_same_build(f"scheduler at {self.address}", answer)

    def _require_same_build(self, who: str, answer: object) -> None:
        if answer != self._build:
            has = (
                f"has loopcheck {answer}" if isinstance(answer, str) else f"cannot load loopcheck ({answer})"
            )
            raise InputError(f"The Dask {who} {has}; install this machine's loopcheck {self._build} there.")

    async def _watch(self) -> None:
        """Follow the workers as they come and go."""
        deadline = time.monotonic() + FIRST_WORKER_PATIENCE
        while True:
            if self._client.status != "running":
                raise ConnectionError
            present = await asyncio.wait_for(self._client.nthreads(), ANSWER_PATIENCE)
            known = self._threads.keys() | await self._admit(sorted(present.keys() - self._threads.keys()))
            self._threads = {worker: count for worker, count in present.items() if worker in known}
            for task, worker in self._units.items():
                if worker not in self._threads:
                    task.cancel()
            if self._threads:
                deadline = time.monotonic() + NEXT_WORKER_PATIENCE
                if not self._ready.done():
                    self._ready.set_result(None)
            elif time.monotonic() > deadline:
                raise InputError(
                    f"The Dask scheduler at {self.address} has no workers; start some with `dask worker`."
                )
            await asyncio.sleep(0.5)

    async def _admit(self, newcomers: list[str]) -> set[str]:
        """Those that answer, all of which must have this loopcheck. The rest are asked again later."""
        answers = {}
        if newcomers:
            with contextlib.suppress(TimeoutError):
                asking = self._client.run(remote.build, workers=newcomers, on_error="return")
                answers = await asyncio.wait_for(asking, ANSWER_PATIENCE)
        admitted = {worker for worker, answer in answers.items() if not isinstance(answer, OSError)}
        for worker in sorted(admitted):
            self._require_same_build(f"worker {worker}", answers[worker])
        return admitted

    def _begin(self, index: int, payload: bytes, worker: str) -> None:
        def end(task: asyncio.Task[Event]) -> None:
            del self._units[task]
            error = None if task.cancelled() else task.exception()
            if isinstance(error, InputError):
                self._inbox.put(InputError(f"On the Dask worker {worker}: {error}"))
            elif self._client.status != "running":
                self._inbox.put(self._silence(ConnectionError()))
            elif error or task.cancelled():
                what = f"failed ({type(error).__name__})" if error else "left the cluster"
                self._inbox.put(Lost(index, f"its Dask worker {worker} {what}", retries=RETRIES))
            else:
                self._inbox.put(task.result())

        task = self._loop.create_task(self._do(payload, worker))
        self._units[task] = worker
        task.add_done_callback(end)

    async def _do(self, payload: bytes, worker: str) -> Event:
        future = self._client.submit(remote.work, payload, workers=[worker], pure=False)
        try:
            event: Event = pickle.loads(await future)
            return event
        finally:
            future.release()

    async def _leave(self) -> None:
        for task in (self._session, *self._units):
            task.cancel()
        if hasattr(self, "_client"):
            if self._client.status == "running" and self._threads:
                with contextlib.suppress(Exception):
                    dismissal = self._client.run(
                        remote.dismiss, self._order.run, workers=list(self._threads), on_error="ignore"
                    )
                    await asyncio.wait_for(dismissal, 1)
            with contextlib.suppress(Exception):
                await self._client.close(timeout=1)
        if rest := asyncio.all_tasks() - {asyncio.current_task()}:
            for other in rest:
                other.cancel()
            await asyncio.wait(rest, timeout=0.5)


def _check(job: Job, address: str) -> None:
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match["port"]) < 2**16:
        raise InputError(f"--scheduler must be an address such as tcp://HOST:8786, not {address!r}.")
    if names := job.unportable:
        raise InputError(f"The claim {names[0]!r} cannot be sent to a cluster; put it in a claims file.")
    try:
        import distributed  # noqa: F401
    except ImportError as error:
        raise InputError('--scheduler needs Dask: pip install ".[cluster]" in a clone.') from error
