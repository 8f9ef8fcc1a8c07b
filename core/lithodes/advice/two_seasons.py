"""An OFL taken in two pulses (Description of the Norton Sound Red King Crab Model, section f)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import casadi as ca

from lithodes import maths
from lithodes.engine.history import History
from lithodes.engine.year import Conditions, Gear, Numbers, step_year
from lithodes.maths import Value
from lithodes.stocks.length_based.two_seasons import TwoSeasons
from lithodes.stocks.length_based.vocabulary import Sex


@dataclass(frozen=True)
class Pulses:
    """How a year's F falls into two seasons. Rates are shares of the biomass before the first."""

    first_rate: Value
    second_rate: Value
    first_f: Value
    second_f: Value
    left_for_second: Value
    """The share of fully selected crab that the formula expects to see the second season."""


def pulses(f: Value, natural_mortality: Value, settings: TwoSeasons) -> Pulses:
    share, survival = settings.first_share, maths.exp(-settings.years_apart * natural_mortality)
    both = -maths.expm1(-f) * survival / (1 - share * (1 - survival))
    first_f = -maths.log1p(-share * both)
    return Pulses(
        first_rate=share * both,
        second_rate=(1 - share) * both,
        first_f=first_f,
        second_f=f - first_f,
        left_for_second=(1 - share * both) * survival,
    )


def taking_the_formulas_catch(
    history: History, conditions: Conditions, split: Pulses, settings: TwoSeasons
) -> Conditions:
    """The same year, with the second season's gear scaled to take what the formula allows.

    The formula has every size dwindle alike between the seasons, and the model does not. Without
    this, a projection at F_OFL would not catch the OFL.
    """
    calendar, rates = history.settings.calendar, history.rates
    ones = dict.fromkeys(rates.groups, ca.SX.ones(len(rates.sizes)))
    seasons = step_year(ones, conditions, calendar).seasons
    before, after = seasons[settings.first].numbers, seasons[settings.second].numbers
    scale = {group.sex: split.left_for_second * before[group] / after[group] for group in ones}
    fishing, second = list(conditions.fishing), calendar.names.index(settings.second)
    fishing[second] = {
        fleet: replace(
            effort,
            gear={
                sex: Gear(gear.selectivity * scale[sex], gear.retention, gear.killed * scale[sex])
                for sex, gear in effort.gear.items()
            },
        )
        for fleet, effort in fishing[second].items()
    }
    return replace(conditions, fishing=fishing)


@dataclass(frozen=True)
class Term:
    """One figure of the formula."""

    name: str
    value: Value
    is_biomass: bool
    how: str


def formula_terms(
    history: History,
    numbers: Numbers,
    gear: Mapping[Sex, Gear],
    weights_year: int,
    split: Pulses,
    settings: TwoSeasons,
) -> list[Term]:
    def selected(shares: Mapping[Sex, Value]) -> Value:
        return history.biomass(numbers, shares, weights_year)

    kept = selected({sex: one.takes("retained") for sex, one in gear.items()})
    thrown = selected({sex: one.takes("discarded") for sex, one in gear.items()})
    dying = selected({sex: one.killed for sex, one in gear.items()}) - kept
    first, second, rate = settings.first, settings.second, split.first_rate + split.second_rate
    at_start = f"as {first} opens, by the selectivity and retention of {settings.gear_of}"
    symbols = f"p = {settings.first_share:g}, m = {settings.years_apart:g} M"
    rest = f"(1 - exp(-F)) exp(-m) / (1 - p (1 - exp(-m))), {symbols}"
    return [
        Term("selected legal biomass", kept, True, at_start),
        Term("selected sublegal biomass", thrown, True, at_start),
        Term(f"{first} harvest rate", split.first_rate, False, f"p {rest}"),
        Term(f"{second} harvest rate", split.second_rate, False, f"(1 - p) {rest}"),
        Term("harvest rate", rate, False, "the sum of the two"),
        Term("retained OFL", kept * rate, True, "selected legal biomass x harvest rate"),
        Term(
            "discard OFL",
            dying * rate,
            True,
            "selected sublegal biomass x harvest rate x handling mortality",
        ),
    ]
