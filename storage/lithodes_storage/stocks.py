"""Every revision of every stock."""

from lithodes_storage.session import Session


def add(session: Session, stock: str, revision: int, record: bytes) -> None:
    session.insert("stocks", stock=stock, revision=revision, record=record)


def record_of(session: Session, stock: str, revision: int | None) -> bytes | None:
    """The latest revision, unless one is given."""
    record: bytes | None = session.value(
        "SELECT record FROM stocks WHERE stock = ? AND coalesce(revision = ?, true) "
        "ORDER BY revision DESC LIMIT 1",
        *(stock, revision),
    )
    return record


def latest(session: Session, count: int, after: str) -> list[bytes]:
    query = (
        "SELECT arg_max(record, revision) FROM stocks WHERE stock > ? "
        "GROUP BY stock ORDER BY stock LIMIT ?"
    )
    return [record for (record,) in session.rows(query, after, count)]


def revisions(session: Session, stock: str, count: int, before: int) -> list[bytes]:
    query = "SELECT record FROM stocks WHERE stock = ? AND revision < ? ORDER BY revision DESC"
    return [record for (record,) in session.rows(f"{query} LIMIT ?", stock, before, count)]


def every_revision(session: Session) -> list[bytes]:
    return [one for (one,) in session.rows("SELECT record FROM stocks ORDER BY stock, revision")]


def replace_revision(session: Session, stock: str, revision: int, record: bytes) -> None:
    change = "UPDATE stocks SET record = ? WHERE stock = ? AND revision = ?"
    session.rows(change, record, stock, revision)
