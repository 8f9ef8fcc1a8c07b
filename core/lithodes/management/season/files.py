"""Reads a folder of a season's data to date."""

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
from lithodes.management.season.ledger import counted
from lithodes.management.season.progress import require_in_season
from lithodes.management.season.settings import SEASON_FILE, SeasonSettings
from lithodes.management.season.ticket_slips import ticket_slips
from lithodes.management.season.tickets import LABELS, STATUS, Ticket, tickets_in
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
    return validate(
        SeasonSettings, _written(folder)[0], Place(folder.label(SEASON_FILE)), ["columns"]
    )


def season_files(folder: Folder) -> dict[str, str]:
    return table_files(folder, _TABLES, only_tables=True)


def read_records(folder: Folder, table: str) -> Columns | None:
    if (file := season_files(folder).get(table)) is None:
        return None
    how = f'{{ours}} = "YOURS" under [columns.{table}] in {SEASON_FILE}'
    read = read_columns(folder.content(file), folder.label(file))
    return as_season_table(replace(read, how_to_name=how), folder, table)


def as_season_table(read: Columns, folder: Folder, table: str) -> Columns:
    """With our names for the columns that this season's settings name."""
    records = replace(read, sheet=with_our_names(read.sheet, _written(folder)[1].get(table, {})))
    for column in LABELS:
        totals = [is_named_total(str(one)) for one in records.sheet.columns.get(column, ())]
        if any(totals) and not all(totals):
            problem = "a total among the rows would count their crab twice"
            raise records.fault(totals.index(True), column, problem)
    return records


def read_rows(folder: Folder, table: str) -> list[Record]:
    records = read_records(folder, table)
    return [] if records is None else records_of(records.sheet, records.file)


def read_tickets(folder: Folder, table: str) -> tuple[list[Ticket], list[Finding]]:
    """The landings or observer samples that count, and what there is to say of them."""
    if (records := read_records(folder, table)) is None:
        return [], []
    tickets, findings = counted(tickets_in(records, table))
    if table == "landings":
        require_in_season(tickets, read_settings(folder))
    without = [one for one in tickets if "female" not in one.amounts]
    if 0 < len(without) < len(tickets):
        raise without[0].fault("female", "a value is needed, as other samples count females")
    unused = [one for one in records.unused if one not in STATUS]
    findings += [*ticket_slips(tickets, table), *unused_columns(unused, table)]
    if alike := [one for one in records.unused if table == "observer" and one.startswith("fem")]:
        message = f"The observer table's {alike[0]} is not read. Females are female and female_lb."
        findings.append(Finding("column_not_read", "doubt", message, table))
    return tickets, findings


def passed_over(folder: Folder) -> list[Finding]:
    """On the files that look like the season's tables, and are not read."""
    columns = _written(folder)[1]
    shapes = [replace(one, names=columns.get(one.table, {})) for one in _SHAPES]
    # Without its own rows, a season uses estimates or the stock's.
    return stray_tables(folder, shapes, season_files(folder), inherited=OWN_ROWS)


def gathered_season(folder: Path) -> dict[str, bytes]:
    """Each season.toml at or below a folder, its tables, and the headers of other files there."""
    disk = DiskFolder(folder)
    for settings in sorted(folder.rglob(SEASON_FILE)):
        # This reads each of the season's tables, and outlines the rest.
        passed_over(disk.within(settings.parent.relative_to(folder).as_posix()))
    if not disk.files:
        raise InputError("there is no such file", Place(str(folder / SEASON_FILE)))
    return disk.to_send()
