"""Recruit sizes from a gamma distribution."""

from typing import Annotated

import numpy as np
from pydantic import Field

from lithodes import maths
from lithodes.kinds import Estimable, Meaning, RecruitSizes, SizeClasses
from lithodes.maths import Value

_NODES_PER_CLASS = 24


class GammaSizes(RecruitSizes):
    """Gamma with a mean and a scale in mm, cut off outside the first few classes.

    Example: mean = 108, scale = 0.5, classes = 5
    """

    name = "gamma"

    mean: Estimable
    """The mean size of recruits before the cut, in mm."""
    scale: Estimable
    """Their variance over their mean, in mm."""
    classes: Annotated[int, Field(ge=1)]
    """How many of the smallest classes receive recruits."""

    def check_sizes(self, sizes: SizeClasses) -> None:
        if self.classes > len(sizes):
            raise ValueError(f"classes is {self.classes}, and the model has {len(sizes)}")

    def shares(self, sizes: SizeClasses) -> Value:
        breaks = np.array(sizes.breaks[: self.classes + 1])
        shares = maths.gamma_shares(breaks, self.mean, self.scale, _NODES_PER_CLASS)
        return maths.join([shares, np.zeros(len(sizes) - self.classes)])

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"mean": Meaning("mean", "mm"), "scale": Meaning("gamma scale", "mm")}


class GammaAboveSmallest(GammaSizes):
    """A gamma density in mm above the smallest size, as for Tanner crab (GMACS recruit option 1).

    Its shape is mean over scale squared, so `mean` is the true mean only at a scale of one. The
    last class that receives recruits takes those of all larger classes too.

    Example: mean = 11.5, scale = 1.5, classes = 5
    """

    name = "gamma_above_smallest"

    mean: Estimable
    """The gamma's shape times its scale squared. The mean above the smallest size is this over
    `scale`, in mm."""
    scale: Estimable
    """The gamma's scale, in mm."""

    def shares(self, sizes: SizeClasses) -> Value:
        above = sizes.midpoints - sizes.midpoints[0] + np.diff(sizes.midpoints[:2]).sum() / 2
        log_density = np.log(above) * (self.mean / self.scale**2 - 1) - above / self.scale
        density = maths.exp(log_density - maths.largest(log_density))
        last = self.classes - 1
        smaller = [density[:last]] if last else []
        masses = [*smaller, maths.total(density[last:]), np.zeros(len(sizes) - self.classes)]
        return maths.join(masses) / maths.total(density)
