"""Tidy tables. The terminal, CSV files, pandas, the report and the store all draw on these."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Any, Self, TypeAlias

from lithodes.results.column_types import ColumnType, column_type
from lithodes.results.usual_columns import USUAL_MEANINGS, USUAL_TYPES

Cell: TypeAlias = str | int | float | bool | None
Row: TypeAlias = Mapping[str, Any]


def decimals_for(value: float, digits: int) -> int:
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0


def figure(value: float | None, digits: int = 5) -> str:
    """A number to so many significant digits, and never fewer than its whole part."""
    if value is None or not math.isfinite(value):
        return ""
    if value and not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{max(digits - 2, 2)}e}"
    return f"{value:,.{decimals_for(value, digits)}f}"


@dataclass(frozen=True)
class Column:
    label: str
    """As a heading says it."""
    unit: str = ""
    form: str | int = 5
    """How a person is shown its numbers: a format such as "+.1%", or significant digits."""
    of: str | Callable[[Any], Cell] = field(default="", compare=False, repr=False)
    """Where `Table.of` finds a cell: a dotted path or a function. The default is its own name."""
    type: ColumnType | None = field(default=None, kw_only=True)
    """Needed unless it holds numbers or has a usual name, since all its cells may be blank."""
    about: str = field(default="", kw_only=True)
    """Its meaning, as a sentence. A usual name has one already."""

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def shown(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        if isinstance(self.form, str):
            return format(cell, self.form)
        return f"{cell:,}" if isinstance(cell, int) else figure(cell, self.form)


YEAR, SIZE = Column("Year", form="d"), Column("Size", "mm", "g")
PER_YEAR = "per year"


def year_spans(years: Iterable[int]) -> str:
    """As "1985-1990, 1995"."""
    runs: list[list[int]] = []
    for year in sorted(years):
        if runs and runs[-1][1] == year - 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def _cell(item: Any, of: str | Callable[[Any], Cell]) -> Any:
    if callable(of):
        return of(item)
    for step in of.split("."):
        if item is not None:
            item = item[step] if isinstance(item, Mapping) else getattr(item, step)
    return item


@dataclass(frozen=True)
class Table:
    """A row for each case and a column for each variable. Its names are promised to users.

    Where the rows hold unlike quantities, a column named `unit` gives each row's.
    """

    name: str
    about: str
    columns: Mapping[str, Column]
    rows: tuple[Row, ...]

    @classmethod
    def of(cls, name: str, about: str, items: Iterable[Any], /, **columns: Column) -> Self:
        """A row for each item, which may be an object or a mapping."""
        sources = {key: column.of or key for key, column in columns.items()}
        rows = tuple({key: _cell(item, of) for key, of in sources.items()} for item in items)
        # Without the functions that made them, tables can be pickled.
        return cls(name, about, {key: replace(one, of="") for key, one in columns.items()}, rows)

    def cells(self, column: str) -> list[Any]:
        return [row[column] for row in self.rows]

    def declared_type(self, column: str) -> ColumnType | None:
        own = self.columns[column]
        is_described = own.about or own.unit
        return own.type or USUAL_TYPES.get(column, "number" if is_described else None)

    def type_of(self, column: str) -> ColumnType:
        """As it is declared, unless its cells are of another type, as a user's own may be."""
        return column_type(self.declared_type(column), self.cells(column))

    def meaning_of(self, column: str) -> str:
        own = self.columns[column]
        return own.about or USUAL_MEANINGS.get(column) or f"{own.label}."

    def select(self, *names: str) -> Self:
        """These columns, in this order."""
        rows = tuple({name: row[name] for name in names} for row in self.rows)
        return replace(self, columns={name: self.columns[name] for name in names}, rows=rows)

    def without(self, *names: str) -> Self:
        return self.select(*(name for name in self.columns if name not in names))

    def where(self, holds: Callable[[Row], object] | None = None, /, **cells: Cell) -> Self:
        """The rows that pass a test, and have these cells."""
        alike = (row for row in self.rows if all(row[key] == one for key, one in cells.items()))
        return replace(self, rows=tuple(filter(holds, alike) if holds else alike))

    def groups(self, *names: str) -> dict[Any, Self]:
        """The rows that share these cells, by the cell or by a tuple of several."""
        alike: dict[Any, list[Row]] = {}
        for key, row in zip(map(itemgetter(*names), self.rows), self.rows, strict=True):
            alike.setdefault(key, []).append(row)
        return {key: replace(self, rows=tuple(rows)) for key, rows in alike.items()}

    def sorted_by(self, *names: str) -> Self:
        return replace(self, rows=tuple(sorted(self.rows, key=itemgetter(*names))))

    def first(self, count: int) -> Self:
        return replace(self, rows=self.rows[:count])

    def last(self, count: int) -> Self:
        return replace(self, rows=self.rows[-count:])

    def labelled(self, **labels: str) -> Self:
        """With other headings for some columns."""
        changed = {key: replace(self.columns[key], label=one) for key, one in labels.items()}
        return replace(self, columns={**self.columns, **changed})

    def without_units(self, *names: str) -> Self:
        """For these columns, or all, where a title or another heading gives the unit."""
        bare = {key: replace(self.columns[key], unit="") for key in names or self.columns}
        return replace(self, columns={**self.columns, **bare})

    def with_units(self, words: Mapping[str, str]) -> Self:
        """With other words for some units. No number changes."""
        said = {k: replace(o, unit=words.get(o.unit, o.unit)) for k, o in self.columns.items()}
        return replace(self, columns=said)

    def reworded(self, **words: Callable[[Any], Cell]) -> Self:
        """With each cell of these columns passed through a function."""
        rows = ({**row, **{key: say(row[key]) for key, say in words.items()}} for row in self.rows)
        return replace(self, rows=tuple(rows))

    def with_row(self, **cells: Cell) -> Self:
        """Such as a total. Its other cells are blank."""
        return replace(self, rows=(*self.rows, dict.fromkeys(self.columns) | cells))

    def with_column(self, name: str, column: Column, cell: Cell, first: bool = False) -> Self:
        """With the same cell in every row."""
        names = (name, *self.columns) if first else (*self.columns, name)
        rows = tuple({**row, name: cell} for row in self.rows)
        return replace(self, columns={**self.columns, name: column}, rows=rows).select(*names)

    def with_columns(self, **columns: Column) -> Self:
        """With more columns, or others in place of some. Their cells are found in its rows."""
        return self.of(self.name, self.about, self.rows, **{**self.columns, **columns})

    def wide(self, heads: str, *values: str) -> Self:
        """The `values` side by side for each of the `heads`. The other columns tell rows apart.

        A value's label follows its head where there are several, as in "West, SE".
        """
        keys = [name for name in self.columns if name not in (heads, *values)]
        columns, rows = {name: self.columns[name] for name in keys}, dict[Any, dict[str, Any]]()
        for row in self.rows:
            own = rows.setdefault(tuple(row[key] for key in keys), {key: row[key] for key in keys})
            head = self.columns[heads].shown(row[heads])
            for value in values:
                column = self.columns[value]
                label = head if value == values[0] else f"{head}, {column.label}"
                columns[f"{value}:{row[heads]}"] = replace(column, label=label)
                own[f"{value}:{row[heads]}"] = row[value]
        filled = tuple({name: row.get(name) for name in columns} for row in rows.values())
        return replace(self, columns=columns, rows=filled)

    def long(self, *names: str) -> Self:
        """A row for each of these columns' cells that is known, with its label, SE and unit."""
        heads = {"quantity": "Quantity", "value": "Value", "se": "SE", "unit": "Unit"}
        columns = {
            name: Column(head, form=3 if name == "se" else 5) for name, head in heads.items()
        }
        cells = (
            (self.columns[name].label, row[name], row.get(f"{name}_se"), self.columns[name].unit)
            for row in self.rows
            for name in names
            if row[name] is not None
        )
        rows = tuple(dict(zip(columns, one, strict=True)) for one in cells)
        return replace(self, columns=columns, rows=rows)


def yearly(name: str, about: str, items: Iterable[Any], value: Column, /, **keys: Column) -> Table:
    """Estimates that have a year, a value and a standard error, after any other keys."""
    se = Column("SE", value.unit, 3)
    return Table.of(name, about, items, **keys, year=YEAR, value=value, se=se)
