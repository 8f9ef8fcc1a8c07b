"""Completes a stock's last season from a folder of data to date."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lithodes.assessment.census import scales_of
from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder
from lithodes.files.labels import respellings
from lithodes.kinds.history import PastSeason
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.strategy import Worksheet
from lithodes.management.season.catch_rows import CatchRows
from lithodes.management.season.files import passed_over, read_tickets, season_files
from lithodes.management.season.own_rows import read_own_rows, settings_after, with_rows
from lithodes.management.season.progress import season_progress
from lithodes.management.season.results import Fishery
from lithodes.management.season.settings import SEASON_FILE
from lithodes.management.season.totals import season_totals
from lithodes.management.tac import require_advice
from lithodes.stocks.draft import Draft
from lithodes.stocks.history.cells import without_catch
from lithodes.stocks.length_based.settings import LengthBasedStock, as_length_based
from lithodes.stocks.scenarios import overridden


def complete_season(
    draft: Draft, folder: Folder, strategy: Mapping[str, Any] | None = None
) -> tuple[Draft, tuple[Fishery, ...]]:
    """A stock made of parts has a folder for each. One that cannot give a TAC is refused."""
    stock = draft.validated()
    require_advice(stock, "an unfinished season", strategy)
    return _complete_all(draft, stock, folder)


def _complete_all(
    draft: Draft, stock: Stock[AssessmentModel], folder: Folder
) -> tuple[Draft, tuple[Fishery, ...]]:
    if not draft.parts:
        if not (own := as_length_based(stock)):
            problem = "an unfinished season needs a length-based model's series of catch"
            raise stock.fault("type", problem)
        return _complete(draft, own, folder)
    parts = {
        name: _complete_all(part, stock.parts[name], folder.within(name))
        for name, part in draft.parts.items()
    }
    fisheries = tuple(one for _, each in parts.values() for one in each)
    year, whole = str(fisheries[0].year), {name: part for name, (part, _) in parts.items()}
    ofls = [part.settings.get("management", {}).get("previous_ofl", {}) for part in whole.values()]
    changes = {}
    if all(year in one for one in ofls):
        changes = {"management": {"previous_ofl": {year: sum(one[year] for one in ofls)}}}
    draft = _reopened(replace(draft, parts=whole), stock, int(year))
    return overridden(draft, changes, draft.place), fisheries


def _reopened(draft: Draft, stock: Stock[AssessmentModel], year: int) -> Draft:
    """The season's own data, and not an older figure in the history, say what it caught."""
    if not stock.history.seasons:
        return draft
    history = without_catch(draft.tables[PastSeason.table], year)
    return replace(draft, tables={**draft.tables, PastSeason.table: history})


def _complete(
    draft: Draft, stock: LengthBasedStock, folder: Folder
) -> tuple[Draft, tuple[Fishery, ...]]:
    last, place, sheet = stock.settings.years[-1], Place(folder.label(SEASON_FILE)), Worksheet()
    season = settings_after(last, folder)
    (landings, of_landings), (observer, of_samples) = (
        read_tickets(folder, table) for table in ("landings", "observer")
    )
    if not landings:
        file = season_files(folder).get("landings")
        problem = "no row counts" if file else "there is no such file"
        where = Place(folder.label(file or "landings.csv"))
        raise InputError(f"{problem}, so the season has no landings yet", where)
    progress = season_progress(landings, season)
    own = read_own_rows(draft, folder, season.year)
    typed = [one.cells.get("series", "") for one in own.get("catch", ())]
    units, given = scales_of(stock), [*typed, *respellings(typed, stock.settings.catch).values()]
    try:
        reserved_lb = stock.settings.management.reserved_catch * units.pounds()
        totals = season_totals(landings, observer, season, reserved_lb, sheet)
        rows = CatchRows(stock, season, units, place)
        sampled = Place(observer[0].place.file if observer else folder.label("observer.csv"))
        estimated = [*rows.directed(totals, sampled, given, sheet), *rows.others(given, sheet)]
    except ValueError as failure:
        problem = f"{failure}. A scenario can set units.biomass and units.numbers"
        raise stock.fault("units", problem) from None
    findings = (
        *draft.findings,
        *rows.doubts(totals),
        *of_landings,
        *of_samples,
        *passed_over(folder),
    )
    own["catch"] = [*own.get("catch", ()), *estimated]
    draft, notes = with_rows(_reopened(draft, stock, season.year), last, season.year, own)
    changes = {
        "management": (
            {"previous_ofl": {str(season.year): season.ofl_lb / units.pounds()}}
            if season.ofl_lb
            else {}
        ),
        "simulated": sorted({*stock.settings.simulated, *(own if season.simulated else ())}),
        "notes": [
            *draft.settings.get("notes", ()),
            f"The catch of {season.year} is estimated from data to {progress.as_of}. "
            "Refit on final data before setting the TAC.",
        ],
    }
    fishery = Fishery(
        stock.settings.title, season.year, progress, tuple(sheet.steps), (*sheet.notes, *notes)
    )
    draft = replace(draft, findings=findings, unfinished_year=season.year)
    return overridden(draft, changes, draft.place), (fishery,)
