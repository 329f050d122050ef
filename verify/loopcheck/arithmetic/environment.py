"""State outside our own objects, which other threads and libraries can change at any time."""

import os
import sys
import threading
from typing import Any

ALTERED_FLOATS = (
    "this thread flushes subnormal floats to zero or does not round to nearest, "
    "as after loading a library built with -ffast-math"
)
_EPSILON, _SMALLEST_NORMAL = sys.float_info.epsilon, sys.float_info.min


def floats_are_standard() -> bool:
    """Whether, in this thread and just now, floats round to nearest and underflow gradually."""
    return _SMALLEST_NORMAL / 2 * 2 == _SMALLEST_NORMAL and 1 + _EPSILON / 4 == 1 < 1 + 0.75 * _EPSILON


def process_lock() -> "threading.RLock":
    """A re-entrant lock that a forked child finds free, whichever thread of its parent held it."""
    lock = threading.RLock()
    if hasattr(os, "register_at_fork"):
        untyped: Any = lock
        os.register_at_fork(after_in_child=untyped._at_fork_reinit)  # as ``logging`` does
    return lock
