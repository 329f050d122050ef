"""A run on the terminal: progress, the table of verdicts, and the counterexamples."""

import shlex
import sys

from rich.console import Console
from rich.table import Table
from rich.text import Text

from loopcheck.records import caveats
from loopcheck.search import ClaimRecord, RunRecord
from loopcheck.text.numbers import percentage
from loopcheck.text.progress import ProgressLine
from loopcheck.text.words import counted, first_paragraph, printable, wrapped

_VERDICTS = {
    "no-counterexample": ("no counterexample", "green"),
    "refuted": ("REFUTED", "bold red"),
    "undecided": ("undecided", "yellow"),
    "vacuous": ("vacuous", "yellow"),
    "error": ("error", "yellow"),
}


def say(console: Console, text: str, indent: int = 0, style: str = "") -> None:
    """Print text as it is, wrapped between words only."""
    console.print(Text(wrapped(text, " " * indent), style), soft_wrap=True)


class RunProgress(ProgressLine):
    """The ``progress`` of a search."""

    _opened = False

    def __call__(self, record: RunRecord) -> None:
        if not self._opened:
            self._opened = True
            print(f"Testing {counted(len(record.claims), 'claim')} with seed {record.seed}.", file=sys.stderr)
        tallies = [claim.tally for claim in record.claims]
        self.show(
            f"{record.seconds:4.0f} s  {sum(t.screened for t in tallies):,} screened, "
            f"{sum(t.certified for t in tallies):,} certified, "
            f"{sum(bool(t.smallest) for t in tallies)} refuted"
        )


def _table(claims: list[ClaimRecord], counts: tuple[str, ...]) -> Table:
    """Of the further ``counts``, those that some claim has get a column."""
    table = Table(box=None, pad_edge=False, padding=(0, 1), collapse_padding=True)
    table.add_column("claim", overflow="fold")
    table.add_column(" verdict", no_wrap=True)
    columns = {"certified": "cases", "undecided": "un-\ndecided"}
    columns |= {name: name for name in counts if any(getattr(c.tally, name) for c in claims)}
    for title in (*columns.values(), "closest\nmargin"):
        table.add_column(title, justify="right", no_wrap=True)
    for claim in claims:
        tally, (word, style) = (
            claim.tally,
            ("proved", "bold green") if claim.theorem else _VERDICTS[claim.verdict],
        )
        closest = tally.worst or tally.tightest
        verdict = Text(f" {word}" + ("" if claim.as_expected else " (!)"), style)
        cells = (f"{getattr(tally, name):,}" for name in columns)
        table.add_row(
            Text(printable(claim.id)), verdict, *cells, percentage(closest.margin if closest else None)
        )
    return table


def _show_claim(console: Console, claim: ClaimRecord) -> None:
    """What the table cannot say of one claim, if anything. A user's claim always shows its assumptions."""
    tally, lines = claim.tally, [claim.assumptions] * (claim.source is not None)
    if tally.smallest:
        title, style = (
            f"{claim.id} is false{'' if claim.as_expected else ', and was expected to hold'}.",
            "bold",
        )
        lines[:0] = [f"Claim: {first_paragraph(claim.statement)}"] if claim.statement else []
        lines += tally.smallest.lines(console.width - 2)
    elif not claim.as_expected:
        title, style = f"{claim.id} is inconclusive ({claim.verdict}): {claim.shortfall}", "yellow"
        lines += tally.potential.lines(console.width - 2) if tally.potential else []
    else:
        title, style = f"{claim.id} has no counterexample.", ""
    lines += caveats.of_claim(claim)
    if lines or style:
        console.print()
        say(console, title, style=style)
        for line in lines:
            say(console, line, 2)


def _conclusion(record: RunRecord) -> str:
    false = [claim.id for claim in record.claims if claim.verdict == "refuted"]
    standing = sum(claim.verdict == "no-counterexample" for claim in record.claims)
    text = f"{len(false)} of {counted(len(record.claims), 'claim')} refuted by proved witnesses"
    text += f" ({', '.join(false)})" if false else ""
    text += f"; {standing} without a counterexample"
    proved = sum(bool(claim.theorem) for claim in record.claims)
    text += f", {proved} of them proved in Coq for every size. " if proved else ". "
    surprises = [claim.id for claim in record.claims if claim.surprise]
    open_ = [claim.id for claim in record.claims if not claim.as_expected and not claim.surprise]
    text += f"UNEXPECTED: {', '.join(surprises)} should have held. " if surprises else ""
    text += f"INCONCLUSIVE: {', '.join(open_)}. " if open_ else ""
    warnings = " ".join(caveats.of_run(record))
    return (text + (warnings or "Nothing was unexpected." * (record.exit_code == 0))).rstrip()


def show_run(record: RunRecord, repeat: bool = True) -> None:
    """Print the table, each counterexample, what went wrong, and how to repeat the run."""
    console = Console(highlight=False, emoji=False)
    table = _table(record.claims, ("vacuous", "enclosed"))
    fits = console.measure(table, options=console.options.update_width(10**4)).maximum <= console.width
    console.print(table if fits else _table(record.claims, ("vacuous",)))
    say(
        console,
        "Cases are decided rigorously; a vacuous one did not meet the hypotheses. "
        "The margin is the room left, relative to the larger side: "
        "0 is a tie, and a negative one a violation.",
        style="dim",
    )
    for claim in record.claims:
        _show_claim(console, claim)
    console.print()
    for incident in record.incidents:
        say(console, f"Note: {incident}", style="yellow")
    say(console, _conclusion(record), style="bold")
    screened = sum(claim.tally.screened for claim in record.claims)
    enclosed = sum(claim.tally.enclosed for claim in record.claims)
    proved = f", and {enclosed:,} of them proved in batches (enclosed)" * bool(enclosed)
    seconds = f"{record.seconds:.0f} s"
    say(console, f"Seed {record.seed}; {seconds}; {screened:,} cases also screened in floats{proved}.")
    lines = [f"Saved in {record.folder}"] if record.folder else []
    lines += [f"Repeat:  {record.repeat_command}"] if repeat else []
    if record.plan and record.folder:
        lines.append(f"Resume:  loopcheck verify --resume {shlex.quote(str(record.folder))}")
    for line in lines:
        console.print(Text(printable(line)), soft_wrap=True)
