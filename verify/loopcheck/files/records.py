"""Lines of indices and a value, as in the body of a Matrix Market file, read at the speed of SciPy's parser.

That parser is lax: it reads ``1,5`` and ``1/3`` as 1. So it sees only lines that were proved plain first.
The proof is cheap because a file has few distinct lines once each digit is replaced by 0.
"""

import functools
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy.io

from loopcheck.files import limits, numerals
from loopcheck.files.grid import Floats, Indices, Values
from loopcheck.files.refusal import Refusal, counted, quoted

_ZEROED = bytes.maketrans(b"123456789", b"000000000")
_FORTRAN = bytes.maketrans(b"dD", b"ee")
_NUMBER = rb"[+-]?(?:0{1,400}(?:\.0{0,1200})?|\.0{1,1200})(?:[eEdD][+-]?0{1,3})?"
_MAY_VANISH = re.compile(rb"-000\s*$|0{100}")
_CHUNK = 1 << 18


@dataclass(frozen=True)
class Records:
    """One array for each column of indices, as written, and the values."""

    indices: list[Indices]
    values: Values


def read_records(text: bytes, start: int, indices: int, *, imaginary: bool = False) -> Records:
    """Read ``text`` from the offset ``start``. Each line has this many indices, then a value."""
    body = _Body(text, start, indices)
    return (None if imaginary else body.read_plain()) or body.read_any(imaginary)


def read_plain_records(text: bytes, start: int, indices: int) -> Records | None:
    """As ``read_records``, but None unless the fast parser can take all of it."""
    return _Body(text, start, indices).read_plain()


class _Body:
    def __init__(self, text: bytes, start: int, indices: int) -> None:
        self.text = text
        self.start = start
        self.indices = indices

    def chunks(self) -> Iterator[bytes]:
        start = self.start
        while start < len(self.text):
            end = self.text.find(b"\n", start + _CHUNK) + 1 or len(self.text)
            yield self.text[start:end]
            start = end

    def read_plain(self) -> Records | None:
        """None unless every line is plain, blank or a comment."""
        is_plain = re.compile(rb"[ \t]*" + rb"0{1,9}[ \t]+" * self.indices + _NUMBER + rb"[ \t]*").fullmatch
        shapes: set[bytes] = set()
        pieces: list[bytes] = []
        count = 0
        for chunk in self.chunks():
            if b"%" in chunk or b"#" in chunk:
                chunk = re.sub(rb"(?m)(?:^|(?<=[ \t]))[%#].*", b"", chunk)
            zeroed = chunk.translate(_ZEROED)
            lines = zeroed.split(b"\n")
            lines.pop()
            distinct = set(lines)
            if blank := {line for line in distinct if not line.strip()}:
                distinct -= blank
                lines = list(filter(bytes.strip, chunk.split(b"\n")))
                chunk = b"\n".join([*lines, b""])
            if not all(map(is_plain, distinct - shapes)):
                return None
            shapes |= distinct
            count += len(lines)
            limits.check_entries(count)
            spelling = b" " + b" ".join(distinct)
            if any(part in spelling for part in (b"d", b"D", b" +", b"\t+")):
                chunk = chunk.translate(_FORTRAN, b"+")
            pieces.append(chunk)
        if not count:
            return None
        try:
            indices, floats = self.parse(pieces, count)
        except (ValueError, OverflowError):  # an index out of range, which read_any will locate
            return None
        return Records(
            indices,
            Values(
                floats,
                self.numerals,
                self.place,
                may_vanish=any(map(_MAY_VANISH.search, shapes)),
                whole=not b"".join(shapes).translate(None, b"0+- \t"),
            ),
        )

    def parse(self, pieces: list[bytes], count: int) -> tuple[list[Indices], Floats]:
        if self.indices == 2:
            header = f"matrix coordinate real general\n{limits.DIMENSION} {limits.DIMENSION} {count}"
            matrix = scipy.io.mmread(_Pieces(header, pieces))
            return [matrix.row + 1, matrix.col + 1], matrix.data
        if self.indices == 0:
            return [], scipy.io.mmread(_Pieces(f"matrix array real general\n{count} 1", pieces)).ravel()
        table = np.loadtxt(io.BytesIO(b"".join(pieces)), ndmin=2)
        return [table[:, 0].astype(np.int64)], table[:, 1].copy()

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that has any."""
        number = self.text.count(b"\n", 0, self.start)
        for chunk in self.chunks():
            for line in chunk.decode().split("\n")[:-1]:
                number += 1
                if words := re.split(r"(?:^|\s)[%#]", line, maxsplit=1)[0].split():
                    yield number, words

    def place(self, position: int) -> str:
        return next(f"line {number}" for k, (number, _) in enumerate(self.lines()) if k == position)

    @functools.cached_property
    def plain_numerals(self) -> list[bytes]:
        found: list[bytes] = []
        for chunk in self.chunks():
            if b"%" in chunk or b"#" in chunk:
                chunk = re.sub(rb"[%#].*", b"", chunk)
            found += chunk.translate(_FORTRAN).split()[self.indices :: self.indices + 1]
        return found

    def numerals(self, positions: Indices) -> list[str]:
        return [self.plain_numerals[k].decode() for k in positions.tolist()]

    def read_any(self, imaginary: bool) -> Records:
        width = self.indices + 1 + imaginary
        indices: list[list[int]] = [[] for _ in range(self.indices)]
        texts: list[str] = []
        for number, words in self.lines():
            try:
                if len(words) != width:
                    raise Refusal(f"{counted(len(words), 'item')} found where {width} belong")
                for column, word in zip(indices, words, strict=False):
                    column.append(whole_number(word, "index"))
                if imaginary and numerals.exact(numerals.canonical(words[-1])):
                    raise Refusal("the entry is complex, and only real numbers can be read")
            except Refusal as refusal:
                raise Refusal(refusal.cause, f"line {number}") from None
            texts.append(words[self.indices])
        limits.check_entries(len(texts))
        return Records([np.array(column, np.int64) for column in indices], Values.written(texts, self.place))


def whole_number(word: str, noun: str) -> int:
    """An index or a size. MATLAB's ``save -ascii`` writes them as 1.0000000e+00."""
    if word.isascii() and word.isdigit() and len(word) < 19:
        return int(word)
    if numerals.is_plain(word):
        value = numerals.exact(word)
        if abs(value) >= 10**18:
            raise Refusal(f"the {noun} {quoted(word)} is far beyond the limit of {limits.DIMENSION:,} rows")
        if value.denominator == 1 and value >= 0:
            return int(value)
    raise Refusal(f"the {noun} {quoted(word)} is not a positive whole number")


class _Pieces:
    """A Matrix Market stream that SciPy reads piece by piece, which saves joining them."""

    def __init__(self, header: str, pieces: list[bytes]) -> None:
        self._pieces = filter(None, [f"%%MatrixMarket {header}\n".encode(), *pieces])

    def read(self, size: int = -1) -> bytes:
        return next(self._pieces, b"")
