"""Everything that varies with size, in each year that it holds."""

from collections.abc import Iterator
from typing import NamedTuple

import casadi as ca

from lithodes.assessment.details.at_fit import evaluated
from lithodes.assessment.length_based import FittedStock
from lithodes.engine.history import History
from lithodes.engine.tape import column
from lithodes.maths import Value
from lithodes.results import YEAR, Column, Table
from lithodes.results.tables import PER_YEAR, SIZE
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.tables import Observation, TagRow
from lithodes.stocks.length_based.vocabulary import Maturities, Sex

_OF_GEAR = {
    "selectivity": (
        "Selectivity, where a fleet fished or saw crab.",
        Column(
            "Selectivity",
            about="The multiplier of F, or of catchability, for crab of this size.",
        ),
    ),
    "retention": (
        "The share of the catch that a fleet keeps.",
        Column("Share retained", about="The share of caught crab of this size that is kept."),
    ),
}
_OF_CRAB = {
    "molting": (
        "The chance of molting in a year.",
        Column("Chance of molting", about="From 0 to 1, for a crab of this size."),
    ),
    "maturing": (
        "The chance of maturing at a molt.",
        Column("Chance at a molt", about="From 0 to 1, for an immature crab."),
    ),
    "growth": (
        "The mean gain in size at a molt, between the middles of the classes.",
        Column("Mean gain at a molt", "mm", about="For a crab of this size before the molt."),
    ),
    "natural_mortality": (
        "Natural mortality, by size and year.",
        Column("M", PER_YEAR, about="The instantaneous rate of natural mortality."),
    ),
    "recruit_sizes": (
        "The share of recruits in each size class.",
        Column("Share of recruits", about="The share that enters this class."),
    ),
}


class _Recorded(NamedTuple):
    table: str
    fleet: str
    sex: Sex
    by_year: dict[int, Value]
    maturity: Maturities = "all"


def curve_tables(fitted: FittedStock) -> Iterator[Table]:
    """A curve ends where its sex stops growing. One that is always zero is left out."""
    history, settings = fitted.model.history, fitted.model.stock.settings
    recorded = [*_life_history(history), *_gear(history)]
    at_fit = evaluated(fitted, (one for curve in recorded for one in curve.by_year.values()))

    def rows(curve: _Recorded) -> list[dict[str, object]]:
        sizes = settings.sizes.midpoints[: len(settings.sizes_of(curve.sex))].tolist()
        crab = Group(curve.sex, curve.maturity).name.replace("_", " ")
        keys = {"fleet": curve.fleet, "sex": curve.sex, "crab": crab}
        found = [
            {**keys, "year": year, "size": size, "value": value, "se": se}
            for year, one in curve.by_year.items()
            for size, value, se in zip(sizes, at_fit(one).values, at_fit(one).se, strict=False)
        ]
        return found if any(row["value"] for row in found) else []

    for name, (about, value) in (_OF_GEAR | _OF_CRAB).items():
        keys = ("fleet", "sex") if name in _OF_GEAR else ("crab",)
        yield Table.of(
            name,
            about,
            (row for curve in recorded if curve.table == name for row in rows(curve)),
            **{key: Column(key.capitalize()) for key in keys},
            year=YEAR,
            size=SIZE,
            value=value,
            se=Column("SE", value.unit, 3),
        )


def _life_history(history: History) -> Iterator[_Recorded]:
    rates, years = history.rates, history.settings.years
    middles = column(rates.sizes.midpoints)
    for stage in rates.stages:
        by_year = {year: rates.natural_mortality(stage, year) for year in years}
        yield _Recorded("natural_mortality", "", stage.sex, by_year, stage.maturity)
    for sex in history.settings.sexes:
        molts = {year: rates.molt(sex, year) for year in years}
        matrices = {id(molt.growth): molt.growth for molt in molts.values()}
        gains = {key: ca.mtimes(one.T, middles) - middles for key, one in matrices.items()}
        by_kind = {
            "molting": {year: molt.probability for year, molt in molts.items()},
            "maturing": {
                y: molt.maturing for y, molt in molts.items() if molt.maturing is not None
            },
            "growth": {year: gains[id(molt.growth)] for year, molt in molts.items()},
            "recruit_sizes": {year: rates.recruit_sizes(sex, year) for year in years},
        }
        yield from (_Recorded(kind, "", sex, by_year) for kind, by_year in by_kind.items())


def _gear(history: History) -> Iterator[_Recorded]:
    """Only for the years and sexes that a fleet fished or saw. No data bear on the others."""
    rates, fitted_years, sexes = history.rates, history.settings.years, history.settings.sexes
    active = {
        (fleet, sex, year) for fleet, f in history.f.items() for year, _ in f for sex in sexes
    }
    active |= {
        (row.fleet, sex, min(row.year, fitted_years[-1]))
        for rows in history.stock.tables.values()
        for row in rows
        if isinstance(row, Observation | TagRow)
        for sex in sexes
        if row.sex in (sex, "all")
    }
    for fleet in history.settings.fleets:
        for sex in sexes:
            years = [year for year in fitted_years if (fleet, sex, year) in active]
            for kind, curve in (("selectivity", rates.selectivity), ("retention", rates.retention)):
                yield _Recorded(kind, fleet, sex, {year: curve(fleet, sex, year) for year in years})
