"""reports/ must say what the code computes today. If a test here fails, run `make errata`.

Only what the search counts is left out, since floats that differ in their last bit may change it.
"""

import html
import json
import re
from pathlib import Path

import pytest

COMMITTED = Path(__file__).resolve().parents[2] / "reports"
NUMBER = re.compile(r"-?\d+\.?\d*(?:e-?\d+)?")


def read(path):
    return path.read_text(encoding="utf-8")


def findings(path):
    """The lines above the table of claims, without the search's own, and without HTML's tags."""
    above, heading, _ = read(path).partition("The claims and their evidence")
    assert heading
    lines = [line for line in above.splitlines() if "This run." not in line]
    return (
        [html.unescape(re.sub(r"<[^>]*>", "", line)) for line in lines] if path.suffix == ".html" else lines
    )


def verdicts(folder):
    table = read(folder / "errata.md").partition("| Claim | Says | Status |")[2].partition("\n\n")[0]
    return [row.split(" | ")[:3] for row in table.splitlines()[2:]]


def names(folder):
    return sorted(path.name for part in ("figures", "replay") for path in folder.glob(f"{part}/*.*"))


def assert_alike(old, new, tolerance):
    assert NUMBER.sub("#", old) == NUMBER.sub("#", new)
    numbers = [[float(number) for number in NUMBER.findall(text)] for text in (old, new)]
    assert numbers[0] == pytest.approx(numbers[1], abs=tolerance)


def drawn_from(svg):
    return json.dumps(json.loads(html.unescape(re.search(r"<dc:description>(.*?)</", read(svg), re.S)[1])))


def producer(svg):
    return re.search(rb"/Producer\s*\((.*?)\)", svg.with_suffix(".pdf").read_bytes(), re.S)[1]


def test_the_verdicts_are_current(paper_report, paper_run):
    assert len(verdicts(paper_report)) == len(paper_run.claims)
    assert verdicts(COMMITTED) == verdicts(paper_report)


@pytest.mark.parametrize("name", ["errata.md", "errata.html", "errata.tex"])
def test_the_findings_and_their_witnesses_are_current(paper_report, name):
    assert findings(COMMITTED / name) == findings(paper_report / name)


def test_the_scripts_are_current(paper_report):
    assert names(COMMITTED) == names(paper_report)
    for script in paper_report.glob("replay/*.py"):
        assert read(COMMITTED / "replay" / script.name) == read(script)


def test_the_figures_are_current(paper_report):
    assert (COMMITTED / "figures" / "theorem-2.svg").is_file()
    for new in paper_report.glob("figures/*.svg"):
        old = COMMITTED / "figures" / new.name
        assert_alike(drawn_from(old), drawn_from(new), 1e-5)
        if producer(old) == producer(new):  # another matplotlib may draw the same data otherwise
            outlines = [" ".join(re.findall(r'<path d="([^"]*)"', read(svg))) for svg in (old, new)]
            assert_alike(*outlines, 0.5)


def test_a_changed_number_or_label_is_noticed(paper_report):
    data = drawn_from(paper_report / "figures" / "theorem-2.svg")
    for changed in (data.replace("3/4", "3/5"), data.replace("gain", "rate")):
        with pytest.raises(AssertionError):
            assert_alike(data, changed, 1e-6)
