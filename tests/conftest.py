"""Settings and fixtures for all tests. LOOPCHECK_EFFORT=10 makes the property tests try ten times more."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

EFFORT = float(os.environ.get("LOOPCHECK_EFFORT", "1"))
settings.register_profile(
    "loopcheck",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=max(1, round(30 * EFFORT)),
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("loopcheck")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real matrices and files beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public test data is not in ../shared/data")
    return folder
