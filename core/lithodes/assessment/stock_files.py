"""A stock's whole input as bytes, so that it can be sent, stored and read anywhere."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from lithodes.assessment import sources
from lithodes.errors import InputError, MissingPluginError
from lithodes.files.folder import Folder
from lithodes.files.given import AnyTables, as_folder
from lithodes.kinds import registry
from lithodes.stocks.draft import Draft
from lithodes.stocks.table_columns import ColumnsByTable


@dataclass(frozen=True)
class StockFiles:
    bundled_stock: str = ""
    files: Mapping[str, bytes] = field(default_factory=dict)
    data: Mapping[str, bytes] = field(default_factory=dict)
    """Tables that replace the stock's."""
    gmacs_version: str | None = None
    biomass_unit: str | None = None
    columns: ColumnsByTable = field(default_factory=dict)
    numbers_unit: str | None = None

    def gathered(self, stock: str | Path, data: AnyTables) -> "StockFiles":
        """Take from this machine the files that the stock reads, and the headers of the others."""
        folder, tables = None, as_folder(data)
        try:
            folder = sources.find_folder(stock)
            self._read(folder, tables)
        except MissingPluginError:
            from lithodes.assessment.unread_stock import gather_unread

            gather_unread(folder, tables)
        found = replace(self, data=tables.to_send() if tables else {})
        if folder is None or stock in registry.installed().names(registry.STOCK):
            return replace(found, bundled_stock=str(stock))
        return replace(found, files=folder.to_send())

    def draft(self) -> Draft:
        if bool(self.bundled_stock) == bool(self.files):
            raise InputError("give either a bundled stock's name or a stock's files", field="files")
        folder = (
            sources.bundled_folder(self.bundled_stock) if self.bundled_stock else Folder(self.files)
        )
        return self._read(folder, Folder(self.data) if self.data else None)

    def _read(self, folder: Folder, data: Folder | None) -> Draft:
        return sources.read_draft(
            folder, data, self.gmacs_version, self.biomass_unit, self.columns, self.numbers_unit
        )
