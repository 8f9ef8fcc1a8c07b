"""Aleutian Islands golden king crab, 5 AAC 34.612, as the assessments quote it."""

from collections.abc import Mapping

import numpy as np

from lithodes.kinds import (
    Abundance,
    Census,
    HarvestStrategy,
    Positive,
    Share,
    When,
    Worksheet,
    Years,
)
from lithodes.maths import Value
from lithodes_plugins.harvest_strategies.sliding import sliding_rate


class Aleutian(HarvestStrategy):
    rate: Share
    """The harvest rate on mature males when they are at or above their mean. Below it, the rate is
    this times their ratio to the mean."""
    reference_years: Years = (1985, 2017)
    """The years over which the number of mature males is averaged."""
    threshold: Share = 0.25
    """The fishery is closed when mature males are under this share of their mean."""
    legal_cap: Share = 0.25
    """The most that may be taken, as a share of the legal males at the year's opening."""
    legal_size: Positive = 136.0
    """Males are legal in the classes whose midpoint reaches this size, in mm."""
    mature_size: Positive | None = None
    """Males are mature in the classes whose midpoint reaches this size, in mm. The default is the
    model's own maturity."""
    mature_at: When = "mating"
    """When mature males are counted: at the last `mating`, or at the coming year's `opening`."""
    mean_weight_lb: Positive | None = None
    """The weight of one crab, in pounds, that turns the harvest into a TAC. The default is the
    model's mean weight of legal males."""

    def _mature(self, abundance: Abundance, census: Census) -> Value:
        if self.mature_size is None:
            return census.mature["male"].sum(axis=-1)
        return census.numbers["male"] @ abundance.from_size(self.mature_size)

    def tac(self, abundance: Abundance, sheet: Worksheet) -> Value:
        crab, (first, last) = abundance.units.numbers, self.reference_years
        at_mating = self.mature_at == "mating"
        when = "at the last mating" if at_mating else "as the year opens"
        mature = sheet.add(
            "Mature males",
            self._mature(abundance, abundance.mating if at_mating else abundance.opening),
            crab,
            when,
        )
        mean = sheet.add(
            "Mean mature males",
            self._mature(abundance, abundance.mean(self.reference_years, self.mature_at)),
            crab,
            f"{first} to {last}",
        )
        rate = sliding_rate(mature / mean, self.rate, self.threshold, sheet)
        at_rate = sheet.add("Crab at that rate", rate * mature, crab)
        legal, weight = abundance.males_from(self.legal_size)
        sheet.add("Legal males", legal, crab, f"from {self.legal_size:g} mm, as the year opens")
        cap = sheet.add("Cap on legal males", self.legal_cap * legal, crab, f"{self.legal_cap} x")
        harvest = sheet.add("Crab to harvest", np.minimum(at_rate, cap), crab, "the smaller")
        if self.mean_weight_lb:
            weight = self.mean_weight_lb * abundance.units.crab() / abundance.units.pounds()
        sheet.add_weight("Mean legal weight", weight, abundance.units)
        size = f"from {self.mature_size:g} mm" if self.mature_size else "as the model has them"
        sheet.notes.append(f"Mature males are {size} (mature_size), counted {when} (mature_at).")
        sheet.unconfirmed(
            "the size and date at which males count as mature. 5 AAC 34.612 was read only as the "
            "assessments quote it: with both 111 and 116 mm, and before the fishery, where "
            "practice is at mating"
        )
        return sheet.add_catch(harvest * weight, abundance.units, "crab x weight")


class AleutianEast(Aleutian):
    """Up to 15% of mature males, and no more than 25% of legal males.

    It is for golden king crab in the eastern Aleutians, under 5 AAC 34.612. The TAC is 90% IFQ and
    10% CDQ.
    """

    name = "aleutian_east"
    known_as = ("aleutian eag", "eastern aleutian")

    rate: Share = 0.15


class AleutianWest(Aleutian):
    """Up to 20% of mature males, and no more than 25% of legal males.

    It is for golden king crab in the western Aleutians, under 5 AAC 34.612. The TAC is 90% IFQ and
    10% ACA.
    """

    name = "aleutian_west"
    known_as = ("aleutian wag", "western aleutian")

    rate: Share = 0.20

    def allocation(self, tac: float) -> Mapping[str, float]:
        return {"IFQ": 0.9 * tac, "ACA": 0.1 * tac}
