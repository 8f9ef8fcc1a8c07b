"""A stored season's catch as a reader has it: from the totals that were published, and no other."""

from collections.abc import Iterator
from contextlib import suppress

from lithodes.errors import InputError
from lithodes.management.season.files import read_settings, read_tickets
from lithodes.management.season.progress import progress_of
from lithodes.management.season.settings import SeasonSettings
from lithodes.results import Finding
from lithodes_services.confidentiality.totals import pounds_of
from lithodes_services.records.catch_to_date import (
    catch_to_date,
    put_progress,
    seasons_in,
    stored_season,
)
from lithodes_services.records.masked_findings import masked
from lithodes_services.records.masking import for_reader
from lithodes_services.records.published import Landings, Ledger, publish_revision
from lithodes_services.rpc.results import findings_in, is_over_tac, put_findings
from lithodes_services.rpc.v1.schedules_pb2 import CatchToDate
from lithodes_services.rpc.v1.stocks_pb2 import Stock
from lithodes_storage import Session

_OF_THE_PACE = ("pace_assumed", "tac_will_not_be_taken")
_NONE = Finding(
    "catch_masked",
    "note",
    "The catch to date is confidential, or not yet from three named vessels, so it is not shown.",
)
_EARLIER = Finding(
    "catch_is_earlier",
    "note",
    "Newer tickets or corrections are NOT in this catch. They are shown once they are from three "
    "or more vessels.",
)


def _fisheries(session: Session, stock: Stock) -> Iterator[tuple[str, SeasonSettings, Landings]]:
    for part, folder in seasons_in(stored_season(session, stock)).items():
        # What an earlier version stored may not be readable, and then has no total.
        with suppress(InputError):
            settings, tickets = read_settings(folder), read_tickets(folder, "landings")[0]
            title = stock.part_titles.get(part, f"{stock.title}/{part}") if part else stock.title
            yield part, settings, Landings.of(title, tickets, settings)


def publish_catch(session: Session, stock: Stock) -> None:
    """As a revision is stored, so that what a reader gets does not depend on when they ask."""
    if not stock.contents.confidential_catch:
        for part, _, landings in _fisheries(session, stock):
            publish_revision(Ledger(session, stock.name, part, landings), landings)


def catch_for_readers(session: Session, stock: Stock) -> list[CatchToDate]:
    """Of each fishery in a stock's latest revision."""
    found = () if stock.contents.confidential_catch else _fisheries(session, stock)
    seasons = {part: (settings, landings) for part, settings, landings in found}
    each = []
    for whole in catch_to_date(session, stock):
        fishery, findings = for_reader(whole), [_NONE]
        fishery.masked = True
        if whole.part in seasons:
            findings = _put_published(session, stock.name, fishery, *seasons[whole.part])
        if fishery.remaining_lb and is_over_tac(whole):
            # The earlier total's forecast is known to be wrong.
            fishery.ClearField("lb_per_day")
            fishery.ClearField("finishing_date")
            findings = [one for one in findings if one.code not in _OF_THE_PACE]
        # Of the newest pace, not even that it is too slow.
        others = (masked(one) for one in findings_in(whole) if one.code not in _OF_THE_PACE)
        said = {one.code for one in findings}
        put_findings(fishery, (*findings, *(one for one in others if one.code not in said)))
        each.append(fishery)
    return each


def _put_published(
    session: Session, stock: str, fishery: CatchToDate, settings: SeasonSettings, landings: Landings
) -> list[Finding]:
    if not (pounds := pounds_of(landings.until(landings.as_of))):
        fishery.landed_lb, fishery.share_of_tac, fishery.remaining_lb = 0, 0, settings.tac_lb
        fishery.masked = False
        return []
    if not (catch := Ledger(session, stock, fishery.part, landings).cumulative()):
        return [_NONE]
    as_of = max(catch)
    days = {min(day, as_of) for day, *_ in landings.rows}
    progress = progress_of(catch, days, as_of, settings)
    put_progress(fishery, progress, catch)
    fishery.masked = (as_of, catch[as_of]) != (landings.as_of, pounds)
    return [*[_EARLIER] * fishery.masked, *progress.findings]
