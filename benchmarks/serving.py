"""A server of the script's own, on loopback."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

LITHODES = str(Path(sys.executable).with_name("lithodes"))


@contextmanager
def serving(store: Path, *options: str) -> Iterator[tuple["subprocess.Popen[str]", str]]:
    """Yields the process and its address, and kills it at the end. It logs beside its store."""
    command = [LITHODES, "serve", "--listen", "127.0.0.1:0", "--store", str(store), *options]
    with (
        store.with_suffix(".log").open("a") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True) as process,
    ):
        try:
            assert process.stdout
            if not (announcement := process.stdout.readline()):
                raise SystemExit(f"The server did not start:\n{Path(log.name).read_text()[-3000:]}")
            yield process, announcement.split()[-1]
        finally:
            process.kill()
