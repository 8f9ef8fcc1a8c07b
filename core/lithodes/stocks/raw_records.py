"""Turns a stock's raw records into rows of its tables."""

from collections import defaultdict
from dataclasses import replace

from lithodes.errors import InputError, MissingPluginError
from lithodes.files.columns import read_columns
from lithodes.files.table import Record
from lithodes.kinds.model import AssessmentModel
from lithodes.kinds.registry import NotInstalled
from lithodes.kinds.validation import Row, validate
from lithodes.results import as_findings
from lithodes.results.findings import SIMULATED_DATA
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.settings import is_length_based
from lithodes.stocks.series_rows import not_replaced

# An index has its own scale, so years from another source cannot be mixed with it.
_REPLACED_WHOLE = "indices"
_HOW_TO_NAME = 'columns.{ours} = "YOURS" in its entry of [raw]'
_FROM_RECORDS = ", raw."


def is_from_records(row: Row) -> bool:
    return _FROM_RECORDS in row.place.file


def with_prepared_rows(draft: Draft) -> Draft:
    """The new rows replace those that the stock had for the same series and years."""
    parts = {name: with_prepared_rows(part) for name, part in draft.parts.items()}
    if not draft.settings.get("raw"):
        return replace(draft, parts=parts)
    model = validate(AssessmentModel, draft.settings, draft.place)
    if not is_length_based(model):
        raise InputError("only a length-based stock takes raw records", draft.place, "raw")
    made: dict[str, list[Record]] = defaultdict(list)
    notes, findings, labelled = [], list(draft.findings), set()
    for name, entry in model.raw.items():
        files = {role: draft.raw_files[name, role] for role in entry.tables}
        tables = {
            role: replace(read_columns(file.content, file.label), how_to_name=_HOW_TO_NAME)
            for role, file in files.items()
        }
        try:
            prepared = entry.prepare(entry.series or name, tables, model)
        except ValueError as failure:
            kind = MissingPluginError if isinstance(failure, NotInstalled) else InputError
            raise kind(str(failure), draft.place, f"raw.{name}") from None
        except InputError as failure:
            if failure.place and failure.place.file in {one.file for one in tables.values()}:
                raise
            field = ".".join(filter(None, ("raw", name, failure.field)))
            raise type(failure)(failure.problem, draft.place, field) from None
        place = draft.place._replace(file=f"{draft.place.file}{_FROM_RECORDS}{name}")
        for table, rows in prepared.rows.items():
            records = [Record(row, place) for row in rows]
            if not_replaced(made[table], records, table != _REPLACED_WHOLE) != made[table]:
                raise InputError("another entry of raw makes the same rows", place)
            made[table] += records
        about_records = as_findings(prepared.warnings)
        if entry.simulated or any(one.code == SIMULATED_DATA for one in about_records):
            labelled |= set(prepared.rows)
        notes.append(f"{name} is from {', '.join(entry.tables.values())}: {prepared.how}.")
        # The stock says once which of its tables are simulated.
        for one in (one for one in about_records if one.code != SIMULATED_DATA):
            findings.append(
                replace(one.about(name), table=entry.makes, series=entry.series or name)
            )
    merged, simulated = dict(draft.tables), set(model.simulated)
    for table, records in made.items():
        kept = not_replaced(merged.get(table, ()), records, table != _REPLACED_WHOLE)
        if replaced := len(merged.get(table, ())) - len(kept):
            notes.append(f"Rows from raw records replace {replaced} of the {table} table.")
        simulated -= set() if kept else {table}
        merged[table] = [*kept, *records]
    settings = {
        **draft.settings,
        "raw": {},
        "simulated": sorted(simulated | labelled),
        "notes": [*model.notes, *notes],
    }
    return replace(draft, settings=settings, tables=merged, parts=parts, findings=tuple(findings))
