"""Runs each fit in a process of its own, so that a crash costs that fit alone."""

import multiprocessing
import os
import threading
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor

from lithodes.job import FitJob
from lithodes.results import Assessment


def _end_with_parent() -> None:
    def wait() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


class Workers:
    def __init__(self) -> None:
        self._places = threading.Semaphore(os.cpu_count() or 1)

    def run(self, job: FitJob) -> tuple[Assessment, Mapping[str, bytes]]:
        # gRPC's threads do not survive a fork, so workers start afresh.
        context = multiprocessing.get_context("spawn")
        with self._places, ProcessPoolExecutor(1, context, _end_with_parent) as worker:
            return worker.submit(job.run).result()
