"""The threads that take work from the queue to the worker processes, and store what comes back."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from lithodes_services.errors import Code, ServiceError
from lithodes_services.observability import logs
from lithodes_services.operations.queue import Outcome, Queue, Work
from lithodes_services.operations.tasks import calculate
from lithodes_services.operations.workers import Abandoned, Limits, Stage, Worker
from lithodes_services.records.files import fetch
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_storage import Store, StoreError, operations

Result = TypeVar("Result")

_SECONDS_BETWEEN_TRIES = 1.0


class Crew:
    def __init__(
        self,
        store: Store,
        queue: Queue,
        size: int,
        most_for_a_batch: int,
        limits: Limits,
        scheduler: str | None = None,
    ) -> None:
        """`scheduler` is the address of a Dask cluster for batches."""
        self._store, self._queue, self._scheduler = store, queue, scheduler
        self._take = partial(queue.take, size, most_for_a_batch)
        self._threads = [
            threading.Thread(target=self._serve, args=(Worker(limits),)) for _ in range(size)
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self, seconds: float) -> None:
        """Give the work in hand this long. Whatever is left is done after the next start."""
        self._queue.close()
        out_of_time = time.monotonic() + min(seconds, threading.TIMEOUT_MAX - 1)
        for thread in self._threads:
            thread.join(max(out_of_time - time.monotonic(), 0))
        self._queue.abandon()
        for thread in self._threads:
            thread.join()

    def _serve(self, worker: Worker) -> None:
        try:
            while True:
                # Ahead of time, so that the next task finds its imports done.
                with suppress(OSError):
                    worker.start()
                if (work := self._take()) is None:
                    return
                with suppress(Abandoned):
                    self._do(work, worker)
        finally:
            worker.stop()

    def _do(self, work: Work, worker: Worker) -> None:
        end = partial(self._queue.end, work.operation.id)
        try:
            _insisting(work, partial(end, self._outcome(work, worker)))
        except Abandoned:
            raise
        except Exception:
            logs.event("operation_lost", level=logging.ERROR, exc_info=True)
            problem = "the server could not run or store this operation; see its log"
            _insisting(work, partial(end, ServiceError(Code.INTERNAL, "SERVER_FAULT", problem)))

    def _outcome(self, work: Work, worker: Worker) -> Outcome:
        try:
            return worker.run(
                calculate,
                _insisting(work, partial(self._plan, work)),
                work.cores,
                self._scheduler,
                is_wanted=lambda: not work.over.is_set(),
                on_stage=partial(setattr, work, "stage"),
            )
        except ServiceError as failure:
            return failure
        finally:
            work.stage = Stage("storing")

    def _plan(self, work: Work) -> Run:
        with self._store.reading() as session:
            plan = Run.FromString(operations.record_of(session, work.operation.id))
            fetch(session, plan)
        return plan


def _insisting(work: Work, action: Callable[[], Result]) -> Result:
    """A full disk delays accepted work, and does not fail it."""
    while True:
        try:
            return action()
        except StoreError as failure:
            work.stage = Stage("waiting for the store")
            logs.event("store_unavailable", level=logging.ERROR, problem=failure)
            if work.over.wait(_SECONDS_BETWEEN_TRIES):
                raise Abandoned from None
