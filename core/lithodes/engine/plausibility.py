"""Signs that a fit is wrong although it converged."""

import math

from lithodes.engine.model import Model
from lithodes.fitting.compiled import Compiled
from lithodes.maths import Array
from lithodes.spec.length_based import LengthBasedStock
from lithodes.spec.tables import SizeRow
from lithodes.units import crab_in, kilograms_in

# Bycatch is loosely observed, so a fit can explain a dip in the stock by inventing a huge one.
_TIMES_OBSERVED = 20.0
_LARGEST_CRAB_KG = (0.05, 20.0)


def doubts_about_catches(model: Model, x: Array) -> list[str]:
    doubts = []
    for name, (rows, predicted) in model.catches.items():
        values = (
            Compiled([model.tape.symbols], predicted)(x)
            if model.stock.settings.catch[name].weight
            else ()
        )
        for row, value in zip(rows, values, strict=False):
            if row.observed and math.isfinite(value) and value > _TIMES_OBSERVED * row.observed:
                doubts.append(f"{name} in {row.year} ({value / row.observed:,.0f} times)")
    if not doubts:
        return []
    return [
        f"The model's catch is far above the observed, which can mark a false minimum: "
        f"{', '.join(doubts[:8])}."
    ]


def doubts_about_units(stock: LengthBasedStock) -> list[str]:
    units = stock.settings.units
    heaviest = max(row.weight for row in stock.rows(SizeRow)) * units.weight_factor
    try:
        kilograms = heaviest * kilograms_in(units.biomass) / crab_in(units.numbers)
    except ValueError:
        return []
    if _LARGEST_CRAB_KG[0] <= kilograms <= _LARGEST_CRAB_KG[1]:
        return []
    return [
        f"The units {units.biomass!r} and {units.numbers!r} make the largest crab weigh "
        f"{kilograms:,.4g} kg, so one of them is probably mislabelled. "
        "The fit does not depend on labels."
    ]
