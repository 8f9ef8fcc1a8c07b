"""Growth by a random increment whose mean is a straight line in size."""

from typing import Literal

import numpy as np

from lithodes import maths
from lithodes.kinds import Estimable, Growth, SizeClasses
from lithodes.maths import Array, Value

# Where every crab would grow past the last class, it still takes them.
_TRACE = 1e-12


class LinearIncrement(Growth):
    """The mean increment in mm is intercept - decline x the midpoint of the class.

    Crab do not shrink: a class keeps those that fall short of its upper break, and the last class
    takes all that pass its lower one.
    """

    intercept: Estimable
    decline: Estimable
    tails: Literal["kept", "rescaled"] = "kept"
    """`rescaled` leaves out what falls outside those two classes, and scales each row to one."""

    def chance_below(self, increments: Array, mean: Value) -> Value:
        raise NotImplementedError

    def chance_of_shrinking(self, by: float, mean: Value) -> Value:
        return self.chance_below(np.array([-by]), mean)

    def matrix(self, sizes: SizeClasses) -> Value:
        rows = []
        for start, midpoint in enumerate(sizes.midpoints):
            mean = self.intercept - self.decline * float(midpoint)
            if self.tails == "rescaled":
                rows.append(self._rescaled_row(sizes, start, mean))
                continue
            reaches = sizes.upper[start:-1] - midpoint
            below = [self.chance_below(reaches, mean)] if len(reaches) else []
            rows.append(maths.differences(maths.join([[0.0] * (start + 1), *below, 1.0])))
        return maths.matrix(rows)

    def _rescaled_row(self, sizes: SizeClasses, start: int, mean: Value) -> Value:
        midpoint = sizes.midpoints[start]
        below = [
            self.chance_of_shrinking(midpoint - sizes.lower[start], mean),
            self.chance_below(sizes.upper[start:] - midpoint, mean),
        ]
        masses = maths.join([np.zeros(start), maths.differences(maths.join(below))])
        masses = masses + _TRACE * np.eye(len(sizes))[-1]
        return masses / maths.total(masses)


class NormalIncrement(LinearIncrement):
    """Normal molt increment with a standard deviation in mm (GMACS growth type 8)."""

    name = "normal_increment"

    sd: Estimable

    def chance_below(self, increments: Array, mean: Value) -> Value:
        return maths.normal_cdf((increments - mean) / self.sd)


class GammaIncrement(LinearIncrement):
    """Gamma molt increment whose variance is its mean times a scale in mm (GMACS growth type 3)."""

    name = "gamma_increment"

    scale: Estimable

    def chance_below(self, increments: Array, mean: Value) -> Value:
        return maths.gamma_cdf(increments / self.scale, mean / self.scale)

    def chance_of_shrinking(self, by: float, mean: Value) -> Value:
        return 0.0
