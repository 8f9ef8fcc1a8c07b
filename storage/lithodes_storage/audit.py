"""Who changed or read which confidential thing. Entries are only ever added."""

from datetime import UTC, datetime
from typing import NamedTuple

from lithodes_storage.session import Session


class Entry(NamedTuple):
    number: int
    time: datetime
    caller: str
    action: str
    resource: str
    detail: str


def add(session: Session, caller: str, action: str, resource: str, detail: str) -> None:
    session.rows(
        "INSERT INTO audit SELECT coalesce(max(entry), 0) + 1, ?, ?, ?, ?, ? FROM audit",
        *(datetime.now(UTC), caller, action, resource, detail),
    )


def resources_since(session: Session, time: datetime, caller: str, action: str) -> set[str]:
    query = "SELECT resource FROM audit WHERE time_utc >= ? AND caller = ? AND action = ?"
    return {resource for (resource,) in session.rows(query, time, caller, action)}


def newest(
    session: Session, count: int, before: int, caller: str, resource: str, since: datetime
) -> list[Entry]:
    """An empty caller or resource stands for any. A resource has the entries of its parts."""
    query = (
        "SELECT * FROM audit WHERE entry < $1 AND $2 IN ('', caller) AND time_utc >= $4 AND "
        "($3 IN ('', resource) OR resource ^@ ($3 || '@') OR resource ^@ ($3 || '/')) "
        "ORDER BY entry DESC LIMIT $5"
    )
    return [Entry(*row) for row in session.rows(query, before, caller, resource, since, count)]
