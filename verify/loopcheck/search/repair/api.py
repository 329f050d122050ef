"""Repairs, from Python."""

import contextlib
import secrets
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from loopcheck.claims import Claim, ClaimsFile
from loopcheck.claims.catalogue import select
from loopcheck.errors import InputError
from loopcheck.records.folder import RunFolder
from loopcheck.records.repair import Disproof, Repair
from loopcheck.records.repair_files import repair_files
from loopcheck.records.settings import Settings
from loopcheck.records.witness import Witness
from loopcheck.search.repair import assumptions, scope
from loopcheck.search.repair.factor import Constant
from loopcheck.search.repair.searches import Searches
from loopcheck.search.repair.trials import Trials, counts, example_of
from loopcheck.storage import write_text
from loopcheck.text.words import listed

#: With starting up and saving, this comes to under two minutes.
DEFAULT_BUDGET = 110.0


def repair(
    claim: Claim | str | None = None,
    *,
    claims_files: str | Path | Iterable[str | Path] = (),
    seed: int | None = None,
    budget: float | None = None,
    workers: int | None = None,
    witnesses: Iterable[Witness] = (),
    out: str | Path | Callable[[int], RunFolder] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Repair:
    """Search for what is true in place of a claim, as ``loopcheck repair`` does. Print the result to read it.

    ``claim`` is a Claim or an id, and may be left out if ``claims_files`` define only one. If it is refuted,
    the result has extra assumptions, a constant and a scope under which no counterexample was found. If it
    survives, the result says which assumptions can be weakened, and how far the constant can be tightened.

    The work ends after ``budget`` seconds, 110 if not given, or on Ctrl-C; what is left is marked as not
    tried. ``witnesses`` from an earlier run are proved again and used. ``progress`` is called often with a
    few words. ``seed``, ``workers`` and ``out`` are as for ``verify``.
    """
    seed = secrets.randbelow(10**9) if seed is None else seed
    Settings(seed, budget)  # refuses bad ones
    paths = [claims_files] if isinstance(claims_files, str | Path) else claims_files
    files = list(dict.fromkeys(map(ClaimsFile.read, paths)))
    searches = Searches(seed, budget or DEFAULT_BUDGET, workers, progress or (lambda words: None))
    with contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.redirect_stdout(sys.stderr))
        chosen = _chosen(claim, files)
        folder = None if out is None else out(seed) if callable(out) else RunFolder(Path(out))
        if folder and (stack.enter_context(contextlib.closing(folder)).path / "repair.json").exists():
            raise InputError(
                f"The folder {folder.path} holds a repair, which is never overwritten; choose another."
            )
        stack.enter_context(searches.catching_signals())
        result = _repaired(Trials(chosen, searches), witnesses)
        if folder:
            source = next((file.path for file in files if chosen in file.claims()), None)
            for name, content in repair_files(result, chosen, source).items():
                write_text(folder.path / name, content)
            result.folder = folder.path
    return result


def _chosen(claim: Claim | str | None, files: list[ClaimsFile]) -> Claim:
    if isinstance(claim, Claim):
        return claim
    if isinstance(claim, str):
        return select([claim], files)[0]
    if claim is not None:
        raise InputError(f'{claim!r} is not a claim; decorate the function with @claim("its-id").')
    offered = select((), files) if files else []
    if len(offered) != 1:
        choice = f": {listed([repr(found.id) for found in offered])} are defined" if offered else ""
        raise InputError(f"Name the claim to repair with --claim{choice}.")
    return offered[0]


def _repaired(trials: Trials, witnesses: Iterable[Witness]) -> Repair:
    claim, searches = trials.claim, trials.searches
    result = Repair(claim.id, trials.own, searches.seed, claim.fingerprint)
    trials.prove_any(trials.own, map(example_of, witnesses))
    record, whole = trials.search(trials.own)
    result.counts = counts(record.tally)
    if whole or record.verdict in ("refuted", "error"):
        result.verdict, result.reason = record.verdict, record.reason
    else:
        cause = "the time ran out" if searches.stopped == "budget" else "it was interrupted"
        result.reason = f"{cause} before its own search was done"
    if disproof := trials.against(trials.own):
        _weaken(trials, disproof, result)
    elif result.verdict == "no-counterexample":
        _strengthen(trials, result)
    result.stopped = searches.stopped
    return result


def _weaken(trials: Trials, disproof: Disproof, result: Repair) -> None:
    """What a refuted claim needs. The likeliest answers come first, in case the time runs out."""
    constant, searches = Constant(trials), trials.searches
    for _ in searches.rounds():
        with searches.turn(2):
            assumptions.extra(trials, 1)
        scope.most_nodes(trials, disproof)
        constant.search()
        in_hand = 0
        while in_hand < (in_hand := len(trials.disproofs)):  # a late witness may refute an early suggestion
            limits = [*scope.most_nodes(trials, disproof), *scope.first_step(trials, disproof)]
            extra = assumptions.extra(trials, 2)
            result.factor, factors = constant.result()
            result.attempts = [*extra, *factors, *limits]
    result.verdict, result.reason, result.disproof = "refuted", None, trials.against(trials.own)
    if result.factor is None and constant.void:
        identity = constant.void.witness.violation["relation"] == "=="
        failure = "an identity fails" if identity else "it fails where its right side is 0 or below"
        result.notes["factor"] = f"No factor can help: {failure}."


def _strengthen(trials: Trials, result: Repair) -> None:
    """What a surviving claim can spare."""
    constant, searches = Constant(trials), trials.searches
    for _ in searches.rounds():
        with searches.turn(2):
            assumptions.weaker(trials)
        constant.search()
        in_hand = -1
        while in_hand < (in_hand := len(trials.disproofs)):
            weaker = assumptions.weaker(trials)
            result.factor, factors = constant.result()
            result.attempts = [*weaker, *factors]
    if disproof := trials.against(trials.own):  # these searches found what its own had missed
        _weaken(trials, disproof, result)
        return
    if spare := assumptions.redundant(trials.own.assuming):
        result.notes["drop"] = " ".join(f"{name} follows from the other assumptions." for name in spare)
    if result.factor is None:
        result.notes["factor"] = "There is none to tighten: no inequality was seen with two positive sides."
