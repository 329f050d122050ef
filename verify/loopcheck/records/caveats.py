"""Why a lack of counterexamples may say less than it seems to. All displays share these sentences."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

from loopcheck.records.settings import CERTIFIED_FLOOR
from loopcheck.text.words import counted, listed

if TYPE_CHECKING:
    from loopcheck.records.run import ClaimRecord, RunRecord

_CONNECTED = (
    "Warning: only matrices with a connected graph were tried, which the claim does not ask for. "
    "It may still fail on a diagonal or block-diagonal matrix, such as I."
)
_WEAK = (
    "Warning: weakly-dominant was added by default, so the claim may still fail on other matrices. "
    "Name a class, such as any-matrix, to test those."
)


def of_claim(claim: ClaimRecord) -> Iterator[str]:
    """What a claim that is not refuted was not tested on."""
    yield from left_out(claim)
    if claim.unseen and not claim.tally.smallest:
        cases = counted(claim.tally.certified, "certified case")
        yield f"Thin coverage: none of its {cases} had {' or '.join(claim.unseen)}."


def left_out(claim: ClaimRecord) -> Iterator[str]:
    """The part of the statement that the search left out, by assumptions that nobody wrote or by size."""
    if claim.tally.smallest or claim.theorem:
        return
    if claim.is_users and claim.tally.certified:
        yield from [_WEAK] * claim.weak_by_default
        lists_graphs = claim.outline and not claim.stated_from
        yield from [_CONNECTED] * (not lists_graphs and not {"tree", "irreducible"} & {*claim.assuming})
    stated = claim.stated_from and (claim.stated_to or claim.is_users)
    if stated and claim.tally.sizes and (gaps := _untested(claim)):
        yield f"Sizes not tested: {listed(gaps)} nodes."


def _untested(claim: ClaimRecord) -> list[str]:
    """The ranges of stated sizes at which nothing was compared."""
    last = max(claim.tally.sizes)
    ends = [claim.stated_from - 1, *sorted(claim.tally.sizes), max(claim.stated_to, last) + 1]
    gaps = [(low + 1, high - 1) for low, high in itertools.pairwise(ends) if high - low > 1]
    named = [f"{low} to {high}" if low < high else str(low) for low, high in gaps]
    return named + [f"{last + 1} or more"] * (not claim.stated_to)


def of_run(record: RunRecord) -> Iterator[str]:
    """Whether the run was cut short, or did less than its least share of work."""
    if not record.finished:
        yield "The run was stopped before its end."
    if short := [claim.id for claim in record.claims if claim.below_floors]:
        which = ", ".join(short) if len(short) <= 3 else f"{len(short)} claims"
        yield (
            f"The run ended below its floors for {which}: each is due "
            f"{record.settings.cases or CERTIFIED_FLOOR:,} certified cases, and its share of every kind of "
            "search. So a lack of counterexamples says little."
        )
