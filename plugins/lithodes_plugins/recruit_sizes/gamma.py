"""Recruit sizes from a gamma distribution."""

from typing import Annotated

import numpy as np
from pydantic import Field

from lithodes import maths
from lithodes.kinds import Estimable, RecruitSizes, SizeClasses
from lithodes.maths import Value

_NODES_PER_CLASS = 24


class GammaSizes(RecruitSizes):
    """Gamma with a mean and a scale in mm, cut off outside the first few classes."""

    name = "gamma"

    mean: Estimable
    scale: Estimable
    classes: Annotated[int, Field(ge=1)]
    """How many of the smallest classes receive recruits."""

    def check_sizes(self, sizes: SizeClasses) -> None:
        if self.classes > len(sizes):
            raise ValueError(f"classes is {self.classes}, and the model has {len(sizes)}")

    def shares(self, sizes: SizeClasses) -> Value:
        # Integrating the density keeps its precision far into a tail, where the difference of two
        # distribution functions would be 0 / 0.
        nodes, weights = maths.quadrature(_NODES_PER_CLASS)
        widths = (sizes.upper - sizes.lower)[: self.classes]
        points = (sizes.lower[: self.classes, None] + np.outer(widths, nodes)).ravel()
        log_density = np.log(points) * (self.mean / self.scale - 1) - points / self.scale
        density = maths.exp(log_density - maths.largest(log_density))
        in_class = [
            maths.total(density[at * len(nodes) : (at + 1) * len(nodes)] * (weights * width))
            for at, width in enumerate(widths)
        ]
        masses = maths.join([*in_class, np.zeros(len(sizes) - self.classes)])
        return masses / maths.total(masses)
