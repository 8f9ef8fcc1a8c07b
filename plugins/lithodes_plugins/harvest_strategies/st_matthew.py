"""St Matthew Island blue king crab, 5 AAC 34.917, as GMACS has it."""

import numpy as np

from lithodes.kinds import Abundance, HarvestStrategy, Positive, Share, Worksheet, Years
from lithodes.maths import Value
from lithodes_plugins.harvest_strategies.sliding import sliding_rate


class StMatthew(HarvestStrategy):
    """Up to 10% of mature male biomass, closed under half the mean number of mature males."""

    name = "st_matthew"
    known_as = ("matthew",)

    rate: Share = 0.1
    reference_years: Years = (1982, 2012)
    threshold: Share = 0.5
    legal_cap: Share = 0.25
    mature_size: Positive = 105.0
    legal_size: Positive = 120.0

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
        sheet.notes.append(
            f"The regulation's wording and its reference_years, {first} to {last}, are "
            "unconfirmed. This is the rule as GMACS has it."
        )
        return sheet.add_catch(np.minimum(at_rate, cap), units, "the smaller")
