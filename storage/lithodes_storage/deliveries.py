"""The outbox: each notice once for each of its recipients, and what became of it."""

from dataclasses import dataclass
from datetime import datetime

from lithodes_storage.session import Session

PENDING, DELIVERED, GIVEN_UP, WITHDRAWN = "pending", "delivered", "given_up", "withdrawn"

_COLUMNS = "delivery, notice_id, created_utc, body, state, tries, problem"


@dataclass(frozen=True)
class Delivery:
    number: int
    notice_id: str
    created: datetime
    body: str
    state: str
    tries: int
    problem: str | None


def add(
    session: Session, notice_id: str, created: datetime, body: str, to: list[tuple[str, str]]
) -> None:
    """`to` has a destination's name with each of its recipients."""
    last = session.value("SELECT coalesce(max(delivery), 0) FROM deliveries")
    for number, (destination, recipient) in enumerate(to, start=last + 1):
        session.insert(
            "deliveries",
            delivery=number,
            notice_id=notice_id,
            destination=destination,
            recipient=recipient,
            created_utc=created,
            body=body,
            state=PENDING,
            tries=0,
        )


def next_pending(session: Session, destination: str, recipient: str, after: int) -> Delivery | None:
    query = (
        f"SELECT {_COLUMNS} FROM deliveries WHERE state = ? AND destination = ? "
        "AND recipient = ? AND delivery > ? ORDER BY delivery LIMIT 1"
    )
    found = session.rows(query, PENDING, destination, recipient, after)
    return Delivery(*found[0]) if found else None


def note_try(session: Session, tried: Delivery, now: datetime) -> None:
    session.rows(
        "UPDATE deliveries SET state = ?, tries = ?, problem = ?, tried_utc = ? WHERE delivery = ?",
        *(tried.state, tried.tries, tried.problem, now, tried.number),
    )


def pending_counts(session: Session) -> dict[tuple[str, str], int]:
    """By destination and recipient."""
    query = "SELECT destination, recipient, count(*) FROM deliveries WHERE state = ? GROUP BY ALL"
    return {(name, recipient): count for name, recipient, count in session.rows(query, PENDING)}


def share_told(session: Session, stock: str, part: str, year: int) -> float:
    """The share of its TAC that a season's catch stood at, when notices were last made of it."""
    query = "SELECT share FROM shares_told WHERE stock = ? AND part = ? AND year = ?"
    return float(session.value(query, stock, part, year) or 0)


def note_share(session: Session, stock: str, part: str, year: int, share: float) -> None:
    session.rows("INSERT OR REPLACE INTO shares_told VALUES (?, ?, ?, ?)", stock, part, year, share)
