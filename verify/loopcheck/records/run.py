"""The record of a run: run.json and the witnesses beside it."""

import contextlib
import dataclasses
import inspect
import shlex
from collections import Counter
from pathlib import Path
from typing import Any

from hypothesis_dominance.assumptions import implied
from loopcheck.claims import Claim, ClaimsFile
from loopcheck.claims.catalogue import shipped
from loopcheck.claims.collection import home
from loopcheck.claims.theorems import proof_of
from loopcheck.errors import InputError
from loopcheck.records import notebook
from loopcheck.records.settings import Settings
from loopcheck.records.shards import Shard
from loopcheck.records.tally import COUNTS, Potential, Tally, Tightest
from loopcheck.records.witness import Witness, file_stem
from loopcheck.storage import read_json, short_hash
from loopcheck.text.numbers import exact

FORMAT = 1
MAX_INCIDENTS = 100
VERDICTS = ("no-counterexample", "refuted", "undecided", "vacuous", "error")


@dataclasses.dataclass
class ClaimRecord:
    """One claim in a run. ``source`` is its claims file, and ``fingerprint`` identifies what it computes.

    ``source_hash`` and ``outline`` are what earlier releases took for one, so that their records are known.
    ``atlas_graphs`` of the atlas were screened, smallest first: all that have up to ``atlas_nodes`` nodes.
    ``lost_units`` hung, ran out of memory or crashed in this claim's code. ``enumerated`` lists the families
    of small systems that were gone through, and ``surveyed`` counts the further graphs that were screened.
    ``below_floors`` says that the run ended before the claim had its least share of each kind of work.
    ``limited_to`` puts its scope and parameters in words. It is stated for ``stated_from`` to ``stated_to``
    nodes, where 0 is no limit; both are 0 if it lists its graphs.
    """

    id: str
    expected: str
    statement: str = ""
    assuming: tuple[str, ...] = ()
    source: str | None = None
    fingerprint: str = ""
    verdict: str = "undecided"
    reason: str | None = None
    seconds_to_witness: float | None = None
    atlas_graphs: int = 0
    atlas_nodes: int = 0
    lost_units: int = 0
    tally: Tally = dataclasses.field(default_factory=Tally)
    source_hash: str = ""
    weak_by_default: bool = False
    limited_to: str = ""
    enumerated: tuple[str, ...] = ()
    surveyed: int = 0
    below_floors: bool = False
    outline: str = ""
    stated_from: int = 0
    stated_to: int = 0

    @staticmethod
    def of(claim: Claim, source: ClaimsFile | None = None) -> "ClaimRecord":
        """The record of a ``claim`` before any search. It is defined in the file ``source``, if in one."""
        path = source.path if source else None
        record = ClaimRecord(claim.id, claim.expected, claim.statement, claim.assuming, path)
        record.fingerprint, record.outline, code = claim.fingerprint, claim.outline, ""
        with contextlib.suppress(OSError, TypeError):
            code = source.text if source else inspect.getsource(claim.function)
        record.source_hash = (
            found.source_hash(claim.id, record.fingerprint)
            if (found := home(claim))
            else short_hash(claim.assuming, claim.expected, code)
        )
        scope, record.weak_by_default = claim.scope, claim.weak_by_default
        limits = [f"graphs {scope}".replace("graphs on", "only on")] if str(scope) else []
        limits += [f"{name} {values}" for name, values in claim.given.items()]
        limits += [f"from step {claim.from_step} on"] * bool(claim.from_step)
        limits += [f"the greater side times {exact(claim.factor)}"] * (claim.factor != 1)
        record.limited_to = "; ".join(limits)
        if scope.graphs is None:
            record.stated_from = max(scope.min_nodes or 2, 2 + ("loopy" in claim.assuming))
            record.stated_to = scope.max_nodes or 0
        return record

    def answers_to(self, fingerprint: str, source_hash: str = "", outline: str = "") -> bool:
        """Whether a record with these hashes is of the same claim. The older of the two sets the standard."""
        ours, theirs = (
            (self.source_hash or None, self.outline or None),
            (source_hash or None, outline or None),
        )
        return fingerprint in (self.fingerprint, *ours) or self.fingerprint in theirs

    def is_like(self, other: "ClaimRecord") -> bool:
        """Whether the ``other`` record is of the same claim."""
        return self.answers_to(other.fingerprint, other.source_hash, other.outline)

    @property
    def theorem(self) -> str | None:
        """The theorem in Coq that proves the claim, if one does and the run found no counterexample."""
        return proof_of(self.id, self.fingerprint) if self.verdict == "no-counterexample" else None

    @property
    def is_users(self) -> bool:
        """Whether the claim is in no collection."""
        return bool(self.source) or self.id not in shipped()

    def _repr_html_(self) -> str:
        return notebook.claims_html([self])

    def judge(self) -> None:
        """Set the verdict, and the reason for one that is inconclusive, from the tally."""
        tally = self.tally
        if tally.smallest:
            self.verdict, self.reason = "refuted", None
        elif tally.error or self.lost_units:
            self.verdict, self.reason = "error", tally.error or self.reason
        elif tally.potential:
            self.verdict = "undecided"
            self.reason = (
                f"a potential counterexample was neither proved nor cleared: {tally.potential.reason}"
            )
        elif tally.certified > tally.undecided:
            self.verdict, self.reason = "no-counterexample", None
        elif tally.undecided:
            ties = f", {tally.tight} of them ties" if tally.tight else ""
            self.verdict, self.reason = (
                "undecided",
                f"{tally.undecided} of {tally.tried} cases were undecided{ties}",
            )
        elif tally.vacuous:
            self.verdict = "undecided" if tally.screened else "vacuous"
            where = " by an exact system" if tally.screened else ""
            self.reason = (
                f"its hypotheses were never met{where}: nothing was compared in {tally.vacuous} cases"
            )
        elif self.verdict != "vacuous" or tally.screened:
            self.verdict, self.reason = "undecided", "no case was certified before the run ended"

    @property
    def assumptions(self) -> str:
        """A sentence with all that the claim assumes."""
        note = " (added by default, since no class was named)" * self.weak_by_default
        names = ", ".join(name + note * (name == "weakly-dominant") for name in (*self.assuming, "connected"))
        return f"Assumes {names}{'; ' * bool(self.limited_to)}{self.limited_to}."

    @property
    def unseen(self) -> list[str]:
        """Ordinary things that the assumptions allow, and that no certified case had."""
        follows, tally = implied(self.assuming), self.tally
        missing = {
            "a loop": "tree" not in follows and not tally.coverage["loopy"],
            "an unsymmetric matrix": "symmetric" not in follows
            and tally.coverage["symmetric"] == tally.certified,
            "mixed signs": not follows & {"z-matrix", "nonnegative"} and not tally.coverage["mixed-signs"],
        }
        return [name for name, absent in missing.items() if absent and tally.certified]

    @property
    def as_expected(self) -> bool:
        """Whether the verdict is the expected one."""
        return self.verdict == ("refuted" if self.expected == "refuted" else "no-counterexample")

    @property
    def surprise(self) -> bool:
        """Whether a claim expected to hold was refuted."""
        return self.verdict == "refuted" and self.expected == "holds"

    @property
    def shortfall(self) -> str:
        """Why a claim that is neither as expected nor a surprise is inconclusive."""
        return self.reason or "it was expected to be refuted, but no counterexample was found"

    @property
    def witnesses(self) -> dict[str, Witness]:
        """The smallest witness and the worst, by their paths within the run's folder."""
        pairs = (("smallest", self.tally.smallest), ("worst", self.tally.worst))
        return {f"witnesses/{file_stem(self.id)}-{kind}.json": witness for kind, witness in pairs if witness}

    def to_json(self) -> dict[str, Any]:
        """This claim's entry in run.json."""
        tally = self.tally
        return {
            "id": self.id,
            "expected": self.expected,
            "verdict": self.verdict,
            **{name: getattr(tally, name) for name in COUNTS},
            "witnesses": list(self.witnesses),
            **{name: getattr(self, name) for name in _PLAIN},
            "theorem": self.theorem,
            "assuming": list(self.assuming),
            "error": tally.error,
            "most_nodes": tally.most_nodes,
            "sizes": sorted(tally.sizes),
            "coverage": dict(sorted(tally.coverage.items())),
            "tightest": tally.tightest and tally.tightest.to_json(),
            "potential": tally.potential.to_json() if tally.potential and not tally.smallest else None,
            "enumerated": list(self.enumerated),
        }

    @staticmethod
    def from_json(entry: dict[str, Any], folder: Path) -> "ClaimRecord":
        """The inverse of ``to_json``, with the witnesses read from ``folder``."""
        record = ClaimRecord(_typed(entry, "id", str), entry["expected"], verdict=entry["verdict"])
        if record.expected not in ("holds", "refuted") or record.verdict not in VERDICTS:
            raise ValueError(f"the claim {record.id!r} has an unknown verdict or expectation")
        for name, kind in _PLAIN.items():
            if entry.get(name) is not None:
                setattr(record, name, _typed(entry, name, kind))
        record.assuming = tuple(map(str, entry.get("assuming", ())))
        counts = {name: _typed(entry, name, int) for name in (*COUNTS, "most_nodes") if name in entry}
        tally = record.tally = Tally(**counts, error=entry.get("error") and _typed(entry, "error", str))
        tally.coverage = Counter(
            {name: _typed(entry["coverage"], name, int) for name in entry.get("coverage", {})}
        )
        tally.sizes = set(map(int, entry.get("sizes", ())))
        tally.tightest = Tightest.from_json(entry["tightest"]) if entry.get("tightest") else None
        tally.potential = Potential.from_json(entry["potential"]) if entry.get("potential") else None
        record.enumerated = tuple(map(str, entry.get("enumerated", ())))
        found = [_read_witness(folder, path, record.id) for path in entry.get("witnesses", ())]
        if bool(found) != (record.verdict == "refuted"):
            raise ValueError(f"the verdict on {record.id!r} does not agree with its witnesses")
        if found:
            tally.smallest, tally.worst = found[0], found[-1]
        return record


_PLAIN: dict[str, Any] = {
    "seconds_to_witness": int | float,
    "reason": str,
    "statement": str,
    "source": str,
    "fingerprint": str,
    "source_hash": str,
    "atlas_graphs": int,
    "atlas_nodes": int,
    "lost_units": int,
    "weak_by_default": bool,
    "limited_to": str,
    "surveyed": int,
    "below_floors": bool,
    "outline": str,
    "stated_from": int,
    "stated_to": int,
}


def _from_here(path: str | Path) -> str:
    """A path for a command. Below the working folder it is relative, so that it serves in any checkout."""
    text = str(Path(path).relative_to(Path.cwd()) if Path(path).is_relative_to(Path.cwd()) else path)
    return f"./{text}" if text.startswith("-") else text


def _typed(document: dict[str, Any], key: str, kind: Any) -> Any:
    value = document[key]
    if not isinstance(value, kind) or (isinstance(value, int | float) and value < 0):
        raise ValueError(f'"{key}" cannot be {str(value)[:40]!r}')
    return value


def _read_witness(folder: Path, name: str, claim_id: str) -> Witness:
    if not (folder / name).resolve().is_relative_to(folder.resolve()):
        raise ValueError(f"the witness {name} lies outside the run's folder")
    witness = Witness.read(folder / name)
    if witness.claim != claim_id:
        raise InputError(f"The witness {folder / name} is damaged: it is not for the claim {claim_id!r}.")
    return witness


@dataclasses.dataclass
class RunRecord:
    """A whole run. ``units`` of work are counted in it; ``incidents`` are the faults that it survived.

    ``selection`` is the claim ids as they were asked for, and ``files`` maps each claims file to its
    fingerprint. ``plan`` is what an unfinished run needs to carry on. Only a merged run has ``shards``.
    """

    settings: Settings
    claims: list[ClaimRecord]
    selection: list[str] = dataclasses.field(default_factory=list)
    files: dict[str, str] = dataclasses.field(default_factory=dict)
    finished: bool = False
    units: int = 0
    seconds: float = 0.0
    incidents: list[str] = dataclasses.field(default_factory=list)
    plan: dict[str, Any] | None = None
    folder: Path | None = None
    shards: list[Shard] = dataclasses.field(default_factory=list)

    def __getitem__(self, claim_id: str) -> ClaimRecord:
        return {claim.id: claim for claim in self.claims}[claim_id]

    def _repr_html_(self) -> str:
        return notebook.run_html(self)

    def note(self, incident: str) -> None:
        """Record a fault that the run survived."""
        if incident not in self.incidents and len(self.incidents) < MAX_INCIDENTS:
            self.incidents.append(incident)

    @property
    def seed(self) -> int:
        """The seed."""
        return self.settings.seed

    @property
    def parts(self) -> list[Shard]:
        """The searches that are counted in this run: its shards, or else itself."""
        counts = {
            claim.id: Counter(
                {name: getattr(claim.tally, name) for name in COUNTS} | {"lost_units": claim.lost_units}
            )
            for claim in self.claims
        }
        coverage = {claim.id: claim.tally.coverage for claim in self.claims}
        seconds = round(self.seconds, 2)
        return self.shards or [Shard(self.settings, self.finished, self.units, seconds, counts, coverage)]

    @property
    def exit_code(self) -> int:
        """1 for a surprise, 3 if anything is inconclusive or the run was cut short, and otherwise 0."""
        if any(claim.surprise for claim in self.claims):
            return 1
        return 0 if self.finished and all(claim.as_expected for claim in self.claims) else 3

    @property
    def repeat_command(self) -> str:
        """The command that does the same work again, on any number of workers; one per shard if merged."""
        return "; ".join(self._repeating(part.settings, part.units) for part in self.parts)

    def _repeating(self, settings: Settings, units: int) -> str:
        words = ["loopcheck", "verify", "--seed", str(settings.seed)]
        words += ["--cases", str(settings.cases)] if settings.cases else ["--units", str(units)]
        words += [word for name in settings.collections for word in ("--collection", name)]
        words += [word for path in self.files for word in ("--claims-file", path)]
        words += [word for name in self.selection for word in ("--claim", name)]
        words += [] if settings.replay else ["--no-replay"]
        words += ["--steps", str(settings.steps)] * settings.is_set("steps")
        words += ["--max-nodes", str(settings.max_nodes)] * settings.is_set("max_nodes")
        words += ["--beyond-limits"] * settings.beyond_limits
        return shlex.join(words)

    def replay_command(self, claim: ClaimRecord) -> str:
        """The command that proves a refuted claim false again from its witness, with no seed or cache."""
        words = ["loopcheck", "replay", _from_here((self.folder or Path()) / next(iter(claim.witnesses)))]
        return shlex.join(words + (["--claims-file", _from_here(claim.source)] if claim.source else []))

    def to_json(self) -> dict[str, Any]:
        """The content of run.json."""
        return {
            "format": FORMAT,
            "seed": self.seed,
            "finished": self.finished,
            "units": self.units,
            "seconds": round(self.seconds, 2),
            "repeat": self.repeat_command,
            "settings": self.settings.to_json(),
            "selection": self.selection,
            "claims_files": self.files,
            "incidents": self.incidents,
            "claims": [claim.to_json() for claim in self.claims],
            **({"shards": [shard.to_json() for shard in self.shards]} if self.shards else {}),
            **({"plan": self.plan} if self.plan else {}),
        }

    @staticmethod
    def read(folder: str | Path) -> "RunRecord":
        """Open a run from its folder, or from its run.json. A damaged file is named in an InputError."""
        folder = Path(folder).parent if Path(folder).name == "run.json" else Path(folder)
        path = folder / "run.json"
        document = read_json(path, "run", FORMAT)
        try:
            document = {"finished": True, "units": 0, "seconds": 0, "claims_files": {}, **document}
            settings = Settings.from_json(_typed(document, "seed", int), document.get("settings", {}))
            claims = [ClaimRecord.from_json(entry, folder) for entry in _typed(document, "claims", list)]
            if len({claim.id for claim in claims}) < max(1, len(claims)):
                raise ValueError("it must list at least one claim, and each only once")
            shards = [Shard.from_json(shard) for shard in document.get("shards", ())]
            tested = {name for shard in shards for name in shard.counts} if shards else {c.id for c in claims}
            if tested != {c.id for c in claims} or any(s.counts.keys() != s.coverage.keys() for s in shards):
                raise ValueError("its shards do not have its claims")
            return RunRecord(
                settings,
                claims,
                [str(name) for name in document.get("selection", ())],
                _typed(document, "claims_files", dict),
                _typed(document, "finished", bool),
                _typed(document, "units", int),
                _typed(document, "seconds", int | float),
                [str(incident) for incident in document.get("incidents", ())],
                document.get("plan"),
                folder,
                shards,
            )
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"The run {path} is damaged: {error} is missing.") from error
        except (ArithmeticError, AttributeError, TypeError, ValueError) as error:
            raise InputError(f"The run {path} is damaged: {error}.") from error
