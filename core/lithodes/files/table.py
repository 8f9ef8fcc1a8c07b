"""Reads and writes tables as records of named cells."""

import csv
import io
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.column_names import ColumnNames, renamed
from lithodes.files.dates import season_start
from lithodes.files.limits import MAX_RECORDS
from lithodes.files.numerals import COMMA, POINT, Cell, are_plain, plain_number
from lithodes.files.sheet import Sheet, read_sheet, spreadsheet_safe


@dataclass(frozen=True)
class Record:
    """One row before validation. Empty cells are left out."""

    cells: dict[str, Any]
    place: Place
    blank: tuple[str, ...] = field(default=(), compare=False)
    """The table's other columns."""


def plain_cells(sheet: Sheet, name: str, counts: Collection[str] = ()) -> list[str]:
    """A column with its numbers as Python spells them, and its seasons as years."""
    if are_plain(sheet.columns[name]):
        return list(map(str, sheet.columns[name]))
    is_year = name == "year" or name.endswith("_year")
    mark = sheet.decimal_mark(name, counts) if sheet.evidence(name).is_numeric else None

    def spelled(cell: Cell) -> str:
        year = season_start(str(cell)) if is_year else None
        return str(year or (mark and plain_number(cell, mark)) or cell)

    spellings = {cell: spelled(cell) for cell in set(sheet.columns[name])}
    return [spellings[cell] for cell in sheet.columns[name]]


def _plain_name(name: str) -> str:
    """A size that heads a column is in mm, so a comma in it is a decimal one."""
    size = name.removesuffix("mm").strip()
    return plain_number(size, COMMA if COMMA in size else POINT) or name


def read_table(
    content: bytes, file: str, counts: Collection[str] = (), columns: ColumnNames | None = None
) -> list[Record]:
    """The rows of a CSV, TSV or xlsx table.

    `counts` names columns of whole numbers, where a 1.234 settles the file's decimal mark.
    """
    return records_of(renamed(read_sheet(content, file, MAX_RECORDS), columns), file, counts)


def records_of(sheet: Sheet, file: str, counts: Collection[str] = ()) -> list[Record]:
    columns: dict[str, list[str]] = {}
    for name in sheet.columns:
        if _plain_name(name) in columns:
            raise InputError("two columns have this name", Place(file, sheet.header_line), name)
        columns[_plain_name(name)] = plain_cells(sheet, name, counts)
    return [
        Record(
            {name: cells[row] for name, cells in columns.items() if cells[row]},
            Place(file, line),
            tuple(name for name, cells in columns.items() if not cells[row]),
        )
        for row, line in enumerate(sheet.lines)
    ]


def _cell(value: object) -> object:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    is_text = isinstance(value, str) and plain_number(value, POINT) != value
    return spreadsheet_safe(str(value).lstrip()) if is_text else value


def table_text(rows: Sequence[dict[str, Any]]) -> str:
    """Rows as CSV, with columns in order of first appearance."""
    columns = list(dict.fromkeys(name for row in rows for name in row))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row.get(name)) for name in columns] for row in rows)
    return text.getvalue()
