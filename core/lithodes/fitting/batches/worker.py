"""A local worker: it reads tasks from standard input and writes results to standard output."""

import gc
import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import BinaryIO

from lithodes.fitting.batches.work import Bench, listeners


def _listen(source: BinaryIO, messages: SimpleQueue[bytes]) -> None:
    """The pipe closes however the parent ends, so no worker is left fitting for nobody."""
    try:
        while True:
            messages.put(pickle.load(source))
    finally:
        os._exit(0)


def serve() -> None:
    # What a plugin prints must spoil neither the results nor the command's JSON.
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    gc.set_threshold(200_000)
    messages: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, messages), daemon=True).start()
    bench = Bench(messages.get())

    def send(message: bytes | int) -> None:
        results.write(pickle.dumps(message))
        results.flush()

    listeners.append(send)
    while True:
        send(bench.attempt(messages.get()))
