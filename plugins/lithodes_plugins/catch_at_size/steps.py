"""The steps of the Aleutian Islands golden king crab assessment's Appendix B, and plainer ones."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from lithodes.kinds.catch_at_size import CatchTotal, InputSampleSize, SampledYear, SampleWeighting
from lithodes.maths import Array


class VesselCatch(SampleWeighting):
    """Each vessel's proportions at size, weighted by its catch (equation B.1)."""

    name = "vessel_catch"

    def weights(self, year: SampledYear) -> Array:
        return year.vessel_catches()


class Pooled(SampleWeighting):
    """Every measured crab counts the same."""

    name = "pooled"

    def weights(self, year: SampledYear) -> Array:
        return year.crab_measured


class Landed(CatchTotal):
    """The catches of all vessels, added up."""

    name = "landed"

    def crab(self, year: SampledYear) -> float:
        return year.fleet_catch()


class ObserverCpue(CatchTotal):
    """The observers' nominal crab per pot, times the fleet's pot lifts."""

    name = "observer_cpue"

    def crab(self, year: SampledYear) -> float:
        return year.observer_cpue() * year.pot_lifts()


class VesselDays(InputSampleSize):
    """The days on which each vessel was sampled, added up."""

    name = "vessel_days"

    def count(self, year: SampledYear) -> float:
        return len(year.distinct("date"))


class Trips(InputSampleSize):
    """The trips on which each vessel was sampled, added up."""

    name = "trips"

    def count(self, year: SampledYear) -> float:
        return len(year.distinct("trip"))


class CrabMeasured(InputSampleSize):
    """The crab that were measured. Crab in a pot are alike, so scale or cap it."""

    name = "crab_measured"

    def count(self, year: SampledYear) -> float:
        return float(year.crab_measured.sum())


class Bootstrapped(InputSampleSize):
    """The multinomial sample that varies as much as resampled trips or pots, and then crab, do.

    This is the harmonic mean of the realized sample sizes of Stewart and Hamel (2014).
    """

    name = "bootstrap"

    resample: Literal["trip", "pot"] = "trip"
    """What is drawn with replacement, before the crab within it. The samples need a column of that
    name."""
    replicates: Annotated[int, Field(ge=100, le=10_000)] = 500
    """How many times each year's samples are drawn again."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The seed of the random draws."""

    def count(self, year: SampledYear) -> float:
        assert year.resampled
        shares, drawn = year.resampled(self.resample, self.replicates, self.seed)
        squares, measured = np.mean(np.sum((drawn - shares) ** 2, axis=1)), year.crab_measured.sum()
        # Crab that are all of one class cannot vary.
        return float(min(shares @ (1 - shares) / squares, measured) if squares else measured)
