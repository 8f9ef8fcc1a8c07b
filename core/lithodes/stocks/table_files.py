"""Finds the tables in a stock's folder."""

import difflib
from collections.abc import Collection
from pathlib import Path

from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder, is_table
from lithodes.files.table import Record, read_table
from lithodes.kinds.model import AssessmentModel
from lithodes.stocks.draft import RawFile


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
        if name not in known and (
            only_tables or difflib.get_close_matches(name, absent, cutoff=0.8)
        ):
            raise InputError(
                f"is not one of this stock's tables: {', '.join(known)}", Place(folder.label(file))
            )
    return {name: file for name, file in files.items() if name in known}


def read_tables(
    folder: Folder, model: AssessmentModel, only_tables: bool = False
) -> dict[str, list[Record]]:
    raw = [path.lower() for entry in model.raw.values() for path in entry.tables.values()]
    files = table_files(folder, [table.table for table in model.tables], only_tables, raw)
    return {
        name: read_table(folder.content(file), folder.label(file)) for name, file in files.items()
    }
