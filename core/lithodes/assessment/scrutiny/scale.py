"""A lone index with a fixed catchability sets the scale of the stock. Do the other data agree?"""

import copy
import math
from collections.abc import Iterator, Sequence

import numpy as np

from lithodes.assessment.scrutiny.observations import Value
from lithodes.engine.model import Model
from lithodes.fitting.fit import Fit
from lithodes.results import Finding, listed
from lithodes.stocks.length_based.tables import CatchRow, IndexRow
from lithodes.stocks.slips.biology import fixed_value

_STEP = 1e-5
_TIMES = 1.6
_LEAST_GAIN = 4.0


def disputed_scales(model: Model, fit: Fit, values: Sequence[Value]) -> Iterator[Finding]:
    """By one Newton step on a factor for the whole series, with the parameters free to follow."""
    stock = model.stock
    # Among several indices, a dispute over scale is ordinary: most accepted models have one.
    for series, settings in (
        stock.settings.indices.items() if len(stock.settings.indices) == 1 else ()
    ):
        own = [one for one in values if (one.row.table, one.row.series) == (IndexRow.table, series)]
        if not (own and fixed_value(settings.catchability)):
            continue
        precisions = np.array([(one.log_sd or math.inf) ** -2 for one in own])
        slope = float(precisions @ [one.log_miss for one in own])
        name, moved = f"indices.{series}.observed", copy.copy(model.objective)
        moved.data = model.tape.data_values({name: model.tape.data[name] * math.exp(_STEP)})
        followed = fit.spread.T @ (moved(fit.point.x)[1] - fit.point.gradient) / _STEP
        curvature = float(precisions.sum() - followed @ followed)
        step = abs(slope) / curvature if curvature > 0 else 0.0
        if step > math.log(_TIMES) and step * abs(slope) / 2 > _LEAST_GAIN:
            rows = (row for row in stock.rows(CatchRow) if row.component == "retained")
            catches = listed(dict.fromkeys(f"catch.{row.series}" for row in rows))
            message = (
                f"indices.{series} has a fixed catchability, and the other data call for a far "
                f"{'smaller' if slope > 0 else 'larger'} stock than it shows. Check its "
                f"catchability, and its unit against that of {catches or 'the catch'}."
            )
            yield Finding("scale_disputed", "doubt", message, IndexRow.table, series)
