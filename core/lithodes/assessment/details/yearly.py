"""The population and its fisheries, year by year."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TypeAlias

import casadi as ca

from lithodes import maths
from lithodes.assessment.details.at_fit import evaluated
from lithodes.assessment.details.legal import (
    NEXT_TO_NONE,
    exploited_biomass,
    harvest_rate,
    legal_biomass,
)
from lithodes.assessment.length_based import FittedStock
from lithodes.engine.history import History
from lithodes.kinds.settings import each_year
from lithodes.maths import Array, Value
from lithodes.results import Column, Table
from lithodes.results.tables import PER_YEAR, yearly
from lithodes.stocks.strategy import legal_males, legal_size

Recorded: TypeAlias = dict[tuple[str, ...], dict[int, Value]]
"""Expressions by series, such as a fleet and a sex, then by year."""


_KEYS = {
    **{name: Column(name.capitalize()) for name in ("crab", "fleet", "sex")},
    "fate": Column("Fate", type="text", about="retained or dead discards."),
}


def yearly_tables(fitted: FittedStock) -> Iterator[Table]:
    history, units = fitted.model.history, fitted.model.stock.settings.units
    is_legal, size = legal_males(history.stock), legal_size(history.stock)
    present, f, (removed, landed) = _abundance(history, is_legal), _f(history), _removals(history)
    rates, directed = _exploitation(landed, present), _directed_f(history)
    legal, exploited = legal_biomass(history, is_legal), exploited_biomass(history, is_legal)
    harvest = harvest_rate(history, is_legal)
    deviations = {
        year: one for year, one in history.recruit_deviations.items() if isinstance(one, ca.SX)
    }
    base_m = history.rates.mature_male_mortality()
    averaged = _mean_recruitment(history)
    every = [one for kind in (present, f, removed, rates) for one in kind.values()]
    every += [legal, exploited, harvest, directed, deviations, averaged]
    at_fit = evaluated(fitted, [base_m, *(one for by_year in every for one in by_year.values())])

    def rows(by_year: Mapping[int, Value]) -> list[dict[str, object]]:
        found = {year: at_fit(one) for year, one in by_year.items()}
        return [{"year": y, "value": one.values[0], "se": one.se[0]} for y, one in found.items()]

    def several(name: str, about: str, series: Recorded, value: Column, *keys: str) -> Table:
        each = ((dict(zip(keys, key, strict=True)), rows(one)) for key, one in series.items())
        items = (key | row for key, own in each if any(r["value"] for r in own) for row in own)
        return yearly(name, about, items, value, **{key: _KEYS[key] for key in keys})

    males = "legal males" if size is None else f"legal males, from {size:g} mm,"
    about = f"The biomass of {males} as each year opens."
    yield yearly("legal_biomass", about, rows(legal), Column("Legal biomass", units.biomass))
    about = f"The biomass of {males} that the directed gear would retain as each year opens."
    value = Column("Exploited legal biomass", units.biomass)
    yield yearly("exploited_legal_biomass", about, rows(exploited), value)
    about = f"The share of {males} that the directed fleets landed or killed by discarding."
    yield yearly(
        "harvest_rate", about, rows(harvest), Column("Harvest rate", "share", about="From 0 to 1.")
    )
    about = "Abundance as each year opens."
    yield several(
        "abundance",
        about,
        present,
        Column("Abundance", units.numbers, about="The number of crab."),
        "crab",
    )
    about = "Fully selected fishing mortality, added over a year's seasons."
    yield several(
        "f",
        about,
        f,
        Column(
            "F", PER_YEAR, about="The instantaneous rate, for crab that the gear fully selects."
        ),
        "fleet",
        "sex",
    )
    about = "The directed fleets' F on the scale of F_OFL, or the F that a known catch implies."
    implied = fitted.result.empirical_f if directed else ()
    yield yearly("directed_f", about, implied or rows(directed), Column("Directed F", PER_YEAR))
    about = "Retained catch and dead discards, as the model estimates them."
    yield several("removals", about, removed, Column("Dead catch", units.biomass), "fleet", "fate")
    about = "The males that were landed, over the legal and the mature males as the year opened."
    yield several(
        "exploitation",
        about,
        rates,
        Column("Exploitation", "share", about="A share by number, from 0 to 1."),
        "crab",
    )
    about, value = (
        "How far each year's recruits are from the expected number.",
        Column(
            "Deviation",
            "log scale",
            about="Above zero for a year with more recruits than expected.",
        ),
    )
    yield yearly("recruitment_deviations", about, rows(deviations), value)
    about = "The natural mortality of mature males, outside any block of years."
    value = Column("M of mature males", PER_YEAR)
    yield yearly("mature_male_mortality", about, rows({0: base_m}), value).without("year")
    yield Table.of(
        "mean_recruitment",
        "The mean recruitment of both sexes that the advice rests on.",
        rows(averaged),
        first_year=Column("First year", form="d", of="year"),
        last_year=Column("Last year", form="d", of=lambda _: _recruitment_years(history)[-1]),
        value=Column("Mean recruitment", units.numbers),
        se=Column("SE", units.numbers, 3),
    )


def _mean_recruitment(history: History) -> dict[int, Value]:
    """By the first of its years. A stock that asks for no advice has none."""
    if not history.settings.advice:
        return {}
    years = _recruitment_years(history)
    return {years[0]: maths.add(history.recruits[year] for year in years) / len(years)}


def _recruitment_years(history: History) -> range:
    advice, every = history.settings.advice, history.settings.population.years
    return each_year((advice and advice.recruitment_years) or every)


def _recorded() -> Recorded:
    return defaultdict(lambda: defaultdict(float))


def _abundance(history: History, is_legal: Array) -> Recorded:
    rates, found = history.rates, _recorded()
    for year in history.settings.years:
        for group, crab in history.numbers(year, history.settings.calendar.names[0]).items():
            found[(f"all {group.sex}s",)][year] += maths.total(crab)
            found[(f"mature {group.sex}s",)][year] += ca.dot(crab, rates.mature_share(group))
            if group.sex == "male":
                found[("legal males",)][year] += ca.dot(crab, is_legal)
    return found


def _by_fleet(history: History, found: Recorded) -> Recorded:
    order = list(history.settings.fleets)
    return {key: found[key] for key in sorted(found, key=lambda key: order.index(key[0]))}


def _f(history: History) -> Recorded:
    found = _recorded()
    for year, stepped in history.years.items():
        for season in stepped.seasons.values():
            for fleet, effort in season.fishing.items():
                for sex, f in effort.f.items():
                    found[fleet, sex][year] += f
    return _by_fleet(history, found)


def _directed_f(history: History) -> dict[int, Value]:
    """As in the OFL, a fleet that fishes in several seasons counts with their mean or last."""
    advice = history.settings.advice
    if advice is None:
        return {}
    found: dict[int, Value] = dict.fromkeys(history.settings.years, 0.0)
    for fleet in advice.directed_fleets:
        for year in found:
            if each := history.f_in_year(fleet, year, advice.yearly_f == "last_season"):
                found[year] += maths.add(each) / len(each)
    return found


def _removals(history: History) -> tuple[Recorded, dict[int, Value]]:
    """Retained biomass and dead discards by fleet, and the number of males landed."""
    retained, discarded = _recorded(), _recorded()
    landed: dict[int, Value] = dict.fromkeys(history.settings.years, 0.0)
    for year, stepped in history.years.items():
        for season in stepped.seasons.values():
            for group in season.numbers if season.fishing else ():
                exposed, weight = season.exposed(group), history.rates.weight(group, year)
                for fleet, effort in season.fishing.items():
                    gear, at_f = effort.gear[group.sex], exposed * effort.f[group.sex]
                    lands = history.settings.fleets[fleet].lands(group.sex)
                    kept = at_f * (gear.takes("retained") if lands else 0.0)
                    retained[fleet, "retained"][year] += ca.dot(kept, weight)
                    dying = at_f * gear.killed - kept
                    discarded[fleet, "dead discards"][year] += ca.dot(dying, weight)
                    if group.sex == "male":
                        landed[year] += maths.total(kept)
    return _by_fleet(history, retained) | _by_fleet(history, discarded), landed


def _exploitation(landed: dict[int, Value], present: Recorded) -> Recorded:
    return {
        (crab,): {
            year: count / (present[(crab,)][year] + NEXT_TO_NONE) for year, count in landed.items()
        }
        for crab in ("legal males", "mature males")
    }
