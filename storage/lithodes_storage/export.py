"""The tidy tables, written out while the store is in use."""

from pathlib import Path

from lithodes_storage.session import Session, quoted

# $all is true for a caller who may see confidential figures.
_QUERIES = {
    "runs": "SELECT * EXCLUDE (summary, record_sha256) FROM runs ORDER BY run_id",
    "figures": (
        "SELECT f.*, r.simulated, r.converged FROM figures f JOIN runs r USING (run_id) "
        "WHERE $all OR NOT f.confidential ORDER BY f.rowid"
    ),
    "advice": "SELECT * FROM advice ORDER BY run_id, part",
    "firings": (
        "SELECT * EXCLUDE (record) REPLACE ("
        "if($all OR NOT confidential, landed_lb, NULL) AS landed_lb, "
        "if($all OR NOT change_confidential, landed_lb_change, NULL) AS landed_lb_change"
        ") FROM firings ORDER BY schedule, firing"
    ),
    "inputs": "SELECT * FROM inputs WHERE $all ORDER BY run_id, name",
}
TABLES = tuple(_QUERIES)


def _as_text(column: str) -> str:
    """A spreadsheet would run a title that starts like a formula."""
    return rf"regexp_replace({column}, '^(\s*[=+@-])', '''\1') AS {column}"


def export(
    session: Session, table: str, target: Path, parquet: bool, run: int | None, confidential: bool
) -> None:
    rows = _QUERIES[table].replace("$all", str(bool(confidential)))
    columns = ", ".join(
        _as_text(quoted(name, '"')) if kind == "VARCHAR" and not parquet else quoted(name, '"')
        for name, kind, *_ in session.rows(f"DESCRIBE {rows}")
    )
    session.rows(
        f"COPY (SELECT {columns} FROM ({rows}) WHERE $1 IS NULL OR run_id = $1) "
        f"TO {quoted(target)} (FORMAT {'parquet' if parquet else 'csv'})",
        run,
    )
