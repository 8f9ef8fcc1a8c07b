"""Mature males in two stages. Prerecruits are legal a year later, and only legal crab are caught.

The survey and the fishery come as the year opens. Arrays end in an axis of the two stages.
"""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from lithodes.kinds import Outcome, Positive, Settings, Share
from lithodes.maths import Array, Value


class Biology(Settings):
    size_breaks: tuple[Positive, Positive, Positive]
    """The edges of the two stages, in mm: the smallest prerecruit, which is mature, the smallest
    legal male, and the largest."""
    weights: tuple[Positive, Positive]
    """The weight of one prerecruit and of one legal male, in the stock's unit of weight."""
    natural_mortality: Annotated[float, Field(gt=0, le=5)]
    """M per year, of both stages."""
    years_to_mating: Share = 0.625
    """The time from the survey and the fishery to mating, in years."""


@dataclass(frozen=True)
class Dynamics:
    m: float
    years_to_mating: float
    weights: Array
    """In biomass per unit of numbers."""

    def escaped(self, numbers: Array, catch: Value) -> Array:
        return np.stack([numbers[..., 0], numbers[..., 1] - catch], axis=-1)

    def at_mating(self, escaped: Array) -> Array:
        survivors: Array = escaped * np.exp(-self.m * self.years_to_mating)
        return survivors

    def next_year(self, escaped: Array, prerecruits: Value) -> Array:
        return np.stack([prerecruits, escaped.sum(axis=-1) * np.exp(-self.m)], axis=-1)

    def fished(self, numbers: Array, f: Value) -> tuple[Outcome, Array]:
        """The year under an F, and the crab that escape the fishery."""
        catch = -np.expm1(-f) * numbers[..., 1]
        escaped, landed = self.escaped(numbers, catch), catch * self.weights[1]
        return Outcome(self.at_mating(escaped) @ self.weights, landed, landed, 0 * landed), escaped


class History:
    """The fitted years. It is also the `Outlook` that a control rule questions."""

    def __init__(self, dynamics: Dynamics, years: range, catch: Array, parameters: Array) -> None:
        """`parameters` are the first year's legal crab, then each year's prerecruits."""
        self.dynamics, self.years, self.prerecruits = dynamics, years, parameters[1:]
        numbers, escaped = [parameters[[1, 0]]], []
        # Nobody has seen the coming year's prerecruits, so they are taken as average.
        arrivals = [*self.prerecruits[1:], self.prerecruits.mean()]
        for caught, arriving in zip(catch, arrivals, strict=True):
            escaped.append(dynamics.escaped(numbers[-1], caught))
            numbers.append(dynamics.next_year(escaped[-1], arriving))
        self.opening, self.coming = np.array(numbers[:-1]), numbers[-1]
        self.mating = dynamics.at_mating(np.array(escaped))
        self.mmb = self.mating @ dynamics.weights

    def mean(self, by_year: Array, years: tuple[int, int]) -> Value:
        if years[0] not in self.years or years[1] not in self.years:
            raise ValueError(f"the years must lie within {self.years[0]} to {self.years[-1]}")
        return by_year[self.years.index(years[0]) : self.years.index(years[1]) + 1].mean(axis=0)

    def natural_mortality(self) -> float:
        return self.dynamics.m

    def mean_mmb(self, years: tuple[int, int]) -> Value:
        return self.mean(self.mmb, years)

    def equilibrium_mmb(self, f: Value) -> Value:
        survival, prerecruits = np.exp(-self.dynamics.m), self.prerecruits.mean()
        legal = prerecruits * survival / (1 - survival * np.exp(-f))
        return self.dynamics.fished(np.array([prerecruits, legal]), f)[0].mmb

    def unfished_mmb(self) -> Value:
        return self.equilibrium_mmb(0.0)
