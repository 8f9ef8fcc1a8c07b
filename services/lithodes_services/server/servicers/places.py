"""Calls that wait hold a thread. They get only so many, so that reads always have theirs."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from lithodes_services.errors import Code, ServiceError


class Places:
    def __init__(self, count: int, purpose: str) -> None:
        self._free = threading.Semaphore(count)
        self._refusal = f"{count} calls are {purpose} already; try again later"

    @contextmanager
    def if_free(self) -> Iterator[bool]:
        is_ours = self._free.acquire(blocking=False)
        try:
            yield is_ours
        finally:
            if is_ours:
                self._free.release()

    @contextmanager
    def taken(self) -> Iterator[None]:
        with self.if_free() as is_ours:
            if not is_ours:
                raise ServiceError(Code.RESOURCE_EXHAUSTED, "TOO_MANY_CALLS", self._refusal)
            yield
