"""Statement 9, after Moallemi and Van Roy (2009, 2010), and Theorem 1 of arXiv:2004.06327 on any schedule."""

import math
from collections.abc import Iterator
from typing import Any

from loopcheck.arithmetic import Value
from loopcheck.claims import Comparison, Run, at_most, between, claim, schedules


@claim(
    "converges-on-any-schedule",
    assuming=["strictly-dominant", "symmetric"],
    given={"start": between(-math.inf, math.inf, per="arc"), "order": schedules(period=2, max_delay=1)},
)
def converges_on_any_schedule(run: Run, start: Value, order: Any) -> Iterator[Comparison]:
    """A walk-summable A converges from any b-messages, on any fair schedule (Moallemi and Van Roy).

    A limit cannot be tested, so this is a bound that implies it. Walk-summable means that every ϱ_i ≤ t < 1
    under some D. Each time that all messages are renewed, here within 3 steps, the bound falls by t.
    """
    variant, t = run.variant(start_b=start, schedule=order), run.max(run.ratios)
    first_error = (
        start - run.at_sender(run.diagonal * run.solution) - run.a_ij * run.at_receiver(run.solution)
    )
    size = run.max(abs(run.a_ji * first_error) / (run.weights(0) * run.at_sender(run.diagonal * run.ratios)))
    for k in run.steps:
        yield at_most(variant.error_norm(k), t ** (2 + (k - 1) // 3) * size, k=k)


@claim("theorem-1-any-schedule", given={"order": schedules()})
def theorem_1_on_any_schedule(run: Run, order: Any) -> Iterator[Comparison]:
    """The bound (12) holds on any schedule, if each message carries the η that (14) makes from its sources.

    The paper leaves this open. ``loopcheck prove --kernel`` checks a proof in Coq.
    """
    variant = run.variant(schedule=order)
    for k in run.steps:
        yield at_most(variant.scaled_error(k), variant.theorem1_bound(k), k=k)
