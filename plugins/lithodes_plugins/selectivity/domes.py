"""Selectivity that peaks and then falls with the midpoint L of each class, in mm."""

from lithodes import maths
from lithodes.kinds import Estimable, Selectivity, SizeClasses
from lithodes.maths import Value

# Steep enough to act as a switch at the peak, and still differentiable.
_JOIN_SLOPE_PER_MM = 5.0


class DecliningLogistic(Selectivity):
    """Free values for small classes, then 1 / (1 + exp(slope (L - size_50))) (GMACS type 8)."""

    name = "declining_logistic"

    size_50: Estimable
    slope: Estimable
    smallest: tuple[Estimable, ...] = ()

    def check_sizes(self, sizes: SizeClasses) -> None:
        super().check_sizes(sizes)
        if len(self.smallest) >= len(sizes):
            raise ValueError(f"smallest must have fewer than {len(sizes)} values")

    def curve(self, sizes: SizeClasses) -> Value:
        larger = sizes.midpoints[len(self.smallest) :]
        return maths.join([*self.smallest, maths.logistic((self.size_50 - larger) * self.slope)])


class DoubleNormal(Selectivity):
    """Two half bell curves that meet at one at the peak (GMACS type 4)."""

    name = "double_normal"

    left_sd: Estimable
    peak: Estimable
    right_sd: Estimable

    def curve(self, sizes: SizeClasses) -> Value:
        distance = sizes.midpoints - self.peak
        past_peak = maths.logistic(_JOIN_SLOPE_PER_MM * distance)
        left_drop = 1 - maths.exp(-0.5 * (distance / self.left_sd) ** 2)
        right_drop = 1 - maths.exp(-0.5 * (distance / self.right_sd) ** 2)
        return (1 - (1 - past_peak) * left_drop) * (1 - past_peak * right_drop)
