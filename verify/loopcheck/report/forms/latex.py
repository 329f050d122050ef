"""A note for pdflatex."""

import re
from typing import assert_never

from loopcheck.report import document as doc
from loopcheck.report.forms.latex_text import escape
from loopcheck.report.forms.templates import framed

_COMMANDS = {"strong": r"\textbf", "emphasis": r"\emph", "code": r"\texttt"}
_FIGURE_SCALE = 0.8
_SHORT_TABLE = 12
_TEXT_INCHES = 6.4


def _span(span: doc.Span) -> str:
    shown = f"${span.text}$" if span.style == "math" else escape(span.text)
    if span.style == "code":  # a curly quote could not be pasted
        shown = re.sub(r"(?<!\\)'", r"\\textquotesingle{}", shown)
    if command := _COMMANDS.get(span.style):
        shown = f"{command}{{{shown}}}"
    if span.target and span.target.startswith("#"):
        return rf"\hyperlink{{{span.target[1:]}}}{{{shown}}}"
    return rf"\href{{{span.target}}}{{{shown}}}" if span.target and "://" in span.target else shown


def _line(text: doc.Text) -> str:
    return "".join(map(_span, text))


def _table(table: doc.Table) -> str:
    """A short table stays in one piece, and a long one may run over pages."""
    columns = "".join(c if isinstance(c, str) else rf"P{{{c}\linewidth}}" for c in table.columns)
    head, *rows = (" & ".join(map(_line, row)) + r" \\" for row in (table.header, *table.rows))
    kind, repeat = ("longtable", r" \endhead") if _is_long(table) else ("tabular", "")
    opening = rf"{{\small\begin{{{kind}}}{{@{{}}{columns}@{{}}}}"
    return "\n".join([opening, rf"\toprule {head} \midrule{repeat}", *rows, rf"\bottomrule \end{{{kind}}}}}"])


def _is_long(table: doc.Table) -> bool:
    return len(table.rows) > _SHORT_TABLE or any(isinstance(column, float) for column in table.columns)


def _figure(figure: doc.Figure) -> str:
    width = figure.drawing.size[0] * _FIGURE_SCALE
    content = rf"\centred{{\includegraphics[width={width:.2f}in]{{figures/{figure.name}.pdf}}}}"
    if isinstance(figure.beside, doc.Display):
        beside = r"\small$\begin{gathered} " + r" \\ ".join(figure.beside.parts) + r" \end{gathered}$"
    elif figure.beside:
        beside = _table(figure.beside)
    if figure.beside:
        content = f"\\centred{{\\within{{{_TEXT_INCHES - width - 0.2:.2f}in}}{{{beside}}}}}\\quad\n{content}"
    return f"\\exhibit{{{content}}}\n{{{_line(figure.caption)}}}"


def _block(block: doc.Block) -> str:
    match block:
        case doc.Heading():
            command = r"\section*" if block.level == 1 else r"\subsection*"
            return rf"{command}{{\anchor{{{block.anchor}}}{_line(block.text)}}}"
        case doc.Paragraph():
            return _line(block.text)
        case doc.Bullets():
            items = "".join(f"\\item {_line(item)}\n" for item in block.items)
            return f"\\begin{{itemize}}\n{items}\\end{{itemize}}"
        case doc.Listing():
            return f"{{\\footnotesize\\begin{{verbatim}}\n{block.code}\n\\end{{verbatim}}}}"
        case doc.Display():
            return r"\[ " + r" \qquad ".join(block.parts) + r" \]"
        case doc.Table():
            return _table(block) if _is_long(block) else f"\\exhibit{{{_table(block)}}}{{}}"
        case doc.Figure():
            return _figure(block)
        case _:
            assert_never(block)


def latex(document: doc.Document) -> str:
    """The note, with its figures as PDF files in figures/."""
    body = "".join(("\n" if isinstance(b, doc.Display) else "\n\n") + _block(b) for b in document.blocks)
    return framed("note.tex.j2", title=escape(document.title), byline=_line(document.byline), body=body)
