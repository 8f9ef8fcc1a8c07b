"""Reads a folder of a season's data to date."""

from lithodes.errors import Place
from lithodes.files.columns import Columns, read_columns
from lithodes.files.folder import Folder
from lithodes.reading import parse_settings
from lithodes.season.settings import SEASON_FILE, SeasonSettings
from lithodes.stock_files import table_files
from lithodes.validation import validate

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
