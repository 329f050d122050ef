"""Whether a claim that holds has anything left to say. This is only a remark, so floats may judge it."""

import contextlib
from collections.abc import Iterator

import numpy as np

from loopcheck.arithmetic import Value
from loopcheck.claims import Claim, Comparison, Run
from loopcheck.errors import TooCostly
from loopcheck.records.settings import DEFAULT_NODES, Settings
from loopcheck.search.engine.screen import NOISE
from loopcheck.search.engine.space import Space
from loopcheck.search.engine.trial import Trial

GRAPHS, SYSTEMS = 12, 64  #: that are sampled, and the systems on each
#: Rounding spoils a tie on ill-conditioned systems, so it need show only in this share of the comparisons.
NEARLY_ALL = 0.98
_REASONS = (
    "both sides are always 0",
    "the left side is always 0",
    "the right side is always 0",
    "the two sides are always equal",
)


def why_trivial(claim: Claim, seed: int, failed: list[str] | None = None) -> str | None:
    """What the claim's comparisons have come down to, if to anything. ``failed`` are the sides that did."""
    with np.errstate(all="ignore"):
        found = [(made, _tally(made, run)) for made, run in _comparisons(claim, seed)]
    compared, *met = sum((tally for _, tally in found), np.zeros(1 + len(_REASONS)))
    if not compared:
        return None
    applying = {made.site: made for made, tally in found if tally[0]}
    if failed and all(made.texts() != failed for made in applying.values()):
        return "the comparison that failed no longer applies"
    needed = (compared, compared, compared, NEARLY_ALL * compared)
    return next(
        (why for why, count, least in zip(_REASONS, met, needed, strict=True) if count >= least), None
    )


def compares_steps(claim: Claim, seed: int) -> bool:
    """Whether any comparison that is labelled with a step is left."""
    with np.errstate(all="ignore"):
        return any(made.step is not None for made, _ in _comparisons(claim, seed))


def _comparisons(claim: Claim, seed: int) -> Iterator[tuple[Comparison, Run]]:
    rng, steps = np.random.default_rng(seed), max(Settings.steps, claim.from_step)
    space, trial = Space.of(claim, DEFAULT_NODES), Trial(claim, Settings.steps, rng)
    for _ in range(GRAPHS):
        systems = trial.fresh(space.small_graph(rng), SYSTEMS)
        run = Run(systems.batch(), steps)
        with contextlib.suppress(TooCostly):
            yield from [(made, run) for made in claim.at(systems.values)(run)]


def _tally(comparison: Comparison, run: Run) -> list[int]:
    """The items that a comparison applies to, and those of them that meet each reason."""
    sides = comparison.left, comparison.right
    when = True if comparison.when is None else comparison.when.certain
    left, right, applies = np.broadcast_arrays(*(run.number(side).array for side in sides), when)
    applies = applies & np.isfinite(left) & np.isfinite(right)
    # A claim that compares something with 0, or states an identity, means just that.
    telling = all(isinstance(side, Value) or side != 0 for side in sides)
    unequal = telling and comparison.relation != "=="
    kinds = (
        telling & (left == 0) & (right == 0),
        unequal & (left == 0),
        unequal & (right == 0),
        unequal & (np.abs(left - right) <= NOISE * np.abs(right)),
    )
    return [int(applies.sum()), *(int((applies & kind).sum()) for kind in kinds)]
