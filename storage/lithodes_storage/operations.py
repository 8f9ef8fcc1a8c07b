"""Work that has been accepted. Whatever has no end time is still owed."""

from dataclasses import dataclass
from datetime import datetime

from lithodes_storage import files
from lithodes_storage.session import Session

_COLUMNS = "id, kind, caller, accepted_utc, deadline_utc, started_utc, ended_utc, run_id, error"


@dataclass(frozen=True)
class Operation:
    id: int
    kind: str
    caller: str
    accepted: datetime
    deadline: datetime | None
    started: datetime | None = None
    ended: datetime | None = None
    run_id: int | None = None
    error: bytes | None = None


def next_id(session: Session) -> int:
    return int(session.value("SELECT coalesce(max(id), 0) + 1 FROM operations"))


def add(session: Session, operation: Operation, record: bytes) -> None:
    session.insert(
        "operations",
        id=operation.id,
        kind=operation.kind,
        caller=operation.caller,
        accepted_utc=operation.accepted,
        deadline_utc=operation.deadline,
        record_sha256=files.add(session, record),
    )


def end(session: Session, ended: Operation) -> None:
    session.rows(
        "UPDATE operations SET started_utc = ?, ended_utc = ?, run_id = ?, error = ? WHERE id = ?",
        *(ended.started, ended.ended, ended.run_id, ended.error, ended.id),
    )


def get(session: Session, number: int) -> Operation | None:
    found = session.rows(f"SELECT {_COLUMNS} FROM operations WHERE id = ?", number)
    return Operation(*found[0]) if found else None


def record_of(session: Session, number: int) -> bytes:
    sha256 = session.value("SELECT record_sha256 FROM operations WHERE id = ?", number)
    return files.content_of(session, sha256) or b""


def unfinished(session: Session) -> list[Operation]:
    query = f"SELECT {_COLUMNS} FROM operations WHERE ended_utc IS NULL ORDER BY id"
    return [Operation(*row) for row in session.rows(query)]


def newest(session: Session, count: int, before: int, only_unfinished: bool) -> list[Operation]:
    query = (
        f"SELECT {_COLUMNS} FROM operations WHERE id < ? AND (ended_utc IS NULL OR NOT ?) "
        "ORDER BY id DESC LIMIT ?"
    )
    return [Operation(*row) for row in session.rows(query, before, only_unfinished, count)]
