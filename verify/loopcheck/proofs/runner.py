"""Run the proof steps."""

import math

from loopcheck.errors import InputError
from loopcheck.proofs.catalogue import REQUIRED_STEPS, STEPS
from loopcheck.proofs.results import ProofResult
from loopcheck.proofs.steps import Step

DEFAULT_TIMEOUT = 20.0


def _prove(step: Step, timeout: float) -> ProofResult:
    outcome = step.decide(timeout)
    return ProofResult(
        id=step.id,
        claims=tuple(claim for claim, required in REQUIRED_STEPS.items() if step.id in required),
        statement=step.statement,
        prover=step.prover,
        covers=step.covers,
        status=outcome.status,
        counter_model=outcome.counter_model,
        detail=outcome.detail,
    )


def prove_all(timeout: float = DEFAULT_TIMEOUT) -> list[ProofResult]:
    """Decide every step, allowing each ``timeout`` seconds. A step that runs out of time is "unknown"."""
    if isinstance(timeout, bool) or not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise InputError(f"the timeout must be a positive, finite number of seconds, not {timeout!r}")
    return [_prove(step, timeout) for step in STEPS.values()]
