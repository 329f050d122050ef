"""Several runs as one. They have the same claims, but for whole collections that only some of them cover."""

import contextlib
import dataclasses
import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from loopcheck.claims.collection import collections
from loopcheck.errors import InputError
from loopcheck.records.folder import RunFolder
from loopcheck.records.run import ClaimRecord, RunRecord
from loopcheck.records.settings import CERTIFIED_FLOOR, SCREENED_FLOOR
from loopcheck.records.shards import Shard
from loopcheck.records.tally import COUNTS, Potential, Tally

_UNVOUCHED = (
    "it refuted the claim in one run, whose fingerprint does not cover all that the claim depends on, so the "
    "claim may have been corrected since; `loopcheck replay` on that run's witness will tell"
)


def merge(folders: Iterable[str | Path], out: str | Path | None = None) -> RunRecord:
    """Add up runs, as ``loopcheck merge`` does, and save the sum in the folder ``out``."""
    merged = combine([RunRecord.read(folder) for folder in folders])
    if out is not None:
        with contextlib.closing(RunFolder(Path(out))) as folder:
            merged.folder = folder.path
            folder.save(merged)
    return merged


def combine(records: Sequence[RunRecord]) -> RunRecord:
    """Counts come from the longest run of each shard; witnesses and tightest cases from all runs."""
    if not records:
        raise InputError("Give at least one run to merge.")
    for pair in itertools.combinations(records, 2):
        _require_same_claims(*pair)
    records = sorted(records, key=lambda r: (-len(r.claims), [(p.identity, p.length) for p in r.parts]))
    parts = sorted((part for record in records for part in record.parts), key=lambda p: (_key(p), p.length))
    shards = list({_key(part): part for part in parts}.values())
    versions: dict[str, list[ClaimRecord]] = {}
    for claim in (claim for record in records for claim in record.claims):
        versions.setdefault(claim.id, []).append(claim)
    merged = RunRecord(
        shards[0].settings,
        [
            _claim(found, [shard for shard in shards if name in shard.counts])
            for name, found in versions.items()
        ],
        records[0].selection,
        records[0].files,
        finished=all(shard.finished for shard in shards),
        units=sum(shard.units for shard in shards),
        seconds=sum(shard.seconds for shard in shards),
        shards=shards,
    )
    for record in records:
        for incident in record.incidents:
            merged.note(incident if record.shards else f"Seed {record.seed}: {incident}")
    return merged


def _key(shard: Shard) -> tuple[object, ...]:
    return shard.identity, *sorted(shard.counts)


def _extra_collections(record: RunRecord, other: RunRecord) -> set[str]:
    """The ids in those collections that one run took whole, and the other not at all."""
    ours, theirs = ({c.id for c in run.claims if c.source is None} for run in (record, other))
    ids = ({claim.id for claim in found.claims} for found in collections().values())
    return set() if record.selection else {name for held in ids if not held & theirs for name in held & ours}


def _require_same_claims(first: RunRecord, other: RunRecord) -> None:
    ours, theirs = ({c.id: c for c in record.claims} for record in (first, other))
    extra = _extra_collections(first, other) | _extra_collections(other, first)
    for name in sorted((ours.keys() | theirs.keys()) - (extra - (ours.keys() & theirs.keys()))):
        one, two = ours.get(name), theirs.get(name)
        if not (one and two and one.expected == two.expected and one.is_like(two)):
            holder = first if name in ours else other
            how = "has changed" if name in ours and name in theirs else f"is only in {holder.folder}"
            raise InputError(
                f"Cannot merge {first.folder} and {other.folder}, since their claims differ: {name!r} {how}."
            )


def _vouched_for(version: ClaimRecord, versions: list[ClaimRecord]) -> Tally:
    """A run's tally, whose witness is a mere suspect if another run may be of the corrected claim."""
    tally, witness = version.tally, version.tally.smallest
    known = not version.is_users or (version.outline and not version.fingerprint.endswith("?"))
    if not witness or known or not any(other.source or other.outline for other in versions):
        return tally
    if all(other.tally.smallest and bool(other.outline) == bool(version.outline) for other in versions):
        return tally
    suspect = Potential(witness.system, witness.given, witness.steps, abs(witness.margin), _UNVOUCHED)
    return dataclasses.replace(tally, smallest=None, worst=None, potential=suspect)


def _claim(versions: list[ClaimRecord], shards: list[Shard]) -> ClaimRecord:
    name, tally = versions[0].id, Tally()
    for version in versions:
        tally.add(_vouched_for(version, versions))
    counts = sum((shard.counts[name] for shard in shards), Counter[str]())
    for count in COUNTS:
        setattr(tally, count, counts[count])
    tally.coverage = sum((shard.coverage[name] for shard in shards), Counter[str]())
    times = [version.seconds_to_witness for version in versions if version.seconds_to_witness is not None]
    newest = max(versions, key=lambda version: (bool(version.outline), bool(version.source_hash)))
    claim = dataclasses.replace(
        max(versions, key=lambda version: version.lost_units),  # which has the reason for any loss
        tally=tally,
        fingerprint=newest.fingerprint,
        source_hash=newest.source_hash,
        outline=newest.outline,
        limited_to=newest.limited_to,
        stated_from=newest.stated_from,
        stated_to=newest.stated_to,
        lost_units=counts["lost_units"],
        seconds_to_witness=min(times, default=None),
        atlas_graphs=max(version.atlas_graphs for version in versions),
        atlas_nodes=max(version.atlas_nodes for version in versions),
        enumerated=max((version.enumerated for version in versions), key=len),
        surveyed=max(version.surveyed for version in versions),
        below_floors=all(version.below_floors for version in versions)
        and (tally.certified < CERTIFIED_FLOOR or tally.screened < SCREENED_FLOOR),
    )
    claim.judge()
    return claim
