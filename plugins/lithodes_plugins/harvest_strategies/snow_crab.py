"""Bering Sea snow crab, 5 AAC 35.517."""

import numpy as np

from lithodes.kinds import Abundance, Positive, Share, Worksheet, Years
from lithodes.maths import Value
from lithodes_plugins.harvest_strategies.chionoecetes import Chionoecetes
from lithodes_plugins.harvest_strategies.counts import Counts

_FIRST_REFERENCE_YEAR = 1983
# The regulation rounds 5/12, so the rate is a little over its top just under the mean.
_RISE = 0.417


class SnowCrab(Chionoecetes):
    """10 to 22.5% of mature male biomass, by the mature biomass of both sexes.

    It is for Bering Sea snow crab, under 5 AAC 35.517, and needs a model of both sexes. The TAC is
    the smaller of that rate on MMB and a cap on the preferred males, as the year opens.

    Example: old_shell_share = 0.4
    """

    name = "snow_crab"
    known_as = ("snow",)

    f_msy: Share = 0.3
    """The regulation's F_MSY, which is not the federal F35%. The rate rises from a third of it at
    the threshold to three quarters at the mean."""
    reference_years: Years | None = None
    """The years over which mature biomass is averaged. The default is from 1983 to the year before
    the season, and moves on in a projection."""
    mean_biomass: Positive | None = None
    """A mean mature biomass of both sexes, in the stock's unit, in place of that of the reference
    years."""
    preferred_size: Positive = 101.0
    preferred_cap: Share = 0.58
    old_shell_kept: Share = 0.25

    def rate(self, ratio: Value) -> Value:
        rising = 1 / 3 + _RISE * (ratio - self.threshold) / (1 - self.threshold)
        return self.f_msy * np.select([ratio < self.threshold, ratio < 1], [0.0, rising], 0.75)

    def tac(self, abundance: Abundance, sheet: Worksheet) -> Value:
        counts, unit = Counts(self, abundance, sheet), abundance.units.biomass
        first, last = years = self.reference_years or (_FIRST_REFERENCE_YEAR, counts.year - 1)
        males = counts.mature("male", self.mmb, self.mature_size)
        females = counts.mature("female", self.mfb)
        mmb = sheet.add("Mature male biomass", counts.now(males, "mmb"), unit, counts.words)
        mfb = sheet.add("Mature female biomass", counts.now(females, "mfb"), unit, counts.words)
        is_given = self.mean_biomass or (self.mean_mmb and self.mean_mfb)
        mean = sheet.add(
            "Mean mature biomass",
            self.mean_biomass
            or (self.mean_mmb or counts.mean(males, years, "mmb"))
            + (self.mean_mfb or counts.mean(females, years, "mfb")),
            unit,
            "as given" if is_given else f"both sexes, {first} to {last}",
        )
        ratio = (mmb + mfb) / mean
        sheet.add("Ratio to the mean", ratio, how=f"closed under {self.threshold}")
        rate = sheet.add("Harvest rate", self.rate(ratio), how=f"1/3 to 3/4 of {self.f_msy}")
        preferred = counts.now(counts.preferred(self.preferred_biomass), "preferred_biomass")
        catch = counts.catch(rate, mmb, preferred, self, "")
        sheet.unconfirmed(
            "f_msy, reference_years, preferred_size, old_shell_kept and the cap's form in weight, "
            "which are from the department's scripts and the assessment. The threshold, the "
            "rate's formula and the cap of 58% were read in an undated copy of 5 AAC 35.517"
        )
        return sheet.add_catch(catch, abundance.units, "the smaller")
