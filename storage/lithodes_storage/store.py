"""Keeps each run with the files that it was computed from."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import duckdb
from pydantic import TypeAdapter

from lithodes.errors import InputError, Place
from lithodes.job import FitJob
from lithodes.results import Assessment
from lithodes_storage.migrations import migrate

# DuckDB 2 would otherwise write a file that an analyst's DuckDB 1 cannot open.
_STORAGE_VERSION = "v1.2.0"
_ASSESSMENT = TypeAdapter(Assessment)
_SUMMARY = "id, created_utc, stock, simulated, lithodes_version"


@dataclass(frozen=True)
class Run:
    id: int
    created: datetime
    stock: str
    simulated: bool
    lithodes_version: str
    assessment: Assessment | None = None
    """Left out of listings."""


def _run(
    number: int,
    created: datetime,
    stock: str,
    simulated: bool,
    product: str,
    result: str | None = None,
) -> Run:
    assessment = _ASSESSMENT.validate_json(result) if result else None
    return Run(number, created.replace(tzinfo=UTC), stock, simulated, product, assessment)


class Store:
    """One process owns the file. Its threads may share this object."""

    def __init__(self, path: Path) -> None:
        place = Place(str(path))
        self._lock = threading.Lock()
        try:
            # An absolute path keeps names such as ":memory:" or "md:x" from meaning anything else.
            config: dict[str, str | bool | int | float | list[str]] = {
                "storage_compatibility_version": _STORAGE_VERSION,
                "autoinstall_known_extensions": False,
            }
            self._connection = duckdb.connect(f"duckdb:{path.absolute()}", config=config)
        except duckdb.Error as failure:
            in_use = "another process has this store open; stop it or use another file"
            raise InputError(in_use if "lock" in str(failure) else str(failure), place) from None
        try:
            migrate(self._connection, place)
        except InputError:
            self.close()
            raise

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def add(self, job: FitJob, files: Mapping[str, bytes], assessment: Assessment) -> Run:
        """The run is on disk when this returns."""
        by_role = {
            "stock": files,
            "data": job.data,
            "start": dict([job.start] if job.start else []),
        }
        inputs = [(role, *file) for role, named in by_role.items() for file in named.items()]
        with self._lock, self._connection.cursor() as transaction:
            transaction.begin()
            number = transaction.execute("SELECT coalesce(max(id), 0) + 1 FROM runs").fetchall()[0][
                0
            ]
            created = datetime.now(UTC).replace(tzinfo=None)
            summary = (number, created, assessment.stock, assessment.simulated, version("lithodes"))
            result = _ASSESSMENT.dump_json(assessment).decode()
            transaction.execute(
                "INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                [*summary, job.gmacs_version, job.biomass_unit, result],
            )
            transaction.executemany(
                "INSERT INTO run_files VALUES (?, ?, ?, ?)", [(number, *file) for file in inputs]
            )
            transaction.commit()
        return _run(*summary, result)

    def get(self, number: int) -> Run | None:
        found = self._select(f"SELECT {_SUMMARY}, assessment FROM runs WHERE id = ?", number)
        return found[0] if found else None

    def newest(self, count: int, before: int | None = None) -> list[Run]:
        query = f"SELECT {_SUMMARY} FROM runs WHERE coalesce(id < ?, true) ORDER BY id DESC LIMIT ?"
        return self._select(query, before, count)

    def _select(self, query: str, *values: int | None) -> list[Run]:
        with self._lock:
            rows = self._connection.execute(query, values).fetchall()
        return [_run(*row) for row in rows]
