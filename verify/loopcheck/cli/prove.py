"""``loopcheck prove``: check the proofs, step by step or in Coq."""

import json
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from loopcheck.cli.options import Json
from loopcheck.text.words import wrapped

if TYPE_CHECKING:
    from loopcheck.proofs import KernelResult, ProofResult


def _steps(results: Sequence["ProofResult"]) -> Iterator[str]:
    width = max(len(result.id) for result in results)
    for covers in dict.fromkeys(result.covers for result in results):
        yield wrapped(f"Steps for {covers}")
        for result in results:
            if result.covers != covers:
                continue
            yield f"  {result.id:{width}}  {result.prover:5}  {result.status}"
            yield wrapped(result.statement, " " * 6)
            if result.detail:
                yield wrapped(f"Not proved ({result.detail}).", " " * 6)
            if result.counter_model:
                values = ", ".join(f"{name}={value}" for name, value in result.counter_model.items())
                yield wrapped(f"Counter-model: {values}", " " * 6)
        yield ""


def _claims(results: Sequence["ProofResult"]) -> Iterator[str]:
    from loopcheck.proofs import GAPS, REQUIRED_STEPS, proved_claims, supported_claims

    proved, supported = proved_claims(results), supported_claims(results)
    done = {result.id for result in results if result.status == "proved"}
    width = max(map(len, REQUIRED_STEPS))
    yield "Claims"
    for claim, required in REQUIRED_STEPS.items():
        verdict = (
            "proved in its steps" if claim in proved else "in part" if claim in supported else "not proved"
        )
        yield f"  {claim:{width}}  {verdict:19}  {len(required & done):2} of {len(required):2} steps"
        if claim in GAPS:
            yield wrapped(GAPS[claim], " " * 6)
    counts = Counter(result.status for result in results)
    yield ""
    yield f"{counts['proved']} steps proved, {counts['failed']} failed, {counts['unknown']} unknown."
    yield wrapped(
        "The inductions that chain the steps are not machine-checked here. --kernel checks them in Coq."
    )
    if counts["unknown"]:
        yield wrapped("An unknown step is neither proved nor refuted. Try a longer --timeout.")


def _theorems(results: Sequence["KernelResult"]) -> Iterator[str]:
    width = max(len(result.id) for result in results)
    yield from (f"{result.id:{width}}  {result.kernel:7}  {result.theorem}" for result in results)
    for reason in dict.fromkeys(result.reason for result in results if result.reason):
        ids = [result.id for result in results if result.reason == reason]
        yield from ("", wrapped(f"{', '.join(ids) if len(ids) < len(results) else 'Not checked'}: {reason}"))
    counts = Counter(result.kernel for result in results)
    rest = counts["open"] + counts["failed"]
    yield ""
    yield f"{counts['proved']} claims proved and {counts['refuted']} refuted in Coq, with no axiom" + (
        f"; {rest} not settled." if rest else "."
    )


def command(
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help='Time allowed for each step; after it, "unknown".')
    ] = 20.0,
    as_json: Json = False,
    kernel: Annotated[
        bool,
        typer.Option("--kernel", help="Build and check the whole proofs in Coq, which must be installed."),
    ] = False,
) -> None:
    """Prove the paper's claims: their steps with sympy and z3, or all of them in Coq.

    Exits with 0 if everything is proved, with 1 if a proof fails, and otherwise with 3.
    """
    # sympy and z3 take a second to import, which `loopcheck --help` should not wait for.
    from loopcheck.proofs import GAPS, check_kernel, prove_all, proved_claims, supported_claims

    results = prove_all(timeout) if as_json or not kernel else []
    theorems = check_kernel(lambda words: print(words, file=sys.stderr, flush=True)) if kernel else []
    if as_json:
        document = {
            "format": 1,
            "steps": [asdict(result) for result in results],
            "proved_claims": sorted(proved_claims(results)),
            "partly_proved_claims": {c: GAPS[c] for c in sorted(supported_claims(results) & GAPS.keys())},
            "claims": [{k: v for k, v in asdict(found).items() if v is not None} for found in theorems],
        }
        print(json.dumps(document, indent=2))
    else:
        print(*(_theorems(theorems) if kernel else (*_steps(results), *_claims(results))), sep="\n")
    statuses = {*(result.status for result in results), *(found.kernel for found in theorems)}
    raise typer.Exit(1 if "failed" in statuses else 3 if statuses & {"unknown", "open"} else 0)
