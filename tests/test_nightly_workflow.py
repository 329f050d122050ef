"""What GitHub's schema does not ask of the nightly workflow."""

import re
from pathlib import Path


def test_every_job_has_a_time_limit():
    text = (Path(__file__).parents[1] / ".github/workflows/nightly.yml").read_text()
    jobs = re.split(r"(?m)^  [\w-]+:$", text.partition("\njobs:\n")[2])[1:]
    assert jobs and all(re.search(r"(?m)^    timeout-minutes: \d+$", job) for job in jobs)
