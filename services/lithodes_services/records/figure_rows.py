"""Reads a tidy table as rows of figures."""

import math
from collections.abc import Iterator

from lithodes.results import Table
from lithodes_storage.runs import Figure

Figures = Iterator[Figure]


def from_table(
    table: Table, *columns: str, prefix: str = "", label: str = "", part: str = "", **named: str
) -> Figures:
    """A figure for each number in these columns, named by its column or by its keyword.

    The name, label and part may hold a row's cells, as in "{fleet}".
    """
    quantities = {f"{prefix}{column}": column for column in columns} | named
    for row in table.rows:
        for quantity, column in quantities.items():
            if row[column] is not None and not math.isnan(row[column]):
                own, name, which = (text.format_map(row) for text in (part, quantity, label))
                se = row.get("se" if column == "value" else f"{column}_se")
                unit = table.columns[column].unit or row.get("unit", "")
                yield Figure(own, name, which, row.get("year"), float(row[column]), se, unit)
