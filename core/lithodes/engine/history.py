"""A stock through its fitted years."""

import math
from collections.abc import Mapping, Sequence
from copy import copy

import casadi as ca

from lithodes import maths
from lithodes.engine.catch_rates import CatchRates
from lithodes.engine.equilibrium import equilibrium
from lithodes.engine.known_catch import known_catches
from lithodes.engine.rates import Rates
from lithodes.engine.tape import Tape, column
from lithodes.engine.year import Conditions, Effort, Numbers, Season, Year, step_year
from lithodes.kinds.parameters import Deviations
from lithodes.kinds.settings import each_year
from lithodes.maths import Value
from lithodes.stocks.length_based.fleets import AssumedF
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.lookups import fishing_seasons, shares_of_usual_catch
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.vocabulary import Sex

# Shares of a fleet's usual catch. Real test fisheries come down to 2e-5, and GMACS's objective for
# them is kept; anything smaller stands for no fishing.
_TINY, PLACEHOLDER = 1e-2, 1e-5
_ROOM_BELOW = 3.0


def moves_deviation(share: float, settings: Deviations) -> bool:
    """Whether this share of a fleet's usual catch offsets its F deviation, or lowers its bound."""
    return share < PLACEHOLDER or (
        share < _TINY and math.log(share) - _ROOM_BELOW < settings.bounds[0]
    )


class History:
    """Recruitment, fishing and numbers in every year, as functions of the parameters."""

    def __init__(self, stock: LengthBasedStock, tape: Tape) -> None:
        self.stock, self.tape = stock, tape
        self.settings = settings = stock.settings
        self.rates = Rates(stock, tape)
        self.f_deviations: dict[str, Value] = {}
        self.f: dict[str, dict[tuple[int, int], Value]] = {}
        """By fleet, the F on males in each year and season position in which it fished."""
        self.female_f_deviations: dict[str, dict[tuple[int, int], Value]] = {}
        self._female_f_offsets: dict[str, dict[tuple[int, int], float]] = {}
        self._record_fishing()
        self._known_catches = known_catches(stock, self.rates)
        self.recruit_deviations = self._recruit_deviations()
        self.sex_ratio_deviations = self._sex_ratio_deviations()
        self.recruits = {
            year: self.in_total(tape.value(settings.recruitment.log_mean, year) + deviation)
            for year, deviation in self.recruit_deviations.items()
        }
        if count := settings.recruitment.last_is_mean_of:
            recent = list(self.recruits.values())[-count:]
            self.recruits[settings.years[-1]] = maths.add(recent) / count
        years: dict[int, Year] = {}
        numbers = self._initial_numbers()
        for year in settings.years:
            years[year] = step_year(numbers, self.conditions(year), settings.calendar)
            numbers = years[year].survivors
        self._keep(years)
        self._record_known_f()

    def _keep(self, years: dict[int, Year]) -> None:
        """The years, with everything that is worked out from them and remembered."""
        self.years = years
        self.final_numbers = years[self.settings.years[-1]].survivors
        self._mmb: dict[int, Value] = {}
        self.catch_rates = CatchRates(self.rates, years)

    def with_last_year(self, year: Year) -> "History":
        """A copy in which the last year's rows of data predict this one."""
        other = copy(self)
        other._keep({self.settings.years[-1]: year})
        return other

    def _f_deviations(
        self, path: str, settings: Deviations, times: list[tuple[int, int]], shares: Sequence[float]
    ) -> tuple[list[Value], list[float]]:
        """Each deviation, and what is added to it before it acts.

        `shares` are of the fleet's usual catch. If a bound or a penalty kept F from falling as far
        as a tiny catch asks, the fit would meet that catch by emptying the stock.
        """
        logs = [math.log(share) for share in shares]
        offsets = [one if one < math.log(PLACEHOLDER) else 0.0 for one in logs]
        floors = [one - offset - _ROOM_BELOW for one, offset in zip(logs, offsets, strict=True)]
        floors = [
            one if share < _TINY else math.inf for one, share in zip(floors, shares, strict=True)
        ]
        names, years = self.settings.calendar.names, [year for year, _ in times]
        once_a_year = len(set(years)) == len(years)
        labels = [f"{path}[{year}{'' if once_a_year else ' ' + names[at]}]" for year, at in times]
        return self.tape.deviations(settings, years, labels, floors), offsets

    def _record_fishing(self) -> None:
        for_females = fishing_seasons(self.stock, "female")
        for fleet, times in fishing_seasons(self.stock).items():
            fishing, path = self.settings.fleets[fleet].fishing, f"fleets.{fleet}.fishing"
            if fishing is None:
                self.f[fleet] = {}
                continue
            years = [year for year, _ in times]
            shares = shares_of_usual_catch(self.stock, fleet, times)
            own, offsets = self._f_deviations(
                f"{path}.deviations", fishing.deviations, times, shares
            )
            deviations = column(maths.join(own))
            if fishing.female_deviations:
                when = for_females.get(fleet, [])
                of_males = dict(zip(times, shares, strict=True))
                of_females = shares_of_usual_catch(self.stock, fleet, when, "female")
                shares = [one / of_males[at] for at, one in zip(when, of_females, strict=True)]
                own, more = self._f_deviations(
                    f"{path}.female_deviations", fishing.female_deviations, when, shares
                )
                self.female_f_deviations[fleet] = dict(zip(when, own, strict=True))
                self._female_f_offsets[fleet] = dict(zip(when, more, strict=True))
            log_means = maths.join(self.tape.value(fishing.log_mean_f, year) for year in years)
            self.f_deviations[fleet] = deviations
            self.f[fleet] = dict(
                zip(
                    times,
                    ca.vertsplit(ca.exp(log_means + deviations + column(offsets))),
                    strict=True,
                )
            )
            if fishing.assumed:
                self._assume_f(fleet, fishing.assumed)

    def _record_known_f(self) -> None:
        names = self.settings.calendar.names
        for year, positions in sorted(self._known_catches.items()):
            for position in sorted(positions):
                for fleet, effort in self.season(year, names[position]).fishing.items():
                    self.f[fleet][year, position] = effort.f["male"]

    def _assume_f(self, fleet: str, assumed: AssumedF) -> None:
        f, observed = self.f[fleet], each_year(assumed.mean_of_years)
        for position in sorted({position for year, position in f if year in observed}):
            mean = maths.add(f.get((year, position), 0.0) for year in observed) / len(observed)
            for year in set(each_year(assumed.years)).intersection(self.settings.years):
                f.setdefault((year, position), mean)

    def _recruit_deviations(self) -> dict[int, Value]:
        years = self.settings.years
        if self.settings.recruitment.last_is_mean_of:
            years = years[:-1]
        labels = [f"recruitment.deviations[{year}]" for year in years]
        deviations = self.tape.deviations(self.settings.recruitment.deviations, years, labels)
        return dict(zip(years, deviations, strict=True))

    def _sex_ratio_deviations(self) -> dict[int, Value]:
        if (settings := self.settings.recruitment.sex_ratio) is None:
            return {}
        first, last = settings.years or self.settings.population.years
        years = [year for year in self.settings.years if first <= year <= last]
        labels = [f"recruitment.sex_ratio[{year}]" for year in years]
        return dict(zip(years, self.tape.deviations(settings, years, labels), strict=True))

    def in_total(self, log_recruits: Value) -> Value:
        """The recruits of both sexes, from a logarithm on the terms of `log_mean`."""
        per_sex = self.settings.recruitment.per_sex
        return maths.exp(log_recruits) * (len(self.settings.sexes) if per_sex else 1)

    def recruits_by_sex(self, recruits: Value, year: int) -> dict[Sex, Value]:
        if not self.settings.female:
            return {"male": recruits}
        share = self.tape.value(self.settings.recruitment.male_share, year)
        if year in self.sex_ratio_deviations:
            share = maths.logistic(maths.log(share / (1 - share)) + self.sex_ratio_deviations[year])
        return {"male": recruits * share, "female": recruits * (1 - share)}

    def f_in_year(self, fleet: str, year: int, last_only: bool) -> list[Value]:
        """The F on males in each season in which the fleet fished, or in the last of them."""
        each = [f for (when, _), f in self.f[fleet].items() if when == year]
        return each[-1:] if last_only else each

    def f_by_sex(
        self, fleet: str, f: Value, year: int, position: int | None = None
    ) -> dict[Sex, Value]:
        """Without a season's position, the females' F has no deviation of its own."""
        fishing = self.settings.fleets[fleet].fishing
        if not self.settings.female:
            return {"male": f}
        offset = self.tape.value(fishing.female_log_offset, year) if fishing else 0.0
        if position is not None:
            for by_fleet in (self.female_f_deviations, self._female_f_offsets):
                offset = offset + by_fleet.get(fleet, {}).get((year, position), 0.0)
        return {"male": f, "female": f * maths.exp(offset)}

    def _efforts(self, year: int, position: int) -> dict[str, Effort]:
        return {
            fleet: Effort(
                self.f_by_sex(fleet, f[year, position], year, position),
                {sex: self.rates.gear(fleet, sex, year) for sex in self.settings.sexes},
            )
            for fleet, f in self.f.items()
            if (year, position) in f
        }

    def conditions(self, year: int, unfished_recruits: Value | None = None) -> Conditions:
        rates = self.rates
        fished = unfished_recruits is None
        recruits = self.recruits_by_sex(self.recruits[year] if fished else unfished_recruits, year)
        positions = range(len(self.settings.calendar.seasons))
        return Conditions(
            natural_mortality={stage: rates.mortality.at(stage, year) for stage in rates.stages},
            season_shares=rates.season_shares[year],
            fishing=[self._efforts(year, position) if fished else {} for position in positions],
            molts={sex: rates.molt(sex, year) for sex in recruits},
            recruits={
                sex: count * rates.recruit_sizes(sex, year) for sex, count in recruits.items()
            },
            known_catches=self._known_catches.get(year, {}) if fished else {},
            past_mating=self.settings.calendar.past_mating(rates.season_shares[year]),
        )

    def _initial_numbers(self) -> Numbers:
        settings, groups, classes = self.settings, self.rates.groups, len(self.rates.sizes)
        first = settings.years[0]
        if settings.initial.type == "equilibrium":
            recruits = self.in_total(self.tape.value(settings.recruitment.log_mean, first))
            if settings.initial.log_recruits is not None:
                recruits = maths.exp(self.tape.value(settings.initial.log_recruits, first))
            if settings.initial.recruitment_years:
                years = each_year(settings.initial.recruitment_years)
                recruits = maths.add(self.recruits[year] for year in years) / len(years)
            return equilibrium(groups, classes, self.conditions(first, recruits), settings.calendar)
        given = {name: ca.exp(values) for name, values in self.initial_log_numbers().items()}
        numbers = {group: given.get(group.name, ca.SX.zeros(classes)) for group in groups}
        for group, count in numbers.items():
            count[len(settings.sizes_of(group.sex)) :] = 0.0
        if settings.initial.log_total is None:
            return numbers
        total = maths.exp(self.tape.value(settings.initial.log_total))
        scale = total / maths.total(maths.add(numbers.values()))
        return {group: scale * count for group, count in numbers.items()}

    def initial_log_numbers(self) -> dict[str, Value]:
        initial = self.tape.resolved(self.settings.initial)
        return {name: column(maths.join(values)) for name, values in initial.log_numbers.items()}

    def season(self, year: int, name: str) -> Season:
        return self.years[year].seasons[name]

    def numbers(self, year: int, season: str) -> Numbers:
        """As a season opens. The year after the last has only its first season."""
        return self.season(year, season).numbers if year in self.years else self.final_numbers

    def biomass(self, numbers: Numbers, shares: Mapping[Sex, Value], weights_year: int) -> Value:
        """Of some share of each sex's size classes."""
        return maths.add(
            ca.dot(crab * shares[group.sex], self.rates.weight(group, weights_year))
            for group, crab in numbers.items()
        )

    def mature_male_biomass(self, numbers: Mapping[Group, Value], weights_year: int) -> Value:
        shares = {group: self.rates.spawning_share(group) for group in numbers}
        return maths.add(
            maths.total(self.rates.weighed(numbers[group], group, weights_year, share))
            for group, share in shares.items()
            if group.sex == "male" or share.any()
        )

    def mmb(self, year: int) -> Value:
        if year not in self._mmb:
            self._mmb[year] = self.mature_male_biomass(self.years[year].mating, year)
        return self._mmb[year]
