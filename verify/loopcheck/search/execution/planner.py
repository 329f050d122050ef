"""Which work comes next.

The sequence of units depends on the seed and on the results of earlier units, never on clocks or workers:
results are merged in order, and only when no unit can be chosen without them. So any run is a prefix of one
sequence, and ``--units`` repeats it.
"""

import dataclasses
import functools
import math
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from loopcheck.claims.scope import Scope
from loopcheck.records.example import Example
from loopcheck.records.run import ClaimRecord, RunRecord
from loopcheck.records.settings import CERTIFIED_FLOOR, DEFAULT_NODES, MAX_NODES, SCREENED_FLOOR
from loopcheck.records.tally import COUNTS, Tally
from loopcheck.search.engine import enclosing, enumeration
from loopcheck.search.engine.climb import BATCH
from loopcheck.search.engine.graphs import ALL_NODES, SURVEY_FROM
from loopcheck.search.engine.space import Space
from loopcheck.search.engine.units import SCREEN_BATCHES, Unit, UnitKind, derived_seed
from loopcheck.search.execution import probes

#: The part of the certified floor that is drawn under a claim's own assumptions.
OWN_SHARE = 0.6
CLIMB_GRAPHS = 12  #: atlas graphs in one climb
CASES_PER_CLIMB = 50  #: ``--cases`` buys one climb for so many cases
TIGHTER = 0.9  #: a climb that cuts the tightest margin to this share earns half a turn
MAX_LOST_UNITS = 3
REPLAY_CHUNK = 12  #: systems in one unit
#: A unit decides about so many pairs of a claim and a system, or screens so many of a claim and a graph.
UNIT_SIZE, FEWEST_SYSTEMS, FEWEST_GRAPHS = 120, 16, 8
SCREENED_EACH = SCREEN_BATCHES * BATCH  #: the systems that are screened on one graph
#: The least share of them that a claim is credited with, so that one which compares nothing is let off. A
#: claim with hypotheses is credited with most, since systems that miss them cost as much.
LEAST_YIELD = 1 / 5
ATLAS_SHARE = 0.73  #: of the screened floor comes from the atlas in order, which takes it through 6 nodes
#: A claim about steps is due its screened floor in enclosed systems too. Any other is due this share of that,
#: since matrices cost far more in balls.
NO_STEPS_SHARE = 1 / 5
#: Of the systems drawn for that, a claim is credited with at least the first share; and it gets no more once
#: it has been enclosed on less than the second.
LEAST_ENCLOSED, ENCLOSABLE = 1 / 3, 1 / 20
CLIMB_FLOOR = 2  #: the climbs that each standing claim is due
CAUTION = 0.9  #: work under way is expected to yield this share of what it could
#: A claim that stays short of the certified floor is let off after trying, or drawing, so many times as much.
MOST_TRIED, MOST_DRAWN = 3, 6
REFUTED_SHARE = 1 / 5  #: of the certified floor, for a group whose claims have all fallen
#: The share of units that are not climbs: at first; at most, while floors are unmet; and after many climbs.
BROAD_SHARE, URGENT_BROAD_SHARE, LATE_BROAD_SHARE, MANY_CLIMBS = 0.25, 0.95, 0.5, 24
LONG_RUN = 600  #: after so many units, every other one is a survey, until all its graphs have been seen
RARE = 1 / 4  #: with this share of vacuous cases, a claim gets systems that are made to meet its hypotheses
MET_SYSTEMS = 40  #: of those, in one unit
HOPELESS = 10 * CERTIFIED_FLOOR  #: vacuous cases, after which a claim that never compared anything is dropped

Group = list[ClaimRecord]


class _Stream(NamedTuple):
    """One kind of work for some claims. ``progress`` is 1 at its floor, without the units under way."""

    progress: float
    coming: float
    claims: Group
    make: Callable[[], Unit]
    survey: bool = False


def window(index: int, claims: int = 1) -> int:
    """How many units may be under way when this one is chosen.

    It widens, fast at first and then to an eighth of the run, so that long runs can use many workers.
    """
    return min(2 + index // 2, 12 + index // 8) + claims // 3


def retired(claim: ClaimRecord) -> bool:
    """Whether no more work can be done on a claim."""
    tally = claim.tally
    nothing_compared = tally.vacuous >= HOPELESS and not (
        tally.certified or tally.undecided or tally.screened
    )
    too_many_lost = claim.lost_units >= (MAX_LOST_UNITS if tally.certified else 2)
    impossible = claim.verdict == "vacuous" and not tally.tried
    return bool(tally.error) or impossible or nothing_compared or too_many_lost


class Planner:
    """Plans a run's units, and merges their results into its record in order."""

    def __init__(
        self, record: RunRecord, inputs: Sequence[Example] = (), scopes: Mapping[str, Scope] | None = None
    ) -> None:
        self.record, self.settings = record, record.settings
        self.claims = {claim.id: claim for claim in record.claims}
        self.floor = self.settings.cases or CERTIFIED_FLOOR
        self.screened_floor = self.floor * SCREENED_FLOOR / CERTIFIED_FLOOR
        #: Units handed out and not yet merged; the first has index ``record.units``.
        self.pending: deque[Unit] = deque()
        self._inputs = list(inputs)
        self._scopes = dict.fromkeys(self.claims, Scope()) | dict(scopes or {})
        self._counts: Counter[str] = Counter()

    def state(self) -> dict[str, Any]:
        """What ``restore`` needs."""
        return {
            "pending": [unit.to_json() for unit in self.pending],
            "inputs": [example.to_json() for example in self._inputs],
            "counts": dict(self._counts),
        }

    def restore(self, state: Mapping[str, Any]) -> None:
        """Carry on from a ``state``."""
        self.pending = deque(map(Unit.from_json, state["pending"]))
        self._inputs = list(map(Example.from_json, state["inputs"]))
        self._counts = Counter({key: int(count) for key, count in state["counts"].items()})
        if unknown := {name for unit in self.pending for name in unit.claims} - self.claims.keys():
            raise ValueError(f"it plans work on the unknown claim {min(unknown)!r}")

    @property
    def issued(self) -> int:
        """How many units have been handed out."""
        return self.record.units + len(self.pending)

    def merge(self, tallies: Mapping[str, Tally]) -> None:
        """Take in the result of the oldest pending unit."""
        unit = self.pending.popleft()
        self.record.units += 1
        for name, tally in tallies.items():
            claim, before = self.claims[name], self.claims[name].tally.tightest
            first_witness = claim.tally.smallest is None
            if tally.error and unit.kind in probes.OPTIONAL:
                self.give_up(unit, name, f"it raised an error ({tally.error.rstrip('.')})")
                tally = dataclasses.replace(tally, error=None)
            elif unit.kind == "enclose":
                self._counts[f"ball systems {name}"] += self._systems(unit)
                self._counts[f"stepwise {name}"] |= tally.stepwise
            elif not tally.error and (
                tally.screened or claim.tally.screened if unit.kind == "screen" else not tally.smallest
            ):
                self._note_coverage(claim, unit)
            claim.tally.add(tally)
            if unit.kind == "climb" and before and tally.tightest:
                self._counts[f"credit {name}"] += tally.tightest.margin < TIGHTER * before.margin
            if first_witness and tally.smallest and unit.kind != "replay" and len(self.claims) > 1:
                self._inputs.append(Example(tally.smallest.system, origin=f"witness of {name}"))
            claim.judge()

    def give_up(self, unit: Unit, claim_id: str, cause: str) -> None:
        """Spare a claim an optional kind of unit, on which its code failed."""
        self._counts[f"spared {unit.kind} {claim_id}"] = 1
        self.record.note(
            f"The claim {claim_id} was not tested {probes.OPTIONAL[unit.kind]}, because {cause}."
        )

    def _space(self, claim: ClaimRecord, limit: int) -> Space:
        return Space(claim.assuming, self._scopes[claim.id], limit)

    def _systems(self, unit: Unit) -> int:
        """How many systems a unit draws to be enclosed."""
        space = self._space(self.claims[unit.claims[0]], unit.max_nodes)
        return sum(count for _, count in enclosing.batches(space, unit.start, unit.count, unit.effort))

    def _note_coverage(self, claim: ClaimRecord, unit: Unit) -> None:
        end, space = unit.start + unit.count, self._space(claim, unit.max_nodes)
        if unit.kind == "enumerate":
            claim.enumerated = tuple(enumeration.completed(space, end))
            self._counts[f"through enumerate {claim.id}"] = end >= enumeration.size(space)
        elif unit.kind == "survey" and unit.start == claim.surveyed:
            claim.surveyed = min(end, len(space.survey))
            self._counts[f"through survey {claim.id}"] = end >= len(space.survey)
        elif unit.kind == "screen" and space.uses_atlas and unit.start <= claim.atlas_graphs:
            atlas = space.atlas
            done = claim.atlas_graphs = min(len(atlas), max(claim.atlas_graphs, end))
            complete = atlas[done].n - 1 if done < len(atlas) else atlas[-1].n
            claim.atlas_nodes = max(claim.atlas_nodes, complete)
        if self._counts[f"through survey {claim.id}"] and claim.atlas_nodes >= SURVEY_FROM - 1:
            claim.atlas_nodes = min(ALL_NODES, self._space(claim, self.settings.max_nodes).max_nodes)

    def next(self) -> Unit | None:
        """The next unit, or None if there is none until more has been merged."""
        if len(self.pending) >= window(self.issued, len(self.claims)) or self.issued == self.settings.units:
            return None
        active = [claim for claim in self.claims.values() if not retired(claim)]
        unit = self._replay(active) or self._shrink(active) or self._search(active)
        if unit is not None:
            self.pending.append(unit)
        return unit

    def below_floors(self, waiting: Sequence[Mapping[str, Tally]] = ()) -> set[str]:
        """The claims that lack their least share of some kind of work, and could still have it.

        ``waiting`` are results that have arrived, and would be merged if the run ended now.
        """
        claims = []
        for claim in (claim for claim in self.claims.values() if not retired(claim)):
            tallies = [claim.tally, *(result[claim.id] for result in waiting if claim.id in result)]
            counts: dict[str, Any] = {name: sum(getattr(tally, name) for tally in tallies) for name in COUNTS}
            claims.append(dataclasses.replace(claim, tally=Tally(**counts, smallest=claim.tally.smallest)))
        streams = self._streams(claims, list(self.pending)[len(waiting) :])
        return {claim.id for stream in streams if stream.progress < 1 for claim in stream.claims}

    def _unit(self, kind: UnitKind, claims: Sequence[ClaimRecord], **fields: Any) -> Unit:
        seed = derived_seed(self.settings.seed, self.issued)
        # Where large graphs are allowed, half of the units still keep to small ones.
        largest = self.settings.max_nodes
        sizes = [min(largest, DEFAULT_NODES)] * 2 + [min(largest, 2 * DEFAULT_NODES), largest]
        refuted = tuple(claim.id for claim in claims if claim.tally.smallest)
        fields = {"steps": self.settings.steps, "max_nodes": sizes[seed % 4], "refuted": refuted, **fields}
        return Unit(kind, tuple(claim.id for claim in claims), seed, **fields)

    def _replay(self, active: Group) -> Unit | None:
        if not self._inputs or not active:
            return None
        chunk, self._inputs = self._inputs[:REPLAY_CHUNK], self._inputs[REPLAY_CHUNK:]
        return self._unit("replay", active, systems=tuple(chunk))

    def _shrink(self, active: Group) -> Unit | None:
        busy = {unit.claims[0] for unit in self.pending if unit.kind == "shrink"}
        for claim in active:
            witness = claim.tally.smallest
            if witness and not witness.shrunk and claim.id not in busy:
                return self._unit("shrink", [claim], witness=witness, steps=witness.steps)
        return None

    def _key(self, claim: ClaimRecord) -> str:
        """Claims with the same key share their systems."""
        scope = self._scopes[claim.id]
        return f"{claim.assuming}{scope}{claim.id if scope.graphs else ''}"

    def _streams(self, active: Group, under_way: Sequence[Unit]) -> Iterator[_Stream]:
        """All work that has a floor. A claim's own cases come first, so that they win a tie."""
        groups: dict[str, Group] = {}
        for claim in active:
            groups.setdefault(self._key(claim), []).append(claim)
        counts, units = Counter[str](), Counter[str]()
        for unit in under_way:
            owner = self.claims[unit.drawn_for or unit.claims[0]]
            alone = unit.kind in ("meet", "climb") and not unit.drawn_for
            name = f"{unit.kind} {owner.id if alone else self._key(owner)}"
            counts[name] += unit.count
            units[name] += 1
        for key, group in groups.items():
            make, soon = (
                functools.partial(self._certify, active, group),
                counts[f"certify {key}"] / self.floor,
            )
            yield _Stream(self._certified(key, group), CAUTION * soon, group, make)
        for key, group in groups.items():
            coming = counts[f"screen {key}"] * SCREENED_EACH
            drawn = self._counts[f"screen {key}"] * SCREENED_EACH - coming
            done, soon = (_screened(group, drawn, more) / self.screened_floor for more in (0, coming))
            yield _Stream(done, soon - done, group, functools.partial(self._screen, group))
        for group in groups.values():
            yield from self._enclosures(group, under_way)
        for claim in filter(_is_rare, active):
            asked = self._counts[f"meet {claim.id}"] - counts[f"meet {claim.id}"]
            done = max(claim.tally.certified, asked / MOST_TRIED) if claim.tally.certified else asked
            make = functools.partial(self._meet, claim)
            yield _Stream(done / self.floor, counts[f"meet {claim.id}"] / self.floor, [claim], make)
        for claim in (claim for claim in active if not claim.tally.smallest and not self.settings.cases):
            soon = units[f"climb {claim.id}"] / CLIMB_FLOOR
            done = self._counts[f"climb {claim.id}"] / CLIMB_FLOOR - soon
            if done < 1:
                yield _Stream(done, soon, [claim], functools.partial(self._climb, claim))
        for kind in probes.kinds(self.settings):
            for key, group in groups.items():
                if claims := [claim for claim in group if self._wants(claim, kind)]:
                    issued, start = self._counts[f"{kind} units {key}"], self._counts[f"{kind} {key}"]
                    merged = issued - units[f"{kind} {key}"], start - counts[f"{kind} {key}"]
                    done, soon = (probes.progress(kind, *at, self.floor) for at in (merged, (issued, start)))
                    make = functools.partial(self._probe, kind, claims)
                    yield _Stream(done, soon - done, claims, make, kind == "survey")

    def _enclosures(self, group: Group, under_way: Sequence[Unit]) -> Iterator[_Stream]:
        """A stream for each claim that balls can decide. Its unit also serves all that are no better off."""
        pending = [(unit.claims, self._systems(unit)) for unit in under_way if unit.kind == "enclose"]
        shares: dict[str, tuple[float, float]] = {}
        for claim in group:
            drawn = self._counts[f"ball systems {claim.id}"]
            rate = claim.tally.enclosed / drawn if drawn else CAUTION
            if rate >= ENCLOSABLE and self._wants(claim, "enclose"):
                due = self.screened_floor * (self._counts[f"stepwise {claim.id}"] or NO_STEPS_SHARE)
                each = max(rate, LEAST_ENCLOSED) / due
                coming = sum(count for names, count in pending if claim.id in names)
                shares[claim.id] = each * drawn, each * coming
        for name, (done, soon) in shares.items():
            claims = [
                self.claims[other] for other in shares if sum(shares[other]) <= math.floor(done + soon) + 1
            ]
            yield _Stream(done, soon, [self.claims[name]], functools.partial(self._enclose, claims))

    def _wants(self, claim: ClaimRecord, kind: UnitKind) -> bool:
        over = self._counts[f"spared {kind} {claim.id}"] or self._counts[f"through {kind} {claim.id}"]
        if kind == "larger" and not over:
            spaces = (self._space(claim, n) for n in (self.settings.max_nodes, self._furthest(claim)))
            over = len({space.max_nodes for space in spaces}) == 1
        return not (over or claim.tally.smallest or claim.lost_units)

    def _furthest(self, claim: ClaimRecord) -> int:
        """The most nodes that floats go to. The claim's own limit counts, unless the user set another."""
        return self.settings.furthest("max_nodes", min(self._scopes[claim.id].max_nodes or 0, MAX_NODES))

    def _certified(self, key: str, group: Group) -> float:
        """The least share of its floor that a claim in the group has reached. Hopeless ones count as done."""
        drawn = self._counts[f"certify {key}"]
        if all(claim.tally.smallest for claim in group):  # more cases would add little
            return drawn / REFUTED_SHARE / self.floor
        done = min(
            c.tally.tried if _is_rare(c) else max(c.tally.certified, c.tally.tried / MOST_TRIED)
            for c in group
            if not c.tally.smallest
        )
        # Cases from narrower groups, such as trees, count too, but must not be all that a claim sees.
        return min(max(done, drawn / MOST_DRAWN), drawn / OWN_SHARE) / self.floor

    def _search(self, active: Group) -> Unit | None:
        unrefuted = [claim for claim in active if not claim.tally.smallest]
        if not unrefuted:
            return None
        cases = self.settings.cases
        streams = sorted(self._streams(active, self.pending), key=lambda s: s.progress + s.coming)
        if self.issued > LONG_RUN and self.issued % 2 and not cases:
            for stream in (stream for stream in streams if stream.survey):
                return stream.make()
        stream = streams[0]
        behind = stream.progress + stream.coming < 1
        if not (behind or cases) and any(s.progress < 1 for s in streams):
            return None  # a shortfall would otherwise be made up only after a whole window of climbs
        climbs = {claim.id: self._counts[f"climb {claim.id}"] for claim in unrefuted}
        climbers = [c for c in unrefuted if not cases or climbs[c.id] < cases / CASES_PER_CLIMB]
        share = LATE_BROAD_SHARE if min(climbs.values()) >= MANY_CLIMBS else BROAD_SHARE
        if behind:  # broad coverage gets more of the time while many claims share each system
            share = max(share, min(URGENT_BROAD_SHARE, len(active) / (len(active) + 2)))
        # "broad" is the percentage of a unit that climbs owe to broad coverage.
        if (behind or not cases) and (not climbers or self._counts["broad"] > 0):
            self._counts["broad"] -= round(100 * (1 - share)) if climbers else 0
            return stream.make()
        if not climbers:
            return None
        self._counts["broad"] += round(100 * share)
        return self._climb(min(climbers, key=lambda c: climbs[c.id] - self._counts[f"credit {c.id}"] / 2))

    def _advance(self, key: str, amount: int) -> int:
        self._counts[key] += amount
        return self._counts[key] - amount

    def _shared(self, kind: UnitKind, claims: Group, lead: ClaimRecord, count: int, **fields: Any) -> Unit:
        start = self._advance(f"{kind} {self._key(lead)}", count)
        return self._unit(
            kind, claims, assuming=lead.assuming, drawn_for=lead.id, start=start, count=count, **fields
        )

    def _certify(self, active: Group, group: Group) -> Unit:
        """Systems for a group. Other claims borrow them, until they have had their share of the floor."""
        own, share = {claim.id for claim in group}, (1 - OWN_SHARE) * self.floor
        claims = [c for c in active if c.id in own or self._counts[f"borrowed {c.id}"] < share]
        count = min(max(FEWEST_SYSTEMS, UNIT_SIZE // (len(claims) + 2)), self.floor)
        self._counts.update({f"borrowed {claim.id}": count for claim in claims if claim.id not in own})
        return self._shared("certify", claims, group[0], count)

    def _screen(self, group: Group) -> Unit:
        count = min(max(FEWEST_GRAPHS, UNIT_SIZE // (len(group) + 3)), self.floor)
        return self._shared("screen", group, group[0], count)

    def _enclose(self, claims: Group) -> Unit:
        count = max(FEWEST_GRAPHS, UNIT_SIZE // (len(claims) + 3)) // 3
        limit, effort = min(self.settings.max_nodes, DEFAULT_NODES), min(1, self.floor / CERTIFIED_FLOOR)
        return self._shared("enclose", claims, claims[0], count, max_nodes=limit, effort=effort)

    def _probe(self, kind: UnitKind, claims: Group) -> Unit:
        key = self._key(claims[0])
        earlier = self._advance(f"{kind} units {key}", 1)
        effort = probes.effort(sum(not (c.tally.smallest or retired(c)) for c in self.claims.values()))
        count = probes.count(kind, earlier, self._counts[f"{kind} {key}"], len(claims), effort)
        limits, seeds = probes.limits(kind, self.settings, earlier), _seeds(claims, DEFAULT_NODES)
        if kind == "larger":
            limits["max_nodes"] = self._furthest(claims[0])
        return self._shared(kind, claims, claims[0], count, systems=seeds, effort=effort, **limits)

    def _meet(self, claim: ClaimRecord) -> Unit:
        count = min(MET_SYSTEMS, self.floor)
        self._advance(f"meet {claim.id}", count)
        limits, seeds = probes.limits("meet", self.settings), _seeds([claim])
        return self._unit("meet", [claim], assuming=claim.assuming, count=count, systems=seeds, **limits)

    def _climb(self, claim: ClaimRecord) -> Unit:
        start = CLIMB_GRAPHS * self._advance(f"climb {claim.id}", 1)
        return self._unit(
            "climb",
            [claim],
            assuming=claim.assuming,
            start=start,
            count=CLIMB_GRAPHS,
            systems=_seeds([claim]),
        )


def _screened(group: Group, drawn: int, more: int) -> float:
    """The systems that count towards a group's screened floor, of those ``drawn`` and so many ``more``."""

    def credit(tally: Tally) -> float:
        done = max(tally.screened, drawn * (CAUTION if tally.vacuous else LEAST_YIELD))
        return done + more * CAUTION * (min(done / drawn, 1) if drawn else 1)

    return min((drawn + more) / ATLAS_SHARE, *(credit(claim.tally) for claim in group))


def _is_rare(claim: ClaimRecord) -> bool:
    """Whether a standing claim's hypotheses are too seldom met by chance."""
    return claim.tally.vacuous > RARE * claim.tally.tried and not claim.tally.smallest


def _seeds(claims: Group, max_nodes: float = math.inf) -> tuple[Example, ...]:
    """The claims' tightest cases."""
    tightest = ((claim.id, claim.tally.tightest) for claim in claims)
    return tuple(
        Example(t.system, t.given, "tightest", name) for name, t in tightest if t and t.system.n <= max_nodes
    )
