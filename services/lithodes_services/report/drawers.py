"""Shares the drawing of figures between this process and others, while more are being made."""

import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any, Self

from lithodes.fitting.batches import Batch, BatchSettings, Failure
from lithodes.system import usable_cores

if TYPE_CHECKING:
    from lithodes_services.report.drawing import Drawn, Stamped

_MOST_WORKERS = 6
# The threads that feed the others need many short turns, and Python makes each wait 5 ms.
_SECONDS_PER_TURN = 2e-4


def _drawer() -> Callable[[Any], Any]:
    """In another process. A task of None only gets it ready."""
    from lithodes_services.report.drawing import draw

    return lambda task: task and draw(*task)


class Drawers:
    """Enter it early: the other processes take as long to start as several figures take to draw."""

    def __init__(self, workers: int | None, for_print: bool = False) -> None:
        """This process is one of the `workers`. The default is one for each core."""
        self._others = (workers or min(usable_cores(), _MOST_WORKERS)) - 1
        self._for_print = for_print
        self._threads = ThreadPoolExecutor(max(self._others, 1))
        self._idle: SimpleQueue[Batch[Any, Any]] = SimpleQueue()
        self._batches = ExitStack()

    def __enter__(self) -> Self:
        if self._others:
            self._batches.callback(sys.setswitchinterval, sys.getswitchinterval())
            sys.setswitchinterval(_SECONDS_PER_TURN)
        for _ in range(self._others):
            self._idle.put(self._batches.enter_context(Batch(_drawer, BatchSettings(workers=1))))
        for _ in range(self._others):
            self._threads.submit(self._elsewhere, None)
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._batches.close()
        self._threads.shutdown()

    def _elsewhere(self, figure: "Stamped | None") -> Any:
        batch = self._idle.get()
        try:
            return batch.run([figure and (figure, self._for_print)], "Figures")[0]
        finally:
            self._idle.put(batch)

    def draw_all(self, figures: "Iterable[Stamped]") -> "list[Drawn | Failure]":
        """The others work from the first figure on, and this process from the last one back."""
        from lithodes_services.report.drawing import draw

        offers: list[tuple[Stamped, Future[Any]]] = [
            (one, self._threads.submit(self._elsewhere, one) if self._others else Future())
            for one in figures
        ]
        drawn = []
        while offers:
            figure, offer = offers.pop()
            drawn.append(draw(figure, self._for_print) if offer.cancel() else offer.result())
        return drawn[::-1]
