"""A table by columns, for large files. Each distinct cell is interpreted once."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from lithodes.errors import InputError, Place
from lithodes.files.column_names import (
    HOW_TO_NAME,
    ColumnNames,
    found_among,
    no_such_column,
    renamed,
)
from lithodes.files.dates import DateOrder, date_readings, season_start
from lithodes.files.given import AnyTable, as_file
from lithodes.files.numerals import Cell, are_plain, plain_number
from lithodes.files.sheet import Sheet, read_sheet

_YEARS = range(1000, 10_000)


@dataclass(frozen=True)
class Columns:
    """Columns by name, in any case or spacing. Rows count from zero, and errors give file lines.

    A blank cell is an error unless `blanks` allows it. A column is checked when asked for.
    """

    sheet: Sheet
    counts: tuple[str, ...] = ()
    content: bytes = field(default=b"", repr=False, compare=False)
    """What it was read from, should it be sent to a server."""
    how_to_name: str = field(default=HOW_TO_NAME, repr=False, compare=False)
    """What a refusal advises for a column that may have another name."""
    _used: dict[str, None] = field(default_factory=dict, repr=False, compare=False)

    def __len__(self) -> int:
        return len(self.sheet.lines)

    def __contains__(self, name: str) -> bool:
        return self._find(name) is not None

    @property
    def file(self) -> str:
        return self.sheet.file

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.sheet.columns)

    @property
    def unused(self) -> tuple[str, ...]:
        """The columns with values that nothing has asked for, here or in a `with_counts` copy."""
        columns = self.sheet.columns.items()
        return tuple(name for name, cells in columns if name not in self._used and any(cells))

    def named(self, columns: ColumnNames | None) -> Self:
        """With our names for the table's own, as in `{"year": "survey_year"}`, and none used."""
        return replace(self, sheet=renamed(self.sheet, columns), _used={})

    def require_columns(self, *names: str) -> None:
        """Ask for them together, so that a refusal lists them all."""
        for name in names:
            self._key(name, names)

    def with_counts(self, names: Collection[str]) -> Self:
        """Say which columns hold whole numbers. A 1.234 in one settles the file's decimal mark."""
        return replace(self, counts=tuple(filter(None, map(self._find, names))))

    def place(self, row: int) -> Place:
        return Place(self.file, self.sheet.lines[row])

    def fault(self, row: int, name: str, problem: str) -> InputError:
        return InputError(problem, self.place(row), self.sheet.headings.get(name, name))

    def require(self, holds: NDArray[np.bool_], name: str, problem: str) -> None:
        """Raise at the first row where a condition fails, quoting its cell."""
        if not holds.all():
            row = int(holds.argmin())
            cell = self.sheet.columns[self._key(name)][row]
            raise self.fault(row, name, f"{problem}, not {cell!r:.60}")

    def require_rows(self) -> None:
        if not len(self):
            raise InputError("the table has no rows", Place(self.file, self.sheet.header_line))

    def is_numeric(self, name: str) -> bool:
        """Whether most of the column is numbers. If so, `numbers` names any cell that is not."""
        key = self._key(name)
        return are_plain(self.sheet.columns[key]) or self.sheet.evidence(key).is_numeric

    def is_blank(self, name: str) -> NDArray[np.bool_]:
        return np.array([cell == "" for cell in self.sheet.columns[self._key(name)]], dtype=bool)

    def text(self, name: str, *, blanks: bool = False) -> NDArray[np.object_]:
        """Python strings, as typed. A blank is the empty string."""
        return self._converted(name, str, object, "" if blanks else None)

    def numbers(self, name: str, *, blanks: bool = False) -> NDArray[np.float64]:
        """Finite numbers. A blank is NaN."""
        cells = self.sheet.columns[self._key(name)]
        if are_plain(cells) and (blanks or "" not in cells):
            return np.array([float(cell or "nan") for cell in cells])
        mark = self.sheet.decimal_mark(self._key(name), self.counts)

        def number(cell: Cell) -> float:
            spelled = plain_number(cell, mark)
            if spelled is None or not math.isfinite(value := float(spelled)):
                raise ValueError("should be a number")
            return value

        return self._converted(name, number, float, math.nan if blanks else None)

    def amounts(self, name: str, *, blanks: bool = False) -> NDArray[np.float64]:
        """Numbers that cannot be negative, such as catch and effort."""
        values = self.numbers(name, blanks=blanks)
        self.require(~(values < 0), name, "should be zero or more")
        return values

    def years(self, name: str = "year") -> NDArray[np.int64]:
        """Years of four digits. A season such as 2022/23 is the year in which it opens."""

        def year(cell: Cell) -> int:
            # No year has a fraction, so either decimal mark may be tried.
            spellings = (plain_number(cell, mark) for mark in ".,")
            readings = [season_start(str(cell)), *(float(one) for one in spellings if one)]
            for reading in readings:
                if reading and _YEARS[0] <= reading <= _YEARS[-1] and reading == int(reading):
                    return int(reading)
            raise ValueError("should be a year such as 2022 or a season such as 2022/23")

        return self._converted(name, year, np.int64, None)

    def dates(
        self, name: str, *, blanks: bool = False, order: DateOrder | None = None
    ) -> NDArray[np.datetime64]:
        """Days. A blank is NaT. Without `order`, the column must show how to read 01/02/2024."""
        key = self._key(name)
        cells = dict.fromkeys(self.sheet.columns[key])
        readings = {cell: date_readings(str(cell)) for cell in cells if cell != ""}
        order = order or self._date_order(key, readings)

        def day(cell: Cell) -> np.datetime64:
            if (found := readings[cell][order == "month_first"]) is not None:
                return np.datetime64(found)
            if any(readings[cell]):
                raise ValueError(
                    f"should have the {order.replace('_', ' ')}, like other dates here"
                )
            raise ValueError("should be a date such as 2024-01-31")

        blank = np.datetime64("NaT", "D") if blanks else None
        return self._converted(name, day, "datetime64[D]", blank)

    def _date_order(
        self, key: str, readings: dict[Cell, tuple[date | None, date | None]]
    ) -> DateOrder:
        days_first = sum(1 for one, other in readings.values() if one and not other)
        months_first = sum(1 for one, other in readings.values() if other and not one)
        if not days_first and not months_first:
            for cell, (one, other) in readings.items():
                if one != other:
                    problem = f"{cell!r} could be {one} or {other}; write dates year first"
                    raise self.sheet.fault(key, cell, problem)
        return "day_first" if days_first > months_first else "month_first"

    def _find(self, name: str) -> str | None:
        return found_among(name, self.sheet.columns)

    def _key(self, name: str, wanted: Iterable[str] = ()) -> str:
        if (key := self._find(name)) is None:
            place = Place(self.file, self.sheet.header_line)
            raise no_such_column(name, self.names, wanted or self._used, place, self.how_to_name)
        self._used[key] = None
        return key

    def _converted(
        self, name: str, convert: Callable[[Cell], object], dtype: DTypeLike, blank: object
    ) -> NDArray[Any]:
        key = self._key(name)
        cells = self.sheet.columns[key]
        values = dict.fromkeys(cells, blank)
        for cell in values:
            if cell == "" and blank is None:
                raise self.sheet.fault(key, cell, "a value is needed")
            try:
                values[cell] = blank if cell == "" else convert(cell)
            except ValueError as failure:
                raise self.sheet.fault(key, cell, f"{failure}, not {cell!r:.60}") from None
        return np.fromiter(map(values.__getitem__, cells), dtype, len(cells))


def read_columns(content: bytes, file: str) -> Columns:
    """A CSV, TSV or xlsx table. `file` is its name in messages."""
    return Columns(read_sheet(content, file), content=content)


def load_columns(
    table: AnyTable, role: str = "table", columns: ColumnNames | None = None
) -> Columns:
    """The table at a path or in a data frame, or the table itself if it has been read already."""
    if isinstance(table, Columns):
        return table.named(columns) if columns else table
    file, content = as_file(table, role)
    return read_columns(content, file).named(columns)
