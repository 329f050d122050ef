"""A shortcut for large text tables that hold nothing but plain numbers."""

import dataclasses
import re

from loopcheck.files import limits
from loopcheck.files.grid import Contents, Grid, Wanted
from loopcheck.files.records import read_plain_records
from loopcheck.files.triplets import read_triplets

_WORTHWHILE = 1 << 16
_COMMENTS = re.compile(rb"(?:[ \t]*+(?:[#%][^\n]*+)?\n)*+")


def read_plain_table(text: bytes, wanted: Wanted) -> Contents | None:
    """None if the text is small, is anything more than such a table, or has the wrong shape."""
    if len(text) < _WORTHWHILE:
        return None
    comments = _COMMENTS.match(text)
    start = comments.end() if comments else 0
    first = text[start : text.find(b"\n", start)]
    if first.translate(None, b"0123456789+-.eE, \t"):
        return None
    separator = b"," if b"," in first else b"\t" if b"\t" in first else b" "
    body = text[start:].rstrip(b"\n") + b"\n"
    height, width = body.count(b"\n"), first.count(separator) + 1
    if wanted.length is None and height > 3 and separator != b"," and len(first.split()) == 3:
        records = read_plain_records(text, start, 2)
        return read_triplets(records.indices[0], records.indices[1], records.values) if records else None
    if not wanted.fits((height, width)) or b"#" in body or b"%" in body:
        return None
    limits.check_cells(height * width)
    marks = body.translate(None, bytes(set(range(256)) - {separator[0], ord("\n")}))
    if marks != (separator * (width - 1) + b"\n") * height:
        return None
    records = read_plain_records(body.replace(separator, b"\n"), 0, 0)
    if records is None or len(records.values.floats) != height * width:
        return None
    skipped = text.count(b"\n", 0, start)
    values = dataclasses.replace(records.values, place=lambda k: f"line {skipped + k // width + 1}")
    return Contents(Grid.dense((height, width), values))
