"""Signs that a fit is wrong although it converged."""

import math
from itertools import islice

from lithodes.engine.model import Model
from lithodes.maths import Array, join
from lithodes.spec.length_based import LengthBasedStock
from lithodes.spec.lookups import is_known
from lithodes.spec.tables import SizeRow
from lithodes.units import crab_in, kilograms_in

# Bycatch is loosely observed, so a fit can explain a dip in the stock by inventing a huge one.
_TIMES_OBSERVED = 20.0
_SHORTFALL = 1e-6
_ROUNDING = 1e-6
_LARGEST_CRAB_KG = (0.05, 20.0)


def doubts_about_catches(model: Model, x: Array) -> list[str]:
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
            if value > _TIMES_OBSERVED * row.observed:
                excessive.append(f"{name} in {row.year} ({value / row.observed:,.0f} times)")
            if known and value < (1 - _SHORTFALL) * row.observed:
                short.append(f"{name} in {row.year} ({value:,.6g} of {row.observed:,.6g})")
    doubts = {
        "The model's catch is far above the observed, which can mark a false minimum": excessive,
        "Known catch exceeds what the stock can yield, so only part of it was removed": short,
    }
    return [f"{doubt}: {', '.join(cases[:8])}." for doubt, cases in doubts.items() if cases]


def doubts_about_curves(model: Model, x: Array) -> list[str]:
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
    return [f"{doubt}: {', '.join(impossible)}."] if impossible else []


def doubts_about_units(stock: LengthBasedStock) -> list[str]:
    units = stock.settings.units
    heaviest = max(row.weight for row in stock.rows(SizeRow)) * units.weight_factor
    try:
        kilograms = heaviest * kilograms_in(units.biomass) / crab_in(units.numbers)
    except ValueError:
        return []
    if _LARGEST_CRAB_KG[0] <= kilograms <= _LARGEST_CRAB_KG[1]:
        return []
    if units.weight:
        return [
            f"The largest crab weighs {kilograms:,.4g} kg, so the weights are probably "
            "mislabelled. Check units.weight and the sizes table."
        ]
    return [
        f"The units {units.biomass!r} and {units.numbers!r} make the largest crab weigh "
        f"{kilograms:,.4g} kg, so one of them is probably mislabelled. Set units.biomass, or "
        "--biomass-unit for a GMACS folder; the fit does not depend on labels."
    ]
