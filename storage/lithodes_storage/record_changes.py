"""What each revision of a stock did to its landings and observer samples."""

from collections.abc import Sequence
from typing import NamedTuple

from lithodes_storage.session import Session


class RecordChange(NamedTuple):
    revision: int
    part: str
    year: int
    table_name: str
    number_key: str
    """Its number, spelled in one way."""
    effect: str
    cells_before: str
    """A JSON object, as is the next."""
    cells_after: str


_COLUMNS = ", ".join(RecordChange._fields)
_TYPES = dict.fromkeys(("id", "stock", *RecordChange._fields), "VARCHAR") | {
    "id": "BIGINT",
    "revision": "INTEGER",
    "year": "INTEGER",
}


def add(session: Session, stock: str, changes: Sequence[RecordChange]) -> None:
    first = session.value("SELECT coalesce(max(id), 0) + 1 FROM record_changes")
    rows = [(at, stock, *one) for at, one in enumerate(changes, start=first)]
    session.insert_many("record_changes", _TYPES, rows)


def newest(
    session: Session, stock: str, count: int, before: int, number_key: str
) -> dict[int, RecordChange]:
    """By id. An empty number stands for any."""
    query = (
        f"SELECT id, {_COLUMNS} FROM record_changes WHERE stock = $1 AND id < $2 "
        "AND ($3 = '' OR number_key = $3) ORDER BY id DESC LIMIT $4"
    )
    rows = session.rows(query, stock, before, number_key, count)
    return {at: RecordChange(*rest) for at, *rest in rows}


def corrections_and_voids(session: Session, stock: str) -> list[RecordChange]:
    query = (
        f"SELECT {_COLUMNS} FROM record_changes "
        "WHERE stock = ? AND effect IN ('corrected', 'voided')"
    )
    return [RecordChange(*row) for row in session.rows(query, stock)]
