"""How a fit would follow a change in some of its data, by one Newton step and no refit."""

import copy
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lithodes.assessment.scrutiny.observations import Value
from lithodes.engine.model import Model
from lithodes.fitting.fit import Fit
from lithodes.maths import Array

_STEP = 1e-5


class Freed(NamedTuple):
    """What the other data would make of some values, if these could share any factor."""

    log_factor: float
    gain: float
    """In likelihood."""
    move: Array
    """Of the parameters, along the directions of the fit's spread."""


def response(model: Model, fit: Fit, data: str, places: Sequence[int]) -> Array:
    """The move along the directions of the fit's spread, per log of a factor on these numbers."""
    changed, moved = model.tape.data[data].copy(), copy.copy(model.objective)
    changed[..., places] *= math.exp(_STEP)
    moved.data = model.tape.data_values({data: changed})
    found: Array = fit.spread.T @ (fit.point.gradient - moved(fit.point.x)[1]) / _STEP
    return found


def response_to(model: Model, fit: Fit, values: Sequence[Value]) -> Array:
    """They are of one series."""
    row = values[0].row
    return response(model, fit, f"{row.table}.{row.series}.observed", [one.at for one in values])


def freed(model: Model, fit: Fit, values: Sequence[Value]) -> Freed:
    precisions = np.array([(one.log_sd or math.inf) ** -2 for one in values])
    slope = float(precisions @ [one.log_miss for one in values])
    move = response_to(model, fit, values)
    curvature = float(precisions.sum() - move @ move)
    step = -slope / curvature if curvature > 0 else 0.0
    return Freed(step, -step * slope / 2, step * move)
