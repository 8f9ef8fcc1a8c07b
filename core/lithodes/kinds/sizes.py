"""Size classes."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lithodes.maths import Array


@dataclass(frozen=True)
class SizeClasses:
    """Consecutive classes of carapace size in mm, each from its lower break up to the next."""

    breaks: tuple[float, ...]

    def __len__(self) -> int:
        return len(self.breaks) - 1

    @cached_property
    def lower(self) -> Array:
        return np.array(self.breaks[:-1], dtype=float)

    @cached_property
    def upper(self) -> Array:
        return np.array(self.breaks[1:], dtype=float)

    @cached_property
    def midpoints(self) -> Array:
        return (self.lower + self.upper) / 2

    def holding(self, size: float) -> int:
        """The position of the class that holds a size, counted from zero."""
        if not self.breaks[0] <= size < self.breaks[-1]:
            raise ValueError(
                f"size {size:g} is outside the size classes, "
                f"{self.breaks[0]:g} up to {self.breaks[-1]:g}"
            )
        return bisect_right(self.breaks, size) - 1

    def require_one_each(self, count: int, what: str) -> None:
        if count != len(self):
            raise ValueError(f"there are {count} {what} for {len(self)} size classes")
