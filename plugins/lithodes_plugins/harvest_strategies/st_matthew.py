"""St Matthew Island blue king crab, 5 AAC 34.917, as GMACS has it but for the years."""

import numpy as np

from lithodes.kinds import Abundance, HarvestStrategy, Positive, Share, Worksheet, Years
from lithodes.maths import Value
from lithodes_plugins.harvest_strategies.sliding import sliding_rate


class StMatthew(HarvestStrategy):
    """Up to 10% of mature male biomass, closed under half the mean number of mature males.

    It is for St Matthew Island blue king crab, under 5 AAC 34.917. Crab are counted as the year
    opens.
    """

    name = "st_matthew"
    known_as = ("matthew",)

    rate: Share = 0.1
    """The harvest rate on mature male biomass when mature males are at or above their mean number.
    Below it, the rate is this times their ratio to the mean."""
    reference_years: Years = (1978, 2012)
    """The years over which the number of mature males is averaged. The default is that of the
    Council's rebuilding notice; GMACS starts in 1982, which lowers the mean."""
    threshold: Share = 0.5
    """The fishery is closed when mature males are under this share of their mean number."""
    legal_cap: Share = 0.25
    """The most that may be taken, as a share of legal male biomass."""
    mature_size: Positive = 105.0
    """Males are mature in the classes whose midpoint reaches this size, in mm."""
    legal_size: Positive = 120.0
    """Males are legal in the classes whose midpoint reaches this size, in mm."""

    def tac(self, abundance: Abundance, sheet: Worksheet) -> Value:
        units, (first, last) = abundance.units, self.reference_years
        mature, mature_weight = abundance.males_from(self.mature_size)
        legal, legal_weight = abundance.males_from(self.legal_size)
        sheet.add("Mature males", mature, units.numbers, "as the year opens")
        past = abundance.mean(self.reference_years, "opening").numbers["male"]
        mean = sheet.add(
            "Mean mature males",
            past @ abundance.from_size(self.mature_size),
            units.numbers,
            f"{first} to {last}",
        )
        rate = sliding_rate(mature / mean, self.rate, self.threshold, sheet)
        biomass = sheet.add("Mature male biomass", mature * mature_weight, units.biomass)
        at_rate = sheet.add("Catch at that rate", rate * biomass, units.biomass)
        biomass = sheet.add("Legal male biomass", legal * legal_weight, units.biomass)
        cap = sheet.add(
            "Cap on legal males", self.legal_cap * biomass, units.biomass, f"{self.legal_cap} x"
        )
        sheet.unconfirmed(
            "the whole of 5 AAC 34.917, which was not read. The rule is as GMACS has it, which "
            f"counts crab where the Council says biomass. The mean is of {first} to {last}; the "
            "Council's rebuilding notice has 1978 to 2012"
        )
        return sheet.add_catch(np.minimum(at_rate, cap), units, "the smaller")
