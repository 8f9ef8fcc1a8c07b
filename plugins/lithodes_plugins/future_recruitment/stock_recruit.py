"""Recruitment that depends on the MMB of some years before. Unfished, it is the past mean."""

from typing import Annotated

import numpy as np
from pydantic import Field

from lithodes.maths import Array
from lithodes_plugins.future_recruitment.from_past import Scattered
from lithodes_plugins.stock_recruit.curves import beverton_holt, ricker


class StockRecruit(Scattered):
    lag: Annotated[int, Field(ge=1)]
    """The years from mating to recruitment to the model."""

    def depletion(self, mmb: list[Array], unfished_mmb: Array) -> Array:
        if self.lag > len(mmb):
            raise ValueError(f"the lag, {self.lag}, is longer than the {len(mmb)} fitted years")
        return mmb[-self.lag] / unfished_mmb


class BevertonHolt(StockRecruit):
    """Recruitment levels off as MMB grows, with lognormal scatter.

    With h the steepness and d the MMB over unfished MMB, the expected share of unfished recruitment
    is 4 h d / (1 - h + (5 h - 1) d).

    Example: steepness = 0.8, lag = 6
    """

    name = "beverton_holt"

    steepness: Annotated[float, Field(gt=0.2, le=1)]
    """Recruitment at a fifth of unfished MMB, as a share of unfished recruitment."""

    def relative_to_mean(self, mmb: list[Array], unfished_mmb: Array) -> Array:
        return np.asarray(beverton_holt(self.depletion(mmb, unfished_mmb), self.steepness))


class Ricker(StockRecruit):
    """Recruitment falls again when MMB is high, with lognormal scatter.

    With h the steepness and d the MMB over unfished MMB, the expected share of unfished recruitment
    is d (5 h) ^ (1.25 (1 - d)).

    Example: steepness = 0.8, lag = 6
    """

    name = "ricker"

    steepness: Annotated[float, Field(gt=0.2, le=5)]
    """Recruitment at a fifth of unfished MMB, as a share of unfished recruitment."""

    def relative_to_mean(self, mmb: list[Array], unfished_mmb: Array) -> Array:
        return np.asarray(ricker(self.depletion(mmb, unfished_mmb), self.steepness))
