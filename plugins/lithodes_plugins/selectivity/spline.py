"""Selectivity that bends smoothly through a few free values."""

from typing import Self

import numpy as np
from pydantic import model_validator

from lithodes import maths
from lithodes.kinds import Estimable, Meaning, Selectivity, SizeClasses, check_knots
from lithodes.maths import Value


class Spline(Selectivity):
    """Its logarithm is a cubic spline through values at knots in mm (GMACS types 9 and 12).

    Example: knots = [100, 130, 160], values = [0.1, 0.7, 1]
    """

    name = "spline"

    knots: tuple[float, ...]
    """The sizes through which the spline passes, in mm: two or more, in rising order."""
    values: tuple[Estimable, ...]
    """The selectivity at each knot, above zero. Give the value itself, and not its logarithm."""
    flat_ends: bool = False
    """Keep the first and last values beyond their knots. Otherwise the end cubics run on."""

    @model_validator(mode="after")
    def _has_its_knots(self) -> Self:
        check_knots(self.knots, self.values)
        return self

    def curve(self, sizes: SizeClasses) -> Value:
        at = sizes.midpoints
        if self.flat_ends:
            at = np.clip(at, self.knots[0], self.knots[-1])
        return maths.exp(maths.spline(self.knots, maths.log(maths.join(self.values)), at))

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"values": Meaning("value of the spline")}
