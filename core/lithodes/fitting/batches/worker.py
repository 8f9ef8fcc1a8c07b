"""A local worker: it reads tasks from standard input and writes results to standard output."""

import gc
import os
import pickle
import signal
import threading
from queue import SimpleQueue
from typing import BinaryIO

from lithodes.fitting.batches.work import Bench, listeners
from lithodes.system import interrupts, print_any_character


def _listen(source: BinaryIO, messages: SimpleQueue[bytes]) -> None:
    """The pipe closes however the parent ends, so no worker is left fitting for nobody."""
    try:
        while True:
            messages.put(pickle.load(source))
    finally:
        os._exit(0)


def serve() -> None:
    for interrupt in interrupts():
        signal.signal(interrupt, signal.SIG_IGN)
    # On Windows, SciPy's libraries look at standard input as they load, and would wait for ever
    # behind a thread that is reading it (NumPy's issue 24290). So the tasks come by another number.
    tasks = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    # What a plugin prints must spoil neither the results nor the command's JSON.
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    print_any_character()
    gc.set_threshold(200_000)
    messages: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(tasks, messages), daemon=True).start()
    bench = Bench(messages.get())

    def send(message: bytes | int) -> None:
        results.write(pickle.dumps(message))
        results.flush()

    listeners.append(send)
    while True:
        send(bench.attempt(messages.get()))
