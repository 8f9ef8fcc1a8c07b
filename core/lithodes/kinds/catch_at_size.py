"""The steps from measured crab to a year's catch at size."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from lithodes.kinds.settings import Method, Positive
from lithodes.maths import Array


@dataclass(frozen=True)
class SampledYear:
    """A year's records. Each function reads its table when called, and names what is missing."""

    crab_measured: Array
    """For each sampled vessel."""
    vessel_catches: Callable[[], Array]
    """The crab caught by each sampled vessel, in the same order."""
    fleet_catch: Callable[[], float]
    """The crab caught by every vessel, sampled or not."""
    observer_cpue: Callable[[], float]
    """Crab per pot, over all the observers' pots."""
    pot_lifts: Callable[[], float]
    """The whole fleet's."""
    distinct: Callable[[str], Sequence[Hashable]]
    """The different pairs of a vessel and a value of this column, among the samples."""
    resampled: Callable[[str, int, int], tuple[Array, Array]] | None = None
    """Given "trip" or "pot", a number of replicates and a seed: the year's proportions at size,
    and a row of them for each replicate."""


class SampleWeighting(Method):
    """How much each vessel's sample counts in the fleet's size composition.

    Example: raw.sizes.options.weighting = ...
    """

    kind: ClassVar[str] = "sample_weighting"

    def weights(self, year: SampledYear) -> Array:
        """A weight for each sampled vessel's proportions at size."""
        raise NotImplementedError


class CatchTotal(Method):
    """The number of crab that a size composition divides.

    Example: raw.sizes.options.total = ...
    """

    kind: ClassVar[str] = "catch_total"

    def crab(self, year: SampledYear) -> float:
        raise NotImplementedError


class InputSampleSize(Method):
    """The sample size that a size composition takes into a model, before any reweighting.

    Example: raw.sizes.options.sample_size = ...
    """

    kind: ClassVar[str] = "input_sample_size"

    factor: Positive = 1.0
    """Multiplies the count."""
    at_most: Positive | None = None
    """The largest sample size, after `factor`."""

    def count(self, year: SampledYear) -> float:
        raise NotImplementedError

    def sample_size(self, year: SampledYear) -> float:
        scaled = self.factor * self.count(year)
        return min(scaled, self.at_most or scaled)
