"""Judges each value of a yearly series against its neighbours, by how much the series varies."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median
from typing import TypeVar

from lithodes.results import Finding, Severity, listed
from lithodes.results.tables import figure
from lithodes.units import KILOGRAMS_PER_POUND

RECENT_YEARS = 3
"""Slips are mostly in the newest rows, which also weigh most in the advice."""

ABSURD_TIMES = 8.0

NEIGHBOURS = 3
_SD_PER_MEDIAN_STEP = 1.48
# How many of the series' usual steps a value may lie beyond its neighbours, and the least and most
# that this may come to as a factor. The most is well under the tenfold of a lost decimal point.
_RECENT_LIMIT = (2.5, 1.35, 5.0)
_EARLIER_LIMIT = (4.0, 1.6, 6.0)
_MOST_OF_A_KIND = 3

Thing = TypeVar("Thing")


@dataclass(frozen=True)
class Outlier:
    year: int
    value: float
    low: float
    high: float
    """With `low`, the range of its neighbours."""
    is_recent: bool
    is_record: bool
    """No other year is as far out on this side."""

    @property
    def times(self) -> float:
        """How many times it is above or below the nearest of its neighbours."""
        return max(self.value / self.high, self.low / self.value)

    @property
    def is_above(self) -> bool:
        return self.value > self.high

    @property
    def looks_like_pounds(self) -> bool:
        """Read as pounds, the unit of fish tickets, it would not fall below its neighbours."""
        return self.is_above and self.value * KILOGRAMS_PER_POUND >= self.low

    def __str__(self) -> str:
        """It gives no amounts, since a catch may be confidential."""
        side, near = "above" if self.is_above else "below", "before" if self.is_recent else "around"
        return f"{figure(self.times, 2)} times {side} the years {near} it"


def neighbours(series: Sequence[Thing], at: int) -> list[Thing]:
    """Those that a value is set against, on each side. One just past the end has only earlier."""
    return [*series[max(at - NEIGHBOURS, 0) : at], *series[at + 1 : at + 1 + NEIGHBOURS]]


def outliers(by_year: Mapping[int, float], last_year: int, least: float = 1.0) -> Iterator[Outlier]:
    """A recent value is judged by earlier ones alone, since the next may share its slip.

    `least` is a factor that is never worth remarking on.
    """
    years = sorted(year for year, value in by_year.items() if value > 0)
    values = [by_year[year] for year in years]
    if len(values) <= NEIGHBOURS:
        return
    step = _SD_PER_MEDIAN_STEP * median(abs(math.log(b / a)) for a, b in pairwise(values))
    for at, (year, value) in enumerate(zip(years, values, strict=True)):
        is_recent = year > last_year - RECENT_YEARS and at >= NEIGHBOURS
        near = neighbours(values[:at] if is_recent else values, at)
        found = Outlier(
            year, value, min(near), max(near), is_recent, value in (min(values), max(values))
        )
        steps, floor, ceiling = _RECENT_LIMIT if is_recent else _EARLIER_LIMIT
        # A trend takes the first or last value outside its neighbours, which are all on one side.
        is_end = not is_recent and at in (0, len(values) - 1)
        limit = min(max(steps * step, math.log(floor)), math.log(ceiling)) * (1.25 if is_end else 1)
        # That slip is common in a new year's row, and small enough for a rough series to hide.
        if is_recent and year >= last_year and found.looks_like_pounds:
            limit = math.log(floor)
        if math.log(found.times) > max(limit, math.log(least)):
            yield found


def severity_if(is_serious: object) -> Severity:
    return "serious" if is_serious else "doubt"


def weightiest(findings: Iterable[Finding]) -> list[Finding]:
    """Of each code, the serious ones first and then the newest. The last names any others."""
    by_code: dict[str, list[Finding]] = {}
    for one in sorted(
        dict.fromkeys(findings), key=lambda one: (not one.is_serious, -(one.year or 0))
    ):
        by_code.setdefault(one.code, []).append(one)
    kept = []
    for each in by_code.values():
        kept += each[:_MOST_OF_A_KIND]
        if rest := each[_MOST_OF_A_KIND:]:
            places = [" in ".join(str(at) for at in (o.series, o.year) if at) for o in each]
            others = (one for one in places if one and one not in places[:_MOST_OF_A_KIND])
            more = listed(dict.fromkeys(others)) or f"{len(rest)} more"
            message = f"The same holds for {more}."
            kept[-1] = replace(kept[-1], message=f"{kept[-1].message} {message}")
    return kept
