"""Bristol Bay red king crab, as its assessment states the State's strategy."""

import numpy as np

from lithodes.kinds import Abundance, HarvestStrategy, NotNegative, Positive, Share, Worksheet
from lithodes.maths import Array, Value

# How many females one male can mate with, in classes of 5 mm from 120 mm.
_MATES_FROM = np.arange(120.0, 165.0, 5.0)
_MATES = np.array([0.0, 1.0, 1.2, 1.4, 1.6, 1.8, 2.1, 2.4, 2.7, 3.0])


class BristolBay(HarvestStrategy):
    """10, 12.5 or 15% of mature males, by effective spawning biomass (ESB).

    It is for Bristol Bay red king crab, and needs a model of both sexes. ESB is the biomass of the
    mature females that the males can mate. The TAC is the crab to harvest times the mean weight of
    legal males, all as the year opens.
    """

    name = "bristol_bay"
    known_as = ("bristol",)

    rates: tuple[tuple[NotNegative, Share], ...] = ((14.5, 0.1), (34.75, 0.125), (55.0, 0.15))
    """Pairs of an ESB, in million lb, and the harvest rate on mature males from there up. Below the
    first, the fishery is closed."""
    least_females: NotNegative = 8.4
    """The fishery is closed with fewer mature females than this, in millions."""
    legal_cap: Share = 0.5
    """The most that may be taken, as a share of the legal males."""
    female_size: Positive = 90.0
    """Females are mature in the classes whose midpoint reaches this size, in mm."""
    mature_size: Positive = 120.0
    """Males are mature in the classes whose midpoint reaches this size, in mm."""
    legal_size: Positive = 135.0
    """Males are legal in the classes whose midpoint reaches this size, in mm."""
    survey: str | None = None
    """An index series through whose catchability and selectivity the crab are counted. The default
    is the model's own numbers."""

    def _numbers(self, abundance: Abundance, sex: str) -> Array:
        if sex not in abundance.opening.numbers:
            raise ValueError("it needs a model of both sexes")
        numbers = abundance.opening.numbers[sex]
        return numbers * abundance.seen_by(self.survey, sex) if self.survey else numbers

    def _spawning_biomass(self, abundance: Abundance, sheet: Worksheet) -> tuple[Value, Value]:
        """Mature females in millions, and ESB in million lb."""
        units = abundance.units
        at_size = self._numbers(abundance, "female") * abundance.from_size(self.female_size)
        females = sheet.add(
            "Mature females",
            at_size.sum(axis=-1) * units.crab() / 1e6,
            "millions",
            f"closed under {self.least_females}",
        )
        biomass = sheet.add(
            "Mature female biomass",
            at_size @ abundance.weight["female"] * units.pounds() / 1e6,
            "million lb",
        )
        mates = _MATES[np.searchsorted(_MATES_FROM, abundance.sizes.midpoints, side="right")]
        mated = sheet.add(
            "Females that males can mate",
            self._numbers(abundance, "male") @ mates * units.crab() / 1e6,
            "millions",
        )
        share = np.minimum(mated, females) / np.maximum(females, np.finfo(float).tiny)
        return females, sheet.add("Effective spawning biomass", biomass * share, "million lb")

    def tac(self, abundance: Abundance, sheet: Worksheet) -> Value:
        crab = abundance.units.numbers
        females, spawning = self._spawning_biomass(abundance, sheet)
        rate: Value = np.zeros_like(spawning)
        for start, own in sorted(self.rates):
            rate = np.where((spawning >= start) & (females >= self.least_females), own, rate)
        sheet.add("Harvest rate", rate)
        males = self._numbers(abundance, "male")
        mature, _ = abundance.males_from(self.mature_size, males)
        legal, weight = abundance.males_from(self.legal_size, males)
        sheet.add("Mature males", mature, crab, f"from {self.mature_size:g} mm")
        at_rate = sheet.add("Crab at that rate", rate * mature, crab)
        sheet.add("Legal males", legal, crab, f"from {self.legal_size:g} mm")
        cap = sheet.add("Cap on legal males", self.legal_cap * legal, crab, f"{self.legal_cap} x")
        harvest = sheet.add("Crab to harvest", np.minimum(at_rate, cap), crab, "the smaller")
        sheet.add_weight("Mean legal weight", weight, abundance.units)
        sheet.notes.append(
            f"Crab are counted as {self.survey} sees them."
            if self.survey
            else "Crab are the model's own numbers. The department's scripts count them as the "
            "survey sees them; name its index series with survey to do so."
        )
        sheet.unconfirmed(
            "the thresholds, rates and cap, which are as the assessment and the department's "
            "scripts have them. The regulation was not read, and the State takes its numbers of "
            "crab from a model of its own"
        )
        return sheet.add_catch(harvest * weight, abundance.units, "crab x weight")
