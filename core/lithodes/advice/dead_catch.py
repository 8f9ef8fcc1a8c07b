"""The model's estimate of what fishing killed."""

from collections.abc import Container

import casadi as ca

from lithodes import maths
from lithodes.engine.model import Model
from lithodes.fitting.compiled import Compiled
from lithodes.maths import Array


def last_dead_catch(
    model: Model, x: Array, fleets: Container[str] | None = None, count: int = 1
) -> float:
    """Retained catch and dead discards in biomass, as a mean of the last fitted years."""
    history, years = model.history, model.stock.settings.years[-count:]
    dead = maths.add(
        effort.f[group.sex]
        * ca.dot(
            season.exposed(group) * effort.gear[group.sex].killed, history.rates.weight(group, year)
        )
        for year in years
        for season in history.years[year].seasons.values()
        for fleet, effort in season.fishing.items()
        if fleets is None or fleet in fleets
        for group in season.numbers
    )
    return float(Compiled([model.tape.symbols], ca.SX(dead))(x)[0]) / len(years)
