"""The findings on Examples 1 to 4."""

import re

from loopcheck.report.document import Block, Figure, Inline, prose, table, text
from loopcheck.report.examples import Example, all_examples
from loopcheck.report.examples.printed import intended_scaling
from loopcheck.report.findings.finding import Finding, Kind
from loopcheck.report.notation import exact, rounded
from loopcheck.solver import gallery

_FIRST = r"""
The printed $d_3 = @printed$ gives $\varrho_3 \approx @ratio$, so $D^{-1} A D$ is not dominant. The printed ratios belong to
$d_3 = @intended$, which is used from there on. Their geometric mean is not the printed $\lambda_\star$. The correct value is
@compared $\rho$, which is the example's very point.
"""
_SYMBOLS = {
    r"ϱ_(\d)": r"$\\varrho_\1$",
    r"(d_\d = [\d.]+)": r"$\1$",
    "λ⋆": r"$\\lambda_\\star$",
    "ρ": r"$\\rho$",
}


def _marked_up(plain: str) -> str:
    for pattern, markup in _SYMBOLS.items():
        plain = re.sub(pattern, markup, plain)
    return plain


def _values(example: Example) -> Block:
    rows: list[list[Inline]] = []
    for row in example.rows:
        computed = example.shown(row).replace("-", "−")
        wrong = row.agrees is False and not example.reconstruction
        printed = (row.printed or "").replace("-", "−")
        rows.append([_marked_up(row.name), printed, f"**{computed}**" if wrong else computed])
    third = "Reconstructed" if example.reconstruction else "Computed"
    return table({"Quantity": "l", "Printed": "r", third: "r"}, rows)


def _finding(example: Example, title: str, gist: str, opening: list[Block]) -> Finding:
    name, place = f"example-{example.number}", f"Example {example.number}"
    if example.reconstruction:
        kind, caption = Kind.DOUBT, f"A seeded reconstruction of {place}, not the paper's matrix."
    else:
        kind, caption = (
            Kind.WRONG_FIGURE,
            f"{place}: the curve (27) and its two bounds, in 256-bit arithmetic.",
        )
    body = [*opening, _values(example), Figure(name, example.plot, text(caption))]
    return Finding(kind, name, text(place), text(f"{place}: {title}"), text(gist), body)


def findings() -> list[Finding]:
    """One for each example."""
    first, second, third, fourth = all_examples()
    printed = gallery.example_1()
    opening = prose(
        _FIRST,
        printed=exact(printed.d[2]),
        ratio=rounded(printed.ratios[2]),
        intended=exact(intended_scaling().d[2]),
        compared="below" if first["λ⋆"].computed < first["ρ"].computed else "not below",
    )
    plot = "The paper reads its slope off a plot; here it is taken from the end of a much longer curve."
    guess = "The matrix is not given, and the graph is our guess, so this is a doubt and no refutation."
    return [
        _finding(
            first,
            "the scaling, the loop gain and the rate",
            r"A scaling, $\lambda_\star$ and two rates are off.",
            opening,
        ),
        _finding(second, "the rate", "", prose(f"{plot} Values that differ are in bold.")),
        _finding(
            third,
            "the recipe gives a smaller radius",
            r"Their recipes gave us a smaller $\rho$, on graphs that we had to guess.",
            prose(f"{guess} {_marked_up(third.reconstruction or '')}"),
        ),
        _finding(
            fourth,
            "the radius depends on a graph that is not described",
            "",
            prose(f"The same caution applies. {_marked_up(fourth.reconstruction or '')}"),
        ),
    ]
