"""A refuted claim with no text of its own: a user's, or one of the paper's that was expected to hold."""

from loopcheck.report.document import prose, quoted, text
from loopcheck.report.evidence import Evidence
from loopcheck.report.findings.finding import Finding, Rank
from loopcheck.report.findings.witnesses import anchor, shared
from loopcheck.report.refutations import Refutation
from loopcheck.text.violations import violation_line
from loopcheck.text.words import counted

_BODY = """
**The statement.** @statement

@assuming @expected

@witness

**The two sides.** @violation. @replay @caveat

@run
"""
_SCRIPTED = "The script recomputes the comparison that the run recorded"


def refuted(found: Refutation, evidence: Evidence) -> Finding:
    """The statement as it was recorded, and its witness."""
    record = found.record
    expected = "It was expected to hold." if record.surprise else "It was expected to fail."
    source = " It is not the paper's claim." if evidence.paper and record.id not in evidence.paper else ""
    caveat = evidence.notes[record.id].caveat
    if not found.rechecked:
        checked = _SCRIPTED if found.script else "This is as recorded"
        caveat = f"{checked}; the claim's own code was not run again"
    body = prose(
        _BODY,
        statement=quoted(record.statement or "None was given."),
        assuming=quoted(record.assumptions),
        expected=expected + source,
        violation=quoted(violation_line(found.violation)),
        caveat=quoted(caveat and f"{caveat}."),
        **shared(found, evidence, corrected=False),
    )
    name = (quoted(record.id, "code"),)
    weight = f"**{expected}**" if record.surprise else expected
    gist = text(f"Fails on {counted(found.system.n, 'node')}. {weight}{source}")
    return Finding(Rank.FALSE_STATEMENT, anchor(record.id), name, text("The claim @id", id=name), gist, body)
