"""The files of a season in progress: checks them, adds to them, and counts their vessels."""

import math
import posixpath
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns, read_columns
from lithodes.files.folder import Folder
from lithodes.files.table import read_table, table_text
from lithodes.reading import parse_settings
from lithodes.season.progress import season_progress
from lithodes.season.settings import SEASON_FILE, SeasonSettings
from lithodes.stock import Draft
from lithodes.stock_files import table_files
from lithodes.validation import validate
from lithodes_services.records.masking import UNKNOWN_VESSEL, Landings

_TABLES = ["landings", "observer", "catch", "indices", "compositions"]
_COUNTS = ("pot_lifts", "retained", "legal", "sublegal", "female")
_AMOUNTS = {
    "landings": ("pot_lifts", "retained", "retained_lb"),
    "observer": ("pot_lifts", "legal", "legal_lb", "sublegal", "sublegal_lb"),
}


def _settings(folder: Folder) -> SeasonSettings:
    place = Place(folder.label(SEASON_FILE))
    return validate(SeasonSettings, parse_settings(folder.text(SEASON_FILE), place), place)


def _table(folder: Folder, name: str) -> Columns | None:
    file = table_files(folder, _TABLES, only_tables=True).get(name)
    if file is None:
        return None
    return read_columns(folder.content(file), folder.label(file)).with_counts(_COUNTS)


def check_season(files: dict[str, bytes]) -> None:
    """Refuse what later records cannot mend. A season may lack its first landings or samples."""
    for part in sorted({posixpath.dirname(name) for name in files}):
        folder = Folder(files).within(part)
        settings = _settings(folder)
        for name, columns in _AMOUNTS.items():
            if table := _table(folder, name):
                females = ("female", "female_lb") if "female" in table else ()
                for column in (*columns, *females):
                    table.amounts(column)
                if name == "landings":
                    season_progress(table, settings)


def append_rows(files: dict[str, bytes], part: str, table: str, rows: list[dict[str, Any]]) -> None:
    """The table is written anew as plain CSV, however it was saved."""
    folder, earlier = Folder(files).within(part), []
    if file := table_files(folder, _TABLES, only_tables=True).get(table):
        columns, content = _table(folder, table), files.pop(folder.label(file))
        earlier = [one.cells for one in read_table(content, folder.label(file), _COUNTS)]
        if columns and table == "landings":
            for cells, day in zip(earlier, columns.dates("date").tolist(), strict=True):
                cells["date"] = day.isoformat()
    files[folder.label(f"{table}.csv")] = table_text([*earlier, *rows]).encode()


def require_date(text: str, field: str) -> str:
    try:
        return date.fromisoformat(text).isoformat()
    except ValueError:
        raise InputError(f"should be like 2025-01-31, not {text!r:.40}", field=field) from None


def _totals(rows: Iterable[tuple[str, float]]) -> dict[str, float]:
    pounds = defaultdict(list)
    for vessel, landed in rows:
        pounds[vessel.casefold()].append(landed)
    return {vessel: math.fsum(each) for vessel, each in pounds.items()}


def landings_by_fishery(draft: Draft, folder: Folder) -> Iterator[tuple[str, Landings]]:
    for name, part in draft.parts.items():
        yield from landings_by_fishery(part, folder.within(name))
    if draft.parts or not (table := _table(folder, "landings")):
        return
    settings, days = _settings(folder), table.dates("date").tolist()
    as_of = settings.as_of or max(days)
    vessels = (
        table.text("vessel", blanks=True) if "vessel" in table else [UNKNOWN_VESSEL] * len(days)
    )
    rows = list(zip(vessels, table.amounts("retained_lb").tolist(), strict=True))
    recent = (
        row for row, day in zip(rows, days, strict=True) if (as_of - day).days < settings.pace_days
    )
    yield f"{draft.settings['title']}, {settings.year}", Landings(_totals(rows), _totals(recent))
