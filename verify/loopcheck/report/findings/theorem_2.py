"""Theorem 2 and Corollary 2: the walk that beats every cycle."""

import math
from collections import Counter
from fractions import Fraction
from typing import SupportsFloat

from hypothesis_dominance.rationals import rational_text
from hypothesis_dominance.system import System
from loopcheck.report.document import RIGHT, Block, prose, table, text
from loopcheck.report.evidence import Evidence
from loopcheck.report.figures import palette
from loopcheck.report.findings.finding import Finding
from loopcheck.report.findings.witnesses import exhibit, false_statement, graph, shared
from loopcheck.report.notation import path, rounded
from loopcheck.report.refutations import Refutation
from loopcheck.text.numbers import percentage
from loopcheck.text.words import listed
from loopcheck.theory import gains
from loopcheck.theory.facts import Facts

_THEOREM = r"""
**The statement**, equation (25). If $A$ is weakly $D$-scaled dominant, then
$\lambda_\infty \le \lambda_\star < 1$, where $\lambda_\star$ is the largest gain per node of a simple loop.

**Two readings.** The name, and the list of loops in Example 2, suggest that a simple loop is a cycle, with no
node twice. Then the theorem is false. Word for word, Definition 3 forbids only the first node to recur. Then
the theorem is true, but $\lambda_\star$ is no longer found by listing the cycles.

@drawing

**The two sides.** The matrix is @classes, and yet $\lambda_\infty \approx @rate$ exceeds
$\lambda_\star \approx @cycle$. @replay

@gains

**By hand.** The best cycle gives $\lambda_\star = (@cycle_factors)^{1/@cycle_length}$. No entry off the
diagonal is positive and $x^\star > 0$, so errors never cancel, and $a_{v \to i} \le a_{vv}$. An error that
passes from $v$ to $i$ is therefore multiplied by at least $|a_{iv}| / a_{vv}$. The @length steps of the red
walk give

$$\lambda_\infty \ge (@walk_factors)^{1/@length} \approx @by_hand @beats \lambda_\star.$$

**The step that fails.** The proof bounds the gain per node of a path's closed part $p_2$ by $\lambda_\star$,
as if $p_2$ split into cycles. The red walk does not. Taking out its cycles leaves $@remainder$, which is no
cycle, and whose gain per node is $@bridge$.

**Corrected.** Let $\lambda_{\mathrm{NB}}$ be the largest gain per node of a closed walk that never turns
back. Then

$$\lambda_\infty \le \lambda_{\mathrm{NB}} \le \max_{(i,j) \in E} \sqrt{\varrho_i \varrho_j} < 1.$$

*Proof.* By (24), the error at step $k$ is at most a constant times the largest gain $g(p)$ of a non-reversal
path of $k$ edges. View such a path as a sequence of arcs, and cut out a closed walk whenever an arc recurs.
What remains still never turns back, and in the end it has at most $2|E|$ arcs. Each piece has a gain per node
of at most $\lambda_{\mathrm{NB}}$, so $g(p) \le C \lambda_{\mathrm{NB}}^k$ for large $k$, which is the first
inequality. The squared gain of a closed walk is the product of $\varrho_i \varrho_j$ over its edges, which
gives the second; Definition 2 gives the third. Cut at each return to its first node, a closed walk falls into
simple loops in the word-for-word sense; so that reading follows too.

@run
"""

_COROLLARY = r"""
**The statement**, equation (26). $\lambda_\infty \le \min_D \lambda_\star \le \rho$, over the $D$ under which
$A$ is weakly dominant. Like Theorem 2, the left half is false if simple loops are cycles, and true with
Definition 3 taken word for word.

@drawing

**The two sides.** This $D$ is admissible, so $\min_D \lambda_\star \le (@cycle_factors)^{1/@cycle_length}
\approx @cycle$, whereas $\lambda_\infty \approx @rate$. By hand, the walk $@walk$ alone gives $\lambda_\infty
\ge (@walk_factors)^{1/@length} \approx @by_hand$. @replay

**The step that fails.** The proof argues only the right half, and takes the left from Theorem 2.

**Corrected.** $\lambda_\infty \le \inf_D \lambda_{\mathrm{NB}} \le \rho$. *Proof.* By the corrected
Theorem 2, $\lambda_\infty \le \lambda_{\mathrm{NB}}$ at every admissible $D$. For $\rho < t < 1$, the Neumann
series shows that $d = (tI - \bar{R})^{-1} \mathbf{1}$ is positive. As $\bar{R} d < t d$, every $\varrho_i <
t$ under that scaling, so it is admissible and has $\lambda_{\mathrm{NB}} \le t$. Let $t$ fall to $\rho$.

@run
"""


def _best_walk(facts: Facts) -> list[int]:
    """Of its rotations and reflections the first in order, so that no tie among floats changes the text."""
    walk = list(facts.walk_gain.best.walk)
    return min(way[start:] + way[:start] for way in (walk, walk[::-1]) for start in range(len(walk)))


def _arcs(walk: list[int]) -> list[tuple[int, int]]:
    return list(zip(walk, walk[1:] + walk[:1], strict=True))


def _product(factors: list[Fraction]) -> str:
    """With equal factors as powers."""
    powers = []
    for factor, count in sorted(Counter(factors).items()):
        if factor.numerator == 1:
            powers.append(f"{factor.denominator}^{{-{count}}}")
        else:
            powers.append(rational_text(factor) if count == 1 else f"({rational_text(factor)})^{{{count}}}")
    return r" \cdot ".join(powers)


def _numbers(facts: Facts) -> dict[str, str]:
    system, walk, cycle = facts.system, _best_walk(facts), facts.cycle_gain.best
    factors = [abs(system.entry(i, v)) / system.diagonal[v] for v, i in _arcs(walk)]
    by_hand = gains.Mean(tuple(walk), math.prod(factors, start=Fraction(1)))
    return {
        "rate": rounded(facts.rate),
        "cycle": rounded(cycle),
        "cycle_factors": _product([system.ratios[i] for i in cycle.walk]),
        "cycle_length": str(cycle.length),
        "walk": path([*walk, walk[0]]),
        "length": str(len(walk)),
        "walk_factors": _product(factors),
        "by_hand": rounded(by_hand, 4),
        "beats": ">" if cycle < by_hand else r"\le",
    }


def _shaded(facts: Facts) -> tuple[tuple[tuple[int, ...], str], ...]:
    cycles = sorted(tuple(sorted(cycle)) for cycle in gains.cycles(facts.graph) or ())
    return tuple((c, f"gain\n{rounded(gains.Mean.around(c, facts.system.ratios), 3)}") for c in cycles)


def _walk_exhibit(system: System, facts: Facts) -> list[Block]:
    notes = (
        (
            rf"Every cycle has a gain of at most $\lambda_\bigstar$ = {rounded(facts.cycle_gain, 3)}.",
            palette.BLUE,
        ),
        (rf"The error falls at the slower rate $\lambda_\infty$ = {rounded(facts.rate, 3)}.", palette.INK),
        (f"This walk never turns back, and has a gain of {rounded(facts.walk_gain, 3)}.", palette.RED),
    )
    drawing = graph(system, walk=tuple(_arcs(_best_walk(facts))), cycles=_shaded(facts), notes=notes)
    caption = text("The red walk spends more of its steps at the least dominant nodes than any cycle does.")
    return exhibit("theorem-2", system, drawing, caption)


def theorem_2(found: Refutation, evidence: Evidence) -> Finding:
    """λ∞ ≤ λ⋆ fails for cycles, and holds word for word."""
    system, facts = found.system, Facts(found.system)
    arcs = _arcs(_best_walk(facts))
    bridge = next(arc for arc in arcs if arc[::-1] in arcs)
    names = {"symmetric": "symmetric", "diagonally-dominant": "diagonally dominant"}
    columns: dict[str, SupportsFloat] = {
        r"$\lambda_\star$, cycles": facts.cycle_gain,
        r"$\lambda_\infty$": facts.rate,
        r"$\lambda_{\mathrm{NB}}$": facts.walk_gain,
        r"$\lambda_\star$, word for word": facts.literal_gain,
        r"$\rho$": facts.rho,
    }
    body = prose(
        _THEOREM,
        **_numbers(facts),
        drawing=_walk_exhibit(system, facts),
        classes=listed([words for name, words in names.items() if facts.meets(name)]),
        gains=table(dict.fromkeys(columns, RIGHT), [[rounded(value, 4) for value in columns.values()]]),
        remainder=path([*bridge, bridge[0]]),
        bridge=rounded(gains.Mean.around(bridge, system.ratios), 2),
        **shared(found, evidence, "theorem-2-corrected", "theorem-2-literal"),
    )
    excess = percentage(float(facts.rate) / float(facts.cycle_gain) - 1)
    gist = (
        rf"False if a simple loop is a cycle: on {system.n} nodes, $\lambda_\infty$ exceeds "
        rf"$\lambda_\star$ by {excess}. True with Definition 3 word for word. **A main result.**"
    )
    return false_statement(found, "Theorem 2", "the rate can exceed the gain of every cycle", gist, body)


def corollary_2(found: Refutation, evidence: Evidence) -> Finding:
    """It inherits the fault of Theorem 2."""
    facts = Facts(found.system)
    drawing = graph(found.system, cycles=_shaded(facts))
    caption = text("The witness, and the gains of its cycles.")
    body = prose(
        _COROLLARY,
        **_numbers(facts),
        drawing=exhibit("corollary-2", found.system, drawing, caption),
        **shared(found, evidence, "corollary-2-corrected"),
    )
    gist = r"Fails in the same reading. The bound $\lambda_\infty \le \rho$ is untouched."
    return false_statement(found, "Corollary 2", "the best scaling does not help", gist, body)
