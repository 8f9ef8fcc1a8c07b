"""Reads and writes tables as records of named cells."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.text import decode

MAX_ROWS = 100_000
_MISSING = {"", "na", "n/a"}
_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Record:
    """One row before validation. Empty cells are left out."""

    cells: dict[str, Any]
    place: Place


def _header(cells: list[str], place: Place) -> list[str]:
    names = ["_".join(cell.lower().split()) for cell in cells]
    for name in names:
        if name and names.count(name) > 1:
            raise InputError("two columns have this name", place, name)
    return names


def _record(header: list[str], cells: list[str], place: Place) -> Record:
    found = {}
    for position, cell in enumerate(cells):
        if cell.lower() in _MISSING:
            continue
        if position >= len(header) or not header[position]:
            raise InputError(
                f"{cell!r} is in a column with no name", place, f"column {position + 1}"
            )
        guarded = cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS)
        found[header[position]] = cell[1:] if guarded else cell
    return Record(found, place)


def read_table(content: bytes, file: str) -> list[Record]:
    """The rows of a delimited table. Empty rows, and # lines above the header, are not data."""
    text = decode(content, file)
    first = next((line for line in text.split("\n") if line.strip() and line[0] != "#"), "")
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=first.count), strict=True)
    header: list[str] = []
    records: list[Record] = []
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            place = Place(file, reader.line_num)
            if not any(cells) or (not header and cells[0].startswith("#")):
                continue
            if not header:
                header = _header(cells, place)
            elif len(records) == MAX_ROWS:
                raise InputError(f"the table is over the limit of {MAX_ROWS:,} rows", place)
            else:
                records.append(_record(header, cells, place))
    except csv.Error as failure:
        raise InputError(str(failure), Place(file, reader.line_num)) from None
    return records


def _cell(value: object) -> object:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    # A spreadsheet would run such text as a formula.
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def table_text(rows: Sequence[dict[str, Any]]) -> str:
    """Rows as CSV, with columns in order of first appearance."""
    columns = list(dict.fromkeys(name for row in rows for name in row))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row.get(name)) for name in columns] for row in rows)
    return text.getvalue()
