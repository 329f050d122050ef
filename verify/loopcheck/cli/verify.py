"""``loopcheck verify``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from loopcheck import search
from loopcheck.cli.display import ProgressLine, show_run
from loopcheck.cli.options import ClaimIds, ClaimsFiles, Json, Seed, Workers
from loopcheck.errors import InputError
from loopcheck.search.database import DEFAULT_PATH
from loopcheck.search.folder import RunFolder
from loopcheck.storage import to_json


def command(
    claim: ClaimIds = None,
    claims_file: ClaimsFiles = None,
    seed: Seed = None,
    budget: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Wall-clock time for the search; about a minute if not given."),
    ] = None,
    cases: Annotated[
        int | None,
        typer.Option(metavar="N", help="Certify N cases per claim, and screen and climb in proportion."),
    ] = None,
    units: Annotated[
        int | None, typer.Option(metavar="N", help="Do N work units; this repeats a timed run.")
    ] = None,
    workers: Workers = None,
    no_replay: Annotated[
        bool, typer.Option("--no-replay", help="Use neither the known witnesses nor the example database.")
    ] = False,
    steps: Annotated[int | None, typer.Option(metavar="K", help="Steps under test; 8 if not given.")] = None,
    max_nodes: Annotated[
        int | None, typer.Option(metavar="N", help="The largest graph; 8 if not given.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The run's folder; a new one in reports/runs if not given."),
    ] = None,
    database: Annotated[Path, typer.Option(metavar="DIR", help="The example database.")] = DEFAULT_PATH,
    resume: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Carry on the unfinished run in DIR.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Search for counterexamples to the paper's claims, or to your own, and prove those found."""
    chosen: dict[str, Any] = {
        "claims": claim, "claims_files": claims_file, "seed": seed, "budget": budget, "cases": cases, "units": units,
        "replay": False if no_replay else None, "steps": steps, "max_nodes": max_nodes, "out": out,
    }  # fmt: skip
    chosen = {name: value for name, value in chosen.items() if value is not None}
    progress = ProgressLine()
    common: dict[str, Any] = {"workers": workers, "database": database, "progress": progress}
    try:
        if resume is None:
            record = search.verify(**{"out": RunFolder.new} | chosen, **common)
        elif chosen:
            raise InputError(
                "A resumed run keeps its own claims, seed, limits and folder; give none with --resume."
            )
        else:
            record = search.resume(resume, **common)
    finally:
        progress.clear()
    if as_json:
        print(to_json(record.to_json()), end="")
    else:
        show_run(record)
    raise typer.Exit(record.exit_code)
