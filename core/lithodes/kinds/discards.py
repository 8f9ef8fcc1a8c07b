"""How observers' records become a fleet's discards.

The symbols are those of the Norton Sound red king crab assessment's Appendix C, "Summer Commercial
Fishery Discard Estimation". A quantity that cannot be formed is NaN.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from lithodes.kinds.settings import Method
from lithodes.maths import Array
from lithodes.results import Finding

Basis: TypeAlias = Literal["numbers", "lb"]
Amount: TypeAlias = float | Array
"""One value, or one for each bootstrap replicate."""


def ratio(top: Amount, bottom: Amount) -> Amount:
    """NaN unless the divisor is above zero."""
    return top / np.where(np.greater(bottom, 0), bottom, np.nan)


@dataclass(frozen=True)
class Landings:
    """A year's fish tickets, in crab or in pounds. The sampled fishermen carried observers."""

    pot_lifts: float
    retained: float
    sampled_pot_lifts: float
    sampled_retained: float

    @property
    def cpue_r(self) -> float:
        return float(ratio(self.retained, self.pot_lifts))

    @property
    def cpue_rs(self) -> float:
        return float(ratio(self.sampled_retained, self.sampled_pot_lifts))


@dataclass(frozen=True)
class Rates:
    """What observers saw, in crab or in pounds."""

    cpue_d: Amount
    """Discards per pot."""
    cpue_t: Amount
    """Discards and retained catch per pot."""
    r_lnr2: Amount
    r_sub2: Amount
    r_d: Amount
    """Discards over retained catch."""

    @classmethod
    def of(cls, cpue_d: Amount, cpue_t: Amount, cpue_rs: Amount, r_d: Amount) -> "Rates":
        return cls(cpue_d, cpue_t, ratio(cpue_d, cpue_rs), ratio(cpue_t, cpue_rs) - 1, r_d)


class DiscardEstimator(Method):
    """A fleet's discards in a year with observers.

    Example: raw.discards.method = ...
    """

    kind: ClassVar[str] = "discard_estimator"
    basis: ClassVar[Basis] = "numbers"
    uses_sampled_tickets: ClassVar[bool] = False

    def discards(self, rates: Rates, landings: Landings) -> Amount:
        """In the unit of `basis`, before handling mortality. It may be negative."""
        raise NotImplementedError


@dataclass(frozen=True)
class SizeClass:
    mean_weight_lb: float
    selectivity: float
    retention: float


@dataclass(frozen=True)
class DiscardHistory:
    """All that is known when a year has no observers."""

    rates: Mapping[int, Mapping[Basis, Rates]]
    """For the years with observers."""
    landings: Mapping[int, Mapping[Basis, Landings]]
    """For every year with fishing."""
    size_classes: Mapping[float, SizeClass]
    trawl_sizes: Mapping[int, Mapping[float, float]]
    """By year, the survey's proportion in each size class."""

    @property
    def unobserved(self) -> list[int]:
        return [year for year in self.landings if year not in self.rates]


@dataclass(frozen=True)
class Prediction:
    year: int
    method: str
    discards_lb: float
    discards_number: float | None = None


@dataclass(frozen=True)
class Working:
    """A quantity on the way to a prediction, kept so that a reviewer can follow it."""

    name: str
    value: float
    year: int | None = None


class DiscardPredictor(Method):
    """A fleet's discards in years without observers.

    Example: raw.discards.approach = ...
    """

    kind: ClassVar[str] = "discard_predictor"
    uses_trawl_survey: ClassVar[bool] = False

    def predict(
        self, history: DiscardHistory, estimators: Sequence[DiscardEstimator]
    ) -> Iterator[Prediction | Working | Finding | str]:
        """Predictions, their workings, and findings. A bare sentence is taken as a doubt."""
        raise NotImplementedError
