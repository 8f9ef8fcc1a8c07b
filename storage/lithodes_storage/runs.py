"""Runs, with their inputs and figures. None is removed, and only its mask ever changes."""

from collections.abc import Iterable, Iterator, Mapping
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
    _add_figures(session, "figures", run.run_id, figures)


def _add_figures(session: Session, table: str, run: int, figures: Mapping[Figure, bool]) -> None:
    session.insert_many(
        table,
        _RUN_ID | _FIGURE | {"confidential": "BOOLEAN"},
        [(run, *figure, confidential) for figure, confidential in figures.items()],
    )


def record_of(session: Session, number: int) -> bytes | None:
    sha256 = session.value("SELECT record_sha256 FROM runs WHERE run_id = ?", number)
    return files.content_of(session, sha256) if sha256 else None


def every_record(session: Session) -> Iterator[bytes]:
    for (sha256,) in session.rows("SELECT record_sha256 FROM runs"):
        yield files.content_of(session, sha256) or b""


def first_use(session: Session, sha256: str) -> tuple[int, str] | None:
    """The first run that had this file as an input, and its name there."""
    query = "SELECT run_id, name FROM inputs WHERE sha256 = ? ORDER BY ALL LIMIT 1"
    return next(((run, name) for run, name in session.rows(query, sha256)), None)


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


def replace_record(session: Session, number: int, summary: bytes, record: bytes) -> None:
    change = "UPDATE runs SET summary = ?, record_sha256 = ? WHERE run_id = ?"
    session.rows(change, summary, files.add(session, record), number)


def set_disclosure(
    session: Session, number: int, disclosure: int, for_readers: Iterable[Figure]
) -> None:
    """Unless the disclosure is zero, readers get these figures in place of the run's own."""
    session.rows("INSERT OR REPLACE INTO disclosures VALUES (?, ?)", number, disclosure)
    if disclosure:
        session.rows("DELETE FROM masked_figures WHERE run_id = ?", number)
        session.rows("UPDATE figures SET confidential = true WHERE run_id = ?", number)
        _add_figures(session, "masked_figures", number, dict.fromkeys(for_readers, True))


def disclosures_of(session: Session, numbers: list[int]) -> dict[int, int]:
    query = "FROM disclosures WHERE run_id IN (SELECT unnest(?::BIGINT[]))"
    return dict(session.rows(query, numbers))


def disclosed_below(session: Session, disclosure: int) -> list[int]:
    query = "SELECT run_id FROM disclosures WHERE disclosure < ? ORDER BY run_id"
    return [number for (number,) in session.rows(query, disclosure)]


def without_disclosure(session: Session) -> dict[int, bytes]:
    """Summaries, by number."""
    return dict(
        session.rows("SELECT run_id, summary FROM runs ANTI JOIN disclosures USING (run_id)")
    )
