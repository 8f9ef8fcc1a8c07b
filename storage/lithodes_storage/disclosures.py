"""What readers have been given of each season's catch, and which data are marked as not theirs."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from lithodes_storage.session import Session


class Total(NamedTuple):
    """A total that was published, by how it differs from the one published before it."""

    change: Counter[tuple[str, float]]
    """In the number of deliveries of each vessel and weight."""
    as_of: date | None
    """None unless it is a stored stock's own catch by that day."""
    landed_lb: float


def published(session: Session, fishery: str) -> list[Total]:
    query = "SELECT change, as_of, landed_lb FROM published_totals WHERE fishery = ? ORDER BY total"
    return [
        Total(Counter({(vessel, lb): count for vessel, lb, count in json.loads(change)}), *rest)
        for change, *rest in session.rows(query, fishery)
    ]


def publish(session: Session, fishery: str, total: Total) -> None:
    change = json.dumps([[*delivery, count] for delivery, count in total.change.items() if count])
    session.rows(
        "INSERT INTO published_totals SELECT ?, count(*), ?, ?, ? FROM published_totals "
        "WHERE fishery = ?",
        *(fishery, change, total.as_of, total.landed_lb, fishery),
    )


def published_by_first_release(session: Session, fishery: str) -> list[dict[str, float]]:
    """It kept only each vessel's pounds behind a total."""
    by_total: dict[tuple[int, int], dict[str, float]] = defaultdict(dict)
    query = "SELECT run_id, total, vessel, landed_lb FROM disclosed_landings WHERE fishery = ?"
    for run, total, vessel, pounds in session.rows(query, fishery):
        by_total[run, total][vessel] = pounds
    return list(by_total.values())


def mark(session: Session, keys: Iterable[str], disclosure: int) -> None:
    for key in keys:
        session.rows("INSERT OR IGNORE INTO marks VALUES (?, ?)", key, disclosure)


def marks_of(session: Session, keys: Iterable[str]) -> set[int]:
    query = "SELECT disclosure FROM marks WHERE key IN (SELECT unnest(?::VARCHAR[]))"
    return {disclosure for (disclosure,) in session.rows(query, list(keys))}
