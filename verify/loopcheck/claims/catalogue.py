"""Where claims come from: the paper's results, and users' files."""

import dataclasses
import functools
import hashlib
import importlib
import importlib.util
import linecache
import sys
import types
from collections.abc import Iterable
from pathlib import Path

from loopcheck.claims.definition import Claim, collectors, describe
from loopcheck.claims.literals import rounded_literal
from loopcheck.errors import InputError

_RESULTS = (
    "algorithm_1", "remark_1", "remark_2", "lemma_1", "lemma_2", "lemma_3", "lemma_4", "theorem_1",
    "path_sum", "corollary_1", "theorem_2", "corollary_2", "remark_4",
)  # fmt: skip


@functools.cache
def paper_claims() -> tuple[Claim, ...]:
    """The claims about arXiv:2004.06327, in the order of its results."""
    modules = (importlib.import_module(f"loopcheck.claims.paper.{name}") for name in _RESULTS)
    return tuple(item for module in modules for item in vars(module).values() if isinstance(item, Claim))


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
        """Run the file, once per process, and return the claims that it defines."""
        return _run(self)


@functools.lru_cache(maxsize=32)
def _run(source: ClaimsFile) -> tuple[Claim, ...]:
    paper_claims()  # loaded first, so that a file that imports one does not seem to define it
    module = types.ModuleType(f"loopcheck_claims_{source.digest}")
    module.__file__ = source.path
    sys.modules[module.__name__] = module
    linecache.cache[source.path] = (
        len(source.text),
        None,
        source.text.splitlines(keepends=True),
        source.path,
    )
    if (folder := str(Path(source.path).parent)) not in sys.path:
        sys.path.append(folder)
    collectors.append([])
    try:
        exec(compile(source.text, source.path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        line = error.lineno if isinstance(error, SyntaxError) else None
        raise InputError(f"Cannot load {describe(error, source.path, line).rstrip('.')}.") from error
    finally:
        found = collectors.pop()
    if not found:
        raise InputError(f"The claims file {source.path} defines no @claim.")
    if rounded := rounded_literal(source.text, top_level=True):
        raise InputError(f"Cannot load {source.path}, line {rounded[0]}: {rounded[1]}.")
    return tuple(by_id(found).values())


def by_id(claims: Iterable[Claim]) -> dict[str, Claim]:
    """Claims by their ids, which must differ."""
    found: dict[str, Claim] = {}
    for claim in claims:
        if found.setdefault(claim.id, claim) is not claim:
            raise InputError(f"Two claims have the id {claim.id!r}; give each its own.")
    return found


def select(ids: Iterable[str] = (), files: Iterable[ClaimsFile] = ()) -> list[Claim]:
    """The claims with these ids. With none: the files' claims, or with no files either, the paper's."""
    own = by_id(claim for source in files for claim in source.claims())
    known = by_id([*paper_claims(), *own.values()])
    wanted = list(dict.fromkeys(ids))
    for name in wanted:
        if name not in known:
            import difflib

            close = difflib.get_close_matches(name, known, 1)
            hint = f"did you mean {close[0]!r}?" if close else "`loopcheck claims` lists them."
            raise InputError(f"There is no claim {name!r}; {hint}")
    return [known[name] for name in wanted or own or known]
