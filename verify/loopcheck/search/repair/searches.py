"""The searches that a repair is made of. All keep to one deadline, and depend on the seed alone."""

import contextlib
import dataclasses
import math
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence

from loopcheck.claims import Claim
from loopcheck.records.example import Example
from loopcheck.records.run import ClaimRecord, RunRecord
from loopcheck.records.settings import CERTIFIED_FLOOR, DEFAULT_NODES, Settings
from loopcheck.records.tally import Tally
from loopcheck.records.witness import Witness
from loopcheck.search.api import verify
from loopcheck.search.engine.units import Unit, UnitKind, derived_seed
from loopcheck.search.execution.events import Done, Job, Lost
from loopcheck.search.execution.workers import local_executor

#: A claim that starts late is tested for at least so many further steps.
FURTHER_STEPS = 4
#: The units of a probe. Those that go to extremes start from the given systems only every other time.
PROBE: tuple[UnitKind, ...] = ("climb", "extremes", "extremes", "climb")
PROBE_GRAPHS = 2  #: fresh graphs in each, beside those systems
PATIENCE = 30.0  #: seconds that a claim's code may take on one system in a probe
SHARES = (1 / 5, 1 / 2, 1.0)  #: of the time that is left, for one candidate in each round


class _OutOfTime(Exception):
    """Ends a run of ``verify`` from inside its ``progress``."""


class Searches:
    """``show`` is called with a few words on the work, and ``stopped`` says why no more is to be done."""

    def __init__(self, seed: int, budget: float, workers: int | None, show: Callable[[str], None]) -> None:
        self.seed, self._workers, self._show = seed, workers, show
        self._deadline = time.monotonic() + budget
        self._turn_ends = math.inf
        self._probes = 0
        #: The share of the time that is left which one turn may take, and the turns that were cut short.
        self.share, self.cuts = SHARES[0], 0
        self.stopped: str | None = None

    def must_stop(self) -> bool:
        """Whether work that is still to be done must be left. To ask is to say that there is some."""
        if self.stopped is None and time.monotonic() >= self._deadline:
            self.stopped = "budget"
        self.cuts += (cut := time.monotonic() >= self._turn_ends)
        return self.stopped is not None or cut

    @contextlib.contextmanager
    def turn(self, shares: int = 1) -> Iterator[None]:
        """Within this, work must stop once it has had so many ``shares`` of the time that is left."""
        outer, now = self._turn_ends, time.monotonic()
        self._turn_ends = min(outer, now + shares * self.share * (self._deadline - now))
        try:
            yield
        finally:
            self._turn_ends = outer

    def rounds(self) -> Iterator[None]:
        """Go round again, with longer turns, for as long as some turn was cut short and there is time."""
        for self.share in SHARES:
            before = self.cuts
            yield
            if self.cuts == before or self.must_stop():
                return

    @contextlib.contextmanager
    def catching_signals(self) -> Iterator[None]:
        """Within this, a first Ctrl-C stops the searches, and a second acts as usual."""

        def restore() -> None:
            for number, handler in before.items():
                signal.signal(number, handler)

        def interrupt(*_: object) -> None:
            self.stopped = "interrupt"
            restore()

        in_main = threading.current_thread() is threading.main_thread()
        before = {n: signal.signal(n, interrupt) for n in (signal.SIGINT, signal.SIGTERM) if in_main}
        try:
            yield
        finally:
            restore()

    def full(self, claim: Claim, title: str) -> tuple[ClaimRecord, bool]:
        """``verify`` up to its floors. Returns the claim's record, and whether the search came to its end."""
        seen: deque[RunRecord] = deque(maxlen=1)

        def progress(record: RunRecord) -> None:
            seen.append(record)
            self._show(f"{title}: {record.claims[0].tally.certified:,} certified")
            if not record.finished and self.must_stop():
                raise _OutOfTime

        steps = _steps(claim)
        try:
            record = verify(
                claim,
                seed=self.seed,
                cases=CERTIFIED_FLOOR,
                workers=self._workers,
                steps=steps if steps > Settings.steps else None,
                beyond_limits=True,
                progress=progress,
            )
        except _OutOfTime:
            return seen[0].claims[0], False
        if not record.finished:
            self.stopped = "interrupt"
        return record.claims[0], record.finished

    def probe(self, claim: Claim, starts: Sequence[Example], title: str) -> Tally:
        """A short search from some systems, which are first moved inside the claim's assumptions."""
        self._probes += 1
        steps = max(_steps(claim), *(start.steps or 0 for start in starts))
        nodes = max(DEFAULT_NODES, *(start.system.n for start in starts))
        unit = Unit("climb", (claim.id,), 0, steps, nodes, claim.assuming, 0, PROBE_GRAPHS, (), tuple(starts))
        units = [
            dataclasses.replace(unit, kind=kind, seed=derived_seed(self.seed, self._probes, index))
            for index, kind in enumerate(PROBE)
        ]
        return self._work(claim, units, title)

    def shrink(self, claim: Claim, witness: Witness, title: str) -> Tally:
        """Look for a simpler witness than this one."""
        unit = Unit("shrink", (claim.id,), self.seed, witness.steps, DEFAULT_NODES, witness=witness)
        return self._work(claim, [unit], title)

    def _work(self, claim: Claim, units: list[Unit], title: str) -> Tally:
        """Add up the results of some units in order, as far as the first that has a witness."""
        total, waiting, results = Tally(), deque(enumerate(units)), dict[int, Tally]()
        job = Job({claim.id: claim}, (), {claim.id: PATIENCE})
        with contextlib.closing(local_executor(job, self._workers)) as crew:
            for index in range(len(units)):
                while index not in results and not self.must_stop():
                    self._show(title)
                    while waiting and crew.free():
                        crew.submit(*waiting.popleft())
                    for event in crew.poll(0.05):
                        if isinstance(event, Done | Lost):
                            results[event.index] = (
                                event.tallies[claim.id] if isinstance(event, Done) else Tally()
                            )
                total.add(results.get(index, Tally()))
                if total.smallest:
                    break
        return total


def _steps(claim: Claim) -> int:
    return max(Settings.steps, claim.from_step + FURTHER_STEPS)
