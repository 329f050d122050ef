"""Deciding amended claims, by the cheapest means that will do, and keeping every witness for the next."""

import dataclasses
import functools
from collections.abc import Iterable

from loopcheck.claims import Case, Claim, Outcome
from loopcheck.records.example import Example
from loopcheck.records.repair import COUNTS, NOT_TRIED, Attempt, Disproof, Kind, Terms
from loopcheck.records.run import ClaimRecord
from loopcheck.records.tally import Tally, Tightest
from loopcheck.records.witness import Witness
from loopcheck.search.engine.space import Space
from loopcheck.search.repair.lines import claim_line
from loopcheck.search.repair.searches import Searches
from loopcheck.search.repair.trivial import compares_steps, why_trivial

MOST_STARTS = 6  #: witnesses that a probe starts from


def example_of(witness: Witness) -> Example:
    """A witness's system, parameters and steps."""
    return Example(witness.system, witness.given, witness.origin, steps=witness.steps)


def counts(tally: Tally) -> dict[str, int]:
    """What a result keeps of a search."""
    return {name: getattr(tally, name) for name in COUNTS}


class Trials:
    """The amendments of one ``claim``, whose terms are ``own``. ``disproofs`` are the witnesses in hand."""

    def __init__(self, claim: Claim, searches: Searches) -> None:
        self.claim, self.own, self.searches = claim, Terms.of(claim), searches
        self.disproofs: list[Disproof] = []
        #: The tightest case of each full search.
        self.tightest: dict[Terms, Tightest | None] = {}
        self._searched: dict[Terms, Attempt] = {}
        self._started: set[tuple[Terms, float]] = set()  # one whose turn ran out waits for the next round
        self._simplified: set[Terms] = set()
        self._amended = functools.cache(lambda terms: terms.apply(claim))
        self._case = functools.lru_cache(maxsize=64)(Case)
        self._carried = functools.cache(self._carry)

    def decide(self, terms: Terms, example: Example) -> Outcome:
        """Decide the claim on some ``terms`` for one system, in one arithmetic."""
        try:
            return self._case_of(example).decide(self._amended(terms).at(example.given))
        except Exception:  # its code need not cope with other terms; the full search would report that
            return Outcome("undecided")

    def prove(self, terms: Terms, example: Example) -> Disproof | None:
        """If the system refutes the claim on these ``terms``, prove that twice and keep the witness."""
        if (outcome := self.decide(terms, example)).violation:
            outcome = self._case_of(example).confirm(self._amended(terms).at(example.given), outcome)
        if outcome.violation is None:
            return None
        witness = Witness(
            self.claim.id, example.system, outcome.violation, example.origin, given=example.given
        )
        return self._keep(terms, witness)

    def prove_any(self, terms: Terms, examples: Iterable[Example]) -> None:
        """Go through some systems until one refutes the claim on these ``terms``."""
        for example in examples:
            if self.searches.stopped or self.prove(terms, example):
                return

    def against(self, terms: Terms) -> Disproof | None:
        """The simplest witness in hand that refutes the claim on these ``terms``, if any does."""
        ranked = sorted(self.disproofs, key=lambda d: (not terms.compares_like(d.terms), d.witness.rank))
        return next(filter(None, (self._carried(disproof, terms) for disproof in ranked)), None)

    def search(self, terms: Terms) -> tuple[ClaimRecord, bool]:
        """The full search, as ``Searches.full``. Its witnesses are kept."""
        record, whole = self.searches.full(self._amended(terms), self._title(terms))
        self._take(terms, record.tally)
        self.tightest[terms] = record.tally.tightest
        return record, whole

    def probe(self, terms: Terms, starts: list[Example]) -> Tally:
        """A short search from those of the ``starts`` whose graphs are allowed. Its witnesses are kept."""
        claim = self._amended(terms)
        starts = [
            start
            for start in dict.fromkeys(starts)
            if Space.of(claim, start.system.n).allows(start.system.n, start.system.edges)
        ]
        if not starts:
            return Tally()
        tally = self.searches.probe(claim, starts[:MOST_STARTS], self._title(terms))
        self._take(terms, tally)
        return tally

    def simplify(self, terms: Terms) -> None:
        """Shrink the witness against these ``terms``, since it is to be read."""
        if terms not in self._simplified and (disproof := self.against(terms)):
            self._simplified.add(terms)
            if not disproof.witness.shrunk:
                claim, title = self._amended(terms), self._title(terms)
                self._take(terms, self.searches.shrink(claim, disproof.witness, title))

    def is_possible(self, terms: Terms) -> bool:
        """Whether any system meets these ``terms``."""
        try:
            return Space.of(self._amended(terms), 0).conflict is None
        except ValueError:
            return False

    def attempt(
        self, kind: Kind, terms: Terms, add: tuple[str, ...] = (), drop: str | None = None
    ) -> Attempt:
        """Try the witnesses in hand, then a probe from them, and then the full search."""
        attempt = Attempt(kind, terms, NOT_TRIED, add, drop)
        waits = (terms, self.searches.share) in self._started
        if not (self.against(terms) or terms in self._searched or self.searches.must_stop() or waits):
            self._started.add((terms, self.searches.share))
            ranked = sorted(self.disproofs, key=lambda disproof: disproof.witness.rank)
            with self.searches.turn():
                fell = self.probe(terms, [example_of(disproof.witness) for disproof in ranked]).smallest
                if not fell and (searched := self._in_full(attempt)) is not attempt:
                    self._searched[terms] = searched
        if kind == "drop":
            self.simplify(terms)
        if disproof := self.against(terms):
            return dataclasses.replace(attempt, verdict="refuted", disproof=disproof)
        return dataclasses.replace(self._searched.get(terms, attempt), kind=kind, add=add, drop=drop)

    def _in_full(self, attempt: Attempt) -> Attempt:
        record, whole = self.search(attempt.terms)
        if not whole or record.verdict == "refuted":
            return attempt
        attempt = dataclasses.replace(
            attempt, verdict=record.verdict, reason=record.reason, counts=counts(record.tally)
        )
        if not attempt.survives:
            return attempt
        claim, seed, trivial = self._amended(attempt.terms), self.searches.seed, None
        if attempt.kind == "step" and not compares_steps(claim, seed):
            return dataclasses.replace(attempt, verdict="vacuous", reason="no later step is compared")
        if attempt.kind in ("add", "nodes", "step"):
            failed = self.against(self.own)
            trivial = why_trivial(claim, seed, failed.witness.violation.get("sides") if failed else None)
        return dataclasses.replace(attempt, line=claim_line(self.claim, attempt.terms), trivial=trivial)

    def _case_of(self, example: Example) -> Case:
        return self._case(example.system, example.steps) if example.steps else self._case(example.system)

    def _meets(self, witness: Witness, terms: Terms) -> bool:
        return not self._case_of(example_of(witness)).unmet(self._amended(terms).at(witness.given))

    def _carry(self, disproof: Disproof, terms: Terms) -> Disproof | None:
        """The same system as a witness on other terms, if it is one."""
        if not self._meets(disproof.witness, terms):
            return None
        if terms.compares_like(disproof.terms):
            return disproof
        return self.prove(terms, example_of(disproof.witness))

    def _take(self, terms: Terms, tally: Tally) -> None:
        for witness in filter(None, (tally.smallest, tally.worst)):
            self._keep(terms, witness)

    def _keep(self, terms: Terms, witness: Witness) -> Disproof:
        """A system that meets the claim's own assumptions is kept under those, where it is easy to replay."""
        if self._meets(witness, self.own):
            terms = self.own.but(factor=terms.factor, from_step=terms.from_step)
        same = (d for d in self.disproofs if d.terms == terms and d.witness.system == witness.system)
        if (disproof := next((d for d in same if d.witness.given == witness.given), None)) is None:
            self.disproofs.append(disproof := Disproof(terms, witness))
        return disproof

    def _title(self, terms: Terms) -> str:
        return terms.id(self.claim.id, self.own)
