"""One year in the life of a stock. The fit, the equilibrium and the OFL all take this step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import casadi as ca

from lithodes.kinds import Mortality, Removals
from lithodes.maths import Value, add, exp
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.population import Calendar
from lithodes.stocks.length_based.vocabulary import Component, Sex

Numbers: TypeAlias = Mapping[Group, Value]
"""For each group, a column by size class."""


@dataclass(frozen=True)
class Gear:
    """What a fleet does to one sex, by size class."""

    selectivity: Value
    retention: Value
    killed: Value
    """Selectivity times the chance of being kept or of dying after discard."""

    @cached_property
    def _retained(self) -> Value:
        return self.selectivity * self.retention

    @cached_property
    def _discarded(self) -> Value:
        return self.selectivity * (1 - self.retention)

    def takes(self, component: Component) -> Value:
        if component == "total":
            return self.selectivity
        return self._retained if component == "retained" else self._discarded


@dataclass(frozen=True)
class Effort:
    """One fleet's fishing in one season."""

    f: Mapping[Sex, Value]
    gear: Mapping[Sex, Gear]


@dataclass(frozen=True)
class Molt:
    """How one sex molts."""

    probability: Value
    growth: Value
    """Rows are the classes after the molt, so that it multiplies a column of numbers."""
    maturing: Value | None = None
    terminal: bool = False


@dataclass(frozen=True)
class Conditions:
    """Everything that a year does to the crab."""

    natural_mortality: Mapping[Group, Value]
    """By stage, per year: one number, or a column if it differs by size."""
    season_shares: Sequence[float]
    fishing: Sequence[Mapping[str, Effort]]
    """For each season, by fleet."""
    molts: Mapping[Sex, Molt]
    recruits: Mapping[Sex, Value]
    known_catches: Mapping[int, Callable[[Numbers], Mapping[str, Effort]]] = field(
        default_factory=dict
    )
    """By season position, the fishing that takes a known catch from the starting numbers."""
    past_mating: float = 0.0
    """The share of the year's natural mortality that acts between mating and `mmb_before`."""


class Season:
    """One season's starting numbers and mortality."""

    def __init__(
        self, numbers: Numbers, conditions: Conditions, position: int, removals: Removals
    ) -> None:
        self.numbers = numbers
        known = conditions.known_catches.get(position)
        self.fishing = known(numbers) if known else conditions.fishing[position]
        self.removals = removals
        self._share = conditions.season_shares[position]
        self._natural_mortality = conditions.natural_mortality
        self._mortality: dict[Group, Mortality] = {}
        self._exposure: dict[Group, Value] = {}
        self._exposed: dict[Group, Value] = {}

    def mortality(self, group: Group) -> Mortality:
        stage = group.stage
        if stage not in self._mortality:
            natural = self._share * self._natural_mortality[stage]
            # Fishing is the same for every stage of a sex.
            other = next(
                (one for own, one in self._mortality.items() if own.sex == stage.sex), None
            )
            self._mortality[stage] = replace(other or self._by_fishing(stage.sex), natural=natural)
        return self._mortality[stage]

    def _by_fishing(self, sex: Sex) -> Mortality:
        efforts = self.fishing.values()
        mortality = Mortality(
            natural=0.0,
            captured=add(one.f[sex] * one.gear[sex].selectivity for one in efforts),
            killed=add(one.f[sex] * one.gear[sex].killed for one in efforts),
        )
        if not self.removals.catch_is_known:
            return mortality
        return replace(
            mortality,
            retained=add(one.f[sex] * one.gear[sex].takes("retained") for one in efforts),
            fully_selected=add(one.f[sex] for one in efforts),
        )

    def exposed_share(self, group: Group) -> Value:
        if group.stage not in self._exposure:
            self._exposure[group.stage] = self.removals.exposure(self.mortality(group))
        return self._exposure[group.stage]

    def exposed(self, group: Group) -> Value:
        """The numbers that F acts on: a fleet's catch is these times its F and selectivity.

        A stage stands for both its shell conditions.
        """
        if group not in self._exposed:
            crab = add(count for own, count in self.numbers.items() if group in (own, own.stage))
            self._exposed[group] = crab * self.exposed_share(group)
        return self._exposed[group]

    def caught(self, fleet: str, group: Group, component: Component) -> Value:
        """Numbers by size. Discards are counted whether or not they die."""
        effort = self.fishing[fleet]
        return self.exposed(group) * effort.gear[group.sex].takes(component) * effort.f[group.sex]

    def survivors(self) -> Numbers:
        if not self.fishing and not self._share:
            return self.numbers
        survival = {}
        for stage in dict.fromkeys(group.stage for group in self.numbers):
            if self.fishing:
                survival[stage] = self.removals.survival(
                    self.mortality(stage), self.exposed_share(stage)
                )
            else:
                survival[stage] = exp(-self._share * self._natural_mortality[stage])
        return {group: numbers * survival[group.stage] for group, numbers in self.numbers.items()}


@dataclass(frozen=True)
class Year:
    seasons: Mapping[str, Season]
    survivors: Numbers
    """The numbers that start the next year, recruits included."""
    mating: Numbers
    """A fishery that is centred after mating is still taken off, as in the Aleutian A.27."""


def step_year(numbers: Numbers, conditions: Conditions, calendar: Calendar) -> Year:
    seasons = {}
    for position, season in enumerate(calendar.seasons):
        seasons[season.name] = Season(numbers, conditions, position, season.removals)
        numbers = seasons[season.name].survivors()
        if season.name == calendar.molt_after:
            numbers = _molt(numbers, conditions.molts)
        if season.name == calendar.recruit_after:
            numbers = _recruit(numbers, conditions.recruits)
    mating = seasons[calendar.mmb_before].numbers
    if late := conditions.past_mating:
        rates = conditions.natural_mortality
        mating = {group: crab * exp(late * rates[group.stage]) for group, crab in mating.items()}
    return Year(seasons, numbers, mating)


def _molt(numbers: Numbers, molts: Mapping[Sex, Molt]) -> Numbers:
    """Crab that molt grow and have new shells. The rest keep their size and have old shells."""
    has_shells = any(group.shell != "all" for group in numbers)
    arrivals: dict[Group, list[Value]] = {group: [] for group in numbers}
    for stage in dict.fromkeys(group.stage for group in numbers):
        molt = molts[stage.sex]
        new = stage._replace(shell="new") if has_shells else stage
        old = stage._replace(shell="old") if has_shells else stage
        crab = add(count for group, count in numbers.items() if group.stage == stage)
        if molt.terminal and stage.maturity == "mature":
            arrivals[old].append(crab)
            continue
        molting = crab * molt.probability
        arrivals[old].append(crab - molting)
        grown = ca.mtimes(molt.growth, molting)
        if stage.maturity == "immature":
            matured = grown * molt.maturing
            arrivals[new._replace(maturity="mature")].append(matured)
            grown = grown - matured
        arrivals[new].append(grown)
    return {group: add(parts) for group, parts in arrivals.items()}


def _recruit(numbers: Numbers, recruits: Mapping[Sex, Value]) -> Numbers:
    """Recruits are immature and have new shells."""
    return {
        group: count + recruits[group.sex] if group.is_among("all", "immature", "new") else count
        for group, count in numbers.items()
    }
