"""A season's year and its optional rows of the stock's own series, and how they join the stock."""

from collections.abc import Mapping
from dataclasses import replace

from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder
from lithodes.files.table import Record
from lithodes.management.season.files import OWN_ROWS, read_rows, read_settings, season_files
from lithodes.management.season.settings import SEASON_FILE, SeasonSettings
from lithodes.stocks.draft import Draft
from lithodes.stocks.next_year.opening import with_next_season
from lithodes.stocks.series_names import current_names, renamed_tables
from lithodes.stocks.series_rows import not_replaced


def settings_after(last_year: int, folder: Folder) -> SeasonSettings:
    """A season is the model's last year or the next."""
    season = read_settings(folder)
    if season.year not in (last_year, last_year + 1):
        problem = (
            f"the model ends in {last_year}, so the season must be {last_year} or {last_year + 1}"
        )
        raise InputError(problem, Place(folder.label(SEASON_FILE)), "year")
    return season


def read_own_rows(draft: Draft, folder: Folder, year: int) -> dict[str, list[Record]]:
    tables = {name: read_rows(folder, name) for name in season_files(folder) if name in OWN_ROWS}
    for records in tables.values():
        for record in records:
            if record.cells.setdefault("year", str(year)) != str(year):
                raise InputError(f"should be the season's, {year}", record.place, "year")
    renamed = renamed_tables(tables, current_names(draft.settings))
    return {name: list(records) for name, records in renamed.items()}


def with_rows(
    draft: Draft, last_year: int, year: int, rows: Mapping[str, list[Record]]
) -> tuple[Draft, list[str]]:
    """The stock up to the season's year with these rows, and notes on what that changed."""
    notes = []
    if year > last_year:
        draft, note = with_next_season(draft, last_year)
        notes.append(note)
    tables = dict(draft.tables)
    for name, records in rows.items():
        kept = not_replaced(tables.get(name, ()), records)
        if replaced := len(tables.get(name, ())) - len(kept):
            notes.append(f"The season's rows replace {replaced} of the {name} table.")
        tables[name] = [*kept, *records]
    return replace(draft, tables=tables), notes


def check_suits_model(draft: Draft, last_year: int, folder: Folder) -> None:
    """Refuse what the season's landings, which may not have begun, cannot mend."""
    year = settings_after(last_year, folder).year
    if not (rows := read_own_rows(draft, folder, year)):
        return
    try:
        with_rows(draft, last_year, year, rows)[0].validated()
    except InputError as fault:
        if fault.place and fault.place.file in {one.place.file for t in rows.values() for one in t}:
            raise
