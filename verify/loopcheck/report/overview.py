"""The first screen of a report: what stands, what fails, and how much it matters."""

from dataclasses import replace

from loopcheck.report.document import Block, Inline, joined, prose, table
from loopcheck.report.evidence import Evidence
from loopcheck.report.findings.catalogue import verdict
from loopcheck.report.findings.finding import Finding, Rank
from loopcheck.text.words import counted, listed


def _tally(evidence: Evidence) -> str:
    claims = evidence.run.claims
    marks = [evidence.status(record) for record in claims]
    words = {
        "refuted": "refuted",
        "proved": "proved in Coq for every size",
        "tested only": "tested only",
    }
    counts = {word: marks.count(mark) for mark, word in words.items()}
    counts["left open by this run"] = len(marks) - sum(counts.values())
    parts = listed([f"{count} {word}" for word, count in counts.items() if count])
    sentence = f"We checked [{counted(len(claims), 'claim')}](#claims)"
    sentence += f", our corrections included: {parts}." if evidence.whole_paper else f": {parts}."
    if not evidence.run.finished:
        sentence += " **The run was cut short.**"
    elif any(record.below_floors for record in claims):
        sentence += " **The run was too short for a lack of counterexamples to say much.**"
    if evidence.paper and not evidence.whole_paper:
        sentence += " The run holds only part of the paper, so its examples, gaps and misprints are left out."
    return sentence


def _row(findings: list[Finding]) -> list[Inline]:
    places = [tuple(replace(span, target=f"#{f.anchor}") for span in f.place) for f in findings]
    return [findings[0].kind.label, joined(places, ", "), joined(f.gist for f in findings)]


def overview(evidence: Evidence, findings: list[Finding]) -> list[Block]:
    """Each false statement has a row, and each lesser rank has one."""
    groups = [[finding] for finding in findings if finding.kind is Rank.FALSE_STATEMENT]
    groups += [[f for f in findings if f.kind is kind] for kind in list(Rank)[1:]]
    rows = [_row(group) for group in groups if group]
    ranking = (
        [table({"Rank": 0.16, "Where": 0.22, "What, and how much it matters": 0.58}, rows)] if rows else []
    )
    return [*prose(f"{verdict(evidence)}\n\n{_tally(evidence)}"), *ranking]
