"""The files of a season in progress: checks them, adds to them, and counts their vessels."""

import posixpath
from collections.abc import Iterator
from datetime import date
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.files.folder import Folder
from lithodes.files.table import table_text
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.management.season.files import read_records, read_rows, read_settings, season_files
from lithodes.management.season.own_rows import check_suits_model
from lithodes.management.season.progress import season_progress
from lithodes.management.season.settings import SEASON_FILE
from lithodes.management.season.totals import require_weighed
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.settings import as_length_based
from lithodes_services.confidentiality import UNKNOWN_VESSEL
from lithodes_services.records.published import Landings

_COUNTS = ("pot_lifts", "retained", "legal", "sublegal", "female")
AMOUNTS = {
    "landings": ("pot_lifts", "retained", "retained_lb"),
    "observer": ("pot_lifts", "legal", "legal_lb", "sublegal", "sublegal_lb"),
}


def _table(folder: Folder, name: str) -> Columns | None:
    table = read_records(folder, name)
    return None if table is None else table.with_counts(_COUNTS)


def _seasons(files: dict[str, bytes]) -> dict[str, Folder]:
    """By the path of each one's part."""
    parts = sorted({posixpath.dirname(name) for name in files})
    return {part: Folder(files).within(part) for part in parts}


def is_simulated(files: dict[str, bytes]) -> bool:
    return any(read_settings(folder).simulated for folder in _seasons(files).values())


def _models(
    draft: Draft, stock: Stock[AssessmentModel], path: str = ""
) -> Iterator[tuple[str, tuple[Draft, int]]]:
    """Each part that can have a season, by its path, with its last year."""
    for name, part in stock.parts.items():
        yield from _models(draft.parts[name], part, posixpath.join(path, name))
    if own := as_length_based(stock):
        yield path, (draft, own.settings.years[-1])


def check_suits_stock(files: dict[str, bytes], draft: Draft, stock: Stock[AssessmentModel]) -> None:
    """Records added to a season that no firing reads would be acknowledged and never counted."""
    models = dict(_models(draft, stock))
    for part, folder in _seasons(files).items():
        if part not in models:
            read = ", ".join(posixpath.join(one, SEASON_FILE) for one in models)
            problem = f"this stock reads {read or 'no season'}"
            raise InputError(problem, Place(folder.label(SEASON_FILE)))
        check_suits_model(*models[part], folder)


def records_lost(before: dict[str, bytes], after: dict[str, bytes]) -> Iterator[str]:
    """The tables that are shorter than they were in the same season."""
    new = _seasons(after)
    for part, old in _seasons(before).items():
        if part in new and read_settings(new[part]).year != read_settings(old).year:
            continue
        for name in AMOUNTS:
            kept = len(_table(new[part], name) or ()) if part in new else 0
            if (lost := len(_table(old, name) or ()) - kept) > 0:
                yield f"{lost} rows of {posixpath.join(part, name)}"


def check_season(files: dict[str, bytes]) -> None:
    """Refuse what later records cannot mend. A season may lack its first landings or samples."""
    for folder in _seasons(files).values():
        settings = read_settings(folder)
        for name, columns in AMOUNTS.items():
            if table := _table(folder, name):
                females = ("female", "female_lb") if "female" in table else ()
                for column in (*columns, *females):
                    table.amounts(column)
                require_weighed(table)
                if name == "landings":
                    season_progress(table, settings)


def append_rows(files: dict[str, bytes], part: str, table: str, rows: list[dict[str, Any]]) -> None:
    """The table is written anew as plain CSV, however it was saved."""
    folder, earlier = Folder(files).within(part), []
    if file := season_files(folder).get(table):
        columns = _table(folder, table)
        earlier = [one.cells for one in read_rows(folder, table, _COUNTS)]
        del files[folder.label(file)]
        if columns and table == "landings":
            for cells, day in zip(earlier, columns.dates("date").tolist(), strict=True):
                cells["date"] = day.isoformat()
    files[folder.label(f"{table}.csv")] = table_text([*earlier, *rows]).encode()


def require_date(text: str, field: str) -> str:
    try:
        return date.fromisoformat(text).isoformat()
    except ValueError:
        raise InputError(f"should be like 2025-01-31, not {text!r:.40}", field=field) from None


def landings_by_fishery(draft: Draft, folder: Folder) -> Iterator[tuple[str, Landings]]:
    for name, part in draft.parts.items():
        yield from landings_by_fishery(part, folder.within(name))
    if draft.parts or not (table := _table(folder, "landings")):
        return
    settings, days = read_settings(folder), table.dates("date").tolist()
    as_of = settings.as_of or max(days)
    vessels = (
        table.text("vessel", blanks=True) if "vessel" in table else [UNKNOWN_VESSEL] * len(days)
    )
    rows = zip(vessels, days, table.amounts("retained_lb").tolist(), strict=True)
    landings = Landings.of(rows, as_of, settings.pace_days)
    yield f"{draft.settings['title']}, {settings.year}", landings
