"""The ways in which a caller gives a table: a path, a data frame, or a table already read."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, cast, runtime_checkable

from lithodes.errors import FRAME, InputError
from lithodes.files.folder import DiskFolder, Folder, is_table, read_bytes
from lithodes.files.frames import frame_content, is_frame

if TYPE_CHECKING:
    from pandas import DataFrame


@runtime_checkable
class ReadTable(Protocol):
    """`Columns`, which a client that only sends files need not import."""

    @property
    def file(self) -> str: ...

    @property
    def content(self) -> bytes: ...


AnyTable: TypeAlias = "str | Path | ReadTable | DataFrame"
AnyTables: TypeAlias = "str | Path | Mapping[str, AnyTable] | None"
"""A folder, or tables by the names that their files would have in one: "catch", "east/catch"."""
_MESH = ("vertices", "triangles")


def name_of(table: AnyTable, role: str = "table") -> str:
    """As messages name it. A data frame is named for its `role`."""
    if isinstance(table, str | os.PathLike):
        return os.fspath(table)
    if is_frame(table):
        return role + FRAME
    if not isinstance(table, ReadTable):
        problem = f"give a path or a pandas data frame, not a {type(table).__name__}"
        raise InputError(problem, field=role)
    return table.file


def as_file(table: AnyTable, role: str = "table") -> tuple[str, bytes]:
    """Its name and its content."""
    name = name_of(table, role)
    if isinstance(table, str | os.PathLike):
        return name, read_bytes(Path(table))
    return name, frame_content(table, name) if is_frame(table) else cast(ReadTable, table).content


def with_mesh_tables(options: dict[str, Any]) -> dict[str, Any]:
    """A `mesh` folder stands for its two tables."""
    rest = dict(options)
    if (folder := rest.pop("mesh", None)) is None:
        return rest
    if any(rest.get(name) is not None for name in _MESH):
        raise InputError("give this folder or its two tables, and not both", field="mesh")
    return rest | {name: Path(folder, f"{name}.csv") for name in _MESH}


def as_folder(tables: AnyTables) -> Folder | None:
    if tables is None or isinstance(tables, str | os.PathLike):
        return DiskFolder(Path(tables)) if tables else None
    if not isinstance(tables, Mapping):
        raise InputError('give a folder, or tables by name, as in {"catch": frame}', field="data")
    labels, files = {}, {}
    for name, table in tables.items():
        file = name if is_table(name) else f"{name}.csv"
        if file in files:
            raise InputError(f"{file} is given twice", field="data")
        labels[file], files[file] = as_file(table, name)
    return Folder(files, labels) if files else None
