"""Selectivity that peaks and then falls with the midpoint L of each class, in mm."""

from lithodes import maths
from lithodes.kinds import Estimable, Meaning, Selectivity, SizeClasses
from lithodes.maths import Value

# Steep enough to act as a switch at the peak, and still differentiable.
_JOIN_SLOPE_PER_MM = 5.0


def _half_bell(distance: Value, sd: Value) -> Value:
    """A bell curve where the distance is above zero, and one where it is below."""
    switch = _JOIN_SLOPE_PER_MM * distance
    return maths.logistic(-switch) + maths.logistic(switch) * maths.exp(-0.5 * (distance / sd) ** 2)


class DecliningLogistic(Selectivity):
    """Free values for small classes, then 1 / (1 + exp(slope (L - size_50))) (GMACS type 8).

    L is the midpoint of the size class, in mm.

    Example: size_50 = 150, slope = 0.1
    """

    name = "declining_logistic"

    size_50: Estimable
    """The size at which the curve has fallen to a half, in mm."""
    slope: Estimable
    """How steeply it falls, per mm."""
    smallest: tuple[Estimable, ...] = ()
    """Values that replace the curve in the smallest classes, in order."""

    def check_sizes(self, sizes: SizeClasses) -> None:
        super().check_sizes(sizes)
        if len(self.smallest) >= len(sizes):
            raise ValueError(f"smallest must have fewer than {len(sizes)} values")

    def curve(self, sizes: SizeClasses) -> Value:
        larger = sizes.midpoints[len(self.smallest) :]
        return maths.join([*self.smallest, maths.logistic((self.size_50 - larger) * self.slope)])

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "size_50": Meaning("size at 50%", "mm"),
            "slope": Meaning("slope", "per mm"),
            "smallest": Meaning("value", by_class=True),
        }


class DoubleNormal(Selectivity):
    """Two half bell curves that meet at one at the peak (GMACS type 4).

    On each side it is exp(-((L - peak) / sd)² / 2), where L is the midpoint of the size class.

    Example: left_sd = 15, peak = 140, right_sd = 30
    """

    name = "double_normal"

    left_sd: Estimable
    """The standard deviation of the rising half, in mm."""
    peak: Estimable
    """The size at which the curve is one, in mm."""
    right_sd: Estimable
    """The standard deviation of the falling half, in mm."""

    def curve(self, sizes: SizeClasses) -> Value:
        distance = sizes.midpoints - self.peak
        return _half_bell(-distance, self.left_sd) * _half_bell(distance, self.right_sd)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "left_sd": Meaning("SD below the peak", "mm"),
            "peak": Meaning("size at the peak", "mm"),
            "right_sd": Meaning("SD above the peak", "mm"),
        }


class FlatTopped(Selectivity):
    """Two half bell curves, with a level stretch at one between their peaks (GMACS type 7).

    Example: left_sd = 15, left_peak = 130, right_sd = 30, right_peak = 155
    """

    name = "flat_topped"

    left_sd: Estimable
    """The standard deviation of the rising half, in mm."""
    left_peak: Estimable
    """The size at which the curve reaches one, in mm."""
    right_sd: Estimable
    """The standard deviation of the falling half, in mm."""
    right_peak: Estimable
    """The size at which it starts to fall, in mm."""

    def curve(self, sizes: SizeClasses) -> Value:
        left = _half_bell(self.left_peak - sizes.midpoints, self.left_sd)
        return left * _half_bell(sizes.midpoints - self.right_peak, self.right_sd)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "left_sd": Meaning("SD below the top", "mm"),
            "left_peak": Meaning("size where the top begins", "mm"),
            "right_sd": Meaning("SD above the top", "mm"),
            "right_peak": Meaning("size where the top ends", "mm"),
        }


class AscendingNormal(Selectivity):
    """Half a bell curve up to the peak, and one beyond it (GMACS type 14).

    Below the peak it is exp(-((L - peak) / sd)² / 2), where L is the midpoint of the size class.

    Example: sd = 15, peak = 140
    """

    name = "ascending_normal"

    sd: Estimable
    """The standard deviation of the bell curve, in mm."""
    peak: Estimable
    """The size at which the curve reaches one, in mm."""

    def curve(self, sizes: SizeClasses) -> Value:
        return _half_bell(self.peak - sizes.midpoints, self.sd)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"sd": Meaning("SD below the peak", "mm"), "peak": Meaning("size at the peak", "mm")}
