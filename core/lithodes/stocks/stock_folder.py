"""Writes a stock folder that is meant to be read and edited."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Item

from lithodes.errors import InputError, Place
from lithodes.files.staging import replace_files
from lithodes.files.table import table_text
from lithodes.stocks.draft import Draft
from lithodes.stocks.settings_file import FORMAT, SETTINGS_FILE
from lithodes.system import why_not_written

_LINE_WIDTH = 100
_PARAMETER_KEYS = {"start", "same_as", "gmacs"}
_CHANGES = {"blocks", "links", "deviations", "trend"}


def draft_files(draft: Draft) -> dict[str, bytes]:
    files = {SETTINGS_FILE: settings_text(draft.settings)}
    for name, records in draft.tables.items():
        if records:
            files[f"{name}.csv"] = table_text([record.cells for record in records])
    return {name: text.encode() for name, text in files.items()}


@contextmanager
def _writing(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as failure:
        problem = f"cannot be written: {why_not_written(failure)}"
        raise InputError(problem, Place(str(target))) from None


def require_empty(target: Path) -> None:
    with _writing(target):
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise InputError("already exists; give a new or empty folder", Place(str(target)))


def write_folder(draft: Draft, target: Path) -> None:
    write_files(draft_files(draft), target)


def write_files(files: Mapping[str, bytes], target: Path) -> None:
    """Write into a new or empty folder. It appears whole or not at all."""
    require_empty(target)
    # The settings go last, since they are what makes the folder a stock.
    names = sorted(files, key=lambda name: name == SETTINGS_FILE)
    with _writing(target):
        replace_files((), {target / name: files[name] for name in names})


def settings_text(settings: dict[str, Any]) -> str:
    return tomlkit.dumps(_section({"format": FORMAT, **settings}, tomlkit.document()))


def _is_inline(value: dict[str, Any]) -> bool:
    """Parameters and short choices read best on one line."""
    nested = any(isinstance(one, dict) or _is_list_of_tables(one) for one in value.values())
    if value.keys() & _PARAMETER_KEYS:
        return not value.keys() & _CHANGES and not isinstance(value.get("start"), dict)
    return "type" in value and not nested and len(repr(value)) < _LINE_WIDTH


def _is_list_of_tables(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(one, dict) for one in value)


def _section(values: dict[str, Any], section: Any, depth: int = 0) -> Any:
    subsections = {}
    for key, value in values.items():
        if isinstance(value, dict) and (depth == 0 or not _is_inline(value)):
            subsections[key] = _section(value, tomlkit.table(), depth + 1)
        elif _is_list_of_tables(value) and (
            depth == 0 or any(one.keys() & _CHANGES for one in value if isinstance(one, dict))
        ):
            subsections[key] = tomlkit.aot()
            for one in value:
                subsections[key].append(_section(one, tomlkit.table(), depth + 1))
        else:
            section[key] = inline(value)
    for key, subsection in subsections.items():
        section[key] = subsection
    return section


def inline(value: Any, within_table: bool = False) -> Item:
    if isinstance(value, dict):
        pairs = (
            f"{tomlkit.key(key).as_string()} = {inline(one, True).as_string()}"
            for key, one in value.items()
        )
        return tomlkit.value(f"{{ {', '.join(pairs)} }}")
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(inline(one, within_table) for one in value)
        is_long = len(array.as_string()) > _LINE_WIDTH and isinstance(value[0], dict | list | str)
        return array.multiline(not within_table and (is_long or _is_list_of_tables(value)))
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return tomlkit.item(int(value))
    item: Item = tomlkit.item(value)
    return item
