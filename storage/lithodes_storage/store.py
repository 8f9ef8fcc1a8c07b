"""Opens the file, and hands out sessions."""

import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from lithodes.errors import InputError, Place
from lithodes_storage.migrations import migrate
from lithodes_storage.session import Session, quoted

# Each checkpoint rewrites a table's last group of rows while writers wait, so groups are small.
_OPTIONS = "TYPE duckdb, ROW_GROUP_SIZE 2048"
# DuckDB 2 would otherwise write a file that an analyst's DuckDB 1 cannot open.
NEW_FILE_OPTIONS = f"{_OPTIONS}, STORAGE_VERSION 'v1.2.0'"

# As DuckDB says it on Linux and macOS, and on Windows.
_IN_USE = ("set lock", "already open in", "used by another process")
_SECONDS_TO_DRAIN = 10
_DISK_FAULTS = (
    duckdb.IOException,
    duckdb.TransactionException,
    duckdb.OutOfMemoryException,
    # After either of these DuckDB refuses all work, so the file must be opened again.
    duckdb.FatalException,
    duckdb.InternalException,
    OSError,
)


class StoreError(Exception):
    """The store cannot be read or written just now, as when its disk is full."""


def connect(path: Path, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    config: dict[str, str | bool | int | float | list[str]] = {
        "autoinstall_known_extensions": False,
        # A missing table would otherwise be looked for among Python's variables.
        "python_enable_replacements": False,
        # The cores are for the fits, and the cache must not grow with the store.
        "threads": 1,
        "memory_limit": "1GB",
        "temp_directory": f"{path.absolute()}.tmp",
        "checkpoint_threshold": "4MB",
    }
    connection = duckdb.connect(config=config)
    options = (_OPTIONS if path.exists() else NEW_FILE_OPTIONS) + ", READ_ONLY" * read_only
    try:
        # An absolute path keeps names such as ":memory:" or "md:x" from meaning anything else.
        connection.execute(f"ATTACH {quoted(path.absolute())} AS store ({options}); USE store")
        return connection
    except duckdb.Error as failure:
        connection.close()
        in_use = (
            "another process has this store open. Stop it or use another file; "
            "to read a store that is being served, use `lithodes export` or `lithodes backup`"
        )
        is_in_use = any(words in str(failure) for words in _IN_USE)
        raise InputError(in_use if is_in_use else str(failure), Place(str(path))) from None


def _is_usable(cursor: duckdb.DuckDBPyConnection) -> bool:
    try:
        return bool(cursor.execute("SELECT format FROM migrations").fetchall())
    except duckdb.Error:
        return False


class Store:
    """One process owns the file. Its threads share this object, and reads never wait for writes."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._scratch = path.with_name(f"{path.name}.scratch")
        self._writer = threading.Lock()
        self._state = threading.Condition()
        self._idle: list[duckdb.DuckDBPyConnection] = []
        self._in_use = 0
        self._is_broken = False
        self.failures = 0
        """A write that failed may still have reached the disk, so watch this and look again."""
        self.changes = 0
        """Rises with every write, so that a reader can tell whether what it has is still true."""
        self._connection = connect(path)
        try:
            migrate(Session(self._connection), Place(str(path)))
        except (InputError, duckdb.Error) as failure:
            self.close()
            if isinstance(failure, InputError):
                raise
            raise InputError(f"cannot be brought up to date: {failure}", Place(str(path))) from None
        shutil.rmtree(self._scratch, ignore_errors=True)

    def close(self) -> None:
        # Closing folds the log into the file. If the disk is full, the log stays and is enough.
        with self._writer, suppress(duckdb.Error):
            self._connection.close()

    @contextmanager
    def reading(self) -> Iterator[Session]:
        cursor = self._take()
        try:
            yield Session(cursor)
        except _DISK_FAULTS as failure:
            with self._state:
                self.failures += 1
                self._is_broken |= not _is_usable(cursor)
            raise StoreError(str(failure)) from failure
        finally:
            with self._state:
                self._idle.append(cursor)
                self._in_use -= 1
                self._state.notify_all()

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """One transaction. When the block ends, all of it is on disk."""
        with self._writer:
            try:
                with self.reading() as session, transaction(session):
                    yield session
            finally:
                self.changes += 1
            for callback in session.after_commit:
                callback()

    @contextmanager
    def scratch_file(self) -> Iterator[Path]:
        """A path for an export or a backup, on the disk that is known to have room for a store."""
        try:
            self._scratch.mkdir(exist_ok=True)
            with TemporaryDirectory(dir=self._scratch, ignore_cleanup_errors=True) as folder:
                yield Path(folder, "copy").absolute()
        except OSError as failure:
            raise StoreError(str(failure)) from failure

    def _take(self) -> duckdb.DuckDBPyConnection:
        with self._state:
            self._state.wait_for(lambda: not (self._is_broken and self._in_use), _SECONDS_TO_DRAIN)
            if self._is_broken:
                self._reopen()
            cursor = self._idle.pop() if self._idle else self._new_cursor()
            self._in_use += 1
            return cursor

    def _new_cursor(self) -> duckdb.DuckDBPyConnection:
        try:
            return self._connection.cursor().execute("USE store")
        except duckdb.Error as failure:
            self._is_broken = True
            raise StoreError(str(failure)) from failure

    def _reopen(self) -> None:
        """After a failed checkpoint, DuckDB refuses all work until it has replayed its log."""
        if self._in_use:
            raise StoreError("the store is being reopened after a failed write")
        for connection in (*self._idle, self._connection):
            with suppress(duckdb.Error):
                connection.close()
        self._idle.clear()
        try:
            self._connection = connect(self._path)
        except InputError as failure:
            raise StoreError(failure.problem) from None
        self._is_broken = False


@contextmanager
def transaction(session: Session) -> Iterator[None]:
    session.rows("BEGIN")
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):
            session.rows("ROLLBACK")
        raise
    session.rows("COMMIT")
