"""The folder of --tables. Its columns.csv lists what we wrote there, and only that is replaced."""

import math
import re
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lithodes.errors import InputError, Place
from lithodes.files.staging import lies_within, replace_files, try_writing_in
from lithodes.spelling import so_many
from lithodes_services.errors import TablesLeftOut
from lithodes_services.output_files import as_fault_of, csv_bytes, csv_rows

if TYPE_CHECKING:
    from lithodes.results import Result

_INDEX = "columns.csv"
_INDEX_HEADER = ["table", "column", "label", "unit", "about", "type", "meaning"]
_TABLE_FILE = re.compile(r"[a-z][a-z0-9_]*\.csv", re.IGNORECASE)


def check_table_folder(folder: Path, inputs: Sequence[Path]) -> None:
    """A result's tables are not known before the work, so a new folder may hold none like them."""
    with as_fault_of(folder, "--tables"):
        if problem := _problem(folder, inputs):
            raise _fault(folder, problem)
        try_writing_in(next((o for o in (folder, *folder.parents) if o.exists()), folder))


def _problem(folder: Path, inputs: Sequence[Path]) -> str | None:
    ours = _our_files(folder)
    for one in inputs:
        if lies_within(folder, one) or any(lies_within(one, file) for file in ours):
            return f"would write into the input {one}, which is never written to"
    if folder.exists() and not folder.is_dir():
        return "is not a folder"
    if ours:
        return _in_the_way(folder, _listed(folder))
    return _in_the_way(folder, [o.name for o in _entries(folder) if _TABLE_FILE.fullmatch(o.name)])


def write_tables(folder: Path, result: "Result") -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TablesLeftOut)
        files = _files(result)
    for message in dict.fromkeys(str(one.message) for one in caught):
        print(f"lithodes: {message}", file=sys.stderr)
    with as_fault_of(folder, "--tables"):
        if problem := _in_the_way(folder, files):
            raise _fault(folder, problem)
        replace_files(_our_files(folder), {folder / n: one for n, one in files.items()})
    print(f"Wrote {so_many(len(files) - 1, 'table')} to {folder}", file=sys.stderr)


def _fault(folder: Path, problem: str) -> InputError:
    return InputError(problem, Place(str(folder)), "--tables")


def _entries(folder: Path) -> list[Path]:
    return sorted(folder.iterdir()) if folder.is_dir() else []


def _listed(folder: Path) -> dict[str, list[str]]:
    """The header of each file that we wrote, with the list itself last."""
    rows, headers = csv_rows(folder / _INDEX), defaultdict(list)
    if rows[:1] != [_INDEX_HEADER]:
        return {}
    for table, column, *_ in (row for row in rows[1:] if len(row) == len(_INDEX_HEADER)):
        headers[f"{table}.csv"].append(column)
    return {**headers, _INDEX: _INDEX_HEADER}


def _our_files(folder: Path) -> list[Path]:
    """A file that now has other columns has become the user's."""
    present = {one.name for one in _entries(folder)}
    listed = ((folder / name, one) for name, one in _listed(folder).items() if name in present)
    return [file for file, header in listed if csv_rows(file, 1) == [header]]


def _in_the_way(folder: Path, names: Iterable[str]) -> str | None:
    # Some disks take Catch.csv for catch.csv.
    wanted, ours = {name.casefold() for name in names}, _our_files(folder)
    for one in _entries(folder):
        if one.name.casefold() in wanted and one not in ours:
            return f"{one.name} is in the way, and is not our table; move it or name another folder"
    return None


def _files(result: "Result") -> dict[str, bytes]:
    """The list comes first, so that a write that is cut short leaves no file unlisted."""
    tables = list(result.labelled_tables())
    index = (
        (one.name, name, own.label, own.unit, one.about, one.type_of(name), one.meaning_of(name))
        for one in tables
        for name, own in one.columns.items()
    )
    files = {_INDEX: csv_bytes([_INDEX_HEADER, *index], _exact)}
    for table in tables:
        rows = ([row[name] for name in table.columns] for row in table.rows)
        files[f"{table.name}.csv"] = csv_bytes([table.columns, *rows], _exact)
    return files


def _exact(cell: Any) -> object:
    """As R reads it."""
    value = cell.item() if hasattr(cell, "item") else cell
    if isinstance(value, bool):
        return str(value).upper()
    return None if isinstance(value, float) and math.isnan(value) else value
