"""The table of claims, and what their cases covered."""

from collections.abc import Iterator

from loopcheck.records import caveats
from loopcheck.report.document import (
    RIGHT,
    Block,
    Bullets,
    Column,
    Inline,
    Text,
    joined,
    prose,
    quoted,
    table,
    text,
)
from loopcheck.report.evidence import Evidence
from loopcheck.report.findings.witnesses import anchor
from loopcheck.search import ClaimRecord
from loopcheck.text.numbers import percentage
from loopcheck.text.words import first_paragraph

_FEATURES = {
    "loopy": "Loopy",
    "ratio-above-one": "Weak",
    "one-way": "One-way",
    "reducible": "Reducible",
    "symmetric": "Symm.",
    "mixed-signs": "Mixed",
}
_WORDS: dict[str, Column] = {"Claim": 0.215, "Says": 0.23, "Status": 0.155}
_NARROW_WORDS: dict[str, Column] = {"Claim": 0.17, "Says": 0.22, "Status": 0.11}

_CLAIMS = r"""
*Proved* means that Coq's kernel has checked a proof for every size, with no axiom. *Tested only* means that
no proof was checked by machine.

*Certified* cases were decided in exact or interval arithmetic, and *open* ones could not be. On *enclosed*
ones the claim was proved to hold in batches, with every rounding allowed for. The *margin* is the least
difference between the two sides, relative to the larger. It is 0 where a bound is attained, and a dash for an
identity. Claims about single steps were tested for
$k \le @steps$, and those that unwrap the graph for fewer.

@claims

@reasons
"""
_ASSUMED = """
In a *vacuous* case a claim's own hypotheses were not met, or it compared nothing; such a case is no support.
Beside those hypotheses, the claims assume the following.

@assumed
"""
_COVERAGE = r"""
For the claims that survive, these shares of the certified cases had a loop, a *weak* row with
$\varrho_i > 1$, a one-way edge, a reducible matrix, a symmetric one, and mixed signs. *Nodes* is the size of
the largest case. *Screened* cases were seen in floats, on every graph that suits the claim up to the size
under *All*.

@coverage
"""


def _counts(record: ClaimRecord, evidence: Evidence) -> dict[str, Inline]:
    tally = record.tally
    vacuous = {"Vacuous": tally.vacuous} if len(evidence.paper) < len(evidence.run.claims) else {}
    margin = (
        "" if record.verdict == "refuted" else percentage(tally.tightest.margin if tally.tightest else None)
    )
    return {
        "Certified": tally.certified,
        **vacuous,
        "Open": tally.undecided,
        "Enclosed": tally.enclosed,
        "Margin": margin,
    }


def _row(record: ClaimRecord, evidence: Evidence, anchors: set[str]) -> list[Inline]:
    status, note = evidence.status(record), evidence.notes[record.id]
    target = anchor(record.id) if record.id in evidence.refutations else note.finding
    return [
        quoted(record.id, "code", f"#{target}" if target in anchors else None),
        note.brief or quoted(first_paragraph(record.statement)),
        f"**{status}**" if status == "refuted" else status,
        *_counts(record, evidence).values(),
    ]


def _covered(record: ClaimRecord) -> list[Inline]:
    tally = record.tally
    shares = [100 * tally.coverage[name] / max(tally.certified, 1) for name in _FEATURES]
    shown = ["<1%" if 0 < share < 1 else f"{share:.0f}%" for share in shares]
    return [quoted(record.id, "code"), tally.screened, tally.most_nodes, record.atlas_nodes or "–", *shown]


def _reason(record: ClaimRecord) -> list[Block]:
    """Why a claim is inconclusive, with no path in it; and its potential counterexample, if it has one."""
    reason = _without_folders(record.reason or "no reason was recorded", record.source)
    lines = record.tally.potential.lines(0) if record.tally.potential else []
    return prose(
        "The claim @id is left open: @reason" + " The system is @system." * bool(lines),
        system=joined(((quoted(line),) for line in lines), "; "),
        id=quoted(record.id, "code"),
        reason=quoted(reason.rstrip(".") + "."),
    )


def _caveats(evidence: Evidence) -> Iterator[Text]:
    """All that the terminal warns of."""
    run = evidence.run
    for record in run.claims:
        for caveat in caveats.of_claim(record):
            yield text("@id: @caveat", id=quoted(record.id, "code"), caveat=quoted(caveat))
    for caveat in (*caveats.of_run(run), *run.incidents):
        yield (quoted(_without_folders(caveat, *run.files)),)


def _without_folders(words: str, *paths: str | None) -> str:
    for path in filter(None, paths):
        words = words.replace(path, path.replace("\\", "/").rpartition("/")[2])
    return words


def claim_tables(evidence: Evidence, anchors: set[str]) -> list[Block]:
    """Every claim of the run, linked to its finding if that is among ``anchors``."""
    records = evidence.run.claims
    others = [record for record in records if record.id not in evidence.paper]
    left_open = [record for record in records if record.verdict not in ("refuted", "no-counterexample")]
    columns = (_NARROW_WORDS if others else _WORDS) | dict.fromkeys(_counts(records[0], evidence), RIGHT)
    blocks = prose(
        _CLAIMS,
        steps=evidence.run.settings.steps,
        claims=table(columns, [_row(record, evidence, anchors) for record in records]),
        reasons=[block for record in left_open for block in _reason(record)],
    )
    if others:
        rows: list[list[Inline]] = [
            [quoted(r.id, "code"), quoted(r.assumptions.removeprefix("Assumes "))] for r in others
        ]
        blocks += prose(_ASSUMED, assumed=table({"Claim": 0.36, "Assumes": 0.6}, rows))
    if items := list(_caveats(evidence)):
        blocks += prose("**What this run does not show.**\n\n@items", items=Bullets(tuple(items)))
    if survivors := [_covered(record) for record in records if record.verdict == "no-counterexample"]:
        numbers = dict.fromkeys(("Screened", "Nodes", "All", *_FEATURES.values()), RIGHT)
        blocks += prose(_COVERAGE, coverage=table({"Claim": 0.2, **numbers}, survivors))
    return blocks
