"""Penalties that grow with a squared distance."""

import math

from lithodes import maths
from lithodes.kinds import Penalty, Positive
from lithodes.maths import Value


def _normal(residuals: Value, sd: float) -> Value:
    return maths.total(maths.HALF_LOG_TWO_PI + math.log(sd) + 0.5 * (residuals / sd) ** 2)


class SumOfSquares(Penalty):
    """Keeps every value near a target, which is zero unless set."""

    name = "sum_of_squares"

    target: float = 0.0

    def cost(self, values: Value) -> Value:
        return maths.total((values - self.target) ** 2)


class SquaredSteps(Penalty):
    """Keeps every step between neighbours near a target. Between logs, a step is a log ratio."""

    name = "squared_steps"

    target: float = 0.0

    def cost(self, values: Value) -> Value:
        return maths.total((maths.differences(values) - self.target) ** 2)


class SquaredMean(Penalty):
    """Keeps the mean of the values near zero."""

    name = "squared_mean"

    def cost(self, values: Value) -> Value:
        return (maths.total(values) / maths.length(values)) ** 2


class NormalPenalty(Penalty):
    """The negative log of a normal density for every value."""

    name = "normal"

    mean: float = 0.0
    sd: Positive = 1.0

    def cost(self, values: Value) -> Value:
        return _normal(values - self.mean, self.sd)


class Smoothness(Penalty):
    """The negative log of a normal density for every step between neighbours."""

    name = "smoothness"

    sd: Positive = 1.0

    def cost(self, values: Value) -> Value:
        return _normal(maths.differences(values), self.sd)
