"""Catch at size. Field names are those of the JSON."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import Any

from lithodes.results import YEAR, Column, Result, Table


@dataclass(frozen=True)
class YearAtSize:
    year: int
    sample_size: float
    vessels_sampled: int
    """Zero if the samples name no vessels."""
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
    notes: tuple[str, ...] = ()

    def tidy(self) -> Iterator[Table]:
        classes = list(pairwise(self.size_breaks))
        yield Table.of(
            "catch_at_size",
            "Each year's catch in each size class.",
            (
                {
                    "year": one.year,
                    "size_from": lower,
                    "size_to": upper,
                    "proportion": share,
                    "crab": crab,
                }
                for one in self.years
                for (lower, upper), share, crab in zip_longest(
                    classes, one.proportions, one.numbers or ()
                )
            ),
            year=YEAR,
            size_from=Column("From", "mm", "g"),
            size_to=Column("To under", "mm", "g"),
            proportion=Column(
                "Proportion", form=".4f", about="The class's share of the year's catch, by number."
            ),
            number=Column(
                "Catch",
                "crab",
                ",.0f",
                "crab",
                about="The class's catch, if a table gives the total.",
            ),
        )
        yield Table.of(
            "samples",
            "Each year's sample, and the catch of every size that it stands for.",
            self.years,
            year=YEAR,
            crab_measured=Column("Measured", "crab", ",.0f", about="How many crab were measured."),
            vessels_sampled=Column(
                "Vessels", type="integer", about="How many vessels were sampled."
            ),
            sample_size=Column(
                "Sample size", form=",.1f", about="The input sample size for a model."
            ),
            total=Column(
                "Catch", "crab", ",.0f", about="The catch of every size, if a table gives it."
            ),
            share_below=Column(
                "Below the classes",
                form=".1%",
                about="The share of the catch that is below the size classes.",
            ),
            share_above=Column("Above", form=".1%", about="The share that is above them."),
        )

    def composition_rows(self, series: str) -> list[dict[str, Any]]:
        """As a stock's compositions table has them, with each class under its midpoint."""
        sizes = [f"{(lower + upper) / 2:.10g}" for lower, upper in pairwise(self.size_breaks)]
        return [
            {"series": series, "year": one.year, "sample_size": one.sample_size}
            | dict(zip(sizes, one.proportions, strict=True))
            for one in self.years
        ]
