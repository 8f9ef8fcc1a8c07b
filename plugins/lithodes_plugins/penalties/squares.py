"""Penalties that grow with a squared distance."""

import math

from lithodes import maths
from lithodes.kinds import Penalty, Positive
from lithodes.maths import Value


def _normal(residuals: Value, sd: float) -> Value:
    return maths.total(maths.HALF_LOG_TWO_PI + math.log(sd) + 0.5 * (residuals / sd) ** 2)


class SumOfSquares(Penalty):
    """Keeps every value near a target, which is zero unless set.

    The cost is the sum of (value - target)².

    Example: on = "fleets.pot.f_deviations", weight = 0.1
    """

    name = "sum_of_squares"

    target: float = 0.0
    """The value that costs nothing."""

    def cost(self, values: Value) -> Value:
        return maths.total((values - self.target) ** 2)


class SquaredSteps(Penalty):
    """Keeps every step between neighbours near a target. Between logs, a step is a log ratio.

    The cost is the sum of (value - the one before - target)².

    Example: on = "fleets.pot.log_selectivity", weight = 10
    """

    name = "squared_steps"

    target: float = 0.0
    """The step that costs nothing."""

    def cost(self, values: Value) -> Value:
        return maths.total((maths.differences(values) - self.target) ** 2)


class SquaredMean(Penalty):
    """Keeps the mean of the values near zero.

    The cost is the square of their mean.

    Example: on = "recruitment.deviations", weight = 100
    """

    name = "squared_mean"

    def cost(self, values: Value) -> Value:
        return (maths.total(values) / maths.length(values)) ** 2


class NormalPenalty(Penalty):
    """The negative log of a normal density for every value.

    Example: on = "fleets.pot.f_deviations", sd = 2
    """

    name = "normal"

    mean: float = 0.0
    """The density's mean."""
    sd: Positive = 1.0
    """Its standard deviation. A smaller one holds the values closer."""

    def cost(self, values: Value) -> Value:
        return _normal(values - self.mean, self.sd)


class Smoothness(Penalty):
    """The negative log of a normal density for every step between neighbours.

    Example: on = "recruitment.deviations", sd = 0.5
    """

    name = "smoothness"

    sd: Positive = 1.0
    """The standard deviation of a step, whose mean is zero. A smaller one is smoother."""

    def cost(self, values: Value) -> Value:
        return _normal(maths.differences(values), self.sd)
