"""Collections of claims. Each is a folder beside this file, whose ``__init__`` defines ``COLLECTION``."""

import functools
import importlib
import json
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hypothesis_dominance.system import System
from loopcheck.claims.definition import Claim, Function
from loopcheck.errors import InputError

DEFAULT = "paper"


@dataclass(frozen=True)
class Note:
    """What reports and ``check`` say of a claim beside its statement."""

    #: The claim in a few words, with $math$.
    brief: str = ""
    #: The anchor of the report's finding that discusses it.
    finding: str | None = None
    #: What must be said with every refutation of it.
    caveat: str = ""
    #: Why it compares nothing on some systems.
    vacuous: str = ""
    #: For a false claim, the id of a true one that implies it wherever the function's comparisons hold.
    follows: tuple[str, Function] | None = None


@dataclass(frozen=True, eq=False)
class Collection:
    """The claims in the modules of ``package``, with its known witnesses in ``known/``.

    ``order`` lists the modules, if they are not to be taken by name. ``examples`` are systems that every run
    tries first, under their names. ``title`` and ``about`` head a report on it; ``about`` may hold $math$,
    *emphasis* and [links](https://example.org).
    """

    package: str
    order: Sequence[str] = ()
    notes: Mapping[str, Note] = field(default_factory=dict)
    examples: Mapping[str, Callable[[], System]] = field(default_factory=dict)
    title: str = ""
    about: str = ""

    @property
    def name(self) -> str:
        """The name that ``--collection`` takes."""
        return self.package.rpartition(".")[2]

    @property
    def folder(self) -> Path:
        """Where its files are."""
        return Path(__file__).with_name(self.name)

    def source_hash(self, claim_id: str, fingerprint: str) -> str:
        """The hash under which the first release recorded a claim, so long as it computes the same.

        If a claim is rewritten without a change of meaning, put its new fingerprint in released.json.
        """
        path = self.folder / "released.json"
        hashes = json.loads(path.read_text()).get(claim_id, {}) if path.exists() else {}
        return str(hashes["cd158cb"]) if hashes.get("today") == fingerprint else fingerprint

    @functools.cached_property
    def claims(self) -> tuple[Claim, ...]:
        """Its claims, in order."""
        names = self.order or [module.name for module in pkgutil.iter_modules([str(self.folder)])]
        items = (vars(importlib.import_module(f"{self.package}.{name}")).values() for name in names)
        return tuple(dict.fromkeys(item for found in items for item in found if isinstance(item, Claim)))


@functools.cache
def collections() -> dict[str, Collection]:
    """Every collection by its name, the default one first."""
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]) if module.ispkg]
    names.sort(key=lambda name: name != DEFAULT)
    return {name: importlib.import_module(f"{__package__}.{name}").COLLECTION for name in names}


def collection(name: str) -> Collection:
    """The collection of that name."""
    if name not in collections():
        raise InputError(f"There is no collection {name!r}; choose from {', '.join(collections())}.")
    return collections()[name]


def home(claim: Claim) -> Collection | None:
    """The collection that a claim belongs to, or None if it is a user's."""
    return next(
        (
            found
            for found in collections().values()
            if any(claim.function is own.function for own in found.claims)
        ),
        None,
    )


def note(claim: Claim) -> Note:
    """The note on a claim, which is empty for a user's."""
    return found.notes.get(claim.id, Note()) if (found := home(claim)) else Note()
