"""One recorded graph for other observations of the same shape."""

from collections.abc import Hashable, Iterator, Mapping
from copy import copy

import numpy as np

from lithodes.engine.compositions import observed_crab, tail_pooling
from lithodes.engine.history import moves_deviation
from lithodes.engine.model import Model
from lithodes.kinds.validation import Row
from lithodes.maths import Array
from lithodes.stocks.length_based import lookups
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import (
    CatchRow,
    CompositionRow,
    IncrementRow,
    IndexRow,
    TagRow,
)


def observations(stock: LengthBasedStock) -> dict[str, Array]:
    """By their names among a graph's data."""
    found = {
        "tags.count": np.array([row.count for row in stock.rows(TagRow)]),
        "increments.increment": np.array([row.increment for row in stock.rows(IncrementRow)]),
    }
    for table in (CatchRow, IndexRow):
        for name, rows in lookups.by_series(stock.rows(table)).items():
            seen = [vars(row)["observed"] for row in rows]
            found[f"{table.table}.{name}.observed"] = np.array([x for x in seen if x is not None])
    for name, samples in lookups.composition_samples(stock).items():
        counts = [observed_crab(stock.settings, sample) for sample in samples]
        found[f"compositions.{name}.observed"] = np.column_stack([x / x.sum() for x in counts])
    return found


def data_for(model: Model, data: Mapping[str, Array]) -> Array:
    """For the model's objective, with these observations in place of its own."""
    return model.tape.data_values({k: one for k, one in data.items() if k in model.tape.data})


def shape_of(stock: LengthBasedStock) -> Hashable:
    """All that a graph holds of the catches, indices and sizes, beyond its inputs.

    Stocks that differ only in those tables, and have one shape, record the same graph.
    """
    tables = (CatchRow, IndexRow, CompositionRow)
    rows = tuple(_recorded(stock, row) for table in tables for row in stock.rows(table))
    return rows, tuple(_tiny_catches(stock))


def observing(model: Model, stock: LengthBasedStock) -> Model:
    """The model of a stock that has this one's shape. The two share a graph."""
    other = copy(model)
    other.history, other.objective = copy(model.history), copy(model.objective)
    other.stock = other.history.stock = stock
    other.objective.data = data_for(model, observations(stock))
    return other


def _recorded(stock: LengthBasedStock, row: Row) -> Hashable:
    cells = vars(row) | {"place": None}
    if isinstance(row, CompositionRow):
        least = stock.settings.compositions[row.series].tail_compression
        crab = row.by_size[: len(stock.settings.sizes_of(row.sex))]
        cells["by_size"] = None if least is None else tail_pooling(crab, least).tobytes()
    elif not (isinstance(row, CatchRow) and lookups.is_known(stock, row)):
        cells["observed"] = cells["observed"] is None
    return tuple(cells.values())


def _tiny_catches(stock: LengthBasedStock) -> Iterator[Hashable]:
    for_females = lookups.fishing_seasons(stock, "female")
    for fleet, times in lookups.fishing_seasons(stock).items():
        if (fishing := stock.settings.fleets[fleet].fishing) is None:
            continue
        shares = dict(zip(times, lookups.shares_of_usual_catch(stock, fleet, times), strict=True))
        for when, share in shares.items():
            if moves_deviation(share, fishing.deviations):
                yield fleet, when, share
        if fishing.female_deviations:
            own = for_females.get(fleet, [])
            of_females = lookups.shares_of_usual_catch(stock, fleet, own, "female")
            for when, share in zip(own, of_females, strict=True):
                if moves_deviation(share / shares[when], fishing.female_deviations):
                    yield fleet, "female", when, share / shares[when]
