"""An OFL taken in two pulses (Description of the Norton Sound Red King Crab Model, section f)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import casadi as ca

from lithodes import maths
from lithodes.engine.history import History
from lithodes.engine.year import Conditions, Effort, Gear, Numbers, step_year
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
    at_size: Mapping[Sex, Value]
    """Each size's harvest rate over the one at the base M. Empty if every size has that one."""


def _reaching_the_catch(natural_mortality: Value, settings: TwoSeasons) -> Value:
    """The harvest rate, over 1 - exp(-F)."""
    survival = maths.exp(-settings.years_apart * natural_mortality)
    return survival / (1 - settings.first_share * (1 - survival))


def pulses(
    f: Value,
    natural_mortality: Value,
    settings: TwoSeasons,
    by_size: Mapping[Sex, Value] | None = None,
) -> Pulses:
    """`by_size` is each sex's natural mortality, for a formula that uses it."""
    share, survival = settings.first_share, maths.exp(-settings.years_apart * natural_mortality)
    at_base = _reaching_the_catch(natural_mortality, settings)
    both = -maths.expm1(-f) * at_base
    first_f = -maths.log1p(-share * both)
    return Pulses(
        first_rate=share * both,
        second_rate=(1 - share) * both,
        first_f=first_f,
        second_f=f - first_f,
        left_for_second=(1 - share * both) * survival,
        at_size={
            sex: _reaching_the_catch(own, settings) / at_base
            for sex, own in (by_size or {}).items()
        },
    )


def _scaled(fishing: Mapping[str, Effort], scale: Mapping[Sex, Value]) -> dict[str, Effort]:
    def scaled(gear: Gear, sex: Sex) -> Gear:
        by = scale.get(sex, 1.0)
        return Gear(gear.selectivity * by, gear.retention, gear.killed * by)

    return {
        fleet: replace(effort, gear={sex: scaled(gear, sex) for sex, gear in effort.gear.items()})
        for fleet, effort in fishing.items()
    }


def taking_the_formulas_catch(
    history: History, conditions: Conditions, split: Pulses, settings: TwoSeasons
) -> Conditions:
    """The same year, with each season's gear scaled by size to take what the formula allows.

    The formula has every size dwindle as a fully selected one does between the seasons, and the
    model does not. Without this, a projection at F_OFL would not catch the OFL.
    """
    calendar, rates, fishing = history.settings.calendar, history.rates, list(conditions.fishing)
    first, second = map(calendar.names.index, (settings.first, settings.second))
    for position in (first, second):
        fishing[position] = _scaled(fishing[position], split.at_size)
    ones = dict.fromkeys(rates.groups, ca.SX.ones(len(rates.sizes)))
    seasons = step_year(ones, replace(conditions, fishing=fishing), calendar).seasons
    before, after = seasons[settings.first].numbers, seasons[settings.second].numbers
    scale = {group.sex: split.left_for_second * before[group] / after[group] for group in ones}
    fishing[second] = _scaled(fishing[second], scale)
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

    def at_own_rates(shares: Mapping[Sex, Value]) -> Value:
        return selected({sex: one * split.at_size.get(sex, 1.0) for sex, one in shares.items()})

    retains = {sex: one.takes("retained") for sex, one in gear.items()}
    kept = selected(retains)
    thrown = selected({sex: one.takes("discarded") for sex, one in gear.items()})
    landed = at_own_rates(retains)
    dying = at_own_rates({sex: one.killed for sex, one in gear.items()}) - landed
    first, second, rate = settings.first, settings.second, split.first_rate + split.second_rate
    mean = landed / kept if split.at_size else 1.0
    at_start = f"as {first} opens, by the selectivity and retention of {settings.gear_of}"
    symbols = f"p = {settings.first_share:g}, m = {settings.years_apart:g} M"
    rest = f"(1 - exp(-F)) exp(-m) / (1 - p (1 - exp(-m))), {symbols}"
    each, over = "", ""
    if split.at_size:
        each, over = ", size by size", " of each size, as a mean over selected legal biomass"
    return [
        Term("selected legal biomass", kept, True, at_start),
        Term("selected sublegal biomass", thrown, True, at_start),
        Term(f"{first} harvest rate", split.first_rate * mean, False, f"p {rest}{over}"),
        Term(f"{second} harvest rate", split.second_rate * mean, False, f"(1 - p) {rest}{over}"),
        Term("harvest rate", rate * mean, False, "the sum of the two"),
        Term("retained OFL", landed * rate, True, "selected legal biomass x harvest rate"),
        Term(
            "discard OFL",
            dying * rate,
            True,
            f"selected sublegal biomass x harvest rate x handling mortality{each}",
        ),
    ]
