"""The residuals of molt increments."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from lithodes.diagnostics.residuals.results import Residual
from lithodes.engine import predictions
from lithodes.engine.model import Model
from lithodes.errors import InputError
from lithodes.maths import Array
from lithodes.stocks.length_based.tables import IncrementRow


def increment_residuals(model: Model, x: Array) -> Iterator[Residual]:
    """Increments have no year, so each is given the model's first, whose growth it is fitted to."""
    rows, year = model.stock.rows(IncrementRow), model.stock.settings.years[0]
    try:
        mean, scale = predictions.increments(model.history, rows)
    except InputError:
        # They must be switched off, and the growth has no mean increment to compare them with.
        return
    observed, means = np.array([row.increment for row in rows]), model.compiled(mean)(x)
    with np.errstate(all="ignore"):
        if scale is None:
            pearson = ahead = np.log(observed / means) / np.array([row.cv for row in rows])
        else:
            scales = model.compiled(scale)(x)
            pearson = (observed - means) / np.sqrt(means * scales)
            gamma = means / scales, np.maximum(observed / scales, 0.0)
            # Each from its own tail, where the chance has not been rounded to one.
            low = special.ndtri(special.gammainc(*gamma))
            high = -special.ndtri(special.gammaincc(*gamma))
            ahead = np.where(pearson < 0, low, high)
    for row, *both in zip(rows, pearson.tolist(), ahead.tolist(), strict=True):
        first, second = (one if np.isfinite(one) else None for one in both)
        yield Residual(year, row.sex, first, second, row.premolt_size)
