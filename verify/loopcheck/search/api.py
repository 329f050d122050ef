"""Runs, from Python."""

import contextlib
import dataclasses
import secrets
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from loopcheck.claims import Claim, ClaimsFile, ties
from loopcheck.claims.audit import audit
from loopcheck.claims.catalogue import by_id, select
from loopcheck.claims.collection import DEFAULT, collection, home
from loopcheck.errors import InputError
from loopcheck.records.database import Database
from loopcheck.records.example import Example
from loopcheck.records.folder import RunFolder
from loopcheck.records.run import ClaimRecord, RunRecord
from loopcheck.records.settings import CERTIFIED_FLOOR, DEFAULT_NODES, Settings
from loopcheck.records.witness import Witness, known_witnesses
from loopcheck.search.engine import graphs
from loopcheck.search.engine.space import Space
from loopcheck.search.execution.events import Executor, Job
from loopcheck.search.execution.planner import Planner
from loopcheck.search.execution.runner import Progress, Runner
from loopcheck.search.execution.workers import OWN_PATIENCE, local_executor

PathLike = str | Path
MakeExecutor = Callable[[Job], Executor]
MAX_WORKERS = 1024


def verify(
    claims: Claim | str | Iterable[Claim | str] = (),
    *,
    claims_files: Iterable[PathLike] = (),
    collections: str | Iterable[str] = (),
    seed: int | None = None,
    budget: float | None = None,
    cases: int | None = None,
    units: int | None = None,
    workers: int | None = None,
    replay: bool = True,
    steps: int | None = None,
    max_nodes: int | None = None,
    beyond_limits: bool = False,
    out: PathLike | Callable[[int], RunFolder] | None = None,
    database: PathLike | None = None,
    progress: Progress | None = None,
    executor: MakeExecutor | None = None,
) -> RunRecord:
    """Search for counterexamples, as ``loopcheck verify`` does.

    ``claims`` are Claim objects or ids; with none, those of the named ``collections`` and of
    ``claims_files``, or else the paper's.
    ``seed`` is fresh if not given. One of ``budget`` (seconds), ``cases`` (certified, per claim) and
    ``units`` (of work) may limit the run, which otherwise takes about a minute. ``steps`` and ``max_nodes``
    bound the steps under test and the graphs. Each is 8 if not given, and then a share of the float work
    goes on to 32 steps or 16 nodes, as it always does with ``beyond_limits``. ``replay=False`` leaves out
    the known witnesses and the database.

    ``workers`` is the number of processes: one per core if not given, and 0 to work in this one.
    ``executor`` makes something else to do the work, such as a cluster. ``progress`` is called with the
    record about every second. Nothing is written unless ``out`` (the run's folder, or a function from the
    seed to one) or ``database`` (the folder of examples that runs share) is given.
    """
    seed = secrets.randbelow(10**9) if seed is None else seed
    names = tuple(dict.fromkeys([collections] if isinstance(collections, str) else collections))
    limits: dict[str, Any] = {k: v for k, v in (("steps", steps), ("max_nodes", max_nodes)) if v is not None}
    settings = Settings(
        seed,
        budget,
        cases,
        units,
        replay,
        **limits,
        collections=names,
        fixed=tuple(limits),
        beyond_limits=beyond_limits,
    )
    _check_workers(workers)
    wanted = list(claims) if isinstance(claims, Iterable) and not isinstance(claims, str) else [claims]
    paths = [claims_files] if isinstance(claims_files, PathLike) else claims_files
    job = _job(wanted, tuple(dict.fromkeys(map(ClaimsFile.read, paths))), settings)
    selection = [item if isinstance(item, str) else item.id for item in wanted]
    files = {source.path: source.digest for source in job.files}
    record = RunRecord(settings, [_describe(claim, job) for claim in job.claims.values()], selection, files)
    with contextlib.ExitStack() as stack:
        # The workers come first, so that a cluster out of reach leaves no folder behind.
        crew = stack.enter_context(_crew(job, workers, executor))
        folder = None if out is None else out(settings.seed) if callable(out) else RunFolder(Path(out))
        if folder:
            record.folder = stack.enter_context(contextlib.closing(folder)).path
        store = _store(record, database)
        return _run(
            Runner(Planner(record, _inputs(job, record, store), job.scopes), folder, progress), crew, store
        )


def resume(
    folder: PathLike,
    *,
    workers: int | None = None,
    database: PathLike | None = None,
    progress: Progress | None = None,
    executor: MakeExecutor | None = None,
) -> RunRecord:
    """Carry on the unfinished run in ``folder``, with its own settings. This runs its claims files.

    ``workers``, ``database``, ``progress`` and ``executor`` are as for ``verify``.
    """
    _check_workers(workers)
    path = RunRecord.read(folder).folder
    assert path is not None
    with contextlib.ExitStack() as stack:
        held = stack.enter_context(contextlib.closing(RunFolder(path, resuming=True)))
        record = RunRecord.read(path)
        if record.finished:  # nothing is left to do, but its refutations are about to be reported again
            files = tuple(ClaimsFile.read(name) for name in record.files if Path(name).exists())
            present = [
                c for c in record.claims if c.witnesses and c.source in [source.path for source in files]
            ]
            if present:
                _require_unchanged(present, _job([c.id for c in present], files, record.settings), path)
            return record
        if record.shards:
            raise InputError(
                f"Cannot resume {path}, which is a merge; resume its shards and merge them again."
            )
        files = tuple(map(ClaimsFile.read, record.files))
        for source in files:
            if source.digest != record.files[source.path]:
                raise InputError(f"Cannot resume {path}: the claims file {source.path} has changed since.")
        job = _job([claim.id for claim in record.claims], files, record.settings)
        _require_unchanged(record.claims, job, path)
        crew = stack.enter_context(_crew(job, workers, executor))
        planner = Planner(record, scopes=job.scopes)
        try:
            planner.restore(record.plan or {})
            runner = Runner(planner, held, progress)
            for claim_id, index in (record.plan or {})["early"].items():
                runner.hold_apart(claim_id, int(index))
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise InputError(
                f"The run {path / 'run.json'} is damaged: its plan is unusable ({error})."
            ) from error
        return _run(runner, crew, _store(record, database))


def _require_unchanged(records: list[ClaimRecord], job: Job, path: Path) -> None:
    """A fingerprint cannot see a file that a claim reads as it runs, so witnesses are checked again too."""
    for record in records:
        claim, witness = job.claims[record.id], record.tally.smallest
        same = record.is_like(_describe(claim, job))
        try:
            with contextlib.redirect_stdout(sys.stderr):
                same = same and (witness is None or witness.recheck(claim).status == "refuted")
        except Exception:
            same = False
        if not same:
            raise InputError(f"Cannot resume {path}: the claim {record.id!r} has changed since.")


def _check_workers(workers: int | None) -> None:
    if workers is not None and not 0 <= workers <= MAX_WORKERS:
        raise InputError(f"--workers must be a whole number from 1 to {MAX_WORKERS}, not {workers}.")


def _crew(job: Job, workers: int | None, make: MakeExecutor | None) -> "contextlib.closing[Executor]":
    return contextlib.closing(make(job) if make else local_executor(job, workers))


def _store(record: RunRecord, database: PathLike | None) -> Database | None:
    return Database(Path(database), record.note) if database is not None and record.settings.replay else None


def _run(runner: Runner, crew: Executor, store: Database | None) -> RunRecord:
    graphs.atlas()  # loaded once, before any worker is forked
    record = runner.run(crew)
    if store:
        known = len(record.incidents)
        store.remember(record)
        if runner.folder and len(record.incidents) > known:
            runner.folder.save(record)
    return record


def _job(wanted: list[Claim | str], files: tuple[ClaimsFile, ...], settings: Settings) -> Job:
    for item in wanted:
        if not isinstance(item, Claim | str):
            raise InputError(f'{item!r} is not a claim; decorate the function with @claim("its-id").')
    audit.cache_clear()  # in a notebook, a constant may have been corrected since
    ties.forget()
    with contextlib.redirect_stdout(sys.stderr):
        chosen = [item if isinstance(item, Claim) else select([item], files)[0] for item in wanted]
        offered = select((), files, settings.collections)
        claims = by_id(chosen or offered)
    limit = 10.0 if settings.budget is None else min(max(settings.budget / 5, 3.0), 60.0)
    return Job(claims, files, {k: OWN_PATIENCE if home(claim) else limit for k, claim in claims.items()})


def _describe(claim: Claim, job: Job) -> ClaimRecord:
    record = ClaimRecord.of(claim, next((source for source in job.files if claim in source.claims()), None))
    if reason := Space.of(claim, DEFAULT_NODES).conflict:
        record.verdict, record.reason = "vacuous", f"its assumptions cannot be met together: {reason}"
    return record


def _inputs(job: Job, record: RunRecord, store: Database | None) -> list[Example]:
    """The systems to try before any fresh ones, each with where it came from.

    Claims get the known witnesses and examples of their own collection, and a user's those of the paper.
    """
    inputs = []
    for found in dict.fromkeys(home(claim) or collection(DEFAULT) for claim in job.claims.values()):
        if record.settings.replay:
            inputs += [Example(w.system, w.given, "known witness", w.claim) for w in known_witnesses([found])]
        inputs += [Example(make(), origin=name) for name, make in found.examples.items()]
    for claim in record.claims:
        inputs += store.examples(claim.id, record.settings) if store else ()
    distinct: dict[object, Example] = {}
    for example in inputs:  # one that is more than a system is meant for its own claim
        own = example.given or example.steps
        distinct.setdefault(dataclasses.replace(example, origin="") if own else example.system, example)
    return list(distinct.values())


class Refuted(AssertionError):
    """A claim that was asserted has a proved counterexample, which is in ``witness``."""

    def __init__(self, message: str, witness: Witness | None = None) -> None:
        super().__init__(message)
        self.witness = witness


def assert_holds(
    claim: Claim | str,
    *,
    seed: int = 0,
    cases: int | None = None,
    budget: float | None = None,
    workers: int | None = None,
    replay: bool = True,
    steps: int | None = None,
    max_nodes: int | None = None,
) -> ClaimRecord:
    """Search for a counterexample inside a test, and fail with it.

    ``claim`` is a Claim or an id. ``seed`` is fixed, so that the test repeats, and ``cases`` is 300 unless
    a ``budget`` of seconds is given. The other arguments are as for ``verify``.
    A claim that is vacuous, undecided or in error fails too, since it has not been tested.
    """
    __tracebackhide__ = True
    cases = CERTIFIED_FLOOR if cases is None and budget is None else cases
    run = verify(
        claim,
        seed=seed,
        cases=cases,
        budget=budget,
        workers=workers,
        replay=replay,
        steps=steps,
        max_nodes=max_nodes,
    )
    (record,) = run.claims
    if witness := record.tally.smallest:
        lines = [
            f"The claim {record.id} is false.",
            record.assumptions,
            *witness.lines(),
            repr(witness.system),
        ]
        raise Refuted("\n".join(lines), witness)
    if not run.finished:
        raise KeyboardInterrupt
    if record.verdict != "no-counterexample":
        lines = [
            f"The claim {record.id} was not tested ({record.verdict}): {record.reason}",
            record.assumptions,
        ]
        raise AssertionError(
            "\n".join(lines + (record.tally.potential.lines() if record.tally.potential else []))
        )
    return record
