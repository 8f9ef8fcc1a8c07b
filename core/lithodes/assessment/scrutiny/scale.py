"""A main index with a fixed catchability sets the scale of the stock. Do the other data agree?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lithodes.assessment.scrutiny.observations import Value
from lithodes.assessment.scrutiny.response import freed
from lithodes.engine.model import Model
from lithodes.fitting.fit import Fit
from lithodes.results import Finding, listed
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import IndexRow
from lithodes.stocks.slips.biology import fixed_catchabilities
from lithodes.stocks.slips.series import CatchSizes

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
    stock = model.stock
    indices = [one for one in values if one.row.table == IndexRow.table]
    for series in fixed_catchabilities(stock):
        own = [one for one in indices if one.row.series == series]
        # A dispute with a minor index is ordinary: most accepted models have one.
        if 2 * len(own) <= len(indices):
            continue
        log_factor, gain, _ = freed(model, fit, own)
        if abs(log_factor) > math.log(_TIMES) and gain > _LEAST_GAIN:
            catches = listed(f"catch.{name}" for name in CatchSizes(stock).main_series())
            message = (
                f"indices.{series} has a fixed catchability, and the other data call for a far "
                f"{'smaller' if log_factor < 0 else 'larger'} stock than it shows. Check its "
                f"catchability, and its unit against that of {catches or 'the catch'}."
            )
            yield Finding("scale_disputed", "doubt", message, IndexRow.table, series)
