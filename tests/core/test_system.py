import errno
import io
import sys

import pytest

from lithodes import system


@pytest.mark.parametrize(
    ("encoding", "printed"),
    [
        ("cp1252", r"CL >= 136, é \u87f9"),
        ("cp437", r"CL ≥ 136, é \u87f9"),
        ("utf-8", "CL ≥ 136, é 蟹"),
    ],
)
def test_any_character_can_be_printed(monkeypatch, encoding, printed):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), encoding))
    system.print_any_character()
    for stream in (sys.stdout, sys.stderr):
        print("CL ≥ 136, é 蟹", end="", file=stream, flush=True)
        assert stream.buffer.getvalue().decode(encoding) == printed


def test_windows_has_its_own_words(monkeypatch):
    monkeypatch.setattr(system, "IS_WINDOWS", True)
    assert system.shell_word(r"C:\crab\tools") == r"C:\crab\tools"
    assert system.shell_word(r"my crab\tools") == r'"my crab\tools"'
    assert system.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not system.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.csv"))
    too_long = FileNotFoundError(errno.ENOENT, "No such file", "/crab" * 60)
    assert "Windows allows 259" in system.why_not_written(too_long)
    access_violation = 0xC0000005
    assert (system.was_killed(1), system.was_killed(access_violation)) == (True, False)
