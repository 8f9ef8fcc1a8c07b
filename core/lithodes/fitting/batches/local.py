"""Workers on this machine.

They are plain child processes. The standard pools run the caller's script again in each worker,
and they and loky give up every task in hand when one worker dies.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from queue import Empty, LifoQueue, SimpleQueue
from threading import Lock

from lithodes.fitting.batches.work import MOST_DEATHS, Failure
from lithodes.fitting.cores import THREADS_VARIABLE
from lithodes.system import kill, usable_cores

# More threads would fight the other workers for cores, and vary the last digits.
_ONE_THREAD = dict.fromkeys(
    (
        *("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"),
        *("VECLIB_MAXIMUM_THREADS", THREADS_VARIABLE),
    ),
    "1",
)
# The worker finds modules where its parent does. Ctrl-C is the parent's to act on.
_PROGRAM = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    "from lithodes.fitting.batches.worker import serve; serve()"
)
# On Windows, Ctrl-C is noticed only between waits.
_SECONDS_OF_WAITING = 0.1


class _Worker:
    """A process that starts with its first task, and again if it dies."""

    def __init__(self, prepare: bytes) -> None:
        self._prepare = prepare
        self._process: subprocess.Popen[bytes] | None = None
        self._starting = Lock()
        self._is_dismissed = False

    def attempt(self, task: bytes, on_steps: Callable[[int], None]) -> bytes:
        for _ in range(MOST_DEATHS):
            try:
                return self._exchange(task, on_steps)
            except (EOFError, OSError, pickle.UnpicklingError) as failure:
                ending = f"ended with code {self.stop()}" if self._process else f"failed: {failure}"
        return pickle.dumps(Failure(f"its worker process {ending}, and so did a second"))

    def _exchange(self, task: bytes, on_steps: Callable[[int], None]) -> bytes:
        with self._starting:
            if self._is_dismissed:
                raise EOFError
            messages = [task] if self._process else [self._prepare, task]
            self._process = process = self._process or subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _ONE_THREAD,
            )
        assert process.stdin is not None
        assert process.stdout is not None
        for message in messages:
            pickle.dump(message, process.stdin)
        process.stdin.flush()
        while isinstance(answer := pickle.load(process.stdout), int):
            on_steps(answer)
        result: bytes = answer
        return result

    def dismiss(self) -> None:
        """From any thread: end the task in hand, and take no more."""
        with self._starting:
            self._is_dismissed = True
            if (process := self._process) and process.poll() is None:
                kill(process.pid)

    def stop(self) -> int | None:
        process, self._process = self._process, None
        if process is None:
            return None
        # A process that has closed its pipe needs a moment to give its own exit code.
        try:
            process.wait(1)
        except subprocess.TimeoutExpired:
            kill(process.pid)
        with suppress(OSError):
            process.communicate()
        return process.wait()


class LocalWorkers:
    def __init__(self, prepare: bytes, count: int | None) -> None:
        self._workers = [_Worker(prepare) for _ in range(count or usable_cores())]
        self._threads = ThreadPoolExecutor(len(self._workers))
        # The worker that finished last has its graph ready, so it is asked first.
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def _attempt(self, task: bytes, on_steps: Callable[[int], None]) -> bytes:
        worker = self._idle.get()
        try:
            return worker.attempt(task, on_steps)
        finally:
            self._idle.put(worker)

    def results(self, tasks: Sequence[bytes]) -> Iterator[tuple[int, bytes | int]]:
        """Each task's position with its result and, before that, with any steps that it reports."""
        news: SimpleQueue[tuple[int, Future[bytes] | int]] = SimpleQueue()

        def tell(position: int, what: Future[bytes] | int) -> None:
            news.put((position, what))

        for at, task in enumerate(tasks):
            own = partial(tell, at)
            self._threads.submit(self._attempt, task, own).add_done_callback(own)
        left = len(tasks)
        while left:
            try:
                position, what = news.get(timeout=_SECONDS_OF_WAITING)
            except Empty:
                continue
            left -= isinstance(what, Future)
            yield position, what.result() if isinstance(what, Future) else what

    def close(self) -> None:
        for worker in self._workers:
            worker.dismiss()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.stop()
