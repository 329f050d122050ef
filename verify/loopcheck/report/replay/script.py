"""One replay script: written from validated data alone, and run once before it is handed out."""

import subprocess
import sys
from collections.abc import Sequence
from typing import Any

from hypothesis_dominance.assumptions import implied, normalised
from hypothesis_dominance.rationals import rational
from hypothesis_dominance.system import System
from loopcheck.claims.terms import Formula, Given
from loopcheck.records.witness import file_stem
from loopcheck.report.replay.assembly import assemble, needed
from loopcheck.report.replay.data import certificates, given_data, system_data
from loopcheck.report.replay.expressions import Translation, bare, constant
from loopcheck.theory.facts import Facts

#: The line by which a later report knows a script as its own.
MARK = "Written by loopcheck report. Exits 0 only if the violation stands. Nodes count from 1."
#: Blank lines are dropped to keep a script on about a page, and none has more than ``MAX_LINES``.
PAGE, MAX_LINES = 99, 1000
PATIENCE = 60
_POSITIVE = ("all(a[i, i] > 0 for i in N)", "A's diagonal is positive")
_SCALED = ("min(d.values()) > 0", "D is positive")
_SOLVABLE = ("det(A) != 0", "A is not singular")
_CONNECTED = ("len(reach(1, N.get)) == len(N)", "the graph is connected")
_ASSUMPTIONS = {
    "any-matrix": _CONNECTED,
    "nonzero-diagonal": ("all(a[i, i] for i in N)", "A's diagonal has no zero"),
    "positive-diagonal": _POSITIVE,
    "positive-definite": ("positive_definite()", "A is positive definite"),
    "weakly-dominant": ("all(ratio[i] * ratio[j] < 1 for i, j in arcs)", "A is weakly dominant under D"),
    "strictly-dominant": ("max(ratio.values()) < 1", "A is strictly dominant under D"),
    "diagonally-dominant": ("all(a[i, i] > sum(abs(a[i, j]) for j in N[i]) for i in N)", "A is dominant"),
    "generalised-dominant": ("generalised_dominant()", "A is generalised dominant"),
    "symmetric": ("all(a[i, j] == a[j, i] for i, j in arcs)", "A is symmetric"),
    "two-way": ("all(a[arc] for arc in arcs)", "every edge is two-way"),
    "irreducible": ("irreducible()", "A is irreducible"),
    "m-matrix": ("all(a[arc] <= 0 for arc in arcs) and generalised_dominant()", "A is an M-matrix"),
    "z-matrix": ("all(a[arc] <= 0 for arc in arcs)", "no entry off the diagonal is positive"),
    "nonnegative": ("min(a.values()) >= 0", "no entry is negative"),
    "loopy": ("len(arcs) >= 2 * len(N)", "the graph has a cycle"),
    "tree": ("len(arcs) == 2 * len(N) - 2", "the graph is a tree"),
}
_FAILS_AS = {"<=": ">", "<": ">=", "==": "!="}
_CERTIFICATES = {"PERRON", "VECTOR", "FLOOR"}


class NoScript(Exception):
    """The violation cannot be put in a short script. The message says why, as a clause."""


class Harmless(Exception):
    """Exact arithmetic shows that the recorded violation is none."""


def script_name(claim_id: str) -> str:
    """A file name for ``claim_id`` that stays in its folder, and hides no module that scripts import."""
    stem = file_stem(claim_id)
    return f"{stem}.claim.py" if stem in sys.stdlib_module_names else f"{stem}.py"


def replay_script(claim_id: str, assuming: Sequence[str], system: System, violation: dict[str, Any]) -> str:
    """The script for a ``violation`` of ``claim_id``, on a ``system`` of the classes in ``assuming``.

    A malformed formula raises ValueError.
    """
    if "formula" not in violation:
        raise NoScript(str(violation.get("no_formula", "the witness does not record the comparison")))
    system = System(system.n, system.entries, system.b, system.d)  # a singular one forgets its solution
    formula, facts = Formula.from_json(violation["formula"], system.n), Facts(system)
    rate = any(row[0] == "rate" for row in violation["formula"]["terms"])
    if rate and not any(name.endswith("dominant") for name in assuming):
        assuming = [*assuming, "generalised-dominant"]  # the bounds on the rate need positive messages
    unbounded = ["rate"] if rate and "below" not in facts.rate.certificate else []
    positive, singular = "positive-diagonal" in implied(assuming), system.solution_or_none is None
    header = (
        f'"""A counterexample to the claim {_harmless(claim_id)}, checked in exact fractions.\n\n{MARK}\n"""'
    )
    for lazy in (False, True):
        try:
            python = Translation(formula, unbounded, positive, lazy)
            checks = _checks(normalised(assuming), formula, python, violation, singular)
        except RecursionError:
            raise NoScript("its terms are nested too deeply") from None
        exact = all(map(python.is_exact, (formula.left, formula.right, formula.when)))
        wanted = needed(checks, singular)
        for digits in (9, 16, None) if wanted & _CERTIFICATES else (9,):
            data = system_data(system) | given_data(formula.given) | certificates(facts, wanted, digits)
            if (wanted & {"SOLUTION", *_CERTIFICATES}) - data.keys():
                raise NoScript("a quantity that it needs is undefined on the witness")
            script = _laid_out(header, data, checks)
            if (complaint := _complaint(script)) is None:
                return script
            if exact and complaint.startswith("The violation does not stand"):
                raise Harmless(complaint.partition(": ")[2].rstrip("."))
        if complaint and not any(word in complaint for word in ("ZeroDivisionError", "divisor", "radicand")):
            break  # otherwise what is undefined may lie on a branch that is not taken
    raise NoScript("exact fractions, with rational bounds for what is irrational, did not confirm it")


def _laid_out(header: str, data: dict[str, str], checks: str) -> str:
    scripts = [assemble(header, data, checks, gap) for gap in (2, 1, 0)]
    script = next((script for script in scripts if script.count("\n") <= PAGE), scripts[1])
    if script.count("\n") > MAX_LINES:
        raise NoScript(f"the check would take over {MAX_LINES} lines")
    return script


def _harmless(text: str) -> str:
    """Text for a docstring or a string."""
    return ascii(text[:40])[1:-1].replace('"', '\\"')


def _in_range(name: str, parameter: Given) -> tuple[str, str]:
    value, single = f"given[{name!a}]", parameter.table is None
    low, high = (end if end is None else constant(end) for end in (parameter.low, parameter.high))
    test = " < ".join(filter(None, (low, value if single else "x", high)))
    words = f"{_harmless(name)} is in its range"
    return test if single else f"all({test} for row in {value} for x in row)", words


def _checks(
    assuming: Sequence[str], formula: Formula, python: Translation, violation: dict[str, Any], singular: bool
) -> str:
    """What the claim assumes, with no more than the comparison needs beside it; then the comparison."""
    known, comparison = implied(assuming), _comparison(formula, python, violation)
    conditions = [_CONNECTED, *(_ASSUMPTIONS[name] for name in assuming)]
    uses = needed("\n".join([*(code for code, _ in conditions), comparison]), singular)
    conditions[:0] = [_POSITIVE] * ("positive-diagonal" in known) + [_SCALED] * ("d" in uses)
    conditions += [_SOLVABLE] * (
        "solution" in uses and known.isdisjoint({"generalised-dominant", "positive-definite"})
    )
    conditions.append(("[(i, j) for i, j in arcs if i < j] == EDGES", "the graph is the witness's"))
    conditions += [_in_range(name, p) for name, p in formula.given.items() if (p.low, p.high) != (None, None)]
    return "\n".join(
        [*(f'require({code}, "{words}")' for code, words in dict.fromkeys(conditions)), comparison]
    )


def _comparison(formula: Formula, python: Translation, violation: dict[str, Any]) -> str:
    fails_as = _FAILS_AS[violation["relation"]]
    exact = python.is_exact(formula.left), python.is_exact(formula.right)
    if fails_as == "!=" and not all(exact):
        ends = (violation["left"]["lower"], violation["right"]["lower"])
        fails_as = "<" if rational(ends[0]) < rational(ends[1]) else ">"
    falls = fails_as == "<"
    left, right = python.bound(formula.left, falls), python.bound(formula.right, not falls)
    when = python.bound(formula.when, False)
    words = ["is at most" if falls else "is at least", "is at least" if falls else "is at most"]
    said = ["is" if is_exact else word for is_exact, word in zip(exact, words, strict=True)]
    lines = list(python.lines)
    lines += [] if when == "True" else [f'require({bare(when)}, "the comparison applies")']
    lines += [
        f"left, right = {bare(left)}, {bare(right)}",
        f'print(f"The left side {said[0]} {{shown(left)}}, and the right side {said[1]} {{shown(right)}}.")',
        f'require(left {fails_as} right, "left {fails_as} right")',
        f'print("The claim says left {violation["relation"]} right, so the violation stands.")',
    ]
    return "\n".join(lines)


def _complaint(script: str) -> str | None:
    """What the script says if it fails."""
    command = [sys.executable, "-I", "-S", "-"]
    try:
        done = subprocess.run(command, input=script, capture_output=True, text=True, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        raise NoScript(f"exact fractions take over {PATIENCE} seconds on it") from None
    return done.stderr.strip() if done.returncode else None
