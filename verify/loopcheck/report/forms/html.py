"""One HTML file that needs no network: MathML, inline SVG, and no script."""

import re
from collections.abc import Mapping
from html import escape
from typing import assert_never

from loopcheck.report import document as doc
from loopcheck.report.forms.templates import framed
from loopcheck.text.mathml import mathml

_TAGS = {"strong": "strong", "emphasis": "em", "code": "code"}
_PIXELS_PER_INCH = 112


def _span(span: doc.Span) -> str:
    shown = mathml(span.text) if span.style == "math" else escape(span.text)
    if tag := _TAGS.get(span.style):
        shown = f"<{tag}>{shown}</{tag}>"
    return f'<a href="{escape(span.target)}">{shown}</a>' if span.target else shown


def _line(text: doc.Text) -> str:
    """Punctuation is kept on the line of the formula before it."""
    line = "".join(map(_span, text))
    return re.sub(r"(<math(?:(?!</math>).)*</math>)([.,;:)]+)", r'<span class="whole">\1\2</span>', line)


def _formula(formula: doc.Display) -> str:
    return f'<div class="formula">{"".join(mathml(part, True) for part in formula.parts)}</div>'


def _table(table: doc.Table) -> str:
    wordy = any(isinstance(column, float) for column in table.columns)
    kinds = ["number" if column == "r" else "words" if column != "l" else "name" for column in table.columns]
    labels = [escape("".join(span.text for span in cell)) for cell in table.header]
    widths = "".join(
        f'<col style="width: {c:.0%}">' if isinstance(c, float) else "<col>" for c in table.columns
    )
    head = "".join(f'<th class="{k}">{_line(cell)}</th>' for k, cell in zip(kinds, table.header, strict=True))
    rows = (
        "".join(
            f'<td class="{kind}"' + (f' data-label="{label}">' if wordy else ">") + f"{_line(cell)}</td>"
            for kind, label, cell in zip(kinds, labels, row, strict=True)
        )
        for row in table.rows
    )
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    return (
        f'<div class="table{" wordy" if wordy else ""}"><table>\n{widths}<thead><tr>{head}</tr></thead>\n'
        f"<tbody>\n{body}\n</tbody></table></div>"
    )


def _svg(figure: doc.Figure, source: str) -> str:
    """An SVG file as an element, whose ids are its own within the page."""
    svg = re.sub(r"<(metadata|style)\b.*?</\1>|<!--.*?-->", "", source[source.index("<svg") :], flags=re.S)
    svg = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>figure.{figure.name}.", svg).replace("xlink:href", "href")
    box = re.findall(r'viewBox="[^"]*"', svg)[0]
    width = round(figure.drawing.size[0] * _PIXELS_PER_INCH)
    opening = f'<svg {box} width="{width}" role="img" aria-labelledby="caption.{figure.name}">'
    return opening + " ".join(svg[svg.index(">") + 1 :].split())


def _block(block: doc.Block, svgs: Mapping[str, str]) -> str:
    match block:
        case doc.Heading():
            return f'<h{block.level + 1} id="{block.anchor}">{_line(block.text)}</h{block.level + 1}>'
        case doc.Paragraph():
            return f"<p>{_line(block.text)}</p>"
        case doc.Bullets():
            return "<ul>\n" + "".join(f"<li>{_line(item)}</li>\n" for item in block.items) + "</ul>"
        case doc.Listing():
            return f"<pre><code>{escape(block.code)}</code></pre>"
        case doc.Display():
            return _formula(block)
        case doc.Table():
            return _table(block)
        case doc.Figure():
            beside = _block(block.beside, svgs) if block.beside else ""
            caption = f'<figcaption id="caption.{block.name}">{_line(block.caption)}</figcaption>'
            return f"<figure>{beside}{_svg(block, svgs[block.name])}\n{caption}</figure>"
        case _:
            assert_never(block)


def html(document: doc.Document, svgs: Mapping[str, str]) -> str:
    """The page. ``svgs`` holds each figure's file, by name."""
    body = "\n".join(_block(block, svgs) for block in document.blocks)
    return framed("page.html.j2", title=escape(document.title), byline=_line(document.byline), body=body)
