"""A run in a few lines of Markdown: what went wrong, and what is new since earlier nights."""

import re
from collections.abc import Iterator

from loopcheck.records import caveats
from loopcheck.records.history import Best, History, Totals
from loopcheck.search import ClaimRecord, RunRecord
from loopcheck.text.numbers import percentage
from loopcheck.text.violations import size
from loopcheck.text.words import printable

_OUTCOMES = {0: "nothing unexpected", 1: "a claim expected to hold is refuted", 3: "inconclusive"}


def _backticks(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def _literal(text: str) -> str:
    """Users' text as a code span, inside which nothing is markup."""
    text = printable(text)
    ticks, space = _backticks(text, 1), " " * ("`" in text)
    return f"{ticks}{space}{text}{space}{ticks}"


def _block(text: str, language: str) -> str:
    fence = _backticks(text, 3)
    return f"{fence}{language}\n{text}\n{fence}"


def _section(title: str, items: list[str]) -> list[str]:
    return [f"## {title}", "\n".join(f"- {item}" for item in items)] if items else []


def _fell(old: float | None, new: float | None) -> bool:
    """Whether a margin is lower, by enough to show."""
    return old is not None and new is not None and new < old and percentage(new) != percentage(old)


def _news(claim: ClaimRecord, old: Best) -> Iterator[str]:
    new = Best.of(claim)
    if new.smallest and not old.smallest:
        yield f"first witness, of {size(*new.smallest[:2])}"
    elif new.smallest and old.smallest and new.smallest < old.smallest:
        before, now = size(*old.smallest[:2]), size(*new.smallest[:2])
        yield f"smaller witness, of {now}, " + (
            "easier to check by hand" if now == before else f"from {before}"
        )
    if _fell(old.worst, new.worst):
        yield f"worse witness, of margin {percentage(new.worst)}, from {percentage(old.worst)}"
    if not new.smallest and _fell(old.tightest, new.tightest):
        yield f"tighter margin, {percentage(new.tightest)}, from {percentage(old.tightest)}"


def _what_is_new(record: RunRecord, before: History) -> list[str]:
    items = [
        f"{_literal(claim.id)}: {news}."
        for claim in record.claims
        for news in _news(claim, before.best(claim) or Best(claim.fingerprint))
    ]
    if not before.totals.runs:
        return ["This is the first run in the cache's history.", *items]
    fresh = [f"{_literal(c.id)}: new or changed claim." for c in record.claims if not before.best(c)]
    return fresh + items or ["No smaller or worse witness, and no tighter margin."]


def _gaps(claim: ClaimRecord) -> Iterator[str]:
    """Why a lack of counterexamples says less than it should."""
    if claim.below_floors:
        yield f"{_literal(claim.id)}: the run ended before it had its least share of each kind of search."
    if claim.unseen and not claim.tally.smallest:
        yield f"{_literal(claim.id)}: no certified case had {' or '.join(claim.unseen)}."
    yield from (f"{_literal(claim.id)}: {caveat}" for caveat in caveats.left_out(claim))


def _row(title: str, totals: Totals) -> str:
    counts = totals.runs, totals.seconds, totals.certified, totals.enclosed, totals.screened
    return f"| {title} | {' | '.join(f'{count:,}' for count in counts)} |"


def summary_markdown(record: RunRecord, before: History | None = None) -> str:
    """``before`` is the history without this run. With none, nothing is said about what is new."""
    claims, seeds = record.claims, [str(part.settings.seed) for part in record.parts]
    known = sum(claim.verdict == "refuted" and claim.as_expected for claim in claims)
    standing = sum(claim.verdict == "no-counterexample" for claim in claims)
    blocks = [
        f"# loopcheck: {_OUTCOMES[record.exit_code]}",
        f"Seed{'s' * (len(seeds) > 1)} {', '.join(seeds)}. Claims: {len(claims)} tested, "
        f"{standing} without a counterexample, {known} refuted as expected."
        + ("" if record.finished else " **The run was stopped before its end.**"),
    ]
    for claim in claims:
        if claim.surprise and claim.tally.smallest:
            blocks += [
                f"## Surprise: {_literal(claim.id)} is false",
                _block("\n".join(claim.tally.smallest.lines()), "text"),
                _block(record.replay_command(claim), "sh"),
            ]
    open_ = [claim for claim in claims if not claim.as_expected and not claim.surprise]
    blocks += _section("Inconclusive", [f"{_literal(c.id)}: {_literal(c.shortfall)}" for c in open_])
    for claim in open_:
        if claim.tally.potential and not claim.tally.smallest:
            title = f"## Potential counterexample to {_literal(claim.id)}"
            blocks += [title, _block("\n".join(map(printable, claim.tally.potential.lines())), "text")]
    blocks += _section("Not established", [gap for claim in claims for gap in _gaps(claim)])
    blocks += _section("What is new", _what_is_new(record, before) if before else [])
    blocks += _section("Faults survived", [_literal(incident) for incident in record.incidents])
    rows = ["| | Searches | Seconds | Certified | Enclosed | Screened |", "|---|--:|--:|--:|--:|--:|"]
    rows.append(_row("This run", History().after(record).totals))
    rows += [_row("So far", before.after(record).totals)] if before else []
    return "\n\n".join([*blocks, "## Cases", "\n".join(rows)]) + "\n"
