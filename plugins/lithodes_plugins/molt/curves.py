"""Molt probability by the midpoint L of each class, in mm."""

import numpy as np

from lithodes import maths
from lithodes.kinds import Estimable, MoltProbability, SizeClasses
from lithodes.maths import Value


class AlwaysMolts(MoltProbability):
    """Every crab molts every year (GMACS molt type 1)."""

    name = "always"

    def at(self, sizes: SizeClasses) -> Value:
        return np.ones(len(sizes))


class DecliningLogistic(MoltProbability):
    """1 / (1 + exp((L - size_50) / (cv x size_50))) (GMACS molt type 2)."""

    name = "declining_logistic"

    size_50: Estimable
    cv: Estimable

    def at(self, sizes: SizeClasses) -> Value:
        return maths.logistic((self.size_50 - sizes.midpoints) / (self.cv * self.size_50))


class MoltByClass(MoltProbability):
    """One probability for each class (GMACS molt type 0)."""

    name = "by_class"

    values: tuple[Estimable, ...]

    def check_sizes(self, sizes: SizeClasses) -> None:
        sizes.require_one_each(len(self.values), "values")
        if any(isinstance(value, float) and not 0 <= value <= 1 for value in self.values):
            raise ValueError("a probability must be from 0 to 1")

    def at(self, sizes: SizeClasses) -> Value:
        return maths.join(self.values)


class RisingLogistic(MoltProbability):
    """1 / (1 + exp(-(L - size_50) / width)), as for the chance of maturing."""

    name = "logistic"

    size_50: Estimable
    width: Estimable

    def at(self, sizes: SizeClasses) -> Value:
        return maths.logistic((sizes.midpoints - self.size_50) / self.width)
