"""GitHub's Markdown."""

import re
from typing import assert_never

from loopcheck.report import document as doc

_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "|": "&#124;", "$": "<span>$</span>"}
# The last three alternatives would start a link or an emoji.
_SPECIAL = re.compile(r"[<>&|$\\`*_\[\]#~@]|:(?=/|[a-z+-])|(?<=www)\.", re.IGNORECASE)


def escape(text: str) -> str:
    r"""Text that stays text, in a table too.

    >>> print(escape("<b>|*"))
    &lt;b&gt;&#124;\*
    """
    return _SPECIAL.sub(lambda match: _ENTITIES.get(match[0], "\\" + match[0]), text)


def _math(tex: str) -> str:
    return re.sub(r"\s*([<>])\s*", lambda match: r" \lt " if match[1] == "<" else r" \gt ", tex)


def _span(span: doc.Span) -> str:
    if span.style == "math":
        return f"$`{_math(span.text)}`$"
    if span.style == "code":
        plain = re.fullmatch(r"[\w ./:=-]+", span.text)
        shown = f"`{span.text}`" if plain else f"<code>{escape(span.text)}</code>"
    else:
        mark = {"strong": "**", "emphasis": "*"}.get(span.style, "")
        shown = mark + escape(span.text) + mark
    return f"[{shown}]({span.target})" if span.target else shown


def _line(text: doc.Text) -> str:
    return "".join(map(_span, text))


def _cell(text: doc.Text) -> str:
    """The only bars left are those in math, and they would end the cell."""
    return _line(text).replace(r"\|", r"\Vert ").replace("|", r"\vert ")


def _block(block: doc.Block) -> str:
    match block:
        case doc.Heading():
            return f'<a id="{block.anchor}"></a>\n\n{"#" * (block.level + 1)} {_line(block.text)}'
        case doc.Paragraph():
            return _line(block.text)
        case doc.Bullets():
            return "\n".join(f"- {_line(item)}" for item in block.items)
        case doc.Listing():
            return f"```coq\n{block.code}\n```"
        case doc.Display():
            return "```math\n" + _math(r" \qquad ".join(block.parts)) + "\n```"
        case doc.Table():
            rows = [[_cell(cell) for cell in row] for row in (block.header, *block.rows)]
            rows.insert(1, ["--:" if column == "r" else "---" for column in block.columns])
            return "\n".join(f"| {' | '.join(row)} |" for row in rows)
        case doc.Figure():
            image = f"![Figure: {block.name}](figures/{block.name}.svg)\n\n{_line(block.caption)}"
            return f"{_block(block.beside)}\n\n{image}" if block.beside else image
        case _:
            assert_never(block)


def markdown(document: doc.Document) -> str:
    """The report, with its figures as links into figures/."""
    parts = [f"# {escape(document.title)}", _line(document.byline), *map(_block, document.blocks)]
    return "\n\n".join(parts) + "\n"
