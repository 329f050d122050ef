"""One short run of the whole paper, one of a user's claims, and their reports."""

import pytest

from loopcheck import search
from loopcheck.report import write_report

OWN_CLAIMS = r'''
from pathlib import Path

from loopcheck import at_most, claim

(Path(__file__).parent / "ran").touch()


@claim("error-halves", assuming=["strictly-dominant", "symmetric"])
def error_halves(run):
    """The scaled error at least halves at every step."""
    for k in run.steps[1:]:
        yield at_most(run.error_norm(k), run.error_norm(k - 1) / 2, k=k)


@claim('../../<script>alert(1)</script>|%\\input{x}"""')
def awkward(run):
    r"""<script>document.title = 1</script> a|b 5% \input{/no/such/file} $x$ **bold** [a](b) @run ^^5c
    é ≤ ρ 中 😀 #1 &amp; `code` http://example.invalid"""
    yield at_most(run.ratios, 1, **{"<b>\\end{document}": "|}$"})


@claim("<i>holds|$\\par")
def survivor(run):
    """[x] | </table> \\\\ \x1b[31m"""
    yield at_most(0, run.ratios)


@claim("broken")
def broken(run):
    raise RuntimeError("<b>100%")
'''


@pytest.fixture(scope="session")
def paper_run(tmp_path_factory):
    return search.verify(seed=1, cases=1, workers=1, out=tmp_path_factory.mktemp("paper") / "run")


@pytest.fixture(scope="session")
def paper_report(paper_run, tmp_path_factory):
    out = tmp_path_factory.mktemp("errata")
    write_report(paper_run, out)
    return out


@pytest.fixture(scope="session")
def own_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "mine.py").write_text(OWN_CLAIMS, encoding="utf-8")
    return search.verify(claims_files=[folder / "mine.py"], seed=1, cases=10, workers=1, out=folder / "run")


@pytest.fixture(scope="session")
def own_report(own_run, tmp_path_factory):
    out = tmp_path_factory.mktemp("outer") / "inner" / "report"
    write_report(search.RunRecord.read(own_run.folder), out)
    return out
