"""A stored season's catch against its TAC. It needs the tickets alone, and no model."""

import posixpath
from collections.abc import Mapping
from datetime import date

from lithodes.errors import InputError
from lithodes.files.folder import Folder
from lithodes.management.season.files import passed_over, read_settings, read_tickets
from lithodes.management.season.progress import cumulative_catch, season_progress
from lithodes.management.season.results import Progress
from lithodes.management.season.tickets import Ticket
from lithodes.results import Finding
from lithodes_services.records.files import by_name, fetch
from lithodes_services.rpc.messages import copy_of
from lithodes_services.rpc.results import put_findings
from lithodes_services.rpc.v1.schedules_pb2 import CatchToDate
from lithodes_services.rpc.v1.stocks_pb2 import Stock
from lithodes_storage import Session

_SEASONS_KEPT = 64
_kept: dict[tuple[tuple[str, str], ...], list[CatchToDate]] = {}


def seasons_in(files: Mapping[str, bytes]) -> dict[str, Folder]:
    """By the path of each one's part."""
    parts = sorted({posixpath.dirname(name) for name in files})
    return {part: Folder(files).within(part) for part in parts}


def stored_season(session: Session, stock: Stock) -> dict[str, bytes]:
    fetch(session, season := Stock(season=stock.season))
    return by_name(season.season, "season")


def catch_to_date(session: Session, stock: Stock) -> list[CatchToDate]:
    """Of each fishery in a stored revision, unmasked."""
    key = tuple((file.name, file.sha256) for file in stock.season)
    if (found := _kept.get(key)) is None:
        found = catch_in(stored_season(session, stock))
        if len(_kept) >= _SEASONS_KEPT:
            _kept.clear()
        _kept[key] = found
    return list(map(copy_of, found))


def catch_in(files: Mapping[str, bytes]) -> list[CatchToDate]:
    return [_fishery(part, folder) for part, folder in seasons_in(files).items()]


def _fishery(part: str, folder: Folder) -> CatchToDate:
    settings = read_settings(folder)
    fishery = CatchToDate(
        part=part,
        year=settings.year,
        tac_lb=settings.tac_lb,
        ofl_lb=settings.ofl_lb,
        closes=settings.closes.isoformat() if settings.closes else None,
    )
    (landings, findings), (_, of_samples) = (_read(folder, one) for one in ("landings", "observer"))
    if landings:
        progress = season_progress(landings, settings)
        put_progress(fishery, progress, cumulative_catch(landings))
        findings = [*progress.findings, *findings]
    elif landings is not None:
        fishery.landed_lb, fishery.share_of_tac, fishery.remaining_lb = 0, 0, settings.tac_lb
    put_findings(fishery, (*findings, *of_samples, *passed_over(folder)))
    return fishery


def _read(folder: Folder, table: str) -> tuple[list[Ticket] | None, list[Finding]]:
    """An earlier version may have stored what this one refuses. That must not hide the rest."""
    try:
        return read_tickets(folder, table)
    except InputError as fault:
        message = f"The stored {table} table cannot be counted until it is replaced: {fault}."
        return None, [Finding("records_unreadable", "serious", message, table)]


def put_progress(fishery: CatchToDate, progress: Progress, catch: Mapping[date, float]) -> None:
    for name in ("as_of", "landed_lb", "share_of_tac", "remaining_lb", "lb_per_day"):
        setattr(fishery, name, getattr(progress, name))
    if progress.finishing_date:
        fishery.finishing_date = progress.finishing_date
    for day, pounds in catch.items():
        fishery.cumulative.add(date=day.isoformat(), landed_lb=pounds)
