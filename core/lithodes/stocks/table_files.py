"""Finds the tables in a stock's folder."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from lithodes.errors import InputError, Place
from lithodes.files.column_names import IGNORED
from lithodes.files.folder import Folder, is_table
from lithodes.files.limits import MAX_RECORDS
from lithodes.files.sheet import read_sheet
from lithodes.files.table import Record, records_of
from lithodes.kinds.history import HISTORY_TABLES
from lithodes.kinds.model import AssessmentModel
from lithodes.kinds.validation import validate
from lithodes.spelling import did_you_mean, nearest
from lithodes.stocks.draft import Draft, RawFile
from lithodes.stocks.history.cells import has_columns_of, history_tables
from lithodes.stocks.scenarios import with_tables
from lithodes.stocks.stray_files import Shape, stray_tables
from lithodes.stocks.table_columns import Naming


def raw_file(folder: Folder, path: str) -> RawFile:
    return RawFile(folder.content(path), folder.label(path))


def table_files(
    folder: Folder, known: list[str], only_tables: bool, others: Collection[str] = ()
) -> dict[str, str]:
    """Each table's file. A misspelt name would silently leave data out, so it is an error."""
    files: dict[str, str] = {}
    for file in folder.names():
        if (
            is_table(file)
            and file.lower() not in others
            and files.setdefault(Path(file).stem.lower(), file) != file
        ):
            problem = f"{files[Path(file).stem.lower()]} is the same table; keep one of them"
            raise InputError(problem, Place(folder.label(file)))
    absent = [name for name in known if name not in files]
    for name, file in files.items():
        is_misspelt = only_tables or nearest(name, absent, alike=0.8)
        if name not in known and is_misspelt and not name.startswith(IGNORED):
            names = dict.fromkeys([*known, *(table.table for table in HISTORY_TABLES)])
            problem = f"is not one of this stock's tables: {', '.join(names)}"
            raise InputError(problem + did_you_mean(name, names), Place(folder.label(file)))
    return {name: file for name, file in files.items() if name in known}


def read_records(folder: Folder, file: str, table: str, naming: Naming) -> list[Record]:
    sheet = read_sheet(folder.content(file), folder.label(file), MAX_RECORDS)
    return records_of(naming.applied(sheet, table), folder.label(file))


def history_files(folder: Folder, model: AssessmentModel, raw: Collection[str]) -> dict[str, str]:
    """A misspelt name here changes no fit, so it is only noted, as any unread table is."""
    names, taken = [table.table for table in history_tables(model)], {one.lower() for one in raw}
    others = [one.lower() for one in folder.names() if Path(one).stem.lower() not in names]
    return table_files(folder, names, False, {*others, *taken})


def _history_in(
    folder: Folder, model: AssessmentModel, naming: Naming, raw: Collection[str]
) -> tuple[dict[str, str], dict[str, list[Record]]]:
    """The files of the history and risk tables, and their records."""
    files, tables = history_files(folder, model, raw), {}
    for table in (one for one in history_tables(model) if one.table in files):
        records = read_records(folder, files[table.table], table.table, naming)
        if has_columns_of(table, records):
            tables[table.table] = records
    return {name: files[name] for name in tables}, tables


def with_history_in(folder: Folder, draft: Draft, naming: Naming) -> Draft:
    """For a GMACS folder, whose other tables are in its own files."""
    named = {table.table for table in HISTORY_TABLES}
    if not any(Path(file).stem.lower() in named for file in folder.names()):
        return draft
    model = validate(AssessmentModel, draft.settings, draft.place)
    return replace(draft, tables={**draft.tables, **_history_in(folder, model, naming, ())[1]})


def with_tables_in(
    folder: Folder,
    draft: Draft,
    model: AssessmentModel,
    naming: Naming,
    simulated: Sequence[str] = (),
    *,
    is_data: bool = False,
) -> Draft:
    """With the folder's tables in place of its own, and findings on those that are not read."""
    raw = [path for entry in model.raw.values() for path in entry.tables.values()]
    known = [table.table for table in model.tables]
    past_files, past = _history_in(folder, model, naming, raw)
    raw += past_files.values()
    files = table_files(folder, known, is_data, [path.lower() for path in raw])
    tables = {name: read_records(folder, file, name, naming) for name, file in files.items()}
    shapes = [
        Shape.of(row, naming.of(row.table), _series_of(draft, row.table)) for row in model.tables
    ]
    inherited = [name for name, records in draft.tables.items() if records]
    inherited += [entry.makes for entry in model.raw.values()]
    subfolders = [one for one in folder.folders() if one not in model.part_references()]
    strays = stray_tables(folder, shapes, files, raw, inherited, subfolders=subfolders)
    if is_data and not (tables or past or strays):
        return draft
    # What was amiss with a table no longer matters once it is replaced.
    earlier = (one for one in draft.findings if one.table not in tables)
    prefix = "data: " if is_data else ""
    sources = {
        folder.label(file): prefix + folder.source(file)
        for file in (*files.values(), *past_files.values())
    }
    # The history is no part of a fit, so a fit of the other tables still holds.
    changed = with_tables(draft, tables, simulated) if tables or not is_data else draft
    return replace(
        changed,
        tables={**changed.tables, **past},
        findings=(*earlier, *(one.about("data") if is_data else one for one in strays)),
        sources={**draft.sources, **sources},
    )


def _series_of(draft: Draft, table: str) -> list[str]:
    described = draft.settings.get(table)
    return list(described) if isinstance(described, dict) else []
