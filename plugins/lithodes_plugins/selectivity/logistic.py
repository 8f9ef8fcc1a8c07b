"""Selectivity that rises with the midpoint L of each class, in mm."""

import math

from lithodes import maths
from lithodes.kinds import Estimable, Selectivity, SizeClasses
from lithodes.maths import Value


class Logistic(Selectivity):
    """1 / (1 + exp(-(L - size_50) / width)) (GMACS type 2)."""

    name = "logistic"

    size_50: Estimable
    width: Estimable

    def curve(self, sizes: SizeClasses) -> Value:
        return maths.logistic((sizes.midpoints - self.size_50) / self.width)


class Logistic95(Selectivity):
    """A logistic through 0.5 at size_50 and 0.95 at size_95 (GMACS type 3)."""

    name = "logistic_95"

    size_50: Estimable
    size_95: Estimable

    def curve(self, sizes: SizeClasses) -> Value:
        width = (self.size_95 - self.size_50) / math.log(19)
        return maths.logistic((sizes.midpoints - self.size_50) / width)


class LogisticToLargest(Selectivity):
    """A logistic that is 0.999 in the largest class, with a slope per mm (GMACS type 10)."""

    name = "logistic_to_largest"

    slope: Estimable

    def curve(self, sizes: SizeClasses) -> Value:
        return maths.logistic(math.log(999) + (sizes.midpoints - sizes.midpoints[-1]) * self.slope)


class StackedLogistic(Selectivity):
    """A share of one logistic and the rest of another (GMACS type 13)."""

    name = "stacked_logistic"

    first_share: Estimable
    first_size_50: Estimable
    first_width: Estimable
    second_size_50: Estimable
    second_width: Estimable

    def curve(self, sizes: SizeClasses) -> Value:
        first = maths.logistic((sizes.midpoints - self.first_size_50) / self.first_width)
        second = maths.logistic((sizes.midpoints - self.second_size_50) / self.second_width)
        return self.first_share * first + (1 - self.first_share) * second
