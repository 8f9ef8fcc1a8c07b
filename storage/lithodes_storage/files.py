"""Files by the hash of their contents, so that each is kept once."""

import hashlib

from lithodes_storage.session import Session

# DuckDB holds 2,048 rows in memory at a time, so whole files as values would soon exhaust it.
# Above 4 KB it also compresses the rows together, which made reading one file ten times slower.
_PIECE_BYTES = 2_000


def add(session: Session, content: bytes) -> str:
    sha256 = hashlib.sha256(content).hexdigest()
    if size_of(session, sha256) is None:
        pieces = [content[at : at + _PIECE_BYTES] for at in range(0, len(content), _PIECE_BYTES)]
        first = session.value("SELECT coalesce(max(last_piece), 0) + 1 FROM files")
        last = first + len(pieces) - 1
        session.insert(
            "files", sha256=sha256, size_bytes=len(content), first_piece=first, last_piece=last
        )
        session.rows(
            "INSERT INTO file_pieces SELECT unnest(generate_series(?, ?)), unnest(?::BLOB[])",
            *(first, last, pieces),
        )
    return sha256


def size_of(session: Session, sha256: str) -> int | None:
    size: int | None = session.value("SELECT size_bytes FROM files WHERE sha256 = ?", sha256)
    return size


def content_of(session: Session, sha256: str) -> bytes | None:
    span = session.rows("SELECT first_piece, last_piece FROM files WHERE sha256 = ?", sha256)
    if not span:
        return None
    query = "SELECT piece, content FROM file_pieces WHERE piece BETWEEN ? AND ?"
    return b"".join(content for _, content in sorted(session.rows(query, *span[0])))


def damaged(session: Session) -> list[str]:
    """The hashes that their contents no longer have."""
    return [
        sha256
        for (sha256,) in session.rows("SELECT sha256 FROM files")
        if hashlib.sha256(content_of(session, sha256) or b"").hexdigest() != sha256
    ]


def remove(session: Session, sha256: str) -> None:
    removal = "DELETE FROM files WHERE sha256 = ? RETURNING first_piece, last_piece"
    for span in session.rows(removal, sha256):
        session.rows("DELETE FROM file_pieces WHERE piece BETWEEN ? AND ?", *span)
