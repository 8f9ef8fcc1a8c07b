"""Runs' reports. A process of their own draws them, so that no call or fit waits for one."""

import hashlib
import threading
from collections import OrderedDict
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations.workers import Abandoned, Limits, Worker
from lithodes_services.rpc.v1.runs_pb2 import Run

_MOST_WAITING = 8
_BYTES_KEPT = 100_000_000


@dataclass(frozen=True)
class Drawn:
    page: bytes
    archive: bytes
    """A zip file of the page with its tables and figures."""


def _draw(run: Run, stocks: list[bytes]) -> Drawn:
    # Only the worker loads matplotlib.
    from lithodes_services.report.stored_run import report_of

    return Drawn(*report_of(run, stocks))


class Reports:
    def __init__(self, limits: Limits) -> None:
        self._worker, self._thread = Worker(limits), ThreadPoolExecutor(1)
        self._known: OrderedDict[bytes, Future[Drawn]] = OrderedDict()
        self._lock, self._stopping = threading.Lock(), threading.Event()

    def of(self, run: Run, stocks: list[bytes]) -> Future[Drawn]:
        """From the run as this visitor was given it, with its stocks if they were given too.

        Reports are kept by what they were drawn from, and never by the run's name. So a reader
        cannot be given a writer's, or one from before the run was masked.
        """
        given = run.SerializeToString(deterministic=True)
        key = b"".join(hashlib.sha256(one).digest() for one in (given, *stocks))
        with self._lock:
            self._forget()
            if key not in self._known:
                if sum(not one.done() for one in self._known.values()) >= _MOST_WAITING:
                    problem = f"{_MOST_WAITING} reports are being drawn already; try again soon"
                    raise ServiceError(Code.RESOURCE_EXHAUSTED, "TOO_MANY_CALLS", problem)
                self._known[key] = self._thread.submit(self._drawn, run, stocks)
            self._known.move_to_end(key)
            return self._known[key]

    def _drawn(self, run: Run, stocks: list[bytes]) -> Drawn:
        try:
            return self._worker.run(
                _draw, run, stocks, is_wanted=lambda: not self._stopping.is_set()
            )
        except Abandoned:
            raise ServiceError(
                Code.UNAVAILABLE, "SERVER_STOPPING", "the server is stopping"
            ) from None

    def _forget(self) -> None:
        """Failures, and the reports that were asked for longest ago."""
        room = _BYTES_KEPT
        for key, one in reversed(list(self._known.items())):
            if not one.done():
                continue
            if one.exception() or room < 0:
                del self._known[key]
            else:
                room -= len(one.result().page) + len(one.result().archive)

    def stop(self) -> None:
        self._stopping.set()
        self._thread.shutdown(cancel_futures=True)
        self._worker.stop()
