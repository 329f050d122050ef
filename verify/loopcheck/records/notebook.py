"""Witnesses and runs as HTML for notebooks. Matrices are MathML, and everything else is escaped text."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from loopcheck.records import caveats
from loopcheck.text.mathml import mathml
from loopcheck.text.numbers import percentage
from loopcheck.text.violations import given_lines, reads, system_tex, violation_line
from loopcheck.text.words import counted, first_paragraph, printable

if TYPE_CHECKING:
    from loopcheck.records.run import ClaimRecord, RunRecord
    from loopcheck.records.witness import Witness

#: These classes keep MathJax, old and new, from reading a user's dollar signs as formulas.
_FRAME = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'
_WORDS = ("Claim", "Statement", "Verdict")
_COUNTS = ("Certified", "Vacuous", "Undecided", "Screened", "Closest margin")


def _element(tag: str, text: str, style: str = "") -> str:
    opening = f'{tag} style="{style}"' if style else tag
    return f"<{opening}>{escape(printable(text))}</{tag}>"


def _row(tag: str, cells: tuple[str, ...]) -> str:
    sides = ["left"] * len(_WORDS) + ["right"] * len(_COUNTS)
    shown = (_element(tag, cell, f"text-align: {side}") for cell, side in zip(cells, sides, strict=True))
    return f"<tr>{''.join(shown)}</tr>"


def _cells(claim: ClaimRecord) -> tuple[str, ...]:
    tally, closest = claim.tally, claim.tally.worst or claim.tally.tightest
    verdict = (
        "proved" if claim.theorem else claim.verdict.replace("-", " ") + " (!)" * (not claim.as_expected)
    )
    counts = (f"{count:,}" for count in (tally.certified, tally.vacuous, tally.undecided, tally.screened))
    margin = percentage(closest.margin if closest else None)
    return claim.id, first_paragraph(claim.statement), verdict, *counts, margin


def witness_html(witness: Witness) -> str:
    """The system, as far as the claim reads it, its parameters, and what fails."""
    parts = system_tex(witness.system, reads(witness.violation))
    lines = given_lines(witness.given)
    lines += [violation_line(witness.violation)] if witness.violation else []
    heading = _element("p", f"A counterexample to {witness.claim}", "font-weight: bold")
    formula = mathml(r", \qquad ".join(parts))
    return _FRAME.format(
        heading
        + f'<p style="overflow-x: auto">{formula}</p>'
        + "".join(_element("p", line) for line in lines)
    )


def claims_html(claims: list[ClaimRecord]) -> str:
    """The table of verdicts; then each smallest witness, and why a claim is inconclusive."""
    rows = "".join(_row("td", _cells(claim)) for claim in claims)
    parts = [f"<table><thead>{_row('th', _WORDS + _COUNTS)}</thead><tbody>{rows}</tbody></table>"]
    for claim in claims:
        if claim.tally.smallest:
            parts.append(witness_html(claim.tally.smallest))
        elif not claim.as_expected:
            parts.append(_element("p", f"{claim.id} is inconclusive: {claim.shortfall}"))
        parts += [_element("p", f"{claim.id}: {caveat}") for caveat in caveats.of_claim(claim)]
    return _FRAME.format("".join(parts))


def run_html(run: RunRecord) -> str:
    """The run's claims, its seed, and what went wrong."""
    lines = [f"{counted(len(run.claims), 'claim')}; seed {run.seed}; {run.seconds:.0f} s."]
    lines += caveats.of_run(run)
    lines += [f"Note: {incident}" for incident in run.incidents]
    return claims_html(run.claims) + _FRAME.format("".join(_element("p", line) for line in lines))
