"""The files of a season in progress: checks them, and counts their vessels."""

import posixpath
from collections.abc import Iterator

from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.management.season.files import OWN_ROWS, read_settings, read_tickets, season_files
from lithodes.management.season.own_rows import check_suits_model
from lithodes.management.season.settings import SEASON_FILE
from lithodes.management.season.tickets import AMOUNTS
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.settings import as_length_based
from lithodes_services.records.catch_to_date import seasons_in
from lithodes_services.records.published import Landings


def is_simulated(files: dict[str, bytes]) -> bool:
    return any(read_settings(folder).simulated for folder in seasons_in(files).values())


def _models(
    draft: Draft, stock: Stock[AssessmentModel], path: str = ""
) -> Iterator[tuple[str, tuple[Draft, int | None]]]:
    """Each part that can have a season, by its path, with its last year if a season is fitted."""
    for name, part in stock.parts.items():
        yield from _models(draft.parts[name], part, posixpath.join(path, name))
    if not stock.parts:
        own = as_length_based(stock)
        yield path, (draft, own.settings.years[-1] if own else None)


def check_suits_stock(files: dict[str, bytes], draft: Draft, stock: Stock[AssessmentModel]) -> None:
    """Records added to a season that no firing reads would be acknowledged and never counted."""
    models = dict(_models(draft, stock))
    for part, folder in seasons_in(files).items():
        if part not in models:
            read = ", ".join(posixpath.join(one, SEASON_FILE) for one in models)
            problem = f"this stock reads {read}"
            raise InputError(problem, Place(folder.label(SEASON_FILE)))
        own, last_year = models[part]
        if last_year is not None:
            check_suits_model(own, last_year, folder)
        elif unread := [file for name, file in season_files(folder).items() if name in OWN_ROWS]:
            problem = "this stock's model is not refitted in a season, so it would not be read"
            raise InputError(problem, Place(folder.label(unread[0])))


def check_season(files: dict[str, bytes]) -> None:
    """Refuse what later records cannot mend. A season may lack its first landings or samples."""
    for folder in seasons_in(files).values():
        read_settings(folder)
        for table in AMOUNTS:
            read_tickets(folder, table)


def landings_by_fishery(
    draft: Draft, folder: Folder, path: str = ""
) -> Iterator[tuple[str, Landings]]:
    """By the path of each one's part."""
    for name, part in draft.parts.items():
        yield from landings_by_fishery(part, folder.within(name), posixpath.join(path, name))
    if not draft.parts:
        tickets = read_tickets(folder, "landings")[0]
        yield path, Landings.of(draft.settings["title"], tickets, read_settings(folder))


def part_titles(stock: Stock[AssessmentModel], path: str = "") -> Iterator[tuple[str, str]]:
    for name, part in stock.parts.items():
        yield posixpath.join(path, name), part.settings.title
        yield from part_titles(part, posixpath.join(path, name))
