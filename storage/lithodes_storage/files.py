"""Files by the hash of their contents, so that each is kept once."""

import hashlib

from lithodes_storage.session import Session


def add(session: Session, content: bytes) -> str:
    sha256 = hashlib.sha256(content).hexdigest()
    if size_of(session, sha256) is None:
        session.insert("files", sha256=sha256, size_bytes=len(content), content=content)
    return sha256


def size_of(session: Session, sha256: str) -> int | None:
    size: int | None = session.value("SELECT size_bytes FROM files WHERE sha256 = ?", sha256)
    return size


def content_of(session: Session, sha256: str) -> bytes | None:
    content: bytes | None = session.value("SELECT content FROM files WHERE sha256 = ?", sha256)
    return content
