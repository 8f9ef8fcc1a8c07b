"""All that differs between Linux, macOS and Windows.

Where it can, this asks whether the system has a call, and not what the system is named.
"""

import codecs
import errno
import io
import os
import re
import shlex
import signal
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

IS_WINDOWS = sys.platform == "win32"

# SIGKILL's number. Windows has no such name, and makes the number the process's exit code.
_KILL = 9
# Those of Task Manager and taskkill, and of PowerShell's Stop-Process.
_KILLED_ON_WINDOWS = (1, 2**32 - 1)
_NICENESS = 5
_LONGEST_WINDOWS_PATH = 259
_IN_ASCII = str.maketrans({"≥": ">=", "≤": "<=", "²": "^2", "\N{MINUS SIGN}": "-", "…": "..."})


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _signals(*names: str) -> list[int]:
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


def interrupts() -> list[int]:
    """Ctrl-C and, on Windows, Ctrl-Break, which is all that one program can send to another."""
    return _signals("SIGINT", "SIGBREAK")


def _psutil() -> Any:
    """None where it cannot load. A batch's processes then end when they find their pipe closed."""
    with suppress(ImportError, NotImplementedError):
        return import_module("psutil")
    return None


def _has_groups() -> bool:
    return hasattr(os, "setpgid") and hasattr(os, "killpg")


def work_in_background() -> None:
    """Give way to other processes, and leave it to the parent to act on a signal to stop."""
    if sys.platform != "win32" and _has_groups():
        os.setpgid(0, 0)
    # A terminal would use the last to stop a group in the background that prints.
    for ignored in (*interrupts(), *_signals("SIGTERM", "SIGTTOU")):
        signal.signal(ignored, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    elif (psutil := _psutil()) and psutil.WINDOWS:
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)


def limit_memory(megabytes: int) -> None:
    """Only Linux enforces such a limit."""
    if sys.platform == "linux":
        with suppress(ImportError):
            import resource

            resource.setrlimit(resource.RLIMIT_DATA, (megabytes * 2**20,) * 2)


def kill(pid: int) -> None:
    """End a process at once, if it has not ended."""
    with suppress(OSError):
        os.kill(pid, _KILL)


def kill_with_children(pid: int) -> None:
    """End a process that called `work_in_background`, and all that it has started."""
    if sys.platform != "win32" and _has_groups():
        with suppress(OSError):
            os.killpg(pid, _KILL)
        return
    children = _descendants(pid)
    # A parent that outlived its children would start others in their place.
    for one in (*children, pid) if pid == os.getpid() else (pid, *children):
        kill(one)


def _descendants(pid: int) -> list[int]:
    if psutil := _psutil():
        with suppress(psutil.Error):
            return [one.pid for one in psutil.Process(pid).children(recursive=True)]
    return []


def was_killed(exit_code: int | None) -> bool:
    """From outside, and not by a crash."""
    return exit_code == -_KILL or (IS_WINDOWS and exit_code in (_KILL, *_KILLED_ON_WINDOWS))


def copy_owner(of: os.stat_result, to: Path) -> None:
    """As far as this user may. On Windows, a file takes its permissions from its folder."""
    if hasattr(os, "chown"):
        with suppress(PermissionError):
            os.chown(to, of.st_uid, of.st_gid)


def print_any_character() -> None:
    """Redirected on Windows, output is in a code page that lacks much of what a title may hold."""
    codecs.register_error("lithodes", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lithodes")


def _spelt_out(failure: UnicodeError) -> tuple[str, int]:
    assert isinstance(failure, UnicodeEncodeError)
    lacking = failure.object[failure.start : failure.end].translate(_IN_ASCII)
    return lacking.encode("ascii", "backslashreplace").decode(), failure.end


def is_closed_pipe(failure: OSError) -> bool:
    """As when `| head` has read all that it wants."""
    is_unexplained = failure.errno == errno.EINVAL and failure.filename is None
    return isinstance(failure, BrokenPipeError) or (IS_WINDOWS and is_unexplained)


def why_not_written(failure: OSError) -> str:
    """Windows says of a path that is too long only that it cannot find it."""
    names = (one for one in (failure.filename, failure.filename2) if isinstance(one, str))
    longest = max((len(str(Path(one).absolute())) for one in names), default=0)
    if IS_WINDOWS and isinstance(failure, FileNotFoundError) and longest > _LONGEST_WINDOWS_PATH:
        return f"a path would have {longest} characters, and Windows allows {_LONGEST_WINDOWS_PATH}"
    return failure.strerror or str(failure)


def shell_word(text: str) -> str:
    """As it would be typed in a command. Windows's Command Prompt knows only double quotes."""
    if IS_WINDOWS:
        return text if re.fullmatch(r"[\w.:/\\-]+", text) else f'"{text}"'
    return shlex.quote(text)
