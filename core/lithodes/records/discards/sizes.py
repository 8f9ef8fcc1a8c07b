"""The tables by size class that weigh discards, and that the trawl approach needs."""

import math

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.files.rows import one_row_each, rows_by, years_of
from lithodes.kinds.discards import SizeClass
from lithodes.stocks.proportions import adds_up

_SIZE = "size_class_mm"


def read_size_classes(table: Columns | None, with_curves: bool) -> dict[float, SizeClass]:
    if table is None:
        return {}
    table.require_rows()
    rows = one_row_each(table, table.amounts(_SIZE).tolist(), _SIZE)
    columns = [table.amounts("mean_weight_lb")]
    for name in ("selectivity", "retention"):
        shares = table.amounts(name) if with_curves else np.full(len(table), math.nan)
        table.require(~(shares > 1), name, "should be from 0 to 1")
        columns.append(shares)
    return {size: SizeClass(*(float(one[row]) for one in columns)) for size, row in rows.items()}


def read_proportions(
    table: Columns | None, classes: dict[float, SizeClass]
) -> dict[int, dict[float, float]]:
    """By year and size class. They are not rescaled, as the published tables' are not."""
    if table is None:
        return {}
    if not classes:
        raise InputError("sizes need the table of size classes as well", Place(table.file))
    table.require_rows()
    years, sizes = years_of(table), table.amounts(_SIZE).tolist()
    one_row_each(table, zip(years, sizes, strict=True), f"year, {_SIZE}")
    known = ", ".join(f"{size:g}" for size in classes)
    table.require(np.isin(sizes, list(classes)), _SIZE, f"should be one of {known}")
    shares = table.amounts("proportion").tolist()
    by_year = {}
    for year, rows in rows_by(years).items():
        by_year[year] = {sizes[row]: shares[row] for row in rows}
        if not adds_up(own := list(by_year[year].values())):
            problem = f"the proportions of {year} add up to {sum(own):.4g}, not to 1"
            raise table.fault(rows[0], "proportion", problem)
    return by_year
