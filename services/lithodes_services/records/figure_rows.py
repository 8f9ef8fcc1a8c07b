"""Reads the fields of a message as rows of figures."""

from collections.abc import Iterator
from typing import Any

from lithodes.results import Table
from lithodes_storage.runs import Figure

Figures = Iterator[Figure]


def number_in(message: Any, name: str) -> float | None:
    field = message.DESCRIPTOR.fields_by_name.get(name)
    if field is None or (field.has_presence and not message.HasField(name)):
        return None
    return float(getattr(message, name))


def from_fields(message: Any, part: str, label: str, year: int | None, **units: str) -> Figures:
    """The named fields that are present, each with its standard error if it has one."""
    for name, unit in units.items():
        if (value := number_in(message, name)) is not None:
            yield Figure(part, name, label, year, value, number_in(message, f"{name}_se"), unit)


def from_series(years: Any, part: str, quantity: str, unit: str) -> Figures:
    return (
        Figure(part, quantity, "", one.year, one.value, number_in(one, "se"), unit) for one in years
    )


def from_table(
    table: Table, *columns: str, prefix: str = "", label: str = "", part: str = "", **named: str
) -> Figures:
    """A figure for each number in these columns, named by its column or by its keyword.

    The name, label and part may hold a row's cells, as in "{fleet}".
    """
    quantities = {f"{prefix}{column}": column for column in columns} | named
    for row in table.rows:
        for quantity, column in quantities.items():
            if row[column] is not None:
                own, name, which = (text.format_map(row) for text in (part, quantity, label))
                se = row.get("se" if column == "value" else f"{column}_se")
                unit = table.columns[column].unit or row.get("unit", "")
                yield Figure(own, name, which, row.get("year"), float(row[column]), se, unit)
