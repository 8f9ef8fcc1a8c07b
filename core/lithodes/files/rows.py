"""Groups the rows of a table by what they share."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

from lithodes.files.columns import Columns

Key = TypeVar("Key", bound=Hashable)


def rows_by(keys: Iterable[Key]) -> dict[Key, list[int]]:
    """The positions at which each key occurs."""
    rows: dict[Key, list[int]] = {}
    for row, key in enumerate(keys):
        rows.setdefault(key, []).append(row)
    return rows


def one_row_each(table: Columns, keys: Iterable[Key], field: str) -> dict[Key, int]:
    """The position of each key, which no two rows may share."""
    rows: dict[Key, int] = {}
    for row, key in enumerate(keys):
        if rows.setdefault(key, row) != row:
            raise table.fault(row, field, f"this row repeats line {table.place(rows[key]).line}")
    return rows


def years_of(table: Columns) -> list[int]:
    years: list[int] = table.years().tolist()
    return years


def labels(table: Columns, name: str) -> list[str]:
    """Names, such as vessels', in a form that does not depend on how their case was typed."""
    return [text.casefold() for text in table.text(name)]
