"""The details of a length-based stock, from its fit or from the parameters in a result."""

import math
from collections.abc import Iterator, Mapping

import casadi as ca
import numpy as np

from lithodes.assessment.details import yearly
from lithodes.assessment.details.at_fit import evaluated
from lithodes.assessment.details.curves import curves_of
from lithodes.assessment.details.results import (
    CalendarSeason,
    Details,
    Increment,
    NumbersAtSize,
    RulePoint,
    YearSeries,
)
from lithodes.assessment.length_based import FittedStock
from lithodes.engine import predictions
from lithodes.engine.history import History
from lithodes.engine.model import Model
from lithodes.engine.tape import column
from lithodes.errors import InputError, Place
from lithodes.fitting.fit import examine
from lithodes.fitting.optimizer import Point
from lithodes.kinds.starts import Starts
from lithodes.maths import Value
from lithodes.results import Assessment, YearEstimate
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import IncrementRow

_RULE_STATUSES = np.linspace(0, 2, 401)
_SAME_OBJECTIVE = 1e-6


def fitted_at(stock: LengthBasedStock, result: Assessment) -> FittedStock:
    """The model behind a result that was worked out earlier or elsewhere. Nothing is refitted."""
    model, values = Model(stock), {one.name: one.value for one in result.parameters}
    mismatch = InputError(f"this is not the stock that gave {result.stock!r}", stock.place)
    if values.keys() != set(model.space.names):
        raise mismatch
    x = model.space.start_from(Starts(Place("result"), values))[0] if values else model.space.start
    point = Point(x, *model.objective(x))
    if not math.isclose(point.value, result.objective, rel_tol=1e-9, abs_tol=_SAME_OBJECTIVE):
        raise mismatch
    return FittedStock(model, examine(model.objective, point, model.space), result)


def details_of(fitted: FittedStock) -> Details:
    history, settings = fitted.model.history, fitted.model.stock.settings
    abundance, f = yearly.abundance(history), yearly.fishing_mortality(history)
    retained, dead_discards, landed = yearly.removals(history)
    exploitation, directed = yearly.exploitation(landed, abundance), yearly.directed_f(history)
    deviations = {
        year: one for year, one in history.recruit_deviations.items() if isinstance(one, ca.SX)
    }
    base_m = history.rates.mature_male_mortality()
    tables = (abundance, f, retained, dead_discards, exploitation)
    every = [deviations, directed, *(one for table in tables for one in table.values())]
    at_fit = evaluated(fitted, [base_m, *(one for by_year in every for one in by_year.values())])

    def estimates(by_year: Mapping[int, Value]) -> tuple[YearEstimate, ...]:
        found = {year: at_fit(one) for year, one in by_year.items()}
        return tuple(YearEstimate(year, one.values[0], one.se[0]) for year, one in found.items())

    def series(table: yearly.Recorded) -> tuple[YearSeries, ...]:
        order = ["", *settings.fleets]
        keys = sorted(table, key=lambda key: order.index(key[0]))
        each = (YearSeries(*key, estimates(table[key])) for key in keys)
        return tuple(one for one in each if any(year.value for year in one.values))

    return Details(
        years=tuple(settings.years),
        size_breaks=settings.sizes.breaks,
        curves=curves_of(fitted),
        increments=_increments(fitted),
        numbers_at_size=tuple(_numbers_at_size(fitted)),
        abundance=series(abundance),
        recruitment_deviations=estimates(deviations),
        f=series(f),
        directed_f=(fitted.result.empirical_f or estimates(directed)) if directed else (),
        retained=series(retained),
        dead_discards=series(dead_discards),
        exploitation=series(exploitation),
        base_natural_mortality=at_fit(base_m).values[0],
        control_rule=_control_rule(fitted),
        calendar=tuple(_calendar(history)),
    )


def _increments(fitted: FittedStock) -> tuple[Increment, ...]:
    stock = fitted.model.stock
    if not (rows := stock.rows(IncrementRow)) or not stock.settings.increments.weight:
        return ()
    means = fitted.model.compiled(predictions.increments(fitted.model.history, rows)[0])
    return tuple(
        Increment(row.sex, row.premolt_size, row.increment, mean)
        for row, mean in zip(rows, means(fitted.fit.point.x).tolist(), strict=True)
    )


def _numbers_at_size(fitted: FittedStock) -> Iterator[NumbersAtSize]:
    history, settings = fitted.model.history, fitted.model.stock.settings
    opening = [history.numbers(year, settings.calendar.names[0]) for year in settings.years]
    columns = (column(numbers[group]) for group in settings.groups for numbers in opening)
    values = fitted.model.compiled(ca.vertcat(*columns))(fitted.fit.point.x)
    by_group = values.reshape(len(settings.groups), len(opening), -1).tolist()
    for group, by_year in zip(settings.groups, by_group, strict=True):
        words = group.name.replace("_", " ") + ("" if group.shell == "all" else " shell")
        yield NumbersAtSize(words, tuple(map(tuple, by_year)))


def _control_rule(fitted: FittedStock) -> tuple[RulePoint, ...]:
    advice = fitted.model.stock.settings.advice
    if advice is None:
        return ()
    rule, statuses = fitted.model.tape.resolved(advice.rule), _RULE_STATUSES.tolist()
    shares = ca.vertcat(*(rule.share_of_f_msy(rule.level(one), one) for one in statuses))
    values = fitted.model.compiled(shares)(fitted.fit.point.x)
    return tuple(map(RulePoint, statuses, values.tolist()))


def _calendar(history: History) -> Iterator[CalendarSeason]:
    calendar = history.settings.calendar
    for position, season in enumerate(calendar.seasons):
        shares = [by_season[position] for by_season in history.rates.season_shares.values()]
        events = {
            "MMB is measured as it opens": calendar.mmb_before,
            "crab molt and grow as it ends": calendar.molt_after,
            "recruits arrive as it ends": calendar.recruit_after,
        }
        yield CalendarSeason(
            name=season.name,
            removals=str(season.removals.name),
            least_share_of_m=min(shares),
            most_share_of_m=max(shares),
            fleets=tuple(
                fleet for fleet, f in history.f.items() if any(at == position for _, at in f)
            ),
            events=tuple(event for event, when in events.items() if when == season.name),
        )
