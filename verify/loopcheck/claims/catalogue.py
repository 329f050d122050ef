"""Where claims come from: the collections, and users' files."""

import dataclasses
import functools
import hashlib
import importlib.util
import sys
import types
from collections.abc import Iterable, Sequence
from pathlib import Path

from loopcheck.claims.collection import collection, collections
from loopcheck.claims.definition import DEFINED, Claim, describe
from loopcheck.claims.neighbours import PREFIX, Neighbours
from loopcheck.claims.rounded_constants import roundings
from loopcheck.errors import InputError
from loopcheck.storage import short_hash


def paper_claims() -> tuple[Claim, ...]:
    """The claims about arXiv:2004.06327, in the order of its results."""
    return collection("paper").claims


def shipped() -> dict[str, Claim]:
    """The claims of all collections, by their ids."""
    return by_id(claim for found in collections().values() for claim in found.claims)


@dataclasses.dataclass(frozen=True)
class ClaimsFile:
    """A Python file of claims. It holds its text, so that it can run where the file is not."""

    path: str
    text: str

    @staticmethod
    def read(path: str | Path) -> "ClaimsFile":
        """Read the file, without running it."""
        try:
            return ClaimsFile(
                str(Path(path).absolute()), importlib.util.decode_source(Path(path).read_bytes())
            )
        except OSError as error:
            raise InputError(f"Cannot read the claims file {path}: {error.strerror}.") from error
        except (SyntaxError, UnicodeDecodeError) as error:
            raise InputError(f"The claims file {path} is not Python text in UTF-8.") from error

    @functools.cached_property
    def digest(self) -> str:
        """A fingerprint of the text."""
        return hashlib.sha256(self.text.encode()).hexdigest()[:16]

    def claims(self) -> tuple[Claim, ...]:
        """The claims that it defines or binds to a name. It runs again if a module beside it changes."""
        if not _run(self)[1].are_unchanged:
            _run.cache_clear()
        return _run(self)[0]


@functools.lru_cache(maxsize=32)
def _run(source: ClaimsFile) -> tuple[tuple[Claim, ...], Neighbours]:
    name = PREFIX + short_hash(source)
    module, neighbours = types.ModuleType(name), Neighbours(name, Path(source.path).parent)
    defined: list[Claim] = []
    vars(module).update({"__file__": source.path, "__path__": [neighbours.folder], DEFINED: defined})
    for stale in [known for known in sys.modules if known.startswith(name)]:
        del sys.modules[stale]
    sys.modules[name] = module
    try:
        with neighbours.on_path():
            neighbours.run(module, source.path, source.text)
    except (Exception, SystemExit) as error:
        line = error.lineno if isinstance(error, SyntaxError) else None
        raise InputError(f"Cannot load {describe(error, source.path, line).rstrip('.')}.") from error
    found = by_id(defined)
    bound = (item for item in vars(module).values() if isinstance(item, Claim) and item.id not in found)
    if not (found := found | by_id(item for item in bound if item is not shipped().get(item.id))):
        raise InputError(f"The claims file {source.path} defines no @claim.")
    if rounded := next(roundings(source.text, {}), None):
        raise InputError(f"Cannot load {source.path}, line {rounded.line}: {rounded.message}.")
    return tuple(found.values()), neighbours


def by_id(claims: Iterable[Claim]) -> dict[str, Claim]:
    """Claims by their ids, which must differ. A claim that one file imports from another counts once."""
    found: dict[str, Claim] = {}
    for claim in claims:
        first = found.setdefault(claim.id, claim)
        if first is not claim and not (
            (_place(first), first.outline) == (_place(claim), claim.outline)
            and first.function.__module__ != claim.function.__module__
        ):
            raise InputError(f"Two claims have the id {claim.id!r}; give each its own.")
    return found


def _place(claim: Claim) -> object:
    code = getattr(claim.function, "__code__", None)
    return (code.co_filename, code.co_firstlineno) if code else claim


def known_claims(files: Iterable[ClaimsFile] = ()) -> dict[str, Claim]:
    """Every claim that an id can name. A user's hides one of a collection, though not one of the paper's."""
    return shipped() | by_id([*paper_claims(), *(claim for source in files for claim in source.claims())])


def select(
    ids: Iterable[str] = (), files: Sequence[ClaimsFile] = (), names: Iterable[str] = ()
) -> list[Claim]:
    """The claims with these ids. With none: those of the named collections and the files, or the paper's."""
    known = known_claims(files)
    offered = [claim for name in names for claim in collection(name).claims]
    offered += [claim for source in files for claim in source.claims()]
    wanted = list(dict.fromkeys(ids))
    for name in wanted:
        if name not in known:
            import difflib

            close = difflib.get_close_matches(name, known, 1)
            hint = f"did you mean {close[0]!r}?" if close else "`loopcheck claims` lists them."
            raise InputError(f"There is no claim {name!r}; {hint}")
    return [known[name] for name in wanted or dict.fromkeys(c.id for c in offered or paper_claims())]
