"""What a scenario must share with the assessed stock, to stand as its truth."""

from collections.abc import Sequence

import numpy as np

from lithodes.engine.reuse import observations
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.parameters import Change
from lithodes.kinds.settings import walk
from lithodes.management.closed_loop.sampling import routines_of
from lithodes.results import Finding, about_cases
from lithodes.stocks.length_based.settings import LengthBasedStock, as_length_based
from lithodes.stocks.length_based.tables import Observation


def require_truth(stock: Stock[AssessmentModel], truth: Stock[AssessmentModel]) -> None:
    if list(truth.parts) != list(stock.parts):
        names = ", ".join(stock.parts) or "it has none"
        raise truth.fault("parts", f"the truth needs the assessed stock's parts: {names}")
    for name, part in stock.parts.items():
        require_truth(part, truth.parts[name])
    if (assessed := as_length_based(stock)) and (true := as_length_based(truth)):
        _require_alike(assessed, true)
        _require_changes_to_act(assessed, true)


def _require_alike(stock: LengthBasedStock, truth: LengthBasedStock) -> None:
    own, theirs = truth.settings, stock.settings
    shared = {
        "population.years": ("last year", own.years[-1], theirs.years[-1]),
        "population.size_breaks": (
            "size classes",
            *(o.population.size_breaks for o in (own, theirs)),
        ),
        "units.biomass": ("unit", own.units.biomass, theirs.units.biomass),
        "units.numbers": ("unit", own.units.numbers, theirs.units.numbers),
    }
    for setting, (what, given, needed) in shared.items():
        if given != needed:
            raise truth.fault(setting, f"the truth needs the assessed stock's {what}, {needed}")


def _require_changes_to_act(stock: LengthBasedStock, truth: LengthBasedStock) -> None:
    last, theirs = truth.settings.years[-1], dict(walk(stock.settings))
    for path, node in walk(truth.settings):
        is_later = isinstance(node, Change) and node.years[0] > last
        if is_later and getattr(theirs.get(path), "years", None) != vars(node)["years"]:
            problem = (
                f"this begins after {last}, and so would do nothing: the future keeps the "
                f"conditions of the years that [advice] averages. Begin it in {last}"
            )
            raise truth.fault(path, problem)


def require_refits(stock: Stock[AssessmentModel], truth: Stock[AssessmentModel]) -> None:
    """Refuse before any fit a stock whose data cannot be drawn from this truth."""
    for name, part in stock.parts.items():
        require_refits(part, truth.parts[name])
    if stock.parts:
        return
    assessed, true = _length_based(stock), _length_based(truth)
    for routine in routines_of(assessed):
        if routine.every:
            counterparts(routine.rows, true)


def other_data(stock: Stock[AssessmentModel], truth: Stock[AssessmentModel]) -> list[Finding]:
    """That may be the point of a scenario, or it may have been left with last year's tables."""
    assessed, true = as_length_based(stock), as_length_based(truth)
    if assessed is None or true is None:
        return []
    theirs, own = observations(assessed), observations(true)
    series = [
        name.rpartition(".")[0]
        for name in theirs
        if name in own and not np.array_equal(own[name], theirs[name])
    ]
    lead = "The truth is fitted to other observations than the assessment is"
    return about_cases("truth_has_other_data", "note", lead, series)


def _length_based(stock: Stock[AssessmentModel]) -> LengthBasedStock:
    if found := as_length_based(stock):
        return found
    problem = "data can be drawn only for a length-based model; for this stock, give --no-refit"
    raise stock.fault("type", problem)


def counterparts(rows: Sequence[Observation], truth: LengthBasedStock) -> list[Observation]:
    """The truth's rows for the same observations. Their errors are the ones that are drawn."""
    table = type(rows[0])

    def key(row: Observation) -> tuple[object, ...]:
        return tuple(map(vars(row).get, table.key))

    own = {key(row): row for row in truth.rows(table)}
    for row in rows:
        found = own.get(key(row))
        if found is None or _is_blank(found) != _is_blank(row):
            problem = (
                f"the truth needs this series' rows of {row.year}, to draw its future data; to "
                "leave it out of the truth's fit, give it weight = 0"
            )
            raise truth.fault(f"{table.table}.{row.series}", problem)
    return [own[key(row)] for row in rows]


def _is_blank(row: Observation) -> bool:
    return vars(row).get("observed", 0.0) is None
