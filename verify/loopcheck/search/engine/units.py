"""Work units. Each is a pure function of its own fields and the claims' code, so it can run anywhere."""

import contextlib
import dataclasses
import hashlib
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Literal

import numpy as np

from loopcheck.claims import Case, Claim, Comparison, Run
from loopcheck.claims.scope import Scope
from loopcheck.records.example import Example
from loopcheck.records.settings import MAX_NODES
from loopcheck.records.tally import Tally
from loopcheck.records.witness import Witness
from loopcheck.search.engine import (
    coincidences,
    enclosing,
    enumeration,
    extremes,
    hypotheses,
    parameters,
    screen,
    solving,
)
from loopcheck.search.engine.climb import Climb, batch_size
from loopcheck.search.engine.graphs import ALL_NODES
from loopcheck.search.engine.moves import blown_up
from loopcheck.search.engine.population import Population
from loopcheck.search.engine.shrink import shrink
from loopcheck.search.engine.space import Space, topology
from loopcheck.search.engine.trial import Trial
from loopcheck.solver.topology import Topology

UnitKind = Literal[
    "replay", "certify", "screen", "enclose", "climb", "shrink",
    "enumerate", "solve", "survey", "longer", "larger", "extremes", "meet",
]  # fmt: skip
SCREEN_BATCHES = 2  #: on each graph of the atlas
CLIMB_WORK = 500_000
PROBE_WORK = CLIMB_WORK // 3  #: of the climb within another kind of unit
ENUMERATION_PROOFS = 30  #: the suspects that one claim may have cleared in a unit
SURVEY_ENTRIES, SURVEY_CLIMBS = 1536, 3  #: arcs times systems for each graph, and the best graphs climbed
SMALL_NODES = 5  #: of the graphs on which entries are solved for, and which are taken to extremes


@dataclasses.dataclass(frozen=True)
class Unit:
    """Some seconds of work at most.

    ``count`` is the number of systems to draw, or of graphs or positions to take from ``start`` on.
    ``systems`` are the inputs to replay, or the claims' starting points. For the claims in ``refuted`` a
    witness is in hand, so their cases are only counted. The graphs are those in the scope of the claim
    ``drawn_for``, or else of the first. ``effort`` scales the work on each graph, or of each climb.
    """

    kind: UnitKind
    claims: tuple[str, ...]
    seed: int
    steps: int
    max_nodes: int
    assuming: tuple[str, ...] = ()
    start: int = 0
    count: int = 0
    refuted: tuple[str, ...] = ()
    systems: tuple[Example, ...] = ()
    witness: Witness | None = None
    drawn_for: str | None = None
    effort: float = 1.0

    def to_json(self) -> dict[str, Any]:
        """For a run that is to be resumed."""
        systems = [example.to_json() for example in self.systems]
        return vars(self) | {"systems": systems, "witness": self.witness and self.witness.to_json()}

    @staticmethod
    def from_json(document: dict[str, Any]) -> "Unit":
        """The inverse of ``to_json``."""
        fields: dict[str, Any] = {
            key: tuple(value) if isinstance(value, list) else value for key, value in document.items()
        }
        fields["systems"] = tuple(map(Example.from_json, document["systems"]))
        fields["witness"] = document["witness"] and Witness.from_json(document["witness"])
        return Unit(**fields)


def derived_seed(*parts: object) -> int:
    """A seed that depends on these parts and on nothing else."""
    return int.from_bytes(hashlib.sha256(ascii(parts).encode()).digest()[:6])


def execute(
    unit: Unit,
    claims: Mapping[str, Claim],
    announce: Callable[[Witness], None] = lambda witness: None,
    heartbeat: Callable[[str | None], None] = lambda claim_id: None,
) -> dict[str, Tally]:
    """Do a unit's work. ``announce`` gets each witness at once.

    ``heartbeat`` gets a claim's id as its code starts, and None as it ends.
    """
    trials = [
        Trial(
            _Watched(**vars(claims[name]), heartbeat=heartbeat),
            unit.steps,
            np.random.default_rng(derived_seed(unit.seed, name)),
            announce,
        )
        for name in unit.claims
    ]
    space = Space(unit.assuming, claims[unit.drawn_for or unit.claims[0]].scope, unit.max_nodes)
    with np.errstate(all="ignore"):
        if unit.kind in _TOGETHER:
            _TOGETHER[unit.kind](unit, space, trials)
        else:
            for trial in trials:
                with _guarded(trial):
                    _ONE_BY_ONE[unit.kind](unit, space, trial)
    return {trial.claim.id: trial.tally for trial in trials}


@dataclasses.dataclass(frozen=True, eq=False)
class _Watched(Claim):
    heartbeat: Callable[[str | None], None] = lambda claim_id: None

    def __call__(self, run: Run) -> Iterator[Comparison]:
        self.heartbeat(self.id)
        try:
            yield from super().__call__(run)
        finally:
            self.heartbeat(None)


@contextlib.contextmanager
def _guarded(trial: Trial) -> Iterator[None]:
    """An error ends one claim's part in a unit, and no other's."""
    try:
        yield
    except (Exception, SystemExit) as error:
        trial.tally.error = trial.claim.explain(error)


def _standing(trials: list[Trial]) -> list[Trial]:
    return [trial for trial in trials if trial.tally.error is None and trial.tally.smallest is None]


def _test(unit: Unit, trials: list[Trial], example: Example) -> None:
    shared = Case(example.system, unit.steps)
    for trial in trials:
        claim, own = trial.claim, example.claim == trial.claim.id
        keep = unit.kind == "replay" or claim.id not in unit.refuted
        case = Case(example.system, example.steps) if own and example.steps else shared
        with _guarded(trial):
            given = example.given if own and claim.given and parameters.fit(claim.given, example) else None
            given = given or parameters.drawn(claim.given, example.graph, trial.rng)
            trial.test(Example(example.system, given), example.origin, keep, case)


def _replay(unit: Unit, space: Space, trials: list[Trial]) -> None:
    for example in unit.systems:
        _test(unit, [trial for trial in trials if trial.tally.error is None], example)


def _certify(unit: Unit, space: Space, trials: list[Trial]) -> None:
    for system in space.draw_systems(unit.count, unit.seed):
        _test(unit, _standing(trials), Example(system, origin="hypothesis"))


def _atlas_slice(unit: Unit, space: Space, rng: np.random.Generator) -> Iterator[Topology]:
    """The unit's graphs. After the first time round, their nodes are in a random order."""
    for index in range(unit.start, unit.start + unit.count):
        graph = topology(space.atlas[index % len(space.atlas)])
        yield graph if index < len(space.atlas) else space.relabelled(graph, rng)[0]


def _screened(unit: Unit, trials: list[Trial], systems: Population) -> dict[Trial, float]:
    """Score some systems for every claim, pursue the suspects, and return each claim's highest score."""
    run, highest = Run(systems.batch(), unit.steps), {}
    for trial in (trial for trial in trials if trial.tally.error is None):
        with _guarded(trial):
            population = systems.with_parameters(trial.claim.given, trial.rng)
            table = trial.scores(population, run)
            highest[trial] = float(screen.best(table).max())
            if trial.claim.id not in unit.refuted and trial.tally.smallest is None:
                trial.pursue(population, table, "screen")
    return highest


def _screen(unit: Unit, space: Space, trials: list[Trial]) -> None:
    rng = np.random.default_rng(unit.seed)
    drawn = map(topology, space.draw_graphs(1 + unit.count // 8, unit.seed))
    graphs = [(graph, SCREEN_BATCHES) for graph in _atlas_slice(unit, space, rng)]
    for graph, batches in graphs + [(graph, 1) for graph in drawn]:
        _screened(unit, trials, Population.sample(graph, unit.assuming, batches * batch_size(graph), rng))


def _enclose(unit: Unit, space: Space, trials: list[Trial]) -> None:
    screen.keep_freed_memory()
    rng = np.random.default_rng(unit.seed)
    for graph, count in enclosing.batches(space, unit.start, unit.count, unit.effort):
        systems = Population.sample(topology(graph), unit.assuming, count, rng)
        shared = enclosing.Enclosing(systems, unit.steps)
        for trial in _standing(trials):
            with _guarded(trial):
                trial.enclose(shared, systems.with_parameters(trial.claim.given, trial.rng))


def _survey(unit: Unit, space: Space, trials: list[Trial]) -> None:
    rng, graphs = np.random.default_rng(unit.seed), space.survey[unit.start : unit.start + unit.count]
    highest = []
    for graph in map(topology, graphs):
        count = math.ceil(unit.effort * SURVEY_ENTRIES / len(graph.arcs))
        systems = Population.sample(graph, unit.assuming, count, rng)
        systems = systems.joined(Population.uniform(graph, unit.assuming))
        highest.append(_screened(unit, _standing(trials), systems))
    for trial in _standing(trials):
        ranked = sorted(zip(highest, graphs, strict=True), key=lambda pair: -pair[0][trial])
        ranked = ranked[: math.ceil(unit.effort * SURVEY_CLIMBS)]
        best = [topology(graph) for scores, graph in ranked if scores[trial] > -np.inf]
        with _guarded(trial):
            _ascend(trial, best, unit.effort * PROBE_WORK, measure=ALL_NODES)


def _enumerate(unit: Unit, space: Space, trials: list[Trial]) -> None:
    proofs = {trial: iter(range(ENUMERATION_PROOFS)) for trial in trials}
    for entries in enumeration.systems(space, unit.start, unit.count, np.random.default_rng(unit.seed)):
        run = Run(entries.batch(), unit.steps)
        for trial in _standing(trials):
            with _guarded(trial):
                allowed = zip(coincidences.suspects(trial, entries, run), proofs[trial], strict=False)
                trial.refute((example for example, _ in allowed), "enumeration")
        if not _standing(trials):
            return


def _seeds(unit: Unit, trial: Trial) -> list[Population]:
    return [trial.around(example) for example in unit.systems if example.claim in (None, trial.claim.id)]


def _ascend(
    trial: Trial,
    graphs: Iterable[Topology],
    work: float,
    space: Space | None = None,
    seeds: Iterable[Population] = (),
    measure: int = 0,
) -> Climb:
    """Climb from some graphs and systems. The summit is certified if it has up to ``measure`` nodes."""
    climb = Climb(trial, work, space)
    climb.run(itertools.chain(map(climb.fresh, graphs), map(climb.spread, seeds)))
    score, summit = climb.summit
    if not climb.found and summit is not None and score >= screen.FLAT and summit.graph.n <= measure:
        trial.measure(summit, "climb")
    return climb


def _climb(unit: Unit, space: Space, trial: Trial) -> None:
    def graphs() -> Iterator[Topology]:
        yield from _atlas_slice(unit, space, trial.rng)
        yield from (space.small_graph(trial.rng) for _ in range(unit.count // 3))
        yield from map(topology, space.draw_graphs(unit.count // 2, unit.seed))

    _ascend(trial, graphs(), CLIMB_WORK, space, _seeds(unit, trial), measure=MAX_NODES)


def _longer(unit: Unit, space: Space, trial: Trial) -> None:
    graphs = [space.small_graph(trial.rng) for _ in range(unit.count)]
    _ascend(trial, graphs, unit.effort * PROBE_WORK / 2, space, _seeds(unit, trial))


def _larger(unit: Unit, space: Space, trial: Trial) -> None:
    tightest = _seeds(unit, trial)
    grown = [seed.moved(*move, trial.rng) for seed in tightest for move in blown_up(seed.graph, space)]
    grown.sort(key=lambda system: -screen.best(trial.scores(system)).max())
    graphs = map(topology, space.draw_graphs(unit.count, unit.seed))
    _ascend(trial, graphs, unit.effort * PROBE_WORK, space, grown[:1])
    for n in range(max(space.min_nodes, ALL_NODES + 1), space.max_nodes + 1):  # no size is left out
        if n not in trial.tally.sizes and not (trial.tally.smallest or space.scope.graphs):
            (graph,) = map(topology, dataclasses.replace(space, scope=Scope(n, n)).draw_graphs(1, unit.seed))
            systems = trial.fresh(graph, math.ceil(SURVEY_ENTRIES / len(graph.arcs)))
            trial.pursue(systems, trial.scores(systems), "screen")


def _small(space: Space) -> Space:
    return dataclasses.replace(space, limit=min(space.limit, SMALL_NODES))


def _solve(unit: Unit, space: Space, trial: Trial) -> None:
    graphs = (
        (space if turn % 4 == 3 else _small(space)).small_graph(trial.rng) for turn in range(unit.count)
    )
    trial.refute((root for graph in graphs for root in solving.roots(trial, graph)), "solved entry")


def _extremes(unit: Unit, space: Space, trial: Trial) -> None:
    graphs = [_small(space).small_graph(trial.rng) for _ in range(unit.count)]
    seeds = _seeds(unit, trial) if trial.rng.random() < 0.5 else ()
    climb = _ascend(trial, graphs, unit.effort * PROBE_WORK / 2, seeds=seeds)
    if not climb.found and (summit := climb.summit[1]) is not None:
        for path in extremes.paths(trial, summit, climb.conditional):
            for example in path:
                outcome = trial.attempt(example, "exact climb")
                if outcome.violation:
                    return
                if outcome.status == "undecided":  # further out it would only cost more
                    break


def _meet(unit: Unit, space: Space, trial: Trial) -> None:
    known = [seed.graph for seed in _seeds(unit, trial)]
    for _ in range(-(-unit.count // hypotheses.PER_GRAPH)):
        graphs = [space.small_graph(trial.rng), *known[-1:]]
        if not known and space.survey:  # the hypothesis may be about the graph
            graphs.append(topology(space.survey[int(len(space.survey) ** trial.rng.random()) - 1]))
        examples = next(filter(None, (hypotheses.meeting(trial, graph) for graph in graphs)), [])
        for example in examples:
            outcome = trial.test(example, "climb")
            if outcome.violation:
                return
            known += [example.graph] * (outcome.status == "holds")


def _shrink(unit: Unit, space: Space, trial: Trial) -> None:
    assert unit.witness is not None
    shrink(trial, unit.witness)


#: In these the claims share their systems, and all that is computed on them.
_TOGETHER: dict[UnitKind, Callable[[Unit, Space, list[Trial]], None]] = {
    "replay": _replay,
    "certify": _certify,
    "screen": _screen,
    "enclose": _enclose,
    "survey": _survey,
    "enumerate": _enumerate,
}
_ONE_BY_ONE: dict[UnitKind, Callable[[Unit, Space, Trial], None]] = {
    "climb": _climb,
    "longer": _longer,
    "larger": _larger,
    "solve": _solve,
    "extremes": _extremes,
    "meet": _meet,
    "shrink": _shrink,
}
