"""Gathers a stock's files for a server that has a plugin which this machine lacks.

Such a stock cannot be read here, so its files are found from the words of its `stock.toml`.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from lithodes.assessment.sources import MAX_NESTING, bundled_folder, read_unprepared
from lithodes.errors import InputError, Place
from lithodes.files.column_names import IGNORED
from lithodes.files.folder import Folder, is_table
from lithodes.files.outlines import outlines_of
from lithodes.gmacs.run_file import RUN_FILE
from lithodes.kinds import registry
from lithodes.kinds.history import HISTORY_TABLES
from lithodes.kinds.model import AssessmentModel
from lithodes.stocks.carried_starts import CARRIED_FILE
from lithodes.stocks.settings_file import SETTINGS_FILE, parse_settings


def gather_unread(stock: Folder | None, data: Folder | None) -> None:
    """Have each folder take in what the server may read of it."""
    raw = set[str]()
    if stock:
        _gather(stock, raw, MAX_NESTING)
    if data:
        _gather_data(data, raw, MAX_NESTING)


def _texts(node: object) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, Mapping | list):
        for child in node.values() if isinstance(node, Mapping) else node:
            yield from _texts(child)


def _gather(folder: Folder, raw: set[str], depth: int) -> Any:
    """Gives the stock's model, if that is known here. `raw` collects the paths of raw records."""
    if not folder.has(SETTINGS_FILE):
        read_unprepared(folder)
        return "length_based"
    settings = parse_settings(folder.text(SETTINGS_FILE), Place(folder.label(SETTINGS_FILE)))
    # Only its model knows which settings name its parts.
    others = {
        text: _gather(folder.within(text), raw, depth - 1)
        for text in set(_texts(settings))
        if depth and text and any(map(folder.within(text).has, (SETTINGS_FILE, RUN_FILE)))
    }
    raw.update(own_raw := set(filter(folder.has, _texts(settings.get("raw")))))
    base = str(settings.get("base"))
    model = settings.get("type") or others.get(base) or (depth and _model_of(base, depth - 1))
    known = _tables_of(model)
    for file in (*own_raw, *folder.names()):
        is_read = Path(file).stem.lower() in known if known else not _is_ignored(file)
        if file in own_raw or file.lower() == CARRIED_FILE or (is_table(file) and is_read):
            folder.content(file)
    # As ever, the other tables are sent as their headers, for the findings about strays.
    inner = (f"{one}/{file}" for one in folder.folders() for file in folder.within(one).names())
    for file in (*folder.names(), *inner):
        outlines_of(folder, file, ())
    return model


def _is_ignored(file: str) -> bool:
    return file.lower().startswith(IGNORED)


def _model_of(bundled: str, depth: int) -> Any:
    with suppress(InputError):
        return _gather(bundled_folder(bundled), set(), depth)
    return None


def _tables_of(model: Any) -> list[str]:
    """None, if the model itself is what this machine lacks."""
    with suppress(ValueError):
        own = registry.installed().method(AssessmentModel.kind, model).tables
        return [one.table for one in (*own, *HISTORY_TABLES)] if own else []
    return []


def _gather_data(data: Folder, raw: set[str], depth: int) -> None:
    for file in (*filter(data.has, raw), *filter(is_table, data.names())):
        outlines_of(data, file, ()) if _is_ignored(file) else data.content(file)
    for name in data.folders() if depth else ():
        _gather_data(data.within(name), raw, depth - 1)
