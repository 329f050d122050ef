"""What a running claim has assumed so far, and the comparisons that it has made and not yet handed over."""

import dis
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import CodeType

from loopcheck.arithmetic import Condition
from loopcheck.errors import ClaimError

#: The call that made a comparison: its code, the instruction, and whether it had the sides swapped.
Site = tuple[CodeType, int, bool]


@dataclass
class Ledger:
    """One evaluation of one claim. A claim that another calls starts from that one's ``hypothesis``."""

    #: All hypotheses so far, as one condition.
    hypothesis: Condition | None = None
    #: Whether a variant lacks an edge of the graph that it was derived from.
    lost_edges: bool = False
    #: Each comparison has a site object of its own, which its copies share.
    _held: dict[int, Site] = field(default_factory=dict)
    _assumed_last: bool = False

    def assume(self, met: Condition) -> bool:
        """Add a hypothesis. Returns whether no system is left, so that the claim's code may end here."""
        self.hypothesis = met if self.hypothesis is None else self.hypothesis & met
        self._assumed_last = True
        return not self._held and not self.hypothesis.possible.any()

    def made(self, site: Site) -> None:
        """Note a new comparison."""
        self._held[id(site)], self._assumed_last = site, False

    def yielded(self, site: Site) -> bool:
        """Strike a comparison off. Returns whether it was made here, under the hypotheses of that time."""
        if self._held.pop(id(site), None) is None:
            return False
        if self._assumed_last:
            raise ClaimError(
                f"{_the_comparison(site)} is made before run.assume and handed over after it, and a "
                "hypothesis limits only the comparisons that follow; move run.assume above it"
            )
        return True

    def close(self) -> None:
        """Refuse a claim that forgot a comparison. It may pass over those that a helper yields to it."""
        for site in self._held.values():
            if next(i for i in dis.get_instructions(site[0]) if i.offset > site[1]).opname != "YIELD_VALUE":
                raise ClaimError(
                    f"{_the_comparison(site)} is made and never yielded, so it would not be tested; "
                    "write yield before it, or return it in a list"
                )


def _the_comparison(site: Site) -> str:
    return f"the comparison in line {list(site[0].co_positions())[site[1] // 2][0]}"


#: The ledger of the claim whose code is running at this moment.
running: ContextVar[Ledger | None] = ContextVar("running", default=None)
