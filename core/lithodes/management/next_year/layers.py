"""A copy of a stock's files. A scenario's base is copied too, into a folder within it."""

import posixpath
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import tomlkit

from lithodes.assessment.sources import bundled_folder, read_draft, read_unprepared
from lithodes.files.column_names import ColumnNames
from lithodes.files.folder import Folder
from lithodes.files.labels import label_key
from lithodes.files.table import Record
from lithodes.files.text import saved_like
from lithodes.kinds import registry
from lithodes.kinds.model import AssessmentModel
from lithodes.stocks.carried_starts import CARRIED_FILE
from lithodes.stocks.draft import Draft, RawFile
from lithodes.stocks.length_based.settings import is_length_based
from lithodes.stocks.next_year.edited_files import has_setting, set_setting, table_content
from lithodes.stocks.series_names import SERIES_TABLES
from lithodes.stocks.settings_file import SETTINGS_FILE
from lithodes.stocks.stock_folder import draft_files
from lithodes.stocks.table_files import history_files, raw_file, table_files
from lithodes.stocks.years import Keys

BASE = "base"


@dataclass
class _Layer:
    source: Folder
    path: str
    """Within the copy, with a final slash unless it is empty."""
    document: Any
    tables: dict[str, str]
    """Each table's file."""
    files: dict[str, bytes] = field(default_factory=dict)

    def settles(self, table: str) -> bool:
        """Whether its base's rows of this table go unread."""
        return table in self.tables or table in self.document.get("remove", ())


def other_folder(folder: Folder, reference: str) -> Folder:
    is_bundled = reference in registry.installed().names(registry.STOCK)
    return bundled_folder(reference) if is_bundled else folder.within(reference)


def as_stock_folder(draft: Draft) -> Folder:
    """Of a GMACS model, which has no files that could be edited."""
    return Folder(draft_files(draft))


class Copy:
    """Each change is made in the file that has the last word on it."""

    def __init__(self, folder: Folder, model: AssessmentModel) -> None:
        self._model = model
        self._layers: list[_Layer] = []
        known = [table.table for table in model.tables]
        raw = [path.lower() for entry in model.raw.values() for path in entry.tables.values()]
        while True:
            if not folder.has(SETTINGS_FILE):
                folder = as_stock_folder(read_draft(folder))
            document = tomlkit.parse(folder.text(SETTINGS_FILE))
            tables = table_files(folder, known, False, raw) | history_files(folder, model, raw)
            files = {file: folder.content(file) for file in tables.values()}
            path = f"{BASE}/" * len(self._layers)
            self._layers.append(_Layer(folder, path, document, tables, files))
            if BASE not in document:
                break
            folder = other_folder(folder, str(document[BASE]))
            document[BASE] = BASE
        self._remarks: list[str] = []

    def _owner(self, keys: Keys) -> _Layer:
        """The first that has the setting or, if none has, its nearest table."""
        return next(
            layer
            for depth in range(len(keys), -1, -1)
            for layer in self._layers
            if has_setting(layer.document, keys[:depth])
        )

    def set(self, keys: Keys, value: Any) -> None:
        set_setting(self._owner(keys).document, keys, value)

    def label_simulated(self, tables: Sequence[str]) -> None:
        document = self._layers[0].document
        set_setting(document, ("simulated",), sorted({*document.get("simulated", ()), *tables}))

    def remark(self, *lines: str) -> None:
        self._remarks += lines

    def move_part(self, name: str, reference: str, path: str) -> Folder:
        """Has the copy find a part at this path, and gives the folder that it had."""
        for layer in self._layers:
            if has_setting(layer.document, ("parts", name)):
                layer.document["parts"][name] = "../" * layer.path.count("/") + path
        return other_folder(self._owner(("parts", name)).source, reference)

    def add_raw(self, name: str, role: str, content: bytes) -> None:
        keys = ("raw", name, "tables", role)
        for layer in self._layers:
            if has_setting(layer.document, keys):
                given = str(layer.document["raw"][name]["tables"][role])
                path = posixpath.normpath(given.replace("\\", "/"))
                if path.startswith(("../", "/", f"{BASE}/")) or ":" in path:
                    path = posixpath.join(
                        "raw", *path.replace(":", "").replace("..", "").split("/")
                    )
                    set_setting(layer.document, keys, path)
                is_used = layer is self._owner(keys)
                layer.files[path] = content if is_used else layer.source.content(given)

    def set_table(self, table: str, records: Sequence[Record], headings: ColumnNames) -> str:
        """Gives the file's path in the copy."""
        layer = next((one for one in self._layers if one.settles(table)), self._layers[0])
        original: RawFile | None = None
        if file := layer.tables.get(table):
            original = raw_file(layer.source, file)
            records = [*self._removed_rows(layer, table), *records]
            del layer.files[file]
        file = file if file and file.lower().endswith(".csv") else f"{table}.csv"
        layer.files[file] = table_content(original, records, headings)
        return layer.path + file

    def _removed_rows(self, layer: _Layer, table: str) -> list[Record]:
        """Of a base's series that the scenario goes without. The base still needs them."""
        if not (layer.path and is_length_based(self._model) and table in SERIES_TABLES):
            return []
        base = read_unprepared(layer.source)
        described = base.settings.get(table, {})
        gone = {label_key(one) for one in described if one not in getattr(self._model, table)}
        return [one for one in base.tables[table] if label_key(one.cells.get("series", "")) in gone]

    def _other_files(self, layer: _Layer) -> list[str]:
        used = {one.lower() for one in (*layer.files, *layer.tables.values())}
        used |= {SETTINGS_FILE, CARRIED_FILE}
        return [one for one in layer.source.names() if one.lower() not in used and one[0] != "."]

    def keep_other_files(self) -> None:
        for layer in self._layers:
            layer.files |= {name: layer.source.content(name) for name in self._other_files(layer)}

    def left_behind(self) -> list[str]:
        return self._other_files(self._layers[0])

    def files(self) -> dict[str, bytes]:
        files: dict[str, bytes] = {}
        for layer in self._layers:
            text = tomlkit.dumps(layer.document)
            if self._remarks and not layer.path:
                text = text.rstrip("\n") + "\n\n" + "".join(f"# {one}\n" for one in self._remarks)
            settings = saved_like(layer.source.content(SETTINGS_FILE), text.encode())
            own = {**layer.files, SETTINGS_FILE: settings}
            files |= {layer.path + name: content for name, content in own.items()}
        return files
