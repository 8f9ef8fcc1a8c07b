"""The model's estimate of what fishing killed."""

import casadi as ca

from lithodes import maths
from lithodes.engine.model import Model
from lithodes.fitting.compiled import Compiled
from lithodes.maths import Array


def last_dead_catch(model: Model, x: Array) -> float:
    """Retained catch and dead discards of the last fitted year, in biomass."""
    history, year = model.history, model.stock.settings.years[-1]
    dead = maths.add(
        effort.f[group.sex]
        * ca.dot(
            season.exposed(group) * effort.gear[group.sex].killed, history.rates.weight(group, year)
        )
        for season in history.years[year].seasons.values()
        for effort in season.fishing.values()
        for group in season.numbers
    )
    return float(Compiled([model.tape.symbols], dead)(x)[0])
