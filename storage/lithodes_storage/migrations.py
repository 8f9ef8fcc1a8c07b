"""The store's tables. Its format is the number of migrations that it has had."""

import duckdb

from lithodes.errors import InputError, Place

# Only ever add to the end: a released migration has already run in someone's store.
MIGRATIONS = (
    """
    CREATE TABLE store_format (version INTEGER NOT NULL);
    INSERT INTO store_format VALUES (0);
    CREATE TABLE runs (
        id BIGINT PRIMARY KEY,
        created_utc TIMESTAMP NOT NULL,
        stock VARCHAR NOT NULL,
        simulated BOOLEAN NOT NULL,
        lithodes_version VARCHAR NOT NULL,
        gmacs_version VARCHAR,
        biomass_unit_override VARCHAR,
        assessment JSON NOT NULL
    );
    CREATE TABLE run_files (
        run_id BIGINT NOT NULL,
        role VARCHAR NOT NULL,
        name VARCHAR NOT NULL,
        content BLOB NOT NULL
    );
    """,
)


def migrate(connection: duckdb.DuckDBPyConnection, place: Place) -> None:
    tables = {name for (name,) in connection.execute("SHOW TABLES").fetchall()}
    if tables and "store_format" not in tables:
        raise InputError("this DuckDB file is not a Lithodes store", place)
    version = (
        connection.execute("SELECT version FROM store_format").fetchall()[0][0] if tables else 0
    )
    if version > len(MIGRATIONS):
        raise InputError(f"store format {version} needs a newer Lithodes", place)
    for number, statements in enumerate(MIGRATIONS[version:], start=version + 1):
        connection.begin()
        connection.execute(statements)
        connection.execute("UPDATE store_format SET version = ?", [number])
        connection.commit()
