"""One thread's use of the store. Values always travel as parameters, and never as SQL."""

import json
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import duckdb


def _stored(value: object) -> object:
    return value.astimezone(UTC).replace(tzinfo=None) if isinstance(value, datetime) else value


def _read(value: object) -> object:
    return value.replace(tzinfo=UTC) if isinstance(value, datetime) else value


def quoted(name: object, mark: str = "'") -> str:
    """For the few statements that take no parameters. Only our own paths and names come here."""
    return mark + str(name).replace(mark, mark * 2) + mark


class Session:
    def __init__(self, cursor: duckdb.DuckDBPyConnection) -> None:
        self._cursor = cursor
        self.after_commit: list[Callable[[], object]] = []
        """Called once the changes are on disk, before any other writer starts."""

    def rows(self, statement: str, *values: object) -> list[tuple[Any, ...]]:
        found = self._cursor.execute(statement, [_stored(one) for one in values]).fetchall()
        return [tuple(map(_read, row)) for row in found]

    def value(self, statement: str, *values: object) -> Any:
        """The first column of the first row, or None."""
        found = self.rows(statement, *values)
        return found[0][0] if found else None

    def insert(self, table: str, **columns: object) -> None:
        marks = ", ".join("?" * len(columns))
        self.rows(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({marks})", *columns.values())

    def insert_many(
        self, table: str, types: Mapping[str, str], rows: Sequence[Sequence[object]]
    ) -> None:
        """As one JSON value, since DuckDB takes about a millisecond for each row sent alone."""
        if rows:
            self.rows(
                f"INSERT INTO {table} ({', '.join(types)}) SELECT "
                f"unnest(from_json(?, {quoted(json.dumps([types]))}), recursive := true)",
                json.dumps([dict(zip(types, row, strict=True)) for row in rows]),
            )
