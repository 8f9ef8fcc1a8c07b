"""A table's cells as text: rounded for the page, and in full for a spreadsheet."""

import csv
import io
import math
from collections.abc import Sequence
from statistics import median

from lithodes.files.sheet import spreadsheet_safe
from lithodes_services.report.parts import MASKED, Cell, Fixed, Table

_DIGITS = 4
_MOST_DECIMALS = 6
_LAST_YEAR = 9999


def _decimals(size: float, digits: int = _DIGITS) -> int:
    return max(digits - 1 - math.floor(math.log10(size)), 0) if size else 0


def number(value: float | None, digits: int = _DIGITS) -> str:
    """To so many significant digits, and never fewer than its whole part."""
    if value is None or not math.isfinite(value):
        return ""
    if value and not 1e-4 <= abs(value) < 1e12:
        return f"{value:.2e}"
    return f"{value:,.{_decimals(abs(value), digits)}f}"


def _shown(cell: Cell, decimals: int | None) -> str:
    if isinstance(cell, Fixed):
        return "" if cell.value is None else f"{cell.value:z,.{cell.decimals}f}"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, int):
        return f"{cell:,}" if cell > _LAST_YEAR else str(cell)
    if isinstance(cell, float):
        # A column's rounding must not make a small number look like none at all.
        if decimals is None or not math.isfinite(cell) or 0 < abs(cell) < 10.0**-decimals:
            return number(cell, _DIGITS if decimals is None else 2)
        return f"{cell:,.{decimals}f}"
    return cell or ""


def _column_decimals(cells: Sequence[Cell]) -> int:
    sizes = [abs(one) for one in cells if isinstance(one, float) and one and math.isfinite(one)]
    if all(size.is_integer() for size in sizes):
        return 0
    return min(max(_decimals(max(sizes)), _decimals(median(sizes), 2)), _MOST_DECIMALS)


def rounded_rows(table: Table) -> list[list[str]]:
    columns = zip(*table.rows, strict=True)
    decimals = [None if table.mixed else _column_decimals(one) for one in columns]
    return [list(map(_shown, row, decimals)) for row in table.rows]


def numeric_columns(table: Table) -> list[bool]:
    return [
        any(isinstance(cell, int | float | Fixed) or cell == MASKED for cell in column)
        for column in zip(*table.rows, strict=True)
    ]


def _exact(cell: Cell) -> str:
    if isinstance(cell, Fixed):
        return _exact(cell.value)
    if isinstance(cell, str):
        return spreadsheet_safe(cell)
    if isinstance(cell, float):
        return f"{cell:.10g}" if math.isfinite(cell) else ""
    return "" if cell is None else str(cell).lower()


def csv_bytes(table: Table, stamp: str = "") -> bytes:
    """A stamp or remark is on every row, so that it survives sorting and pasting."""
    note = " ".join(filter(None, (stamp, table.remark)))
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(map(_exact, (*table.headers, *(["Note"] if note else []))))
    writer.writerows(map(_exact, (*row, *([note] if note else []))) for row in table.rows)
    # Excel reads UTF-8 only after a byte order mark, and other programs prefer none.
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig", "replace")
