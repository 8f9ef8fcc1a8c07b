"""A table's cells as text: rounded for the page, and in full for a spreadsheet."""

import math
import re
from collections.abc import Sequence
from statistics import median

from lithodes.results import Column, Table
from lithodes.results.tables import Cell, decimals_for, figure
from lithodes.stocks.history.as_set import season_name
from lithodes_services.output_files import csv_bytes
from lithodes_services.report.parts import MASKED, Exhibit

_DIGITS = 4
_MOST_DECIMALS = 6
_MOST_ROUNDING = 0.05
_LAST_YEAR = 9999


def _shown(cell: Cell, column: Column, decimals: int | None) -> str:
    if type(cell) is int:
        return f"{cell:,}" if cell > _LAST_YEAR else str(cell)
    if not isinstance(cell, float):
        return column.shown(cell)
    # Some decimals matter however large the number is, as a likelihood's do.
    if fixed := re.search(r"\.(\d)([f%])$", str(column.form)):
        return f"{cell:z,.{int(fixed[1]) + 2 * (fixed[2] == '%')}f}"
    if decimals is None or not math.isfinite(cell):
        return figure(cell, _DIGITS)
    # A column's rounding must not make a small number look like another, or like none at all.
    if abs(round(cell, decimals) - cell) > _MOST_ROUNDING * abs(cell):
        return figure(cell, 2)
    return f"{cell:,.{decimals}f}"


def _column_decimals(cells: Sequence[Cell]) -> int:
    sizes = [abs(one) for one in cells if isinstance(one, float) and one and math.isfinite(one)]
    if all(size.is_integer() for size in sizes):
        return 0
    wanted = max(decimals_for(max(sizes), _DIGITS), decimals_for(median(sizes), 2))
    return min(wanted, _MOST_DECIMALS)


def rounded_rows(exhibit: Exhibit) -> list[list[str]]:
    table, columns = exhibit.table, exhibit.table.columns
    decimals = {} if exhibit.mixed else {key: _column_decimals(table.cells(key)) for key in columns}
    return [
        [_shown(row[key], one, decimals.get(key)) for key, one in columns.items()]
        for row in table.rows
    ]


def numeric_columns(table: Table) -> list[bool]:
    return [
        any(isinstance(cell, int | float) or cell == MASKED for cell in table.cells(name))
        for name in table.columns
    ]


def _exact(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.10g}" if math.isfinite(cell) else ""
    return "" if cell is None else str(cell).lower()


def exhibit_file(exhibit: Exhibit, stamp: str = "") -> bytes:
    """A stamp or remark is on every row, so that it survives sorting and pasting."""
    table = exhibit.table
    if exhibit.by_season and exhibit.season_in_file:
        season = Column("Season", of=lambda row: season_name(row["year"]))
        table = table.with_columns(**{"the season": season})
    if note := " ".join(filter(None, (stamp, exhibit.remark))):
        table = table.with_column("the remark", Column("Note"), note)
    rows = ([row[name] for name in table.columns] for row in table.rows)
    return csv_bytes([[one.heading for one in table.columns.values()], *rows], _exact)
