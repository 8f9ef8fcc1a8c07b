"""Runs, with their inputs and figures. Nothing here changes or removes one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import NamedTuple

from lithodes_storage import files
from lithodes_storage.session import Session

_RUN_ID = {"run_id": "BIGINT"}
_FIGURE = {
    **dict.fromkeys(("part", "quantity", "label"), "VARCHAR"),
    **{"year": "INTEGER", "value": "DOUBLE", "se": "DOUBLE", "unit": "VARCHAR"},
}


@dataclass(frozen=True)
class RunRow:
    run_id: int
    created_utc: datetime
    kind: str
    title: str | None
    stock: str | None
    revision: int | None
    caller: str
    simulated: bool
    converged: bool | None
    seed: int | None
    lithodes_version: str
    versions: str
    """A JSON object, by distribution."""
    summary: bytes
    """The record as a listing shows it."""
    record: bytes


class Figure(NamedTuple):
    """One number of a result."""

    part: str
    quantity: str
    label: str
    year: int | None
    value: float | None
    se: float | None
    unit: str


def next_id(session: Session) -> int:
    return int(session.value("SELECT coalesce(max(run_id), 0) + 1 FROM runs"))


def add(
    session: Session, run: RunRow, inputs: Mapping[str, str], figures: Mapping[Figure, bool]
) -> None:
    """`inputs` has each file's hash, and `figures` says of each whether it is confidential."""
    columns = asdict(run)
    record_sha256 = files.add(session, columns.pop("record"))
    session.insert("runs", **columns, record_sha256=record_sha256)
    session.insert_many(
        "inputs",
        _RUN_ID | {"name": "VARCHAR", "sha256": "VARCHAR"},
        [(run.run_id, *one) for one in inputs.items()],
    )
    session.insert_many(
        "figures",
        _RUN_ID | _FIGURE | {"confidential": "BOOLEAN"},
        [(run.run_id, *figure, confidential) for figure, confidential in figures.items()],
    )


def record_of(session: Session, number: int) -> bytes | None:
    sha256 = session.value("SELECT record_sha256 FROM runs WHERE run_id = ?", number)
    return files.content_of(session, sha256) if sha256 else None


def summaries_of(session: Session, numbers: list[int]) -> dict[int, bytes]:
    query = "SELECT run_id, summary FROM runs WHERE run_id IN (SELECT unnest(?::BIGINT[]))"
    return dict(session.rows(query, numbers))


def newest(session: Session, count: int, before: int, kind: str, stock: str) -> list[bytes]:
    """Summaries. An empty kind or stock stands for any."""
    query = (
        "SELECT summary FROM runs WHERE run_id < $1 AND ($2 = '' OR kind = $2) "
        "AND ($3 = '' OR stock = $3) ORDER BY run_id DESC LIMIT $4"
    )
    return [summary for (summary,) in session.rows(query, before, kind, stock, count)]


def disclosed_landings(session: Session, fishery: str) -> list[dict[str, float]]:
    """Each vessel's pounds, behind each total of this fishery that readers have been given."""
    by_total: dict[tuple[int, int], dict[str, float]] = defaultdict(dict)
    query = "SELECT run_id, total, vessel, landed_lb FROM disclosed_landings WHERE fishery = ?"
    for run, total, vessel, pounds in session.rows(query, fishery):
        by_total[run, total][vessel] = pounds
    return list(by_total.values())


def disclose(
    session: Session, run: int, fishery: str, totals: Sequence[Mapping[str, float]]
) -> None:
    session.insert_many(
        "disclosed_landings",
        _RUN_ID
        | {"fishery": "VARCHAR", "total": "INTEGER", "vessel": "VARCHAR", "landed_lb": "DOUBLE"},
        [(run, fishery, at, *one) for at, total in enumerate(totals) for one in total.items()],
    )
