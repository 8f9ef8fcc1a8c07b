"""What each request id was answered with, so that a retry changes nothing."""

from typing import NamedTuple

from lithodes_storage.session import Session


class Answered(NamedTuple):
    sha256: str
    """Of the request."""
    answer: str
    """The name of what it made."""


def find(session: Session, caller: str, request_id: str) -> Answered | None:
    query = "SELECT sha256, answer FROM requests WHERE caller = ? AND request_id = ?"
    return next((Answered(*row) for row in session.rows(query, caller, request_id)), None)


def add(session: Session, caller: str, request_id: str, answered: Answered) -> None:
    session.insert("requests", caller=caller, request_id=request_id, **answered._asdict())
