"""A document that belongs to no format. Markdown, HTML and LaTeX are all written from it.

The report's own prose is written in a small markup. Anyone else's text enters as a ``Span``, which is never
parsed, and so stays text.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from loopcheck.report.figures import Drawing
from loopcheck.text.words import printable

Column = Literal["l", "r"] | float
Style = Literal["plain", "strong", "emphasis", "code", "math"]
RIGHT: Column = "r"
MAX_QUOTED = 1500


@dataclass(frozen=True)
class Span:
    """A run of text in one style, linked to ``target`` if there is one. Math is LaTeX."""

    text: str
    style: Style = "plain"
    target: str | None = None


Text = tuple[Span, ...]


@dataclass(frozen=True)
class Heading:
    """Level 1 is a section, level 2 a finding."""

    level: int
    text: Text
    anchor: str


@dataclass(frozen=True)
class Paragraph:
    """Running text."""

    text: Text


@dataclass(frozen=True)
class Bullets:
    """A list."""

    items: tuple[Text, ...]


@dataclass(frozen=True)
class Display:
    """Displayed mathematics, in parts that a narrow page may put on separate lines."""

    parts: tuple[str, ...]


@dataclass(frozen=True)
class Listing:
    """Lines of our own code in ASCII, of up to 90 characters, shown as they are."""

    code: str


@dataclass(frozen=True)
class Table:
    """``columns`` gives each column as "l", "r", or the share of the page within which its text wraps."""

    header: tuple[Text, ...]
    rows: tuple[tuple[Text, ...], ...]
    columns: tuple[Column, ...]


@dataclass(frozen=True)
class Figure:
    """A drawing, and what stands beside it, if any. ``name`` names its files."""

    name: str
    drawing: Drawing
    caption: Text
    beside: Display | Table | None = None


Block = Heading | Paragraph | Bullets | Display | Listing | Table | Figure
Inline = str | int | Span | Text


@dataclass(frozen=True)
class Document:
    """A whole report."""

    title: str
    byline: Text
    blocks: tuple[Block, ...]

    @property
    def figures(self) -> list[Figure]:
        """The figures, in order."""
        return [block for block in self.blocks if isinstance(block, Figure)]


_PLACEHOLDER = re.compile(r"@([a-z][a-z_0-9]*)")
_MARKUP = re.compile(
    r"\$(?P<math>[^$]+)\$|\*\*(?P<strong>[^*]+)\*\*|\*(?P<emphasis>[^*]+)\*|`(?P<code>[^`]+)`"
    r"|\[(?P<label>[^]]+)\]\((?P<target>[^)]+)\)|@(?P<name>[a-z][a-z_0-9]*)"
)
_STYLES: tuple[Style, ...] = ("math", "strong", "emphasis", "code")


def quoted(text: str, style: Literal["plain", "code"] = "plain", target: str | None = None) -> Span:
    """Someone else's text: on one line, of bounded length, with unprintable characters spelt out."""
    shown = printable(" ".join(text.split()))
    return Span(shown if len(shown) <= MAX_QUOTED else shown[:MAX_QUOTED] + "…", style, target)


def _filled(markup: str, values: dict[str, Inline]) -> str:
    def value(match: re.Match[str]) -> str:
        given = values[match[1]]
        return f"{given:,}" if isinstance(given, int) else given if isinstance(given, str) else match[0]

    return _PLACEHOLDER.sub(value, " ".join(markup.split()))


def text(markup: str, /, **values: Inline) -> Text:
    """One line of markup: $math$, **strong**, *emphasis*, `code`, [label](target), and @name for a value.

    A value that is a string is markup too.

    >>> [span.text for span in text("$x = @x$ for @who", x=2, who=quoted("$y$"))]
    ['x = 2', ' for ', '$y$']
    """
    markup, spans, done = _filled(markup, values), list[Span](), 0
    for match in _MARKUP.finditer(markup):
        spans.append(Span(markup[done : match.start()]))
        done = match.end()
        if match["name"]:
            given = values[match["name"]]
            spans += [given] if isinstance(given, Span) else given if isinstance(given, tuple) else []
        elif match["label"]:
            spans.append(Span(match["label"], "plain", match["target"]))
        else:
            spans += [Span(match[style], style) for style in _STYLES if match[style]]
    return tuple(span for span in (*spans, Span(markup[done:])) if span.text)


def joined(texts: Iterable[Text], joint: str = " ") -> Text:
    """Those of the texts that are not empty, with ``joint`` between them."""
    return tuple(span for line in texts if line for span in (Span(joint), *line))[1:]


def prose(markup: str, /, **values: Inline | Block | list[Block]) -> list[Block]:
    r"""Blocks, parted by blank lines: paragraphs, "- " lists, $$formulas$$ cut at \qquad, or a lone @name."""
    inline = {name: value for name, value in values.items() if isinstance(value, str | int | Span | tuple)}
    blocks: list[Block] = []
    for part in re.split(r"\n\s*\n", markup.strip()):
        part = part.strip()
        given = values[part[1:]] if _PLACEHOLDER.fullmatch(part) else None
        if isinstance(given, list | Block):
            blocks += given if isinstance(given, list) else [given]
        elif part.startswith("$$"):
            blocks.append(Display(tuple(map(str.strip, _filled(part.strip("$"), inline).split(r"\qquad")))))
        elif part.startswith("- "):
            blocks.append(Bullets(tuple(text(item, **inline) for item in re.split(r"\n\s*- ", part[2:]))))
        elif line := text(part, **inline):
            blocks.append(Paragraph(line))
    return blocks


def table(columns: Mapping[str, Column], rows: list[list[Inline]]) -> Table:
    """A table whose headings and string cells are markup."""
    cells = tuple(tuple(text("@cell", cell=cell) for cell in row) for row in rows)
    return Table(tuple(map(text, columns)), cells, tuple(columns.values()))
