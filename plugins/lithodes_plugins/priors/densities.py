"""Negative log densities, constants included."""

import math

from lithodes import maths
from lithodes.kinds import Positive, Prior
from lithodes.maths import HALF_LOG_TWO_PI, Value


def _width(bounds: tuple[float, float]) -> float:
    if not math.isfinite(bounds[1] - bounds[0]):
        raise ValueError("this prior needs finite bounds")
    return bounds[1] - bounds[0]


class Uniform(Prior):
    """Flat between the bounds. It adds the log of their width, and moves no estimate."""

    name = "uniform"

    def negative_log_density(self, value: Value, bounds: tuple[float, float]) -> Value:
        return math.log(_width(bounds))


class Normal(Prior):
    """Normal, by its mean and standard deviation.

    Example: mean = 0.18, sd = 0.04
    """

    name = "normal"

    mean: float
    """The mean, in the parameter's own units."""
    sd: Positive
    """The standard deviation, in the same units."""

    def negative_log_density(self, value: Value, bounds: tuple[float, float]) -> Value:
        return HALF_LOG_TWO_PI + math.log(self.sd) + 0.5 * ((value - self.mean) / self.sd) ** 2


class Lognormal(Prior):
    """Lognormal, by its median and the standard deviation of its logarithm.

    Example: median = 0.18, log_sd = 0.2
    """

    name = "lognormal"

    median: Positive
    """The median, in the parameter's own units, and not its logarithm."""
    log_sd: Positive
    """The standard deviation of the parameter's natural logarithm."""

    def negative_log_density(self, value: Value, bounds: tuple[float, float]) -> Value:
        score = maths.log(value / self.median) / self.log_sd
        return HALF_LOG_TWO_PI + maths.log(self.log_sd * value) + 0.5 * score**2


class Beta(Prior):
    """Beta on the value's position between its bounds, from zero to one.

    The parameter needs finite bounds.

    Example: a = 2, b = 2
    """

    name = "beta"

    a: Positive
    """The first shape. The mean position is a / (a + b)."""
    b: Positive
    """The second shape."""

    def negative_log_density(self, value: Value, bounds: tuple[float, float]) -> Value:
        position = (value - bounds[0]) / _width(bounds)
        constant = math.lgamma(self.a) + math.lgamma(self.b) - math.lgamma(self.a + self.b)
        return (
            constant - (self.a - 1) * maths.log(position) - (self.b - 1) * maths.log(1 - position)
        )


class Gamma(Prior):
    """Gamma, by its shape and rate.

    Example: shape = 9, rate = 50
    """

    name = "gamma"

    shape: Positive
    """The shape. The mean is shape / rate, and the CV is 1 / sqrt(shape)."""
    rate: Positive
    """The rate, which is one over the scale."""

    def negative_log_density(self, value: Value, bounds: tuple[float, float]) -> Value:
        constant = math.lgamma(self.shape) - self.shape * math.log(self.rate)
        return constant - (self.shape - 1) * maths.log(value) + self.rate * value
