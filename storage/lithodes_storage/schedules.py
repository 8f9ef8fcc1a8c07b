"""Schedules and their firings."""

from dataclasses import asdict, dataclass
from datetime import datetime

from lithodes_storage.session import Session

PENDING, SUCCEEDED = "pending", "succeeded"


@dataclass(frozen=True)
class FiringOutcome:
    state: str
    record: bytes
    run_id: int | None = None
    simulated: bool | None = None
    year: int | None = None
    unit: str | None = None
    ofl: float | None = None
    abc: float | None = None
    tac: float | None = None
    landed_lb: float | None = None
    ofl_change: float | None = None
    abc_change: float | None = None
    tac_change: float | None = None
    landed_lb_change: float | None = None
    confidential: bool | None = None
    change_confidential: bool | None = None


def save(session: Session, schedule: str, due: datetime | None, record: bytes) -> None:
    """A schedule that is never due is paused."""
    if record_of(session, schedule) is None:
        session.insert("schedules", schedule=schedule, due_utc=due, record=record)
    else:
        change = "UPDATE schedules SET due_utc = ?, record = ? WHERE schedule = ?"
        session.rows(change, due, record, schedule)


def record_of(session: Session, schedule: str) -> bytes | None:
    query = "SELECT record FROM schedules WHERE schedule = ?"
    record: bytes | None = session.value(query, schedule)
    return record


def by_name(session: Session, count: int, after: str) -> list[bytes]:
    query = "SELECT record FROM schedules WHERE schedule > ? ORDER BY schedule LIMIT ?"
    return [record for (record,) in session.rows(query, after, count)]


def due(session: Session, now: datetime) -> list[str]:
    """The schedules whose time has come, and whose last firing is done."""
    query = (
        "SELECT schedule FROM schedules WHERE due_utc <= ? "
        "AND schedule NOT IN (SELECT schedule FROM firings WHERE state = ?) ORDER BY due_utc"
    )
    return [schedule for (schedule,) in session.rows(query, now, PENDING)]


def add_firing(
    session: Session, schedule: str, firing: int, due: datetime, operation: int, record: bytes
) -> None:
    session.insert(
        "firings",
        schedule=schedule,
        firing=firing,
        due_utc=due,
        operation_id=operation,
        state=PENDING,
        record=record,
    )


def end_firing(session: Session, operation: int, outcome: FiringOutcome) -> None:
    columns = asdict(outcome)
    changes = ", ".join(f"{name} = ?" for name in columns)
    update = f"UPDATE firings SET {changes} WHERE operation_id = ? AND state = ?"
    session.rows(update, *columns.values(), operation, PENDING)


def firing_of(session: Session, operation: int) -> bytes | None:
    query = "SELECT record FROM firings WHERE operation_id = ?"
    record: bytes | None = session.value(query, operation)
    return record


def newest_firings(
    session: Session, schedule: str, count: int, before: int | None = None, state: str | None = None
) -> list[bytes]:
    query = (
        "SELECT record FROM firings WHERE schedule = ? AND coalesce(firing < ?, true) "
        "AND coalesce(state = ?, true) ORDER BY firing DESC LIMIT ?"
    )
    return [record for (record,) in session.rows(query, schedule, before, state, count)]


def ended_firings(session: Session, schedule: str, count: int, after: int) -> list[bytes]:
    query = (
        "SELECT record FROM firings WHERE schedule = ? AND firing > ? AND state <> ? "
        "ORDER BY firing LIMIT ?"
    )
    return [record for (record,) in session.rows(query, schedule, after, PENDING, count)]


def firings_beside(session: Session, runs: list[int]) -> list[bytes]:
    """Every firing of the schedules that made these runs."""
    query = (
        "SELECT record FROM firings WHERE schedule IN "
        "(SELECT schedule FROM firings WHERE run_id IN (SELECT unnest(?::BIGINT[])))"
    )
    return [record for (record,) in session.rows(query, runs)]


def replace_firing(
    session: Session,
    firing: tuple[str, int],
    record: bytes,
    confidential: bool,
    of_change: bool | None,
) -> None:
    """`firing` is its schedule and its number."""
    session.rows(
        "UPDATE firings SET record = ?, confidential = ?, change_confidential = ? "
        "WHERE schedule = ? AND firing = ?",
        *(record, confidential, of_change, *firing),
    )
