"""A real Dask scheduler and workers, each a process on loopback."""

import json
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager

from lithodes.fitting.batches import cluster
from tests.support.processes import eventually

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextmanager
def dask_cluster(folder, threads="12", port=0, env=None):
    """The scheduler's address and process, and a worker's process for each count of threads."""
    with ExitStack() as stack:

        def start(role, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL, env=env)
            )
            stack.callback(process.kill)
            return process

        (file := folder / "scheduler.json").unlink(missing_ok=True)
        scheduler = start("scheduler", "--port", str(port), "--scheduler-file", file)
        eventually(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        own = ("--no-nanny", "--local-directory", folder)
        workers = [start("worker", address, "--nthreads", count, *own) for count in threads]
        with closing(cluster.connect(address)) as client:
            client.wait_for_workers(len(workers), timeout=120)
        yield address, scheduler, workers
