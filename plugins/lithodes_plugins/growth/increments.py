"""Growth by a random increment whose mean is a straight line in size."""

from lithodes import maths
from lithodes.kinds import Estimable, Growth, SizeClasses
from lithodes.maths import Array, Value


class LinearIncrement(Growth):
    """The mean increment in mm is intercept - decline x the midpoint of the class.

    Crab do not shrink: a class keeps those that fall short of its upper break, and the last class
    takes all that pass its lower one.
    """

    intercept: Estimable
    decline: Estimable

    def chance_below(self, increments: Array, mean: Value) -> Value:
        raise NotImplementedError

    def matrix(self, sizes: SizeClasses) -> Value:
        rows = []
        for start, midpoint in enumerate(sizes.midpoints):
            reaches = sizes.upper[start:-1] - midpoint
            mean = self.intercept - self.decline * float(midpoint)
            below = [self.chance_below(reaches, mean)] if len(reaches) else []
            rows.append(maths.differences(maths.join([[0.0] * (start + 1), *below, 1.0])))
        return maths.matrix(rows)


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
