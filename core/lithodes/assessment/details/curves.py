"""Everything that varies with size, for each period in which it holds."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from typing import NamedTuple

import casadi as ca

from lithodes.assessment.details.at_fit import Evaluated, evaluated
from lithodes.assessment.details.results import Curve, Curves, Period
from lithodes.assessment.length_based import FittedStock
from lithodes.engine.history import History
from lithodes.engine.tape import column
from lithodes.maths import Value
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.tables import Observation, TagRow
from lithodes.stocks.length_based.vocabulary import Maturities, Sex


class _Recorded(NamedTuple):
    kind: str
    """A field of `Curves`."""
    fleet: str
    sex: Sex
    by_year: dict[int, Value]
    maturity: Maturities = "all"


def curves_of(fitted: FittedStock) -> Curves:
    history = fitted.model.history
    recorded = [*_life_history(history), *_gear(history)]
    at_fit = evaluated(fitted, (one for curve in recorded for one in curve.by_year.values()))
    found: dict[str, list[Curve]] = {field.name: [] for field in fields(Curves)}
    for curve in recorded:
        periods = _periods(curve, at_fit, len(history.settings.sizes_of(curve.sex)))
        if any(any(period.values) for period in periods):
            crab = Group(curve.sex, curve.maturity).name.replace("_", " ")
            found[curve.kind].append(Curve(curve.fleet, crab, periods))
    return Curves(**{kind: tuple(each) for kind, each in found.items()})


def _periods(
    curve: _Recorded, at_fit: Callable[[Value], Evaluated], classes: int
) -> tuple[Period, ...]:
    alike: dict[tuple[float, ...], list[int]] = {}
    for year, expression in curve.by_year.items():
        alike.setdefault(at_fit(expression).values[:classes], []).append(year)
    return tuple(
        Period(tuple(years), values, at_fit(curve.by_year[years[0]]).se[:classes])
        for values, years in alike.items()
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
