"""The installed command, run as a user runs it."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

LITHODES = str(Path(sys.executable).with_name("lithodes"))


def lithodes(*arguments, **options):
    command = [LITHODES, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=300, check=False, **options
    )


def lithodes_json(*arguments, **options):
    finished = lithodes(*arguments, "--json", **options)
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


@contextmanager
def serving(store, *arguments, **options):
    """A server on a free loopback port. Yields its process and its address.

    It has one worker unless told otherwise, and logs to a file beside its store.
    """
    command = [LITHODES, "serve", "--listen", "127.0.0.1:0", "--store", store, "--workers", 1]
    with (
        Path(f"{store}.log").open("a") as log,
        subprocess.Popen(
            list(map(str, [*command, *arguments])),
            **{"stdout": subprocess.PIPE, "stderr": log, "text": True, **options},
        ) as process,
    ):
        try:
            announcement = process.stdout.readline()
            assert announcement.startswith("Listening on "), Path(log.name).read_text()
            yield process, announcement.split()[-1]
        finally:
            process.kill()


def logged(store, event):
    """The events of one name that the servers of a store have logged."""
    lines = Path(f"{store}.log").read_text().split("\n")[:-1]
    events = (json.loads(line) for line in lines if line.startswith("{"))
    return [one for one in events if one["event"] == event]


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


def eventually(condition, seconds=120):
    """Wait for something to be true, and return it."""
    out_of_time = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < out_of_time, "it did not happen in time"
        time.sleep(0.05)
    return found
