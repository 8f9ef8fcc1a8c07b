"""Selectivity that rises with the midpoint L of each class, in mm."""

import math

from lithodes import maths
from lithodes.kinds import Estimable, Meaning, Selectivity, SizeClasses
from lithodes.maths import Value


class Logistic(Selectivity):
    """1 / (1 + exp(-(L - size_50) / width)) (GMACS type 2).

    L is the midpoint of the size class, in mm.

    Example: size_50 = { start = 120, bounds = [90, 160] }, width = 5
    """

    name = "logistic"

    size_50: Estimable
    """The size at which the curve is a half, in mm."""
    width: Estimable
    """The mm over which the odds rise by a factor of e. The curve reaches 0.95 at 2.94 widths above
    `size_50`."""

    def curve(self, sizes: SizeClasses) -> Value:
        return maths.logistic((sizes.midpoints - self.size_50) / self.width)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"size_50": Meaning("size at 50%", "mm"), "width": Meaning("width", "mm")}


class Logistic95(Selectivity):
    """A logistic through 0.5 at size_50 and 0.95 at size_95 (GMACS type 3).

    Example: size_50 = 120, size_95 = 135
    """

    name = "logistic_95"

    size_50: Estimable
    """The size at which the curve is a half, in mm."""
    size_95: Estimable
    """The size at which it is 0.95, in mm."""

    def curve(self, sizes: SizeClasses) -> Value:
        width = (self.size_95 - self.size_50) / math.log(19)
        return maths.logistic((sizes.midpoints - self.size_50) / width)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"size_50": Meaning("size at 50%", "mm"), "size_95": Meaning("size at 95%", "mm")}


class LogisticToLargest(Selectivity):
    """A logistic that is 0.999 in the largest class, with a slope per mm (GMACS type 10).

    Example: slope = 0.15
    """

    name = "logistic_to_largest"

    slope: Estimable
    """The rise in the log odds for each mm of size."""

    def curve(self, sizes: SizeClasses) -> Value:
        return maths.logistic(math.log(999) + (sizes.midpoints - sizes.midpoints[-1]) * self.slope)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"slope": Meaning("slope", "per mm")}


class StackedLogistic(Selectivity):
    """A share of one logistic and the rest of another (GMACS type 13).

    Example: first_share = 0.4, first_size_50 = 45, first_width = 5, second_size_50 = 110,
    second_width = 10
    """

    name = "stacked_logistic"

    first_share: Estimable
    """The share of the first logistic, from 0 to 1. The second has the rest."""
    first_size_50: Estimable
    """The size at which the first is a half, in mm."""
    first_width: Estimable
    """The first's width in mm, as in `logistic`."""
    second_size_50: Estimable
    """The size at which the second is a half, in mm."""
    second_width: Estimable
    """The second's width in mm."""

    def curve(self, sizes: SizeClasses) -> Value:
        first = maths.logistic((sizes.midpoints - self.first_size_50) / self.first_width)
        second = maths.logistic((sizes.midpoints - self.second_size_50) / self.second_width)
        return self.first_share * first + (1 - self.first_share) * second

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "first_share": Meaning("share of the first curve"),
            "first_size_50": Meaning("size at 50% of the first curve", "mm"),
            "first_width": Meaning("width of the first curve", "mm"),
            "second_size_50": Meaning("size at 50% of the second curve", "mm"),
            "second_width": Meaning("width of the second curve", "mm"),
        }
