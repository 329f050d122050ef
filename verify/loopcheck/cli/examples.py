"""``loopcheck examples``."""

import dataclasses
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table

from loopcheck.cli.display import say
from loopcheck.cli.options import Json
from loopcheck.report.examples import Example, all_examples
from loopcheck.report.figures import render
from loopcheck.storage import replacing, to_json


def _document(example: Example) -> dict[str, Any]:
    return {
        "number": example.number,
        "nodes": example.nodes,
        "reconstruction": example.reconstruction,
        "values": [dataclasses.asdict(row) | {"agrees": row.agrees} for row in example.rows],
        "curves": {curve.label: curve.values for curve in example.plot.curves},
    }


def _show(example: Example, console: Console) -> None:
    kind = "a seeded reconstruction, not the paper's matrix" if example.reconstruction else "as printed"
    say(console, f"Example {example.number} ({example.nodes} nodes): {kind}", style="bold")
    if example.reconstruction:
        say(console, example.reconstruction)
    values = Table("Quantity", "Printed", "Computed", "", box=box.SIMPLE_HEAD, show_edge=False)
    for row in example.rows:
        mark = "" if example.reconstruction else "agrees" if row.agrees else "[bold red]DIFFERS"
        values.add_row(row.name, row.printed or "", example.shown(row), mark)
    curves = example.plot.curves[::-1]
    levels = Table(
        "Curve (27) at k", *(curve.label for curve in curves), box=box.SIMPLE_HEAD, show_edge=False
    )
    for k in dict.fromkeys((1, 10, 100, len(curves[0].values))):
        levels.add_row(str(k), *(f"{curve.values[k - 1]:.2f}" for curve in curves))
    for table in (values, levels):
        console.print()
        console.print(table)
    console.print()


def command(
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also draw the curves, as example-N.svg in DIR.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Recompute the paper's Examples 1 to 4, and set the printed values beside the computed ones."""
    examples = all_examples()
    if out is not None:
        for example in examples:
            with replacing(out / f"example-{example.number}.svg") as stream:
                stream.write(render(example.plot, "svg"))
    if as_json:
        print(to_json({"format": 1, "examples": [_document(example) for example in examples]}), end="")
        return
    console = Console(highlight=False)
    for example in examples:
        _show(example, console)
    if out is None:
        say(console, "--out DIR draws the curves.")
