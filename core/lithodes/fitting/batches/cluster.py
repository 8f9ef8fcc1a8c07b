"""Workers of a Dask cluster. The scheduler gives a dead worker's tasks to the others."""

import asyncio
import os
import pickle
import time
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points, version
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from threading import Lock
from typing import Any

from lithodes import hooks
from lithodes.errors import InputError
from lithodes.fitting.batches.work import Bench, Failure
from lithodes.fitting.cores import THREADS_VARIABLE

SECONDS_TO_CONNECT = 10
SECONDS_TO_ANSWER = 30
SECONDS_WITHOUT_WORKERS = 60
SECONDS_IDLE = 60
_SECONDS_BETWEEN_CHECKS = 1
_SECONDS_TO_CLOSE = 3
# Several people may share a cluster, and nothing tells a worker that a batch has ended.
_BENCHES_KEPT = 3

_benches: dict[str, Bench] = {}
# Threads of one worker would share a graph's data, so they take turns.
_turn = Lock()


@cache
def _versions() -> dict[str, str]:
    """Of Lithodes, and of each distribution of plugins."""
    found = (entry.dist for entry in entry_points(group=hooks.PROJECT))
    return {"lithodes": version("lithodes")} | {one.name: one.version for one in found if one}


def _attempt(batch: str, versions: dict[str, str], prepare: bytes, task: bytes) -> bytes:
    """Runs on a worker."""
    from threadpoolctl import threadpool_limits

    for name, own in _versions().items():
        if versions.get(name, own) != own:
            return pickle.dumps(Failure(f"its worker has {name} {own}, not {versions[name]}"))
    with _turn, threadpool_limits(1):
        os.environ.setdefault(THREADS_VARIABLE, "1")
        _benches[batch] = bench = _benches.pop(batch, None) or Bench(prepare)
        for old in list(_benches)[:-_BENCHES_KEPT]:
            del _benches[old]
        return bench.attempt(task)


async def _greet(distributed: Any, address: str) -> None:
    """Dask's client would wait for ever on a port that listens and is not a scheduler's."""
    security = distributed.Security().get_connection_args("client")
    peer = distributed.rpc(address, connection_args=security)
    async with asyncio.timeout(SECONDS_TO_CONNECT), peer:
        if (await peer.identity())["type"] != "Scheduler":
            raise ConnectionError("what answered is not a scheduler")


def require_dask() -> None:
    if find_spec("distributed") is None:
        raise InputError('a cluster needs Dask: pip install "lithodes[cluster]"', field="scheduler")


def connect(address: str) -> Any:
    require_dask()
    distributed = import_module("distributed")
    try:
        # A notebook's own thread already runs an event loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, _greet(distributed, address)).result()
        return distributed.Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except Exception as failure:
        why = str(failure) or f"no answer in {SECONDS_TO_CONNECT:g} seconds"
        problem = f"no Dask scheduler could be reached at {address}: {why}"
        raise InputError(problem, field="scheduler") from None


class ClusterWorkers:
    def __init__(self, prepare: bytes, address: str, patience: float | None = None) -> None:
        """`patience` is the seconds to wait while the cluster has no workers."""
        self._client = connect(address)
        self._patience = patience or SECONDS_WITHOUT_WORKERS
        self._prepare_with = prepare
        self._name = uuid.uuid4().hex
        self._prepare: Any = None
        self._last_busy = 0.0
        self.lost = ""
        """Why the cluster can do no more."""

    def results(self, tasks: Sequence[bytes]) -> Iterator[tuple[int, bytes]]:
        waiting = set(range(len(tasks)))
        if not self.lost:
            for position, result in self._finished(tasks):
                waiting.remove(position)
                yield position, result
        for position in sorted(waiting):
            yield position, pickle.dumps(Failure(self.lost))

    def _finished(self, tasks: Sequence[bytes]) -> Iterator[tuple[int, bytes]]:
        """Stops early if the cluster is lost."""
        done: SimpleQueue[Any] = SimpleQueue()
        positions = {}
        self._last_busy = time.monotonic()
        if not self._is_staffed():
            return
        for position, task in enumerate(tasks):
            try:
                future = self._submit(task)
            except Exception as failure:
                self.lost = f"the cluster took no more tasks: {type(failure).__name__}: {failure}"
                return
            positions[future] = position
            future.add_done_callback(done.put)
        while positions:
            try:
                future = done.get(timeout=_SECONDS_BETWEEN_CHECKS)
            except Empty:
                if self._is_staffed():
                    continue
                return
            self._last_busy = time.monotonic()
            try:
                result = future.result(timeout=SECONDS_TO_ANSWER)
            except Exception as failure:
                result = pickle.dumps(Failure(f"{type(failure).__name__}: {failure}"))
                if not self._is_staffed():
                    return
            yield positions.pop(future), result

    def _submit(self, task: bytes) -> Any:
        if self._prepare is None:
            # Unlike scattered data, a task's result is made again if its worker dies.
            self._prepare = self._client.submit(bytes, self._prepare_with, pure=False)
        shared = (self._name, _versions(), self._prepare)
        return self._client.submit(_attempt, *shared, task, pure=False)

    def _is_staffed(self) -> bool:
        """Waits a while for a worker, since a cluster may be replacing or adding them."""
        since = time.monotonic()
        while (workers := self._workers()) == [] and time.monotonic() - since <= self._patience:
            time.sleep(_SECONDS_BETWEEN_CHECKS / 10)
            self._last_busy = time.monotonic()
        if workers is None:
            self.lost = "the connection to the scheduler was lost"
        elif not workers:
            self.lost = f"the cluster had no workers for {self._patience:g} seconds"
        elif any(one["metrics"].get("task_counts", {}).get("executing") for one in workers):
            self._last_busy = time.monotonic()
        elif time.monotonic() - self._last_busy > SECONDS_IDLE:
            # As when its workers have paused for want of memory, or a task has gone astray.
            self.lost = f"the cluster's workers ran nothing for {SECONDS_IDLE:g} seconds"
        return not self.lost

    def _workers(self) -> list[dict[str, Any]] | None:
        """What the scheduler knows of each, or None if it is gone."""
        client = self._client
        with suppress(OSError, RuntimeError):
            if client.status == "running" and (scheduler := client.scheduler):
                # One whose machine is cut off leaves its connection open, and never answers.
                known = client.sync(
                    scheduler.identity, n_workers=-1, callback_timeout=SECONDS_TO_ANSWER
                )
                return list(known["workers"].values())
        return None

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_SECONDS_TO_CLOSE)
