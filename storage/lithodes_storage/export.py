"""The tidy tables, written out while the store is in use."""

from pathlib import Path

from lithodes_storage.session import Session, quoted

_WITH_RUN = "SELECT f.*, r.simulated, r.converged FROM {} f JOIN runs r USING (run_id)"
_QUERIES = {
    "runs": "SELECT * EXCLUDE (summary, record_sha256) FROM runs ORDER BY run_id",
    "figures": f"{_WITH_RUN.format('figures')} ORDER BY f.rowid",
    "advice": "SELECT * FROM advice ORDER BY run_id, part",
    "firings": "SELECT * EXCLUDE (record) FROM firings ORDER BY schedule, firing",
    "inputs": "SELECT * FROM inputs ORDER BY run_id, name",
}

# These name every column that a reader may have. Any other is there, and blank.
# The numbers are those of the API's Disclosure.
_OPEN = "run_id IN (SELECT run_id FROM disclosures WHERE disclosure = 0)"
_IS_ROUNDED = "list_contains((SELECT list(run_id) FROM disclosures WHERE disclosure = 2), run_id)"
_LIMITS = """(
    SELECT run_id, part, max(year) AS year, max(label) FILTER (quantity = 'tier') AS tier,
        max(unit) FILTER (quantity = 'ofl') AS unit, max(value) FILTER (quantity = 'ofl') AS ofl,
        max(value) FILTER (quantity = 'abc') AS abc, max(value) FILTER (quantity = 'tac') AS tac
    FROM masked_figures GROUP BY ALL
)"""
_FIGURE = "run_id, part, quantity, label, year, value, se, unit, confidential"
_FOR_READERS = {
    "runs": """
        SELECT run_id, created_utc, kind, title, stock, revision, caller, simulated, converged,
            seed, lithodes_version, versions
        FROM runs ORDER BY run_id""",
    "figures": _WITH_RUN.format(f"""(
        SELECT {_FIGURE}, rowid AS position FROM figures WHERE {_OPEN} AND NOT confidential
        UNION ALL SELECT {_FIGURE}, rowid FROM masked_figures
    )""")
    + " ORDER BY run_id, position",
    "advice": f"""
        SELECT run_id, part, title, simulated, converged, year, tier, unit, b_msy, mmb, status,
            f_ofl, ofl, ofl_se, abc, tac
        FROM advice WHERE {_OPEN}
        UNION ALL BY NAME
        SELECT m.*, title, simulated, converged FROM {_LIMITS} m JOIN runs USING (run_id)
        ORDER BY run_id, part""",
    "firings": f"""
        SELECT schedule, firing, due_utc, operation_id, state, f.run_id, simulated, f.year, f.unit,
            confidential, change_confidential,
            if(NOT confidential, f.ofl, m.ofl) AS ofl, if(NOT confidential, f.abc, m.abc) AS abc,
            if(NOT confidential, f.tac, m.tac) AS tac,
            if(NOT confidential, landed_lb, NULL) AS landed_lb,
            if(NOT change_confidential, COLUMNS('^(ofl|abc|tac|landed_lb)_change$'), NULL) AS '\\0'
        FROM firings f LEFT JOIN {_LIMITS} m ON m.run_id = f.run_id AND m.part = '' AND confidential
        ORDER BY schedule, firing""",
    "inputs": "SELECT run_id FROM inputs WHERE false",
}
TABLES = tuple(_QUERIES)


def _as_text(column: str) -> str:
    """A spreadsheet would run a title that starts like a formula."""
    return rf"regexp_replace({column}, '^(\s*[=+@-])', '''\1') AS {column}"


def _for_readers(session: Session, table: str, run: int | None) -> str:
    shown = {name for name, *_ in session.rows(f"DESCRIBE {_FOR_READERS[table]}")}
    columns = [
        ("" if name in shown else f"NULL::{kind} AS ") + quoted(name, '"')
        for name, kind, *_ in session.rows(f"DESCRIBE {_QUERIES[table]}")
    ]
    rows = f"({_FOR_READERS[table]})"
    # A rounded limit must not pass for an exact one.
    query = f"SELECT bool_or({_IS_ROUNDED}) FROM {rows} WHERE $1 IS NULL OR run_id = $1"
    if table != "runs" and session.value(query, run):
        columns.append(f"{_IS_ROUNDED} AS rounded")
    return f"SELECT {', '.join(columns)} FROM {rows}"


def export(
    session: Session, table: str, target: Path, parquet: bool, run: int | None, confidential: bool
) -> None:
    """Unless `confidential`, the table is as a reader may have it."""
    rows = _QUERIES[table] if confidential else _for_readers(session, table, run)
    columns = ", ".join(
        _as_text(quoted(name, '"')) if kind == "VARCHAR" and not parquet else quoted(name, '"')
        for name, kind, *_ in session.rows(f"DESCRIBE {rows}")
    )
    session.rows(
        f"COPY (SELECT {columns} FROM ({rows}) WHERE $1 IS NULL OR run_id = $1) "
        f"TO {quoted(target)} (FORMAT {'parquet' if parquet else 'csv'})",
        run,
    )
