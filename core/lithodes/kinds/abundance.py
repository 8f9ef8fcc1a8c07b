"""A fitted stock's numbers, as a harvest strategy asks about them.

Arrays may have a leading axis of projected paths, so that one formula serves for both.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NoReturn, TypeAlias

import numpy as np

from lithodes.kinds.sizes import SizeClasses
from lithodes.maths import Array, Value
from lithodes.results import Finding

When: TypeAlias = Literal["opening", "mating"]


@dataclass(frozen=True)
class Census:
    """The crab at one moment, by sex and size class."""

    numbers: Mapping[str, Array]
    mature: Mapping[str, Array]


@dataclass(frozen=True)
class Scales:
    """The stock's units. The conversions raise ValueError where a label cannot be trusted."""

    biomass: str
    numbers: str
    pounds: Callable[[], float]
    """In one unit of biomass."""
    crab: Callable[[], float]
    """In one unit of numbers."""
    findings: tuple[Finding, ...] = ()
    """Doubts about any figure in pounds."""


@dataclass(frozen=True)
class SurveyView:
    """What a survey makes of one sex. Each year has the index series that served for it."""

    series: tuple[str, ...]
    sees: Mapping[int, Array]
    """Catchability times selectivity, in each fitted year and the next."""
    mature_biomass: Mapping[int, float]
    """Its own estimates, in the years in which the stock has them."""


def _no_past(*_: object) -> NoReturn:
    raise ValueError("this model does not count its crab, or its surveys, year by year")


def _no_gear(series: str, sex: str) -> Array:
    raise ValueError(f"this model does not say which crab {series!r} sees")


@dataclass(frozen=True)
class Abundance:
    sizes: SizeClasses
    units: Scales
    weight: Mapping[str, Array]
    """By sex and size, in biomass per unit of numbers."""
    legal: Array
    """The share of males that are legal, by size."""
    opening: Census
    """As the coming year opens."""
    mating: Census
    """At mating in the year just ended."""
    mean: Callable[[tuple[int, int], When], Census]
    """Over fitted years."""
    seen_by: Callable[..., Array] = _no_gear
    """Given an index series and a sex, its catchability times its selectivity."""
    past_biomass: Callable[[], Mapping[int, Census]] = _no_past
    """In biomass, as each fitted year opened."""
    survey: Callable[[str, tuple[str, ...]], SurveyView] = _no_past
    """Given a sex, and the names of index series or their fleets. With none, the longest survey."""
    since: Sequence[Census] = ()
    """In a projection, the crab as each earlier year of it opened."""

    def from_size(self, size: float) -> Array:
        """One for each class whose midpoint reaches a size, and zero for the others."""
        if size > self.sizes.midpoints[-1]:
            raise ValueError(f"no size class has a midpoint of {size:g} mm or more")
        return (self.sizes.midpoints >= size).astype(float)

    def males_from(self, size: float, numbers: Array | None = None) -> tuple[Value, Value]:
        """How many males reach a size as the year opens, and their mean weight."""
        at_size = (self.opening.numbers["male"] if numbers is None else numbers) * self.from_size(
            size
        )
        count = at_size.sum(axis=-1)
        return count, at_size @ self.weight["male"] / np.maximum(count, np.finfo(float).tiny)
