"""Completes a stock's last season from a folder of data to date."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder
from lithodes.files.table import Record, read_table
from lithodes.management.census import scales_of
from lithodes.management.strategy import Worksheet
from lithodes.management.tac import Tac
from lithodes.results import Assessment, Step
from lithodes.scenarios import overridden
from lithodes.season.catch_rows import CatchRows
from lithodes.season.files import OWN_ROWS, read_records, read_settings, season_files
from lithodes.season.next_year import with_next_year
from lithodes.season.progress import Progress, season_progress
from lithodes.season.settings import SEASON_FILE
from lithodes.season.totals import season_totals
from lithodes.spec.length_based import LengthBasedStock
from lithodes.stock import Draft


@dataclass(frozen=True)
class Fishery:
    """One area's season."""

    stock: str
    year: int
    progress: Progress
    steps: tuple[Step, ...]
    """From the data to date to the rows of catch that the model was given."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Season:
    fisheries: tuple[Fishery, ...]
    assessment: Assessment
    tac: Tac
    """For the season after this one."""


def complete_season(draft: Draft, folder: Folder) -> tuple[Draft, tuple[Fishery, ...]]:
    """A stock made of parts has a folder for each."""
    if not draft.parts:
        return _complete(draft, folder)
    parts = {name: complete_season(part, folder.within(name)) for name, part in draft.parts.items()}
    fisheries = tuple(one for _, own in parts.values() for one in own)
    year, whole = str(fisheries[0].year), {name: part for name, (part, _) in parts.items()}
    ofls = [part.settings.get("management", {}).get("previous_ofl", {}) for part in whole.values()]
    changes = {}
    if all(year in one for one in ofls):
        changes = {"management": {"previous_ofl": {year: sum(one[year] for one in ofls)}}}
    return overridden(replace(draft, parts=whole), changes, draft.place), fisheries


def _complete(draft: Draft, folder: Folder) -> tuple[Draft, tuple[Fishery, ...]]:
    stock, place = cast(LengthBasedStock, draft.validated()), Place(folder.label(SEASON_FILE))
    season = read_settings(folder)
    last, sheet = stock.settings.years[-1], Worksheet()
    if season.year not in (last, last + 1):
        problem = f"the model ends in {last}, so the season must be {last} or {last + 1}"
        raise InputError(problem, place, "year")
    if (landings := read_records(folder, "landings")) is None:
        raise InputError("there is no such file", Place(folder.label("landings.csv")))
    observer = read_records(folder, "observer")
    progress = season_progress(landings, season)
    own = {
        name: _of_year(read_table(folder.content(file), folder.label(file)), season.year)
        for name, file in season_files(folder).items()
        if name in OWN_ROWS
    }
    units, given = scales_of(stock), [one.cells.get("series", "") for one in own.get("catch", ())]
    try:
        reserved_lb = stock.settings.management.reserved_catch * units.pounds()
        totals = season_totals(landings, observer, season, reserved_lb, sheet)
        rows = CatchRows(stock, season, units, place)
        estimated = [*rows.directed(totals, given, sheet), *rows.others(given, sheet)]
    except ValueError as failure:
        problem = f"{failure}. A scenario can set units.biomass and units.numbers"
        raise stock.fault("units", problem) from None
    warnings = (*draft.warnings, *rows.doubts(totals))
    own["catch"] = [*own.get("catch", ()), *estimated]
    if season.year > last:
        draft, note = with_next_year(draft, last)
        sheet.notes.append(note)
    tables = dict(draft.tables)
    for name, records in own.items():
        kept = _without(tables.get(name, ()), records, season.year)
        if replaced := len(tables.get(name, ())) - len(kept):
            sheet.notes.append(f"The season's rows replace {replaced} of the {name} table.")
        tables[name] = [*kept, *records]
    changes = {
        "management": (
            {"previous_ofl": {str(season.year): season.ofl_lb / units.pounds()}}
            if season.ofl_lb
            else {}
        ),
        "simulated": sorted({*stock.settings.simulated, *(own if season.simulated else ())}),
        "notes": [
            *stock.settings.notes,
            f"The catch of {season.year} is estimated from data to {progress.as_of}. "
            "Refit on final data before setting the TAC.",
        ],
    }
    fishery = Fishery(
        stock.settings.title, season.year, progress, tuple(sheet.steps), tuple(sheet.notes)
    )
    draft = replace(draft, tables=tables, warnings=warnings)
    return overridden(draft, changes, draft.place), (fishery,)


def _of_year(records: list[Record], year: int) -> list[Record]:
    for record in records:
        if record.cells.setdefault("year", str(year)) != str(year):
            raise InputError(f"should be the season's, {year}", record.place, "year")
    return records


def _without(earlier: Sequence[Record], newer: list[Record], year: int) -> list[Record]:
    """A series' new rows replace those that it had for the year."""
    series = {one.cells.get("series") for one in newer}
    return [
        one
        for one in earlier
        if float(one.cells["year"]) != year or one.cells["series"] not in series
    ]
