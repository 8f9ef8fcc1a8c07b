"""Lists the rows that a stock holds, by where they were read."""

import re
from collections import defaultdict

from lithodes.kinds.history import PastSeason, Risk
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.results.inputs import Input


def inputs_of(stock: Stock[AssessmentModel]) -> tuple[Input, ...]:
    """Of the stock itself, and not of its parts."""
    years: dict[tuple[str, str, str | None], list[int | None]] = defaultdict(list)
    for table, rows in stock.tables.items():
        for row in rows:
            cells = vars(row)
            years[table, row.place.file, cells.get("series")].append(cells.get("year"))
    past: list[PastSeason | Risk] = [*stock.history.seasons, *stock.history.risks]
    for one in past:
        years[one.table, one.place.file, None].append(one.season)
    return tuple(
        Input(
            table,
            stock.sources.get(file) or re.split(r"[/\\]", file)[-1],
            series,
            len(own),
            min(filter(None, own), default=None),
            max(filter(None, own), default=None),
        )
        for (table, file, series), own in years.items()
    )
