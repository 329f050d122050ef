"""Seeded draws."""

import inspect
import subprocess
import sys
from unittest import mock

import hypothesis
import pytest
from hypothesis import strategies as st
from hypothesis.internal.conjecture.providers import HypothesisProvider

from loopcheck.claims import sampling


def test_hypothesis_still_mixes_in_literals_through_the_method_that_is_patched():
    assert hasattr(HypothesisProvider, sampling.LITERALS_HOOK), "Hypothesis has renamed it; see sampling.py"
    with mock.patch.object(HypothesisProvider, sampling.LITERALS_HOOK, lambda *_, **__: 271828):
        assert 271828 not in sampling.draw(st.integers(), 20, 1)
        with mock.patch.object(sampling, "LITERALS_HOOK", "_another_name"):
            assert 271828 in sampling.draw(st.integers(), 20, 1)


def test_no_setting_is_left_to_the_profile():
    offered = inspect.signature(hypothesis.settings.__init__).parameters
    assert offered.keys() <= {"self", "parent", "max_examples", *sampling.SETTINGS}


UNDER_A_PROFILE = """
import inspect, hypothesis, hypothesis_dominance
from loopcheck.claims.sampling import draw

before = draw(hypothesis_dominance.systems(), 20, 1)
odd = {"backend": "hypothesis-urandom", "derandomize": True, "max_examples": 1, "observability": True}
offered = inspect.signature(hypothesis.settings.__init__).parameters
hypothesis.settings.register_profile("default", **{name: odd[name] for name in odd.keys() & offered})
hypothesis.settings.load_profile("default")
assert draw(hypothesis_dominance.systems(), 20, 1) == before
"""


@pytest.mark.slow
def test_draws_repeat_under_another_profile_and_write_no_file(tmp_path):
    subprocess.run([sys.executable, "-c", UNDER_A_PROFILE], cwd=tmp_path, check=True)
    assert not list(tmp_path.iterdir())
