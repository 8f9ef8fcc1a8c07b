"""Copies a store that is in use, and brings a copy back."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb

from lithodes.errors import InputError, Place
from lithodes.files.staging import move, unused_name
from lithodes_storage import files
from lithodes_storage.migrations import format_of
from lithodes_storage.session import Session, quoted
from lithodes_storage.store import NEW_FILE_OPTIONS, connect, transaction


def back_up(session: Session, target: Path) -> None:
    """The copy is the store at one moment, and writers carry on meanwhile."""
    copy = f"backup_{uuid.uuid4().hex}"
    session.rows(f"ATTACH {quoted(target)} AS {copy} ({NEW_FILE_OPTIONS})")
    try:
        with transaction(session):
            session.rows(f"COPY FROM DATABASE store TO {copy}")
        session.rows(f"CHECKPOINT {copy}")
    finally:
        session.rows(f"DETACH {copy}")


def verify(backup: Path) -> int:
    """Read all of a backup, check each file against its hash, and count its runs."""
    place = Place(str(backup))
    if not backup.is_file():
        raise InputError("there is no such file", place)
    with closing(connect(backup, read_only=True)) as connection:
        session = Session(connection)
        try:
            if not format_of(session, place):
                raise InputError("this DuckDB file is not a Lithodes store", place)
            # DuckDB checks each block's checksum only when it reads the block.
            for (table,) in session.rows("SHOW TABLES"):
                name = quoted(table, '"')
                session.rows(f"SELECT max(hash(COLUMNS(*))) FROM {name}")
            if files.damaged(session):
                raise InputError("is damaged: a file does not match its hash", place)
            return int(session.value("SELECT count(*) FROM runs"))
        except duckdb.Error as failure:
            raise InputError(f"is damaged: {failure}", place) from None


def restore(backup: Path, store: Path) -> int:
    """Make a new store from a sound backup, and count its runs."""
    if store.exists():
        problem = "already exists. Stop its server, and move it and any .wal file away"
        raise InputError(problem, Place(str(store)))
    if Path(f"{store}.wal").exists():
        problem = "is the log of another store, and would be replayed into this one; move it away"
        raise InputError(problem, Place(f"{store}.wal"))
    if Path(f"{backup}.wal").exists():
        problem = "has changes in its .wal file; serve it once and stop it, or use a backup"
        raise InputError(problem, Place(str(backup)))
    runs = verify(backup)
    with new_file(store) as partial:
        shutil.copyfile(backup, partial)
    return runs


@contextmanager
def new_file(target: Path, is_private: bool = True) -> Iterator[Path]:
    """A path to write to. The target appears whole or not at all, and replaces nothing."""
    place = Place(str(target))
    if target.exists():
        raise InputError("already exists; move it away or give another name", place)
    folder = unused_name(target.parent)
    try:
        # On Windows, it is the folder that makes a file private.
        folder.mkdir(0o700 if is_private else 0o777)
        partial = folder / target.name
        partial.touch(0o600 if is_private else 0o666)
        yield partial
        with partial.open("r+b") as written:
            os.fsync(written.fileno())
        move(partial, target, target.name)
    except OSError as failure:
        raise InputError(f"cannot be written: {failure.strerror}", place) from None
    finally:
        shutil.rmtree(folder, ignore_errors=True)
