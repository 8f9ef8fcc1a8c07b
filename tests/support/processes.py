"""The installed command, run as a user runs it."""

import json
import subprocess
import sys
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
def serving(store, **options):
    """A server on a free loopback port. Yields its process and its address."""
    command = [LITHODES, "serve", "--listen", "127.0.0.1:0", "--store", str(store)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            announcement = process.stdout.readline()
            assert announcement.startswith("Listening on "), "the server did not start"
            yield process, announcement.split()[-1]
        finally:
            process.kill()
