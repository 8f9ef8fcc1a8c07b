"""Catch at size. Field names are those of the JSON."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from lithodes.results import Result


@dataclass(frozen=True)
class YearAtSize:
    year: int
    sample_size: float
    vessels_sampled: int
    crab_measured: float
    share_below: float
    share_above: float
    """The shares of the catch outside the size classes, whether pooled or left out."""
    proportions: tuple[float, ...]
    total: float | None
    """Crab of every size. None if no table gives it."""
    numbers: tuple[float, ...] | None
    """Crab in each class. They add up to `total`, less any tail that was left out."""


@dataclass(frozen=True)
class CatchAtSize(Result):
    size_breaks: tuple[float, ...]
    years: tuple[YearAtSize, ...]
    warnings: tuple[str, ...] = ()

    def composition_rows(self, series: str) -> list[dict[str, Any]]:
        """As a stock's compositions table has them, with each class under its midpoint."""
        sizes = [f"{(lower + upper) / 2:.10g}" for lower, upper in pairwise(self.size_breaks)]
        return [
            {"series": series, "year": one.year, "sample_size": one.sample_size}
            | dict(zip(sizes, one.proportions, strict=True))
            for one in self.years
        ]
