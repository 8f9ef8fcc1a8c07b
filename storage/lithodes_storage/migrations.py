"""The store's tables. Its format is the number of migrations that it has had.

Each `record` is a message of the API in protobuf's binary form, and is what the service answers
from. Those that can be large are kept as files. The other columns are for look-ups and analysts.
"""

from datetime import UTC, datetime
from importlib.metadata import version

from lithodes.errors import InputError, Place
from lithodes_storage.session import Session

_FIRST_TABLES = """
CREATE TABLE migrations (
    format INTEGER PRIMARY KEY, name VARCHAR NOT NULL,
    applied_utc TIMESTAMP NOT NULL, lithodes_version VARCHAR NOT NULL
);
CREATE TABLE files (
    sha256 VARCHAR PRIMARY KEY, size_bytes BIGINT NOT NULL,
    first_piece BIGINT NOT NULL, last_piece BIGINT NOT NULL
);
CREATE TABLE file_pieces (piece BIGINT NOT NULL, content BLOB NOT NULL);
CREATE TABLE requests (
    caller VARCHAR, request_id VARCHAR, sha256 VARCHAR NOT NULL, answer VARCHAR NOT NULL,
    PRIMARY KEY (caller, request_id)
);
CREATE TABLE operations (
    id BIGINT PRIMARY KEY, kind VARCHAR NOT NULL, caller VARCHAR NOT NULL,
    accepted_utc TIMESTAMP NOT NULL, deadline_utc TIMESTAMP,
    started_utc TIMESTAMP, ended_utc TIMESTAMP, run_id BIGINT, error BLOB,
    record_sha256 VARCHAR NOT NULL
);
CREATE TABLE runs (
    run_id BIGINT PRIMARY KEY, created_utc TIMESTAMP NOT NULL, kind VARCHAR NOT NULL,
    title VARCHAR, stock VARCHAR, revision INTEGER, caller VARCHAR NOT NULL,
    simulated BOOLEAN NOT NULL, converged BOOLEAN, seed BIGINT,
    lithodes_version VARCHAR NOT NULL, versions VARCHAR NOT NULL,
    summary BLOB NOT NULL, record_sha256 VARCHAR NOT NULL
);
CREATE TABLE inputs (run_id BIGINT NOT NULL, name VARCHAR NOT NULL, sha256 VARCHAR NOT NULL);
CREATE TABLE figures (
    run_id BIGINT NOT NULL, part VARCHAR NOT NULL, quantity VARCHAR NOT NULL,
    label VARCHAR NOT NULL, year INTEGER, value DOUBLE, se DOUBLE, unit VARCHAR NOT NULL,
    confidential BOOLEAN NOT NULL
);
CREATE TABLE disclosed_landings (
    run_id BIGINT NOT NULL, fishery VARCHAR NOT NULL, total INTEGER NOT NULL,
    vessel VARCHAR NOT NULL, landed_lb DOUBLE NOT NULL
);
CREATE TABLE stocks (
    stock VARCHAR, revision INTEGER, record BLOB NOT NULL, PRIMARY KEY (stock, revision)
);
CREATE TABLE schedules (schedule VARCHAR PRIMARY KEY, due_utc TIMESTAMP, record BLOB NOT NULL);
CREATE TABLE firings (
    schedule VARCHAR, firing BIGINT, due_utc TIMESTAMP NOT NULL, operation_id BIGINT NOT NULL,
    state VARCHAR NOT NULL, run_id BIGINT, simulated BOOLEAN, year INTEGER, unit VARCHAR,
    ofl DOUBLE, abc DOUBLE, tac DOUBLE, landed_lb DOUBLE,
    ofl_change DOUBLE, abc_change DOUBLE, tac_change DOUBLE, landed_lb_change DOUBLE,
    confidential BOOLEAN, change_confidential BOOLEAN, record BLOB NOT NULL,
    PRIMARY KEY (schedule, firing)
);
CREATE VIEW advice AS
SELECT run_id, part, title, simulated, converged, year,
    max(label) FILTER (quantity = 'tier') AS tier,
    max(unit) FILTER (quantity = 'ofl') AS unit,
    max(value) FILTER (quantity = 'b_msy') AS b_msy,
    max(value) FILTER (quantity = 'projected_mmb') AS mmb,
    max(value) FILTER (quantity = 'status') AS status,
    max(value) FILTER (quantity = 'f_ofl') AS f_ofl,
    max(value) FILTER (quantity = 'ofl') AS ofl,
    max(se) FILTER (quantity = 'ofl') AS ofl_se,
    max(value) FILTER (quantity = 'abc') AS abc,
    max(value) FILTER (quantity = 'tac') AS tac
FROM figures JOIN runs USING (run_id)
GROUP BY ALL HAVING bool_or(quantity = 'ofl');
"""

# The server fills in the last two for older runs, since that needs their records.
_CONFIDENTIALITY = """
CREATE TABLE audit (
    entry BIGINT NOT NULL, time_utc TIMESTAMP NOT NULL, caller VARCHAR NOT NULL,
    action VARCHAR NOT NULL, resource VARCHAR NOT NULL, detail VARCHAR NOT NULL
);
CREATE TABLE marks (key VARCHAR, disclosure INTEGER, PRIMARY KEY (key, disclosure));
CREATE TABLE published_totals (
    fishery VARCHAR NOT NULL, total INTEGER NOT NULL, change VARCHAR NOT NULL, as_of DATE,
    landed_lb DOUBLE NOT NULL
);
CREATE TABLE disclosures (run_id BIGINT PRIMARY KEY, disclosure INTEGER NOT NULL);
CREATE TABLE masked_figures AS FROM figures LIMIT 0;
"""

_RECORD_CHANGES = """
CREATE TABLE record_changes (
    id BIGINT NOT NULL, stock VARCHAR NOT NULL, revision INTEGER NOT NULL, part VARCHAR NOT NULL,
    year INTEGER NOT NULL, table_name VARCHAR NOT NULL, number_key VARCHAR NOT NULL,
    effect VARCHAR NOT NULL, cells_before VARCHAR NOT NULL, cells_after VARCHAR NOT NULL
);
"""

_OUTBOX = """
CREATE TABLE deliveries (
    delivery BIGINT PRIMARY KEY, notice_id VARCHAR NOT NULL,
    destination VARCHAR NOT NULL, recipient VARCHAR NOT NULL,
    created_utc TIMESTAMP NOT NULL, body VARCHAR NOT NULL,
    state VARCHAR NOT NULL, tries INTEGER NOT NULL, tried_utc TIMESTAMP, problem VARCHAR
);
CREATE TABLE shares_told (
    stock VARCHAR, part VARCHAR, year INTEGER, share DOUBLE NOT NULL,
    PRIMARY KEY (stock, part, year)
);
"""

# Only ever add to the end: a released migration has already run in someone's store.
MIGRATIONS = [
    ("first tables", _FIRST_TABLES),
    ("audit trail and masking", _CONFIDENTIALITY),
    ("history of tickets", _RECORD_CHANGES),
    ("outbox", _OUTBOX),
]


def format_of(session: Session, place: Place) -> int:
    """Zero for an empty file. A file that we must not touch is refused."""
    tables = {name for (name,) in session.rows("SHOW TABLES")}
    if not tables:
        return 0
    if not tables >= {"migrations", "runs", "files"}:
        raise InputError("this DuckDB file is not a Lithodes store", place)
    ((found, writer),) = session.rows(
        "SELECT format, lithodes_version FROM migrations ORDER BY format DESC LIMIT 1"
    )
    if found > len(MIGRATIONS):
        problem = (
            f"store format {found} needs a newer Lithodes. It was written by {writer}, and this "
            f"is {version('lithodes')}, which reads formats up to {len(MIGRATIONS)}"
        )
        raise InputError(problem, place)
    return int(found)


def migrate(session: Session, place: Place) -> None:
    """Each migration is applied whole or not at all."""
    found = format_of(session, place)
    for number, (name, statements) in enumerate(MIGRATIONS[found:], start=found + 1):
        session.rows("BEGIN")
        session.rows(statements)
        session.insert(
            "migrations",
            format=number,
            name=name,
            applied_utc=datetime.now(UTC),
            lithodes_version=version("lithodes"),
        )
        session.rows("COMMIT")
        session.rows("CHECKPOINT")
