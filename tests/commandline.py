"""Run the command line in a real process, as a user would."""

import os
import subprocess
import sys

COMMAND = [sys.executable, "-m", "loopcheck"]


def loopcheck(*arguments, cwd=None, env=None, input=None, timeout=600):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, "COLUMNS": "80", **(env or {})},
        input=input,
        capture_output=True,
        text=True,
        timeout=timeout,
        check=False,
    )
