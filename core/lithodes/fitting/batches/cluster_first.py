"""A service's use of a cluster: what that fails to do is done here, so no result depends on it."""

import pickle
from collections import Counter
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field

from lithodes.errors import InputError
from lithodes.fitting.batches.cluster import ClusterWorkers
from lithodes.fitting.batches.local import LocalWorkers
from lithodes.fitting.batches.work import Failure

# Long enough for Dask to replace a worker. Local cores stand idle meanwhile.
_SECONDS_WITHOUT_WORKERS = 15


@dataclass
class OfferedCluster:
    """For the batches of one calculation, and what became of their tasks."""

    address: str
    tasks: Counter[str] = field(default_factory=Counter)
    is_lost: bool = False
    """Its later batches do not wait for it again."""
    problem: str = ""


offered: ContextVar[OfferedCluster | None] = ContextVar("offered", default=None)


class ClusterFirst:
    def __init__(self, prepare: bytes, cluster: OfferedCluster, here: LocalWorkers) -> None:
        self._cluster, self._here = cluster, here
        self._there = None
        if not cluster.is_lost:
            try:
                self._there = ClusterWorkers(prepare, cluster.address, _SECONDS_WITHOUT_WORKERS)
            except InputError as failure:
                cluster.is_lost, cluster.problem = True, failure.problem

    def results(self, tasks: Sequence[bytes]) -> Iterator[tuple[int, bytes | int]]:
        cluster, left = self._cluster, dict.fromkeys(range(len(tasks)), "")
        if self._there:
            for position, answer in self._there.results(tasks):
                if problem := _problem_in(answer):
                    left[position] = problem
                else:
                    del left[position]
                    cluster.tasks["on_cluster"] += 1
                    yield position, answer
            cluster.is_lost |= bool(self._there.lost)
        positions = list(left)
        for at, result in self._here.results([tasks[one] for one in positions]):
            if isinstance(result, bytes):
                cluster.tasks["here"] += 1
                # A task that fails here too was not the cluster's fault.
                if not cluster.problem and not _problem_in(result):
                    cluster.problem = left[positions[at]]
            yield positions[at], result

    def close(self) -> None:
        self._here.close()
        if self._there:
            self._there.close()


def _problem_in(result: bytes) -> str:
    return found.problem if isinstance(found := pickle.loads(result), Failure) else ""
