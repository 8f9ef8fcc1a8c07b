"""How many cores this process may use."""

import os
import sys

THREADS_VARIABLE = "LITHODES_THREADS"


def usable_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def threads_allowed(most: int) -> int:
    asked = os.environ.get(THREADS_VARIABLE, "")
    return int(asked) if asked.isdecimal() and int(asked) else min(usable_cores(), most)
