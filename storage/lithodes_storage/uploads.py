"""The requests of operations that failed: the only things that are ever removed."""

from lithodes_storage import files
from lithodes_storage.session import Session


def errors_of_those_kept(session: Session) -> dict[int, bytes]:
    query = "SELECT id, error FROM operations WHERE error IS NOT NULL AND record_sha256 <> ''"
    return dict(session.rows(query))


def of_firings(session: Session) -> set[int]:
    return {number for (number,) in session.rows("SELECT operation_id FROM firings")}


def without_run(session: Session) -> list[int]:
    query = "SELECT id FROM operations WHERE run_id IS NULL AND record_sha256 <> ''"
    return [number for (number,) in session.rows(query)]


def hashes_of_records(session: Session) -> list[str]:
    query = "SELECT record_sha256 FROM runs UNION SELECT record_sha256 FROM operations"
    return [sha256 for (sha256,) in session.rows(query)]


def forget_request(session: Session, operation: int, error: bytes) -> None:
    """A request names its operation, so no other has the same record."""
    query = "SELECT record_sha256 FROM operations WHERE id = ?"
    files.remove(session, session.value(query, operation))
    change = "UPDATE operations SET record_sha256 = '', error = ? WHERE id = ?"
    session.rows(change, error, operation)
