"""The search for counterexamples: screen, climb, certify and shrink; runs and their records."""

from loopcheck.search.api import Refuted, assert_holds, resume, verify
from loopcheck.search.records import ClaimRecord, RunRecord
from loopcheck.search.witness import Witness

__all__ = ["ClaimRecord", "Refuted", "RunRecord", "Witness", "assert_holds", "resume", "verify"]
