"""The history of a stored stock's landings and observer samples."""

import json
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from lithodes.errors import Place
from lithodes.management.season.ledger import Entry
from lithodes.management.season.tickets import NUMBER, Ticket
from lithodes_services.records.stocks import read_stock, revision_name
from lithodes_services.rpc.v1 import stocks_pb2 as pb
from lithodes_storage import Session
from lithodes_storage.record_changes import RecordChange


class Posting(NamedTuple):
    """What became of one ticket, and in which season."""

    part: str
    year: int
    entry: Entry


def _cells(ticket: Ticket | None) -> str:
    cells = ticket.cells if ticket else {}
    return json.dumps(
        {
            name: str(cell).removesuffix(".0") if isinstance(cell, float) else cell
            for name, cell in cells.items()
        }
    )


def history_rows(revision: int, postings: Iterable[Posting]) -> list[RecordChange]:
    return [
        RecordChange(
            revision=revision,
            part=part,
            year=year,
            table_name=entry.ticket.table,
            number_key=entry.ticket.key[0],
            effect=entry.effect,
            cells_before=_cells(entry.before),
            cells_after=_cells(entry.after),
        )
        for part, year, entry in postings
        if entry.effect != "unchanged"
    ]


def undoing(postings: Iterable[Posting], earlier: Iterable[RecordChange]) -> list[Ticket]:
    """The tickets that go back to what they said before they were corrected or voided."""

    def version(part: str, year: int, ticket: Ticket) -> object:
        return part, year, ticket.table, ticket.key, ticket.facts

    past = {
        version(
            one.part, one.year, Ticket.of(one.table_name, json.loads(one.cells_before), Place(""))
        )
        for one in earlier
    }
    return [
        entry.ticket
        for part, year, entry in postings
        if entry.effect in ("added", "corrected") and version(part, year, entry.ticket) in past
    ]


def history_messages(
    session: Session, stock: str, rows: Mapping[int, RecordChange]
) -> dict[int, pb.RecordChange]:
    revision_of = cache(lambda number: read_stock(session, f"{stock}@{number}"))

    def message(row: RecordChange) -> pb.RecordChange:
        before, after = json.loads(row.cells_before), json.loads(row.cells_after)
        revision, cells = revision_of(row.revision), after or before
        return pb.RecordChange(
            stock=revision_name(revision),
            create_time=revision.create_time,
            caller=revision.caller,
            part=row.part,
            year=row.year,
            table=row.table_name,
            number=cells.get(NUMBER[row.table_name]),
            line=cells.get("line"),
            effect=row.effect,
            before=before,
            after=after,
        )

    return {at: message(row) for at, row in rows.items()}
