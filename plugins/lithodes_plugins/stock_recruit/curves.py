"""Steepness is recruitment at a fifth of unfished MMB, as a share of unfished recruitment."""

from lithodes import maths
from lithodes.kinds import Estimable, StockRecruit
from lithodes.maths import Value


def beverton_holt(depletion: Value, steepness: Value) -> Value:
    return 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)


def ricker(depletion: Value, steepness: Value) -> Value:
    return depletion * maths.exp(1.25 * (1 - depletion) * maths.log(5 * steepness))


class BevertonHolt(StockRecruit):
    """Recruitment levels off as MMB grows (GMACS stock-recruit type 1).

    With h the steepness and d the MMB over unfished MMB, the share of unfished recruitment is 4 h d
    / (1 - h + (5 h - 1) d).

    Example: log_unfished = 7.5, steepness = 0.8
    """

    name = "beverton_holt"

    steepness: Estimable
    """Recruitment at a fifth of unfished MMB, as a share of unfished recruitment: from 0.2 to 1."""

    def share_of_unfished(self, depletion: Value) -> Value:
        return beverton_holt(depletion, self.steepness)


class Ricker(StockRecruit):
    """Recruitment falls again when MMB is high.

    With h the steepness and d the MMB over unfished MMB, the share of unfished recruitment is d (5
    h) ^ (1.25 (1 - d)).

    Example: log_unfished = 7.5, steepness = 0.8
    """

    name = "ricker"

    steepness: Estimable
    """Recruitment at a fifth of unfished MMB, as a share of unfished recruitment: above 0.2."""

    def share_of_unfished(self, depletion: Value) -> Value:
        return ricker(depletion, self.steepness)
