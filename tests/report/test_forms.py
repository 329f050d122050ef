"""The three forms, each in the program that reads it. Users' text must stay text in all."""

import dataclasses
import re
import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt

from hypothesis_dominance import System
from loopcheck.claims import below, certify, claim
from loopcheck.records.settings import Settings
from loopcheck.report import write_report
from loopcheck.report.document import Document, Paragraph, quoted, table
from loopcheck.report.forms.latex import latex
from loopcheck.search import ClaimRecord, RunRecord, Witness


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    if not (path := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


def opened(browser, folder, width=1280):
    page, requests = browser.new_page(viewport={"width": width, "height": 900}, offline=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((folder / "errata.html").as_uri())
    assert requests == [page.url]
    return page


def compiled(folder, tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    for _ in range(2):
        done = subprocess.run(
            [*command, f"-output-directory={tmp_path}", "errata.tex"], cwd=folder, capture_output=True
        )
        log = (tmp_path / "errata.log").read_text(encoding="latin-1")
        assert done.returncode == 0, log[-2000:]
    return log


def awkward(run):
    return next(record for record in run.claims if "<script>" in record.id)


def test_the_page_is_whole(browser, paper_report):
    page = opened(browser, paper_report)
    ids = page.eval_on_selector_all("[id]", "all => all.map(e => e.id)")
    links = page.eval_on_selector_all("a, use", "all => all.map(e => e.getAttribute('href'))")
    assert len(set(ids)) == len(ids) and {link[1:] for link in links if link[0] == "#"} <= set(ids)
    assert all((paper_report / link).is_file() for link in links if link.startswith("replay"))
    assert page.locator("svg").count() == len(list(paper_report.glob("figures/*.svg"))) > 10
    sizes = page.eval_on_selector_all("math, svg", "all => all.map(e => e.getBoundingClientRect().width)")
    assert len(sizes) > 100 and min(sizes) > 0
    prose = page.inner_text("body").partition("The theorems in Coq")[0]
    assert len(prose) > 10_000 and not re.search(r"[\\$@]|\*\*", prose)
    assert page.locator("pre").count() == 23 and "Theorem theorem_1 " in page.inner_text("body")
    summary = page.locator("table").first.bounding_box()
    assert summary["y"] + summary["height"] < 900
    page.locator("#claims ~ .table a", has_text="eta-monotone").click()
    assert abs(page.locator("#claim-eta-monotone").bounding_box()["y"]) < 5


@pytest.mark.parametrize(("media", "width"), [("screen", 360), ("print", 660)])
def test_nothing_overflows_a_phone_or_a_sheet(browser, paper_report, own_report, media, width):
    for folder in (paper_report, own_report):
        page = opened(browser, folder, width)
        page.emulate_media(media=media)
        script = (
            "all => all.filter(e => e.scrollWidth > e.clientWidth + 2).map(e => e.innerText.slice(0, 60))"
        )
        assert page.eval_on_selector_all("html, .formula, .table", script) == []


@pytest.mark.slow
def test_users_text_stays_text_in_the_page(browser, own_run, own_report):
    page, record = opened(browser, own_report), awkward(own_run)
    assert page.locator("script, b, i").count() == 0 and page.title() == "Report on tested claims"
    assert record.id in page.inner_text("body") and " ".join(record.statement.split()) in page.inner_text(
        "body"
    )


@pytest.mark.slow
def test_users_text_stays_text_in_markdown(own_run, own_report):
    source, record = (own_report / "errata.md").read_text(encoding="utf-8"), awkward(own_run)
    tokens = MarkdownIt("commonmark").enable("table").parse(source)
    inline = [child for token in tokens for child in token.children or ()]
    tags = {re.match(r"</?(\w+)", t.content)[1] for t in (*tokens, *inline) if t.type.startswith("html")}
    shown = "".join(child.content for child in inline if child.type == "text")
    assert tags == {"a", "code", "span"} and "$x$" not in source and "\x1b" not in source
    assert record.id in shown and " ".join(record.statement.split()) in shown


def test_markdown_has_whole_tables_and_links(paper_report, own_report):
    for folder in (paper_report, own_report):
        source = (folder / "errata.md").read_text(encoding="utf-8")
        tables = [part.splitlines() for part in source.split("\n\n") if part.startswith("|")]
        assert tables and all(len({row.count("|") for row in rows}) == 1 for rows in tables)
        for target in re.findall(r"(?<!\\)\]\(([^)]+)\)", source):
            assert (
                target.startswith("https:") or f'id="{target[1:]}"' in source or (folder / target).is_file()
            )


def test_the_note_compiles_cleanly(paper_report, tmp_path):
    log = compiled(paper_report, tmp_path)
    assert not re.search("Overfull|Missing character|has been referenced but", log)
    assert int(re.search(r"\((\d+) pages", log.replace("\n", ""))[1]) <= 12


@pytest.mark.slow
def test_users_text_stays_text_in_the_note(own_report, tmp_path):
    source = (own_report / "errata.tex").read_text(encoding="ascii")
    assert r"\input" not in source and source.count(r"\end{document}") == 1
    assert "Overfull" not in compiled(own_report, tmp_path)


@pytest.mark.slow
def test_wide_large_and_singular_witnesses(tmp_path):
    @claim("x" * 200, assuming=["positive-diagonal"])
    def false(run):
        yield below(run.max(run.b), -1)

    ring = {(i, (i + step) % 20): -1 if step else 4 for i in range(20) for step in (0, 1)}
    systems = [
        System.from_matrix([[10**200, "1/3"], ["-1e-300", 1]]),
        System.from_matrix([[1, 1], [1, 1]]),
        System(20, ring),
    ]
    claims = [dataclasses.replace(false, id=f"{index}{false.id}") for index in range(len(systems))]
    records = [ClaimRecord(item.id, "holds", assuming=item.assuming) for item in claims]
    for record, item, system in zip(records, claims, systems, strict=True):
        record.tally.keep(Witness(item.id, system, certify(item, system).violation))
        record.judge()
    write_report(RunRecord(Settings(0), records), tmp_path)
    assert len(list(tmp_path.glob("replay/*.py"))) == 3 and len(list(tmp_path.glob("figures/*.svg"))) == 2
    assert "Overfull" not in compiled(tmp_path, tmp_path)


@pytest.mark.slow
def test_any_character_compiles(tmp_path):
    points = [*range(0x2500), 0xD800, 0xFEFF, 0x1F600, 0x10FFFF]
    lines = [
        quoted("e" + "".join(map(chr, points[start : start + 64]))) for start in range(0, len(points), 64)
    ]
    cells = table({"Text": 0.9}, [[quoted(text, "code")] for text in ("a", "[1pt]", "*", "e\u0301\u0301")])
    blocks = (*(Paragraph((line,)) for line in lines), cells)
    (tmp_path / "errata.tex").write_text(latex(Document("All", (), blocks)), encoding="ascii")
    assert "Missing character" not in compiled(tmp_path, tmp_path)
