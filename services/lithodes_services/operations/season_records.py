"""Posts tickets and samples to a stored season, and accounts for what any change did to them."""

import math
import posixpath
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.column_names import by_table
from lithodes.files.columns import read_columns
from lithodes.files.folder import Folder
from lithodes.management.season.files import (
    as_season_table,
    read_records,
    read_settings,
    read_tickets,
    season_files,
)
from lithodes.management.season.ledger import Entry, posted, replaced
from lithodes.management.season.progress import require_in_season
from lithodes.management.season.tickets import (
    AMOUNTS,
    NEEDED,
    NUMBER,
    Ticket,
    tickets_in,
    tickets_text,
)
from lithodes.results import Case, Finding, about_cases
from lithodes_services.records.catch_to_date import catch_in, seasons_in
from lithodes_services.records.ticket_history import Posting
from lithodes_services.rpc.messages import optional
from lithodes_services.rpc.results import findings_in, put_findings
from lithodes_services.rpc.v1 import stocks_pb2 as pb

Sending = pb.AppendRecordsRequest | pb.SendRecordsRequest


def post_records(files: dict[str, bytes], change: Sending) -> list[Posting]:
    """A table that they change is written anew as plain CSV, however it was saved."""
    folder, postings = Folder(files).within(change.part), list[Posting]()
    settings = read_settings(folder)
    for table, sent in _sent(folder, change).items():
        if table == "landings":
            require_in_season([one for one in sent if not one.is_void], settings)
        tickets, entries = posted(read_tickets(folder, table)[0], sent)
        postings += (Posting(change.part, settings.year, one) for one in entries)
        if all(one.effect == "unchanged" for one in entries):
            continue
        if file := season_files(folder).get(table):
            del files[folder.label(file)]
        if tickets:
            files[folder.label(f"{table}.csv")] = tickets_text(tickets).encode()
    return postings


def _sent(folder: Folder, change: Sending) -> dict[str, list[Ticket]]:
    if isinstance(change, pb.AppendRecordsRequest):
        sent = {
            table: [_ticket(table, f"{table}[{at}]", one) for at, one in enumerate(records)]
            for table in AMOUNTS
            if (records := getattr(change, table))
        }
    else:
        names, sent = by_table(change.columns), {}
        for table in AMOUNTS:
            if (file := optional(change, table)) is None:
                continue
            read = read_columns(file.content, file.name or table).named(names.pop(table, None))
            sent[table] = tickets_in(as_season_table(read, folder, table), table)
        if names:
            raise InputError(f"no table {min(names)!r:.60} was sent", field="columns")
    if not sent:
        raise InputError("give some landings or observer samples", field="landings")
    return sent


def _ticket(table: str, where: str, record: Any) -> Ticket:
    cells = {field.name: value for field, value in record.ListFields()}
    is_numbered = bool(cells.get(NUMBER[table], "").strip())
    if table == "landings" and (record.date or not (is_numbered and record.void)):
        try:
            date.fromisoformat(record.date)
        except ValueError:
            problem = f"should be like 2025-01-31, not {record.date!r:.40}"
            raise InputError(problem, field=f"{where}.date") from None
    # Nothing could fill in a number that a row with no ticket left out.
    needed = (*NEEDED[table], *(() if is_numbered else AMOUNTS[table][:3]))
    if not record.void and (missing := [name for name in needed if name not in cells]):
        raise InputError("a value is needed", field=f"{where}.{missing[0]}")
    for name in AMOUNTS[table]:
        if not 0 <= (value := cells.get(name, 0)) < 1e15:
            raise InputError(f"should be from zero to 1e15, not {value}", field=f"{where}.{name}")
    ticket = Ticket.of(table, cells, Place(where))
    ticket.check()
    return ticket


def replace_records(
    before: Mapping[str, bytes], after: Mapping[str, bytes]
) -> tuple[list[Posting], list[str], list[Finding]]:
    """What new files do to the records, the other tables that they lose, and any note."""
    old, new = seasons_in(before), seasons_in(after)
    postings, lost, ended = list[Posting](), list[str](), list[str]()
    for part in sorted({*old, *new}):
        was, now = old.get(part), new.get(part)
        year = read_settings(now or old[part]).year
        if was and (earlier := read_settings(was).year) != year:
            if {*AMOUNTS} & {*season_files(was)}:
                # Last year's folder, stored by mistake, does not open a new season.
                (ended if earlier < year else lost).append(f"the {earlier} season {part}".strip())
            was = None
        for table, file in (season_files(was) if was else {}).items():
            if table not in AMOUNTS and not (now and table in season_files(now)):
                lost.append(posixpath.join(part, file))
        for table in AMOUNTS:
            try:
                stored = read_tickets(was, table)[0] if was else []
            except InputError:
                stored = []
                lost.append(f"{posixpath.join(part, table)}, which cannot be read")
            records = read_records(now, table) if now else None
            rows = [] if records is None else tickets_in(records, table)
            postings += (Posting(part, year, one) for one in replaced(stored, rows))
    lead = "These no longer count, and their records stay in the earlier revisions"
    return postings, lost, about_cases("season_replaced", "note", lead, ended)


def cases_of(postings: Sequence[Posting], effect: str) -> list[Case]:
    each = ((one.part, one.entry.ticket) for one in postings if one.entry.effect == effect)
    return [
        Case(f"{ticket} in {part}" if part else str(ticket), ticket.table) for part, ticket in each
    ]


def _remarks(postings: Sequence[Posting], undone: Sequence[Ticket]) -> Iterator[Finding]:
    def about(tickets: Any) -> list[Case]:
        return [Case(str(one), one.table) for one in tickets]

    entries = [one.entry for one in postings]
    yield from about_cases(
        "records_dropped", "doubt", "These no longer count", cases_of(postings, "dropped")
    )
    lead = "These now say again what was once corrected or voided. Check that the file is not old"
    yield from about_cases("correction_undone", "doubt", lead, about(undone))
    lead = "These corrections change both the day and the vessel. Check the number"
    reused = (
        one.ticket
        for one in entries
        if one.effect == "corrected"
        and one.before
        and all(a != b for a, b in zip(one.before.facts[:2], one.ticket.facts[:2], strict=True))
    )
    yield from about_cases("ticket_number_reused", "doubt", lead, about(reused))
    lead = "A correction replaces the whole row, so these lost values. Send them again in full"
    yield from about_cases("correction_blanks_values", "doubt", lead, _blanked(entries))
    idle = (one.ticket for one in entries if one.ticket.is_void)
    lead = "These voids change nothing, since no such record counts"
    yield from about_cases("nothing_to_void", "note", lead, about(idle))


def _blanked(entries: Sequence[Entry]) -> Iterator[Case]:
    for one in entries:
        if one.effect == "corrected" and one.before:
            kept = (*one.ticket.cells, "line")
            if lost := [name for name in one.before.cells if name not in kept]:
                yield Case(f"{one.ticket} ({', '.join(lost)})", one.ticket.table)


def receipt_for(
    files: Mapping[str, bytes],
    postings: Sequence[Posting],
    undone: Sequence[Ticket],
    findings: Sequence[Finding],
) -> pb.Receipt:
    fisheries = catch_in(files)
    receipt = pb.Receipt(
        retained_lb=math.fsum(one.landed_lb for one in fisheries),
        tac_lb=math.fsum(one.tac_lb for one in fisheries),
    )
    for effect, count in Counter(one.entry.effect for one in postings).items():
        setattr(receipt, effect, count)
    of_season = (
        one.about(fishery.part) if fishery.part else one
        for fishery in fisheries
        for one in findings_in(fishery)
    )
    put_findings(receipt, (*findings, *_remarks(postings, undone), *of_season))
    return receipt
