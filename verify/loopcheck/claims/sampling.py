"""Seeded draws from a Hypothesis strategy."""

import inspect
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar
from unittest import mock

import hypothesis
from hypothesis import strategies as st
from hypothesis.internal.conjecture.providers import HypothesisProvider

from loopcheck.arithmetic.environment import process_lock

T = TypeVar("T")
#: The private method by which Hypothesis mixes in literals from whichever modules are imported. Those differ
#: from worker to worker, and no setting turns it off. A test fails if it is renamed.
LITERALS_HOOK = "_maybe_draw_constant"
_PATCHING = process_lock()
#: Whatever is left out comes from the user's profile, even from one called "default". A test fails if
#: Hypothesis gains a setting.
SETTINGS: dict[str, Any] = {
    "backend": "hypothesis",
    "database": None,
    "deadline": None,
    "derandomize": False,
    "observability": None,
    "phases": [hypothesis.Phase.generate],
    "print_blob": False,
    "report_multiple_bugs": False,
    "stateful_step_count": 50,
    "suppress_health_check": list(hypothesis.HealthCheck),
    "verbosity": hypothesis.Verbosity.quiet,
}


def draw(strategy: st.SearchStrategy[T], count: int, seed: int) -> list[T]:
    """Up to ``count`` different examples.

    They depend on the seed alone, whatever profile or CI setting is in force.
    """
    with _PATCHING, mock.patch.object(HypothesisProvider, LITERALS_HOOK, lambda *_, **__: None, create=True):
        if not hypothesis.currently_in_test_context():
            return _draw(strategy, count, seed)
        # Hypothesis knows by thread which test it is in. A new thread costs it some 40 ms.
        with ThreadPoolExecutor(1) as apart:
            return apart.submit(_draw, strategy, count, seed).result()


def _draw(strategy: st.SearchStrategy[T], count: int, seed: int) -> list[T]:
    drawn: list[T] = []
    offered = inspect.signature(hypothesis.settings.__init__).parameters  # older releases have fewer

    @hypothesis.seed(seed)
    @hypothesis.settings(max_examples=count + 1, **{k: v for k, v in SETTINGS.items() if k in offered})
    @hypothesis.given(strategy)
    def collect(example: T) -> None:
        drawn.append(example)

    collect()
    return list(dict.fromkeys(drawn[1:] or drawn))  # the first is always the simplest, whatever the seed
