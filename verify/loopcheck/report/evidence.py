"""What a run and the provers have established about each claim, in words."""

from collections.abc import Iterable, Mapping

from loopcheck.claims import Claim, paper_claims
from loopcheck.claims.catalogue import shipped
from loopcheck.claims.collection import DEFAULT, Collection, Note, home, note
from loopcheck.claims.theorems import theorems
from loopcheck.errors import InputError
from loopcheck.records.repair import Repair
from loopcheck.report.document import Block, Text, joined, prose, quoted, text
from loopcheck.report.refutations import Refutation, refutation
from loopcheck.report.repairs import Repaired, stored_repair
from loopcheck.search import ClaimRecord, RunRecord
from loopcheck.text.numbers import percentage
from loopcheck.text.violations import size
from loopcheck.text.words import counted


def _extent(margin: float) -> str:
    """By how much the worst witness fails, unless its sides tie or one of them is all but 0."""
    if not 0 < abs(margin) < 0.999:
        return ""
    factor = 1 / (1 - abs(margin))
    excess = percentage(factor - 1) if factor < 2 else f"a factor of {factor:.3g}"
    return f", and the worst breaks the claim by {excess}"


def _code(record: ClaimRecord, own: Claim | None) -> Claim | None:
    """The claim that a record is of, if it is at hand. A user's that has changed since is an InputError."""
    claim = own or (None if record.source else shipped().get(record.id))
    unknown = not record.fingerprint or (record.source and not record.source_hash)  # known by its file alone
    if claim is None or unknown or record.is_like(ClaimRecord.of(claim)):
        return claim
    if own:
        raise InputError(f"The claim {record.id!r}, or something that it uses, has changed since this run.")
    return None


def _home(claim: Claim) -> Collection | None:
    same = (found := shipped().get(claim.id)) is claim or (found and found.outline == claim.outline)
    return home(claim) if same else None


class Evidence:
    """A run, with its witnesses checked again. ``own`` holds those of the user's claims that are loaded.

    The witnesses of ``repairs`` are checked too. Those that ship with a collection are left to its tests.
    """

    def __init__(self, run: RunRecord, own: Mapping[str, Claim], repairs: Iterable[Repair] = ()) -> None:
        self.run = run
        code = {record.id: _code(record, own.get(record.id)) for record in run.claims}
        #: The collection of each claim that has one, and its note there. One that is declared anew has none.
        self.homes = {id: found for id, claim in code.items() if claim and (found := _home(claim))}
        self.notes = {id: note(claim) if claim and id in self.homes else Note() for id, claim in code.items()}
        #: The records of the paper's claims, by id.
        self.paper = {id: run[id] for id, found in self.homes.items() if found.name == DEFAULT}
        self.refutations = {
            r.id: refutation(run, r, code[r.id]) for r in run.claims if r.verdict == "refuted"
        }
        found_out = {id: stored_repair(claim) for id in self.refutations if (claim := code[id])}
        for repair in repairs:
            if repair.claim not in self.refutations or repair.verdict != "refuted":
                raise InputError(f"The repair of {repair.claim!r} is not of a claim that this run refuted.")
            if (claim := code[repair.claim]) is None:
                raise InputError(f"The repair of {repair.claim!r} cannot be checked without its claims file.")
            repair.recheck(claim)
            found_out[repair.claim] = repair
        #: What may be true in place of the refuted claims.
        self.repairs = {
            id: Repaired(found, claim, run[id].source)
            for id, found in found_out.items()
            if found and (claim := code[id])
        }
        #: The theorem in Coq on each claim that has one, unless this run is at odds with it.
        self.theorems = {
            id: theorem
            for id, theorem in theorems().items()
            if id in self.homes
            and theorem.fingerprint == shipped()[id].fingerprint
            and (theorem.kernel == "refuted" or id not in self.refutations)
        }

    @property
    def whole_paper(self) -> bool:
        """Whether the run holds all of the paper's claims."""
        return len(self.paper) == len(paper_claims())

    def stands(self, *ids: str) -> bool:
        """Whether these claims of collections were all tested, and survived as expected."""
        return all(
            id in self.homes and self.run[id].expected == "holds" and self.run[id].as_expected for id in ids
        )

    def is_proved(self, id: str) -> bool:
        """Whether a collection's claim is proved in Coq, and not refuted all the same."""
        return id in self.theorems and self.theorems[id].kernel == "proved"

    def status(self, record: ClaimRecord) -> str:
        """The mark that a claim gets."""
        if record.verdict != "no-counterexample":
            return record.verdict
        if record.expected == "refuted":
            return "not refuted in this run"
        return "proved" if self.is_proved(record.id) else "tested only"

    def support(self, id: str) -> Text:
        """A sentence on one of the paper's claims, or nothing if the run does not hold it."""
        if not (record := self.paper.get(id)):
            return ()
        name, cases = quoted(id, "code", "#claims"), counted(record.tally.certified, "certified case")
        if record.verdict != "no-counterexample":
            return text("@name has the verdict **@verdict**.", name=name, verdict=record.verdict)
        proved = "is proved in Coq, and " if self.is_proved(id) else ""
        return text(f"@name {proved}held in {cases}.", name=name)

    def in_this_run(self, found: Refutation | None, *related: str) -> list[Block]:
        """The paragraph that depends on the search: its own witnesses, and the support for corrections."""
        sentences = [self.support(id) for id in related]
        if found and (smallest := found.record.tally.smallest) and (worst := found.record.tally.worst):
            which = (
                "is the one above" if smallest.system == found.system else f"has {size(*smallest.rank[:2])}"
            )
            sentences.insert(0, text(f"The simplest witness that it kept {which}{_extent(worst.margin)}."))
        return prose("**This run.** @sentences", sentences=joined(sentences)) if any(sentences) else []
