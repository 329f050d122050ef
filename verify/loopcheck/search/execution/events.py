"""How a run talks to whatever does its work."""

import dataclasses
from collections.abc import Mapping
from typing import Protocol

from loopcheck.claims import Claim, ClaimsFile
from loopcheck.claims.catalogue import by_id, known_claims, select
from loopcheck.claims.scope import Scope
from loopcheck.records.tally import Tally
from loopcheck.records.witness import Witness
from loopcheck.search.engine.units import Unit


@dataclasses.dataclass(frozen=True)
class Job:
    """What workers need beside a unit. ``patience`` is the seconds that one call of each claim may take."""

    claims: Mapping[str, Claim]
    files: tuple[ClaimsFile, ...]
    patience: Mapping[str, float]

    @property
    def scopes(self) -> dict[str, Scope]:
        """The graphs that each claim is about."""
        return {name: claim.scope for name, claim in self.claims.items()}

    @property
    def unportable(self) -> list[str]:
        """The claims that a fresh process cannot load, since no collection or claims file has them."""
        known = known_claims(self.files)
        return [name for name, claim in self.claims.items() if known.get(name) is not claim]


@dataclasses.dataclass(frozen=True)
class Order:
    """A job as it travels. On a cluster ``run`` is unique, and names the topic that announces witnesses."""

    files: tuple[ClaimsFile, ...]
    patience: Mapping[str, float]
    run: str = ""

    def claims(self) -> Mapping[str, Claim]:
        """Run the claims files, and pick the job's claims."""
        return by_id(select(self.patience, self.files))


@dataclasses.dataclass(frozen=True)
class Found:
    """A unit that is still under way proved a witness."""

    index: int
    witness: Witness


@dataclasses.dataclass(frozen=True)
class Done:
    """A unit's result."""

    index: int
    tallies: dict[str, Tally]


@dataclasses.dataclass(frozen=True)
class Lost:
    """A unit's worker is gone, while it was at ``claim``.

    ``blamed`` says that the claim is surely the cause. Otherwise the unit gets ``retries`` more tries.
    """

    index: int
    cause: str
    claim: str | None = None
    blamed: bool = False
    retries: int = 1


Event = Found | Done | Lost


class Executor(Protocol):
    """Local processes, or a cluster."""

    def free(self) -> bool:
        """Whether another unit can be taken now."""

    def submit(self, index: int, unit: Unit) -> None:
        """Start a unit."""

    def poll(self, timeout: float) -> list[Event]:
        """What has happened since the last call, waiting at most ``timeout`` seconds for something.

        An InputError says that no more work can be done.
        """

    def close(self) -> None:
        """Abandon all work and release everything. It may be called twice."""
