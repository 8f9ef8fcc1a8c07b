"""The details of a length-based stock, from its fit or from the parameters in a result."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import casadi as ca
import numpy as np

from lithodes.assessment.details.curves import curve_tables
from lithodes.assessment.details.last_fit import kept_for
from lithodes.assessment.details.parameters.length_based import natural_parameters
from lithodes.assessment.details.yearly import yearly_tables
from lithodes.assessment.fits.predictions import fits_to_data
from lithodes.assessment.length_based import FittedStock
from lithodes.engine import predictions
from lithodes.engine.history import History
from lithodes.engine.model import Model
from lithodes.engine.tape import column
from lithodes.errors import InputError, Place
from lithodes.fitting.fit import examine
from lithodes.fitting.optimizer import Point
from lithodes.kinds.starts import Starts
from lithodes.results import YEAR, Assessment, Column, Table
from lithodes.results.tables import SIZE
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import IncrementRow

_RULE_STATUSES = np.linspace(0, 2, 401)
_SAME_OBJECTIVE = 1e-6


@dataclass(frozen=True)
class Details:
    fitted: FittedStock

    @cached_property
    def tables(self) -> dict[str, Table]:
        """The rates and numbers of the model, in the stock's own units."""
        return {one.name: one for one in _tables(self.fitted)}


# A report and a folder of tables ask for the same fits. Models are large, so few are kept.
_RECENT: deque[Details] = deque(maxlen=3)


def details_of(stock: LengthBasedStock, result: Assessment) -> Details:
    for one in tuple(_RECENT):
        if one.fitted.model.stock is stock and one.fitted.result == result:
            return one
    _RECENT.append(details := Details(fitted_at(stock, result)))
    return details


def fitted_at(stock: LengthBasedStock, result: Assessment) -> FittedStock:
    """The model behind a result that was worked out earlier or elsewhere. Nothing is refitted."""
    kept = kept_for(stock)
    model = kept.model if isinstance(kept, FittedStock) and kept.model.stock is stock else None
    model = model or Model(stock)
    values = {one.name: one.value for one in result.parameters}
    mismatch = InputError(f"this is not the stock that gave {result.stock!r}", stock.place)
    if values.keys() != set(model.space.names):
        raise mismatch
    x = model.space.start_from(Starts(Place("result"), values))[0] if values else model.space.start
    point = Point(x, *model.objective(x))
    if not math.isclose(point.value, result.objective, rel_tol=1e-9, abs_tol=_SAME_OBJECTIVE):
        raise mismatch
    return FittedStock(model, examine(model.objective, point, model.space), result)


def length_based_tables(stock: LengthBasedStock, result: Assessment) -> Iterator[Table]:
    details = details_of(stock, result)
    yield from details.tables.values()
    yield from fits_to_data(details.fitted).tidy()


def _tables(fitted: FittedStock) -> Iterator[Table]:
    yield from yearly_tables(fitted)
    yield _numbers_at_size(fitted)
    yield from curve_tables(fitted)
    yield natural_parameters(fitted)
    yield _increments(fitted)
    yield _control_rule(fitted)
    yield _calendar(fitted.model.history)
    sizes = fitted.model.stock.settings.sizes
    classes = zip(sizes.midpoints.tolist(), sizes.breaks, sizes.breaks[1:], strict=False)
    yield Table.of(
        "size_classes",
        "The size classes. Other tables name each by its middle.",
        ({"size": size, "size_from": lower, "size_to": upper} for size, lower, upper in classes),
        size=SIZE,
        size_from=Column("From", "mm", "g"),
        size_to=Column("To", "mm", "g"),
    )


def _increments(fitted: FittedStock) -> Table:
    model, x = fitted.model, fitted.fit.point.x
    rows = model.stock.rows(IncrementRow) if model.stock.settings.increments.weight else ()
    means = model.compiled(predictions.increments(model.history, rows)[0])(x) if rows else ()
    return Table.of(
        "increment_fits",
        "The observed and predicted gain in size at each measured molt.",
        ({**vars(row), "predicted": float(mean)} for row, mean in zip(rows, means, strict=True)),
        sex=Column("Sex"),
        premolt_size=Column(
            "Size before the molt", "mm", about="The crab's size before it molted."
        ),
        observed=Column("Observed", "mm", of="increment"),
        predicted=Column("Predicted", "mm"),
    )


def _numbers_at_size(fitted: FittedStock) -> Table:
    history, settings = fitted.model.history, fitted.model.stock.settings
    opening = [history.numbers(year, settings.calendar.names[0]) for year in settings.years]
    columns = (column(numbers[group]) for group in settings.groups for numbers in opening)
    values = fitted.model.compiled(ca.vertcat(*columns))(fitted.fit.point.x).tolist()
    cells = product(settings.groups, settings.years, settings.sizes.midpoints.tolist())
    return Table.of(
        "numbers_at_size",
        "Numbers in each size class as each year opens.",
        (
            {**group._asdict(), "group": group, "year": year, "size": size, "value": value}
            for (group, year, size), value in zip(cells, values, strict=True)
        ),
        crab=Column(
            "Group",
            of=lambda row: _in_words(row["group"]),
            about="The sex, maturity and shell condition, in words.",
        ),
        sex=Column("Sex"),
        maturity=Column("Maturity"),
        shell=Column("Shell"),
        year=YEAR,
        size=SIZE,
        value=Column("Numbers", settings.units.numbers, about="The number of crab."),
    )


def _in_words(group: Group) -> str:
    return group.name.replace("_", " ") + ("" if group.shell == "all" else " shell")


def _control_rule(fitted: FittedStock) -> Table:
    points = []
    if advice := fitted.model.stock.settings.advice:
        rule, statuses = fitted.model.tape.resolved(advice.rule), _RULE_STATUSES.tolist()
        shares = ca.vertcat(*(rule.share_of_f_msy(rule.level(one), one) for one in statuses))
        points = list(zip(statuses, fitted.model.compiled(shares)(fitted.fit.point.x), strict=True))
    return Table.of(
        "control_rule",
        "The F that the control rule allows at each status.",
        ({"status": status, "share_of_f_msy": float(share)} for status, share in points),
        status=Column("MMB / B_MSY"),
        share_of_f_msy=Column(
            "F_OFL / F_MSY", about="The directed F that is allowed, as a share of F_MSY."
        ),
    )


def _calendar(history: History) -> Table:
    calendar, rows = history.settings.calendar, []
    events = {
        "MMB is measured as it opens": calendar.mmb_before,
        "crab molt and grow as it ends": calendar.molt_after,
        "recruits arrive as it ends": calendar.recruit_after,
    }
    for position, season in enumerate(calendar.seasons):
        shares = [by_season[position] for by_season in history.rates.season_shares.values()]
        fleets = [fleet for fleet, f in history.f.items() if any(at == position for _, at in f)]
        rows.append(
            {
                "season": season.name,
                "least_share_of_m": min(shares),
                "most_share_of_m": max(shares),
                "fleets": ", ".join(fleets),
                "removals": str(season.removals.name).replace("_", " ") if fleets else "",
                "events": "; ".join(event for event, when in events.items() if when == season.name),
            }
        )
    return Table.of(
        "calendar",
        "The seasons of the model's year, in order.",
        rows,
        season=Column("Season"),
        least_share_of_m=Column(
            "Least share of M",
            about="The least share of any year's natural mortality that falls in it.",
        ),
        most_share_of_m=Column("Most share of M", about="The greatest such share."),
        fleets=Column("Fleets", type="text", about="The fleets that fish in it."),
        removals=Column("Removals", type="text", about="How its catch is taken."),
        events=Column("Events", type="text", about="What else happens in it."),
    )
