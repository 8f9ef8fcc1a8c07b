"""Signs that a fit is wrong although it converged."""

import math
from itertools import islice

from lithodes.engine.model import Model
from lithodes.maths import Array, join
from lithodes.results import Case, Finding, about_cases
from lithodes.stocks.length_based.lookups import is_known
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import SizeRow
from lithodes.units import crab_in, kilograms_in

UNITS_MISLABELLED = "units_mislabelled"

# Bycatch is loosely observed, so a fit can explain a dip in the stock by inventing a huge one.
_TIMES_OBSERVED = 20.0
_SHORTFALL = 1e-6
_ROUNDING = 1e-6
_LARGEST_CRAB_KG = (0.05, 20.0)


def doubts_about_catches(model: Model, x: Array) -> list[Finding]:
    excessive, short = [], []
    predicted = iter(model.compiled(join(one.predicted for one in model.catches.values()))(x))
    for name, (rows, _) in model.catches.items():
        values = list(islice(predicted, len(rows)))
        known = is_known(model.stock, rows[0])
        if not known and not model.stock.settings.catch[name].weight:
            continue
        for row, value in zip(rows, values, strict=True):
            if not row.observed or not math.isfinite(value):
                continue
            case, place = f"{name} in {row.year}", (row.table, name, row.year)
            if value > _TIMES_OBSERVED * row.observed:
                excessive.append(Case(f"{case} ({value / row.observed:,.0f} times)", *place))
            if known and value < (1 - _SHORTFALL) * row.observed:
                short.append(Case(f"{case} ({value:,.6g} of {row.observed:,.6g})", *place))
    above = "The model's catch is far above the observed, which can mark a false minimum"
    beyond = "Known catch exceeds what the stock can yield, so only part of it was removed"
    return [
        *about_cases("catch_far_above_observed", "serious", above, excessive),
        *about_cases("known_catch_not_taken", "serious", beyond, short),
    ]


def doubts_about_curves(model: Model, x: Array) -> list[Finding]:
    """Nothing but its parameters' bounds keeps a formula to values that can be."""
    curves = model.history.rates.recorded_curves
    by_curve = model.compiled(join(values for _, values in curves))(x).reshape(len(curves), -1)
    impossible = dict.fromkeys(
        path
        for (path, _), values in zip(curves, by_curve, strict=True)
        if values.min() < -_ROUNDING
        or (values.max() > 1 + _ROUNDING and not path.endswith("selectivity"))
    )
    doubt = "These curves fall below zero, or are chances that rise above one"
    return about_cases("impossible_curve", "serious", doubt, impossible)


def doubts_about_units(stock: LengthBasedStock) -> list[Finding]:
    units = stock.settings.units
    heaviest = max(row.weight for row in stock.rows(SizeRow)) * units.weight_factor
    try:
        kilograms = heaviest * kilograms_in(units.biomass) / crab_in(units.numbers)
    except ValueError:
        return []
    if _LARGEST_CRAB_KG[0] <= kilograms <= _LARGEST_CRAB_KG[1]:
        return []
    message = (
        f"The largest crab weighs {kilograms:,.4g} kg, so the weights are probably "
        "mislabelled. Check units.weight and the sizes table."
        if units.weight
        else f"The units {units.biomass!r} and {units.numbers!r} make the largest crab weigh "
        f"{kilograms:,.4g} kg, so one of them is probably mislabelled. Set units.biomass, or "
        "--biomass-unit for a GMACS folder; the fit does not depend on labels."
    )
    # A unit of weight enters the fit. The other two are labels, and either may be the wrong one.
    return [Finding(UNITS_MISLABELLED, "serious" if units.weight else "doubt", message, "sizes")]
