"""A table whose columns have other names than ours, and the columns that nothing used."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import TypeAlias

from lithodes.errors import InputError, Place
from lithodes.files.header import column_name
from lithodes.files.numerals import Cell
from lithodes.files.sheet import Sheet
from lithodes.files.weight_headings import kilograms_if_known, weight_unit_in
from lithodes.results import Case, Finding, about_cases
from lithodes.results.findings import listed
from lithodes.spelling import nearest

ColumnNames: TypeAlias = Mapping[str, str]
"""By our name for a column, the table's own."""

HOW_TO_NAME = "--column {ours}=YOURS"
IGNORED = "ignored"
"""Starts the name of a column that is not meant to be read."""

_REMARKS = frozenset({"note", "notes", "comment", "comments", "remarks"})
_MOST_NAMED = 30


def by_table(names: ColumnNames) -> dict[str, dict[str, str]]:
    """From names such as `catch.observed`."""
    tables: dict[str, dict[str, str]] = {}
    for name, yours in sorted(names.items()):
        table, _, ours = name.partition(".")
        if not (table and ours):
            problem = f"say which table {name!r:.60} is in, as in catch.observed=tonnes"
            raise InputError(problem, field="columns")
        tables.setdefault(table, {})[ours] = yours
    return tables


def is_remark(column: str) -> bool:
    return column in _REMARKS or column.startswith(IGNORED)


def found_among(name: str, columns: Collection[str]) -> str | None:
    """The column that has this name in any case or spacing."""
    wanted = column_name(name)
    if wanted in columns:
        return wanted
    alike = [one for one in columns if one.replace("_", "") == wanted.replace("_", "")]
    return alike[0] if len(alike) == 1 else None


def no_such_column(
    name: str, found: Collection[str], wanted: Iterable[str], place: Place, how: str = HOW_TO_NAME
) -> InputError:
    """`how` says where a column is given another name, unless it is empty."""
    meant = nearest(column_name(name), found, alike=0.75)
    problem = f"there is no such column among {listed(found, _MOST_NAMED):.400}"
    problem += f"; is it {meant}?" if meant else "."
    if len(wanted := list(dict.fromkeys([*wanted, name]))) > 1:
        problem += f" The columns wanted are {listed(wanted, _MOST_NAMED)}."
    if how:
        problem += f" If yours has another name, give {how.format(ours=name)}"
    return InputError(problem.removesuffix("."), place, name)


def _require_one_unit(ours: str, yours: str, place: Place) -> None:
    wanted, given = weight_unit_in(ours), weight_unit_in(yours)
    if wanted and given and kilograms_if_known(wanted) != kilograms_if_known(given):
        problem = (
            f"{ours} is in {wanted}, and this column's name says {given}. Giving it our name "
            "would not convert it, so convert the column or correct its name"
        )
        raise InputError(problem, place, yours)


def renamed(sheet: Sheet, names: ColumnNames | None, *, converts: bool = False) -> Sheet:
    """With our names for these columns. One that had such a name already is set aside.

    `converts` says that the caller heeds any unit of weight in their own names.
    """
    if not names:
        return sheet
    own, place = {}, Place(sheet.file, sheet.header_line)
    for ours, yours in names.items():
        if (key := found_among(yours, sheet.columns)) is None:
            raise no_such_column(yours, sheet.columns, (), place, how="")
        if not converts:
            _require_one_unit(column_name(ours), key, place)
        own[column_name(ours)] = key
    columns: dict[str, list[Cell]] = {}
    for key, cells in sheet.columns.items():
        rest = f"{IGNORED}_{key}" if key in own else key
        columns |= dict.fromkeys([ours for ours in own if own[ours] == key] or [rest], cells)
    return replace(sheet, columns=columns, headings={**sheet.headings, **own}, _evidence={})


def unused_columns(columns: Iterable[str], table: str | None = None) -> list[Finding]:
    """A note that names them, or nothing if there are none."""
    lead = f"These columns of {table} were not used" if table else "These columns were not used"
    cases = (Case(one.removeprefix(f"{IGNORED}_"), table) for one in columns)
    return about_cases("unused_columns", "note", lead, cases, _MOST_NAMED)
