"""How a long calculation says how far it has come."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, int, int], None]
"""Called with what is being done, how many are finished and how many there are in all."""


def quietly(stage: str, done: int, total: int) -> None:
    """Reports nothing."""
