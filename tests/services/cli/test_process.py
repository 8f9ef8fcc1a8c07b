import subprocess
import sys

import pytest

_PROGRAM = """
import atexit, dataclasses, inspect
from lithodes_services.cli.process import one_command

with one_command():
    atexit.register(print, "left")

    @dataclasses.dataclass(frozen=True, order=True)
    class Pot:
        crab: int = 0

    print(Pot(2), len({Pot(), Pot(0), Pot(1)}), Pot() < Pot(1), inspect.signature(Pot))
    try:
        Pot().crab = 1
    except dataclasses.FrozenInstanceError:
        raise SystemExit(3)
"""


@pytest.mark.slow
def test_dataclasses_and_the_exit_are_as_in_any_program():
    done = subprocess.run([sys.executable, "-c", _PROGRAM], capture_output=True, text=True)
    assert done.stdout == "Pot(crab=2) 2 True (crab: int = 0) -> None\nleft\n"
    assert done.returncode == 3
