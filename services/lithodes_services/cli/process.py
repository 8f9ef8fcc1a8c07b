"""Sets Python up for one command. A small stock's run is mostly start-up and exit."""

import dataclasses
import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from lithodes.system import interrupts, is_closed_pipe, print_any_character


@contextmanager
def one_command() -> Iterator[None]:
    # The matrices are small: more threads would only cost time, and vary the last digits.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("VECLIB_MAXIMUM_THREADS", "1")
    # Pydantic would otherwise look through every installed package for plugins of its own.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "true")
    # Most objects are made once at start-up and live to the end, so frequent sweeps find nothing.
    gc.set_threshold(500_000)
    print_any_character()
    # Ctrl-Break would otherwise end the command before it could cancel a server's work.
    for interrupt in set(interrupts()) - {signal.SIGINT}:
        signal.signal(interrupt, signal.default_int_handler)
    if compile_method := vars(dataclasses).get("_create_fn"):
        vars(dataclasses)["_create_fn"] = partial(_at_first_call, compile_method)
    try:
        yield
    except OSError as failure:
        if not is_closed_pipe(failure):
            raise
        # Python would try the pipe once more at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.exit(1)
    finally:
        _leave_memory_to_the_system()


def _at_first_call(compile_method: Callable[..., Any], name: str, *text: Any, **how: Any) -> Any:
    """Before Python 3.13, a dataclass compiles six methods one by one. Most are never called."""
    compiled = cache(partial(compile_method, name, *text, **how))

    def method(*given: Any) -> Any:
        return compiled()(*given)

    method.__name__ = name
    # A class takes its signature from `__init__`.
    return compiled() if name == "__init__" else method


def _leave_memory_to_the_system() -> None:
    """Python would free a model node by node at exit. It never frees a circle that is frozen."""
    held: list[object] = [dict(getattr(one, "__dict__", {})) for one in list(sys.modules.values())]
    held.append(held)
    gc.freeze()
