"""Growth by a random increment from the midpoint of each class."""

from typing import Literal

import numpy as np

from lithodes import maths
from lithodes.kinds import Estimable, Meaning, SizeClasses
from lithodes.maths import Array, Value
from lithodes_plugins.growth.means import GammaScale, MeanIncrement

# Where every crab would grow past the last class, it still takes them.
_TRACE = 1e-12
_NODES_PER_CLASS = 16


class RandomIncrement(MeanIncrement):
    """Crab do not shrink, so a class keeps those that fall short of its upper break.

    The last class takes all that pass its lower one.
    """

    tails: Literal["kept", "rescaled"] = "kept"
    """With `kept`, a crab that would shrink stays in its class, and the last class takes all that
    pass it. `rescaled` leaves both out, and scales the other chances to add up to one."""

    def chance_below(self, increments: Array, mean: Value) -> Value:
        raise NotImplementedError

    def chance_of_shrinking(self, by: float, mean: Value) -> Value:
        return self.chance_below(np.array([-by]), mean)

    def matrix(self, sizes: SizeClasses) -> Value:
        rows, means = [], self.at_midpoints(sizes)
        for start, midpoint in enumerate(sizes.midpoints):
            mean = means[start]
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


class NormalIncrement(RandomIncrement):
    """Normal molt increment with a standard deviation in mm (GMACS growth type 8).

    Example: intercept = 22, decline = 0.05, sd = 3.5
    """

    name = "normal_increment"

    sd: Estimable
    """The standard deviation of the increment, in mm."""

    def chance_below(self, increments: Array, mean: Value) -> Value:
        return maths.normal_cdf((increments - mean) / self.sd)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"sd": Meaning("SD of the increment", "mm")}


class GammaIncrement(RandomIncrement, GammaScale):
    """Gamma molt increment whose variance is its mean times a scale in mm (GMACS growth type 3).

    Example: intercept = 22, decline = 0.05, scale = 0.75
    """

    name = "gamma_increment"

    def operations(self) -> int:
        return 320

    def chance_below(self, increments: Array, mean: Value) -> Value:
        scale = self.gamma_scale()
        return maths.gamma_cdf(increments / scale, mean / scale)

    def chance_of_shrinking(self, by: float, mean: Value) -> Value:
        return 0.0


class GammaSize(GammaScale):
    """Gamma size after the molt, cut off below the crab's own class (GMACS growth type 4).

    Its mean is the class's midpoint plus the mean increment, and its variance is that mean times
    the scale.

    Example: intercept = 22, decline = 0.05, scale = 0.1
    """

    name = "gamma_size"

    def operations(self) -> int:
        return 8 * _NODES_PER_CLASS

    def matrix(self, sizes: SizeClasses) -> Value:
        means, scale = sizes.midpoints + self.at_midpoints(sizes), self.gamma_scale()
        breaks = np.array(sizes.breaks)
        shares = (
            maths.gamma_shares(breaks[start:], means[start], scale, _NODES_PER_CLASS)
            for start in range(len(sizes))
        )
        return maths.matrix([maths.join([np.zeros(at), row]) for at, row in enumerate(shares)])
