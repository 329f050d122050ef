"""What all nights so far have reached, and what a run adds to that."""

import dataclasses
from pathlib import Path
from typing import Any

from loopcheck.records.cache import Cache
from loopcheck.records.run import ClaimRecord, RunRecord
from loopcheck.storage import short_hash

NAME = "history.json"
#: The latest shards and claims that are remembered one by one. Totals are kept for ever.
MAX_SHARDS = 500
MAX_CLAIMS = 500


@dataclasses.dataclass(frozen=True)
class Totals:
    """The work of some number of searches."""

    runs: int = 0
    seconds: int = 0
    certified: int = 0
    screened: int = 0
    enclosed: int = 0

    def plus(self, other: "Totals", sign: int = 1) -> "Totals":
        """The sum, or with ``sign`` −1 the difference."""
        return Totals(*(value + sign * getattr(other, name) for name, value in vars(self).items()))


@dataclasses.dataclass(frozen=True)
class Best:
    """One claim's records: the rank of its smallest witness, and its worst and tightest margins."""

    fingerprint: str
    smallest: tuple[float, ...] | None = None
    worst: float | None = None
    tightest: float | None = None
    source_hash: str = ""
    outline: str = ""

    @staticmethod
    def of(claim: ClaimRecord) -> "Best":
        """The records of one run."""
        tally = claim.tally
        return Best(
            claim.fingerprint,
            tally.smallest.rank if tally.smallest else None,
            tally.worst.margin if tally.worst else None,
            tally.tightest.margin if tally.tightest else None,
            claim.source_hash,
            claim.outline,
        )

    def joined(self, other: "Best") -> "Best":
        """The better of each record."""

        def least(name: str) -> Any:
            return min((v for best in (self, other) if (v := getattr(best, name)) is not None), default=None)

        newer = max(self, other, key=lambda best: (bool(best.outline), bool(best.source_hash)))
        return dataclasses.replace(newer, **{name: least(name) for name in ("smallest", "worst", "tightest")})


@dataclasses.dataclass
class History:
    """``shards`` holds what each recent search added to ``totals``, so that a repeated one adds nothing."""

    totals: Totals = Totals()
    claims: dict[str, Best] = dataclasses.field(default_factory=dict)
    shards: dict[str, Totals] = dataclasses.field(default_factory=dict)

    def best(self, claim: ClaimRecord) -> Best | None:
        """A claim's records, unless it is new or its code has changed."""
        best = self.claims.get(claim.id)
        return best if best and claim.answers_to(best.fingerprint, best.source_hash, best.outline) else None

    def after(self, record: RunRecord) -> "History":
        """This history with a run added."""
        totals, claims, shards = self.totals, dict(self.claims), dict(self.shards)
        for part in record.parts:
            tested = sorted(
                (c.id, c.source_hash or c.fingerprint) for c in record.claims if c.id in part.counts
            )
            key = short_hash(part.identity, tested)
            old = shards.pop(key, Totals())
            new = Totals(1, round(part.seconds), *map(part.total, ("certified", "screened", "enclosed")))
            shards[key] = max(old, new, key=lambda shard: (shard.certified, shard.screened, shard.runs))
            totals = totals.plus(shards[key]).plus(old, -1)
        for claim in record.claims:
            claims.pop(claim.id, None)
            claims[claim.id] = Best.of(claim).joined(self.best(claim) or Best.of(claim))
        return History(totals, dict([*claims.items()][-MAX_CLAIMS:]), dict([*shards.items()][-MAX_SHARDS:]))

    @staticmethod
    def from_json(document: dict[str, Any]) -> "History":
        """The inverse of ``dataclasses.asdict``."""
        claims = {
            name: Best(**best | {"smallest": best["smallest"] and tuple(best["smallest"])})
            for name, best in document["claims"].items()
        }
        shards = {key: Totals(**shard) for key, shard in document["shards"].items()}
        return History(Totals(**document["totals"]), claims, shards)


def add_to_history(record: RunRecord, database: Path) -> History | None:
    """Enter a run, and return the history as it was before. Faults become incidents of the run."""
    cache = Cache(database, record.note)

    def enter() -> History:
        before = cache.read(NAME, History.from_json) or History()
        cache.write(NAME, dataclasses.asdict(before.after(record)))
        return before

    return cache.use(enter)
