"""A main index with a fixed catchability sets the scale of the stock. Do the other data agree?"""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lithodes.assessment.scrutiny.observations import Value
from lithodes.engine.model import Model
from lithodes.fitting.fit import Fit
from lithodes.results import Finding, listed
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow, IndexRow
from lithodes.stocks.slips.biology import fixed_catchabilities

_STEP = 1e-5
_TIMES = 1.6
_LEAST_GAIN = 4.0


def with_fixed_scales(finding: Finding, stock: LengthBasedStock) -> Finding:
    """A slip in a fixed catchability rescales the stock and can leave every observation met."""
    fixed = [
        f"indices.{series}.catchability = {q:g}"
        for series, q in fixed_catchabilities(stock).items()
    ]
    said = f"{finding} The stock's scale rests on {listed(fixed)}."
    return replace(finding, message=said) if fixed else finding


def disputed_scales(model: Model, fit: Fit, values: Sequence[Value]) -> Iterator[Finding]:
    """By one Newton step on a factor for the whole series, with the parameters free to follow."""
    stock = model.stock
    indices = [one for one in values if one.row.table == IndexRow.table]
    for series in fixed_catchabilities(stock):
        own = [one for one in indices if one.row.series == series]
        # A dispute with a minor index is ordinary: most accepted models have one.
        if 2 * len(own) <= len(indices):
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
