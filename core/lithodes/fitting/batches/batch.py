"""Tasks that share one costly preparation, such as recording a model."""

import pickle
from collections.abc import Callable, Sequence
from typing import Generic, Self, TypeVar

from lithodes.fitting.batches.cluster import ClusterWorkers
from lithodes.fitting.batches.cluster_first import ClusterFirst, offered
from lithodes.fitting.batches.local import LocalWorkers
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.fitting.batches.work import Failure
from lithodes.fitting.progress import Progress, quietly

Task = TypeVar("Task")
Result = TypeVar("Result")


def _workers(prepare: bytes, where: BatchSettings) -> ClusterWorkers | ClusterFirst | LocalWorkers:
    if where.scheduler:
        return ClusterWorkers(prepare, where.scheduler)
    here, cluster = LocalWorkers(prepare, where.workers), offered.get()
    return ClusterFirst(prepare, cluster, here) if cluster else here


class Batch(Generic[Task, Result]):
    """Use it in a `with` block, which ends the workers.

    Each worker calls `prepare` once, and what that returns for each of its tasks. A result must
    depend on its task alone, and not on those that the worker did before.
    """

    def __init__(
        self, prepare: Callable[[], Callable[[Task], Result]], where: BatchSettings
    ) -> None:
        # Unlike pickle, it can send a plugin that was written in a script or a notebook.
        import cloudpickle

        self._dumps: Callable[[object], bytes] = cloudpickle.dumps
        self._workers = _workers(self._dumps(prepare), where)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._workers.close()

    def run(
        self, tasks: Sequence[Task], stage: str, progress: Progress = quietly, steps: int = 1
    ) -> list[Result | Failure]:
        """Results in the order of the tasks. Progress is reported in the caller's thread.

        Each task counts as so many `steps`, which it may tell of with `report_steps`.
        """
        results: dict[int, Result | Failure] = {}
        done: dict[int, int] = {}
        progress(stage, 0, steps * len(tasks))
        for position, result in self._workers.results(list(map(self._dumps, tasks))):
            if isinstance(result, bytes):
                results[position] = pickle.loads(result)
            done[position] = min(result, steps - 1) if isinstance(result, int) else steps
            progress(stage, sum(done.values()), steps * len(tasks))
        return [results[position] for position in range(len(tasks))]
