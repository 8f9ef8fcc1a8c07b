"""Selectivity that follows no curve."""

import numpy as np

from lithodes import maths
from lithodes.kinds import Estimable, Meaning, Selectivity, SizeClasses
from lithodes.maths import Value


class Flat(Selectivity):
    """The same at every size; one unless set (GMACS types 5 and 6)."""

    name = "flat"

    value: Estimable = 1.0
    """The value in every size class."""

    def curve(self, sizes: SizeClasses) -> Value:
        return np.ones(len(sizes)) * self.value


class ByClass(Selectivity):
    """A value for each class; the last one given holds for larger classes (GMACS types 0 and 1).

    Example: values = [0.2, 0.7, 1]
    """

    name = "by_class"

    values: tuple[Estimable, ...]
    """The value in each size class, from the smallest up."""

    def check_sizes(self, sizes: SizeClasses) -> None:
        super().check_sizes(sizes)
        if not 1 <= len(self.values) <= len(sizes):
            raise ValueError(f"there are {len(self.values)} values for {len(sizes)} size classes")
        if any(isinstance(value, float) and value < 0 for value in self.values):
            raise ValueError("selectivity cannot be negative")

    def curve(self, sizes: SizeClasses) -> Value:
        return maths.join(self.values + self.values[-1:] * (len(sizes) - len(self.values)))

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"values": Meaning("value", by_class=True)}
