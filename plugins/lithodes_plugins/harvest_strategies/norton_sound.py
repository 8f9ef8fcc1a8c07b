"""Norton Sound red king crab, 5 AAC 34.915."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import model_validator

from lithodes.kinds import Abundance, HarvestStrategy, NotNegative, Share, Worksheet
from lithodes.maths import Value


class NortonSound(HarvestStrategy):
    """A rate on legal male biomass that managers choose, under a ceiling that rises with it.

    It is for Norton Sound red king crab, under 5 AAC 34.915. Legal biomass is counted as the year
    opens.
    """

    name = "norton_sound"
    known_as = ("norton",)
    calendar_years = True

    rate: Share | None = None
    """The harvest rate that managers choose, which is held to the ceiling. The default is the
    ceiling."""
    ceilings: tuple[tuple[NotNegative, Share], ...] = ((1.25, 0.07), (2.0, 0.13), (3.0, 0.15))
    """Pairs of a legal male biomass, in million lb, and the highest rate from there up. Below the
    first, the fishery is closed."""
    winter_share: Share = 0.08
    """The winter fishery's share of the TAC."""
    cdq_share: Share = 0.075
    """The community development quota's share of the TAC. Summer has the rest."""
    winter_catch: NotNegative | None = None
    """Once winter is over, what it took, in the unit of biomass. Summer gets what it left."""

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if any(lower[0] >= upper[0] for lower, upper in pairwise(self.ceilings)):
            raise ValueError("ceilings must be in order of biomass")
        if self.winter_share + self.cdq_share > 1:
            raise ValueError("winter_share and cdq_share add up to more than 1")
        return self

    def tac(self, abundance: Abundance, sheet: Worksheet) -> Value:
        units = abundance.units
        biomass = sheet.add(
            "Legal male biomass",
            abundance.opening.numbers["male"] @ (abundance.legal * abundance.weight["male"]),
            units.biomass,
            "as the year opens",
        )
        million_lb = sheet.add("In pounds", biomass * units.pounds() / 1e6, "million lb")
        band = np.searchsorted([start for start, _ in self.ceilings], million_lb, side="right")
        rates = np.array([0.0, *(rate for _, rate in self.ceilings)])
        ceiling = sheet.add("Ceiling on the rate", rates[band])
        rate = sheet.add(
            "Harvest rate",
            ceiling if self.rate is None else np.minimum(self.rate, ceiling),
            how="the ceiling" if self.rate is None else f"{self.rate}, if the ceiling allows",
        )
        bands = ", ".join(f"{rate:.0%} from {start:g}" for start, rate in self.ceilings)
        sheet.unconfirmed(
            f"the ceilings, {bands} million lb, and the shares of winter and summer, which are "
            "from news reports. 5 AAC 34.915 was not read"
        )
        sheet.notes.append("Managers choose the rate; set it with rate.")
        return sheet.add_catch(rate * biomass, units, "rate x biomass")

    def allocation(self, tac: float) -> Mapping[str, float]:
        winter = self.winter_share * tac if self.winter_catch is None else self.winter_catch
        cdq = self.cdq_share * tac
        if self.winter_catch and winter + cdq > tac:
            raise ValueError(f"winter_catch, {winter:g}, leaves nothing of a TAC of {tac:g}")
        return {"winter": winter, "CDQ": cdq, "summer": tac - winter - cdq}
