"""The mean molt increment, in mm, as a function of the size before the molt."""

from typing import Self

import numpy as np
from pydantic import model_validator

from lithodes import maths
from lithodes.kinds import Estimable, Growth, Meaning, Settings, SizeClasses
from lithodes.maths import Array, Value


class PowerLaw(Settings):
    """The mean size after the molt is exp(log_factor) x size ^ exponent."""

    log_factor: Estimable
    """The logarithm of the factor, for sizes in mm."""
    exponent: Estimable
    """The power to which the size before the molt is raised."""

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "log_factor": Meaning("factor of the power law", scale="log"),
            "exponent": Meaning("exponent of the power law"),
        }


class TwoSizes(Settings):
    """The power law that takes one small and one large size to given mean sizes."""

    small: Estimable
    """A small size before the molt, in mm."""
    small_after: Estimable
    """The mean size of such a crab after the molt, in mm."""
    large: Estimable
    """A large size before the molt, in mm."""
    large_after: Estimable
    """The mean size of such a crab after the molt, in mm."""

    def after(self, sizes: Array) -> Value:
        exponent = maths.log(self.large_after / self.small_after) / maths.log(
            self.large / self.small
        )
        return self.small_after * maths.exp(exponent * maths.log(sizes / self.small))

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "small": Meaning("small size before the molt", "mm"),
            "small_after": Meaning("small size after the molt", "mm"),
            "large": Meaning("large size before the molt", "mm"),
            "large_after": Meaning("large size after the molt", "mm"),
        }


class MeanIncrement(Growth):
    """Give the straight line intercept - decline x size, a power law, or a value for each class."""

    intercept: Estimable = None
    """The mean increment, in mm, is intercept - decline x the size before the molt. Give these two,
    or one of `power_law`, `two_sizes` and `by_class`."""
    decline: Estimable = None
    """The fall in the mean increment for each mm of size. It is negative if larger crab grow
    more."""
    power_law: PowerLaw | None = None
    """The mean size after the molt, as a power of the size before it."""
    two_sizes: TwoSizes | None = None
    """The same power law, given by the mean sizes that two crab reach."""
    by_class: tuple[Estimable, ...] | None = None
    """The mean increment of each size class, in mm. It cannot be fitted to the increments table."""

    @model_validator(mode="after")
    def _has_one_mean(self) -> Self:
        forms = (self.intercept, self.power_law, self.two_sizes, self.by_class)
        is_half_a_line = (self.intercept is None) != (self.decline is None)
        if is_half_a_line or sum(form is not None for form in forms) != 1:
            raise ValueError("give intercept and decline, or power_law, two_sizes or by_class")
        return self

    def check_sizes(self, sizes: SizeClasses) -> None:
        if self.by_class is not None:
            sizes.require_one_each(len(self.by_class), "increments in by_class")

    def mean_increment(self, premolt_sizes: Array) -> Value:
        if self.by_class is not None:
            return super().mean_increment(premolt_sizes)
        if law := self.power_law:
            return maths.exp(law.log_factor + np.log(premolt_sizes) * law.exponent) - premolt_sizes
        if self.two_sizes:
            return self.two_sizes.after(premolt_sizes) - premolt_sizes
        return self.intercept - premolt_sizes * self.decline

    def at_midpoints(self, sizes: SizeClasses) -> Value:
        return maths.join(self.by_class) if self.by_class else self.mean_increment(sizes.midpoints)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "intercept": Meaning("intercept of the increment", "mm"),
            "decline": Meaning("decline of the increment", "mm per mm"),
            "by_class": Meaning("mean increment", "mm", by_class=True),
        }


class GammaScale(MeanIncrement):
    """The variance of a gamma distribution is its mean times a scale in mm."""

    scale: Estimable | None = None
    """The gamma distribution's variance over its mean, in mm. Give either this or `log_scale`."""
    log_scale: Estimable | None = None
    """The logarithm of that scale."""

    @model_validator(mode="after")
    def _has_one_scale(self) -> Self:
        if (self.scale is None) == (self.log_scale is None):
            raise ValueError("give either scale or log_scale")
        return self

    def gamma_scale(self) -> Value:
        return maths.exp(self.log_scale) if self.scale is None else self.scale

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "scale": Meaning("gamma scale", "mm"),
            "log_scale": Meaning("gamma scale", "mm", scale="log"),
        }
