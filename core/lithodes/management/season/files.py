"""Reads a folder of a season's data to date."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.column_names import unused_columns
from lithodes.files.columns import Columns, read_columns
from lithodes.files.folder import DiskFolder, Folder
from lithodes.files.table import Record, records_of
from lithodes.files.totals import is_named_total
from lithodes.kinds.validation import validate
from lithodes.management.season.settings import SEASON_FILE, SeasonSettings
from lithodes.results import Finding
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow
from lithodes.stocks.settings_file import parse_settings
from lithodes.stocks.stray_files import Shape, stray_tables
from lithodes.stocks.table_columns import (
    ColumnsByTable,
    columns_section,
    require_tables,
    with_our_names,
)
from lithodes.stocks.table_files import table_files

OWN_ROWS = ("catch", "indices", "compositions")
"""The tables that hold rows of the stock's own series."""


_SHAPES = (
    Shape("landings", ("date", "retained_lb")),
    Shape("observer", ("pot_lifts", "legal")),
    *(
        replace(one, needed={*one.needed} - {"year"})
        for one in (Shape.of(row, {}) for row in (CatchRow, IndexRow, CompositionRow))
    ),
)
_TABLES = [one.table for one in _SHAPES]


def _written(folder: Folder) -> tuple[dict[str, Any], ColumnsByTable]:
    place = Place(folder.label(SEASON_FILE))
    settings = parse_settings(folder.text(SEASON_FILE), place)
    columns = columns_section(settings.pop("columns", {}), place)
    require_tables(columns, _TABLES, place)
    return settings, columns


def read_settings(folder: Folder) -> SeasonSettings:
    return validate(SeasonSettings, _written(folder)[0], Place(folder.label(SEASON_FILE)))


def season_files(folder: Folder) -> dict[str, str]:
    return table_files(folder, _TABLES, only_tables=True)


def read_records(folder: Folder, table: str) -> Columns | None:
    if (file := season_files(folder).get(table)) is None:
        return None
    read = read_columns(folder.content(file), folder.label(file))
    sheet = with_our_names(read.sheet, _written(folder)[1].get(table, {}))
    how = f'{{ours}} = "YOURS" under [columns.{table}] in {SEASON_FILE}'
    records = replace(read, sheet=sheet, how_to_name=how)
    totals = [is_named_total(str(one)) for one in sheet.columns.get("vessel", ())]
    if any(totals) and not all(totals):
        problem = "a total among the vessels would count their crab twice"
        raise records.fault(totals.index(True), "vessel", problem)
    return records


def read_rows(folder: Folder, table: str, counts: Collection[str] = ()) -> list[Record]:
    records = read_records(folder, table)
    return [] if records is None else records_of(records.sheet, records.file, counts)


def passed_over(folder: Folder, **read: Columns | None) -> list[Finding]:
    """The season's other tables, and the unused columns of those that have been read."""
    findings = _strays(folder)
    for name, table in read.items():
        # The service counts the vessels.
        unused = [one for one in (table.unused if table else ()) if one != "vessel"]
        findings += unused_columns(unused, name)
        if alike := [one for one in unused if name == "observer" and one.startswith("fem")]:
            message = (
                f"The observer table's {alike[0]} is not read. Females are female and female_lb."
            )
            findings.append(Finding("column_not_read", "doubt", message, name))
    return findings


def _strays(folder: Folder) -> list[Finding]:
    columns = _written(folder)[1]
    shapes = [replace(one, names=columns.get(one.table, {})) for one in _SHAPES]
    # Without its own rows, a season uses estimates or the stock's.
    return stray_tables(folder, shapes, season_files(folder), inherited=OWN_ROWS)


def gathered_season(folder: Path) -> dict[str, bytes]:
    """Each season.toml at or below a folder, its tables, and the headers of other files there."""
    disk = DiskFolder(folder)
    for settings in sorted(folder.rglob(SEASON_FILE)):
        # This reads each of the season's tables, and outlines the rest.
        _strays(disk.within(settings.parent.relative_to(folder).as_posix()))
    if not disk.files:
        raise InputError("there is no such file", Place(str(folder / SEASON_FILE)))
    return disk.to_send()
