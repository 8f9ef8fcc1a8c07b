"""The fitted stock under the average conditions that stand for its future."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import casadi as ca

from lithodes import maths
from lithodes.advice.two_seasons import (
    Pulses,
    Term,
    formula_terms,
    pulses,
    taking_the_formulas_catch,
)
from lithodes.engine.equilibrium import equilibrium
from lithodes.engine.history import History
from lithodes.engine.tape import distinct
from lithodes.engine.year import Conditions, Effort, Gear, Numbers, Season, Year, step_year
from lithodes.kinds.settings import each_year
from lithodes.maths import Value
from lithodes.stocks.length_based.advice import AdviceSettings
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.two_seasons import TwoSeasons
from lithodes.stocks.length_based.vocabulary import Sex

# Lets directed fleets that have all been idle divide F equally.
_LEAST_F = 1e-12


@dataclass(frozen=True)
class FleetCatch:
    """In biomass."""

    dead: Value
    retained: Value


def _mean(values: Iterable[Value]) -> Value:
    listed = list(values)
    return listed[0] if len(distinct(listed)) == 1 else maths.add(listed) / len(listed)


class StockOutlook:
    """What a control rule asks about, as functions of the parameters and of the directed F."""

    def __init__(self, history: History, settings: AdviceSettings, f_ofl: Value = 0.0) -> None:
        """`f_ofl` is for a B_MSY that counts the coming year's MMB."""
        self._f_ofl = f_ofl
        self._history, self._settings = history, settings
        self._calendar = history.settings.calendar
        self._last_year = history.settings.years[-1]
        self._growth_year = settings.growth_year or self._last_year
        self._mean_f = {fleet: self._average_f(fleet) for fleet in history.f}
        self._shares = self._directed_shares()
        self._gear = {
            fleet: {sex: self._average_gear(fleet, sex) for sex in history.settings.sexes}
            for fleet in history.f
        }
        if two := settings.two_seasons:
            self._gear |= dict.fromkeys(settings.directed_fleets, self._gear[two.gear_of])
        self._unfished = self._average_conditions()
        self._equilibrium_mmb: dict[int, tuple[Value, Value]] = {}

    def _years(self, years: tuple[int, int] | None) -> range:
        return each_year(years or (self._last_year, self._last_year))

    def _is_in_second_season(self, fleet: str) -> bool:
        two, (_, position) = self._settings.two_seasons, next(iter(self._history.f[fleet]))
        return two is not None and self._calendar.names[position] == two.second

    def _directed_shares(self) -> dict[str, Value]:
        """Of the directed F or, where two seasons divide it, of the fleet's own season's."""
        fleets = self._settings.directed_fleets
        weights = self._settings.f_shares or [self._mean_f[fleet] + _LEAST_F for fleet in fleets]
        seasons = [self._is_in_second_season(fleet) for fleet in fleets]
        totals = {
            season: maths.add(
                one for one, own in zip(weights, seasons, strict=True) if own == season
            )
            for season in seasons
        }
        return {
            fleet: weight / totals[season]
            for fleet, weight, season in zip(fleets, weights, seasons, strict=True)
        }

    def _pulses(self, f: Value, two: TwoSeasons) -> Pulses:
        by_size = {stage.sex: one for stage, one in self._unfished.natural_mortality.items()}
        own = by_size if two.natural_mortality == "by_size" else None
        return pulses(f, self.natural_mortality(), two, own)

    def _average_f(self, fleet: str) -> Value:
        """A year without fishing counts as zero."""
        years = self._years(self._settings.f_years)
        last_only = self._settings.yearly_f == "last_season"
        return _mean(
            _mean(self._history.f_in_year(fleet, year, last_only) or [0.0]) for year in years
        )

    def _average_gear(self, fleet: str, sex: Sex) -> Gear:
        years = self._years(self._settings.selectivity_years)
        gears = [self._history.rates.gear(fleet, sex, year) for year in years]
        lands_catch = self._history.settings.fleets[fleet].lands(sex)
        return Gear(
            selectivity=_mean(gear.selectivity for gear in gears),
            retention=_mean(gear.retention for gear in gears) if lands_catch else 0.0,
            killed=_mean(gear.killed for gear in gears),
        )

    def _average_conditions(self) -> Conditions:
        history, settings, rates = self._history, self._settings, self._history.rates
        years = each_year(settings.recruitment_years or history.settings.population.years)
        recruits = [history.recruits_by_sex(history.recruits[year], year) for year in years]
        shares = [rates.season_shares[year] for year in self._years(settings.season_years)]
        sexes = history.settings.sexes
        return Conditions(
            natural_mortality={
                stage: _mean(
                    rates.mortality.at(stage, year)
                    for year in self._years(settings.mortality_years)
                )
                for stage in rates.stages
            },
            season_shares=[_mean(by_year) for by_year in zip(*shares, strict=True)],
            fishing=[{} for _ in self._calendar.seasons],
            past_mating=_mean(map(self._calendar.past_mating, shares)),
            molts={sex: rates.molt(sex, self._growth_year) for sex in sexes},
            recruits={
                sex: _mean(one[sex] for one in recruits)
                * rates.recruit_sizes(sex, self._growth_year)
                for sex in sexes
            },
        )

    def f_by_fleet(self, f: Value) -> dict[str, Value]:
        first, second = f, f
        if two := self._settings.two_seasons:
            split = self._pulses(f, two)
            first, second = split.first_f, split.second_f
        return self._mean_f | {
            fleet: share * (second if self._is_in_second_season(fleet) else first)
            for fleet, share in self._shares.items()
        }

    def conditions(self, f: Value, as_in_year: int | None = None) -> Conditions:
        """Each fleet fishes in every season in which it ever has, or did in the given year."""
        fishing: list[dict[str, Effort]] = [{} for _ in self._calendar.seasons]
        for fleet, own_f in self.f_by_fleet(f).items():
            effort = Effort(
                self._history.f_by_sex(fleet, own_f, self._last_year), self._gear[fleet]
            )
            for year, position in self._history.f[fleet]:
                if as_in_year in (None, year):
                    fishing[position][fleet] = effort
        conditions = replace(self._unfished, fishing=fishing)
        if two := self._settings.two_seasons:
            return taking_the_formulas_catch(self._history, conditions, self._pulses(f, two), two)
        return conditions

    def formula_terms(self, year: Year, f: Value) -> list[Term]:
        """Of an OFL that is worked out by formula. Any other has none."""
        if (two := self._settings.two_seasons) is None:
            return []
        numbers, gear = year.seasons[two.first].numbers, self._gear[two.gear_of]
        split = self._pulses(f, two)
        return formula_terms(self._history, numbers, gear, self._growth_year, split, two)

    def natural_mortality(self) -> Value:
        return self._history.rates.mature_male_mortality()

    def mean_mmb(self, years: tuple[int, int]) -> Value:
        return _mean(
            self.mmb(self.coming_year(self._f_ofl))
            if year == self._last_year + 1
            else self._history.mmb(year)
            for year in each_year(years)
        )

    def unfished_mmb(self) -> Value:
        return self._steady_mmb(self._unfished)

    def equilibrium_mmb(self, f: Value) -> Value:
        # A rule asks twice about the same F. Keeping F beside its answer keeps its id from reuse.
        if id(f) not in self._equilibrium_mmb:
            conditions = self.conditions(f, self._settings.equilibrium_fleets_year)
            self._equilibrium_mmb[id(f)] = (f, self._steady_mmb(conditions))
        return self._equilibrium_mmb[id(f)][1]

    def _steady_mmb(self, conditions: Conditions) -> Value:
        rates = self._history.rates
        numbers: Numbers = equilibrium(rates.groups, len(rates.sizes), conditions, self._calendar)
        return self.mmb(step_year(numbers, conditions, self._calendar))

    def coming_year(self, f: Value) -> Year:
        return step_year(self._history.final_numbers, self.conditions(f), self._calendar)

    def mmb(self, year: Year) -> Value:
        return self._history.mature_male_biomass(year.mating, self._growth_year)

    def catches(self, year: Year) -> dict[str, FleetCatch]:
        dead: dict[str, Value] = dict.fromkeys(self._mean_f, 0.0)
        retained = dict(dead)
        for season in year.seasons.values():
            for group in season.numbers if season.fishing else ():
                biomass = self._exposed(season, group) * self._history.rates.weight(
                    group, self._growth_year
                )
                for fleet, effort in season.fishing.items():
                    f, gear = effort.f[group.sex], effort.gear[group.sex]
                    dead[fleet] += f * ca.dot(biomass, gear.killed)
                    if self._history.settings.fleets[fleet].lands(group.sex):
                        retained[fleet] += f * ca.dot(biomass, gear.takes("retained"))
        return {fleet: FleetCatch(dead[fleet], retained[fleet]) for fleet in dead}

    def _exposed(self, season: Season, group: Group) -> Value:
        if self._settings.catch_equation == "balanced":
            return season.exposed(group)
        # Continuous and instantaneous seasons differ only in which of these two depletes the stock.
        rates = season.mortality(group)
        swapped = replace(rates, captured=rates.killed, killed=rates.captured)
        return season.numbers[group] * season.removals.exposure(swapped)
