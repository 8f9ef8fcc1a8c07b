"""Reads a folder of a season's data to date."""

from pathlib import Path

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns, read_columns
from lithodes.files.folder import Folder, is_table, read_bytes
from lithodes.kinds.validation import validate
from lithodes.management.season.settings import SEASON_FILE, SeasonSettings
from lithodes.stocks.settings_file import parse_settings
from lithodes.stocks.table_files import table_files

OWN_ROWS = ("catch", "indices", "compositions")
"""The tables that hold rows of the stock's own series."""


def read_settings(folder: Folder) -> SeasonSettings:
    place = Place(folder.label(SEASON_FILE))
    return validate(SeasonSettings, parse_settings(folder.text(SEASON_FILE), place), place)


def season_files(folder: Folder) -> dict[str, str]:
    return table_files(folder, ["landings", "observer", *OWN_ROWS], only_tables=True)


def read_records(folder: Folder, table: str) -> Columns | None:
    file = season_files(folder).get(table)
    return None if file is None else read_columns(folder.content(file), folder.label(file))


def gathered_season(folder: Path) -> dict[str, bytes]:
    """Each season.toml at or below a folder, with the tables beside it."""
    files = {
        path.relative_to(folder).as_posix(): read_bytes(path)
        for settings in sorted(folder.rglob(SEASON_FILE))
        for path in sorted(settings.parent.iterdir())
        if path == settings or is_table(path.name)
    }
    if not files:
        raise InputError("there is no such file", Place(str(folder / SEASON_FILE)))
    return files
