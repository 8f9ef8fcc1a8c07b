"""Molt probability by the midpoint L of each class, in mm."""

import numpy as np

from lithodes import maths
from lithodes.kinds import Estimable, Meaning, MoltProbability, SizeClasses
from lithodes.maths import Value


class AlwaysMolts(MoltProbability):
    """Every crab molts every year (GMACS molt type 1)."""

    name = "always"

    def at(self, sizes: SizeClasses) -> Value:
        return np.ones(len(sizes))


class DecliningLogistic(MoltProbability):
    """1 / (1 + exp((L - size_50) / (cv x size_50))) (GMACS molt type 2).

    L is the midpoint of the size class, in mm.

    Example: size_50 = 140, cv = 0.08
    """

    name = "declining_logistic"

    size_50: Estimable
    """The size at which half of the crab molt, in mm."""
    cv: Estimable
    """The width of the decline, as a share of `size_50`. A smaller one is steeper."""

    def at(self, sizes: SizeClasses) -> Value:
        return maths.logistic((self.size_50 - sizes.midpoints) / (self.cv * self.size_50))

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"size_50": Meaning("size at 50%", "mm")}


class MoltByClass(MoltProbability):
    """One probability for each class (GMACS molt type 0).

    Example: values = [1, 0.8, 0.4]
    """

    name = "by_class"

    values: tuple[Estimable, ...]
    """The probability in each size class, from 0 to 1."""

    def check_sizes(self, sizes: SizeClasses) -> None:
        sizes.require_one_each(len(self.values), "values")
        if any(isinstance(value, float) and not 0 <= value <= 1 for value in self.values):
            raise ValueError("a probability must be from 0 to 1")

    def at(self, sizes: SizeClasses) -> Value:
        return maths.join(self.values)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"values": Meaning("chance", by_class=True)}


class RisingLogistic(MoltProbability):
    """1 / (1 + exp(-(L - size_50) / width)), as for the chance of maturing.

    L is the midpoint of the size class, in mm.

    Example: size_50 = 90, width = 8
    """

    name = "logistic"

    size_50: Estimable
    """The size at which the chance is a half, in mm."""
    width: Estimable
    """The mm over which the odds rise by a factor of e. A smaller one is steeper."""

    def at(self, sizes: SizeClasses) -> Value:
        return maths.logistic((sizes.midpoints - self.size_50) / self.width)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"size_50": Meaning("size at 50%", "mm"), "width": Meaning("width", "mm")}
