"""The names that an author's tables give to our columns: `[columns]`, and `--column`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

from pydantic import Field

from lithodes.errors import InputError, Place
from lithodes.files.column_names import ColumnNames, found_among, renamed
from lithodes.files.sheet import Sheet
from lithodes.kinds.settings import Name, Settings
from lithodes.kinds.validation import validate
from lithodes.spelling import did_you_mean

ColumnsByTable: TypeAlias = Mapping[str, ColumnNames]
"""As in `{"catch": {"observed": "tonnes"}}`."""


class _Section(Settings):
    columns: dict[Name, dict[Name, Name]] = Field(default_factory=dict)


def columns_section(given: object, place: Place) -> dict[str, dict[str, str]]:
    return validate(_Section, {"columns": given}, place).columns


def require_tables(columns: ColumnsByTable, tables: Collection[str], place: Place) -> None:
    for table in columns:
        if table not in tables:
            problem = f"is not one of the tables here: {', '.join(tables) or 'there are none'}"
            raise InputError(problem + did_you_mean(table, tables), place, f"columns.{table}")


def with_our_names(sheet: Sheet, own: ColumnNames, others: ColumnNames | None = None) -> Sheet:
    """`own` were given for this file, though it may have been written anew with our names since.

    `others` were given for any table of its kind. They apply where they can, and come first.
    """
    names = {
        ours: yours
        for ours, yours in own.items()
        if found_among(yours, sheet.columns) or not found_among(ours, sheet.columns)
    }
    names |= {k: yours for k, yours in (others or {}).items() if found_among(yours, sheet.columns)}
    return renamed(sheet, names)


@dataclass(frozen=True)
class Naming:
    """All the names that bear on one folder's tables."""

    asked: ColumnsByTable = field(default_factory=dict)
    """By the caller, for the tables of the stock, its base and its parts."""
    own: ColumnsByTable = field(default_factory=dict)
    inherited: ColumnsByTable = field(default_factory=dict)
    _seen: dict[str, dict[str, None]] = field(default_factory=dict)

    def within(self, own: ColumnsByTable, inherited: ColumnsByTable) -> Self:
        return replace(self, own=own, inherited=inherited)

    def of(self, table: str) -> dict[str, str]:
        each = (self.inherited, self.own, self.asked)
        return {ours: yours for one in each for ours, yours in one.get(table, {}).items()}

    def applied(self, sheet: Sheet, table: str) -> Sheet:
        self._seen.setdefault(table, {}).update(dict.fromkeys(sheet.columns))
        return with_our_names(sheet, self.own.get(table, {}), self.of(table))

    def require_all_found(self) -> None:
        for table, names in self.asked.items():
            seen = self._seen.get(table, {})
            for ours, yours in names.items():
                if not found_among(yours, seen):
                    problem = f"there is no column {yours!r:.60} among {', '.join(seen):.300}"
                    problem += did_you_mean(yours, seen)
                    if not seen:
                        problem = f"the tables read are {', '.join(self._seen) or 'none'}"
                        problem += did_you_mean(table, self._seen)
                    raise InputError(problem, field=f"columns.{table}.{ours}")
