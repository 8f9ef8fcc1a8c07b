"""What a worker does with a task, wherever it runs."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lithodes.errors import InputError

# A task that has seen this many workers die is taken to be what kills them.
MOST_DEATHS = 2


@dataclass(frozen=True)
class Failure:
    """Stands in for the result of a task that gave none."""

    problem: str


listeners: list[Callable[[int], None]] = []
"""Of `report_steps`. Only a local worker has one."""


def report_steps(done: int) -> None:
    """From within a long task: how many of its steps it has taken."""
    for listener in listeners:
        listener(done)


def random_for(seed: int, task: int) -> np.random.Generator:
    """A stream of the task's own, so that neither its worker nor its turn matters."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(task,)))


class Bench:
    """Makes the function that does the tasks when it is first needed, and keeps it."""

    def __init__(self, pickled_prepare: bytes) -> None:
        self._pickled_prepare = pickled_prepare
        self._do: Callable[[Any], Any] | None = None

    def attempt(self, pickled_task: bytes) -> bytes:
        try:
            if self._do is None:
                self._do = pickle.loads(self._pickled_prepare)()
            return pickle.dumps(self._do(pickle.loads(pickled_task)))
        except InputError as fault:
            return pickle.dumps(Failure(str(fault)))
        except Exception as failure:
            return pickle.dumps(Failure(f"{type(failure).__name__}: {failure}"))
