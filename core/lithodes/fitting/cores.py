"""How many threads one fit may use."""

import os

from lithodes.system import usable_cores

THREADS_VARIABLE = "LITHODES_THREADS"


def threads_allowed(most: int) -> int:
    asked = os.environ.get(THREADS_VARIABLE, "")
    return int(asked) if asked.isdecimal() and int(asked) else min(usable_cores(), most)
