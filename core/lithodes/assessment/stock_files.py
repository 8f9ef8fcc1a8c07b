"""A stock's whole input as bytes, so that it can be sent, stored and read anywhere."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from lithodes.assessment import sources
from lithodes.errors import InputError, Place
from lithodes.files.folder import DiskFolder, Folder
from lithodes.kinds import registry
from lithodes.stocks.draft import Draft


class _Watched(Folder):
    def __init__(self, files: Mapping[str, bytes]) -> None:
        super().__init__(files)
        self.unread = set(files)

    def content(self, name: str) -> bytes:
        self.unread.discard(self.label(name))
        return super().content(name)


@dataclass(frozen=True)
class StockFiles:
    bundled_stock: str = ""
    files: Mapping[str, bytes] = field(default_factory=dict)
    data: Mapping[str, bytes] = field(default_factory=dict)
    """Tables that replace the stock's."""
    gmacs_version: str | None = None
    biomass_unit: str | None = None

    def gathered(self, stock: str | Path, data: str | Path | None) -> "StockFiles":
        """Take from this machine the files that the stock reads, and no others."""
        folder, tables = sources.find_folder(stock), DiskFolder(Path(data)) if data else None
        sources.read_draft(folder, tables, self.gmacs_version, self.biomass_unit)
        found = replace(self, data=tables.files if tables else {})
        if stock in registry.installed().names(registry.STOCK):
            return replace(found, bundled_stock=str(stock))
        return replace(found, files=folder.files)

    def draft(self) -> Draft:
        if bool(self.bundled_stock) == bool(self.files):
            raise InputError("give either a bundled stock's name or a stock's files", field="files")
        folder = (
            sources.bundled_folder(self.bundled_stock) if self.bundled_stock else Folder(self.files)
        )
        data = _Watched(self.data) if self.data else None
        draft = sources.read_draft(folder, data, self.gmacs_version, self.biomass_unit)
        if data and data.unread:
            raise InputError("is not one of this stock's tables", Place(min(data.unread)), "data")
        return draft
