"""An assessment's whole input as bytes, so that it can be sent, stored and run anywhere."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from lithodes import reading, registry
from lithodes.api import assess
from lithodes.errors import InputError
from lithodes.files.folder import DiskFolder, Folder, read_bytes
from lithodes.results import Assessment
from lithodes.starts import read_starts


@dataclass(frozen=True)
class FitJob:
    bundled_stock: str = ""
    files: Mapping[str, bytes] = field(default_factory=dict)
    data: Mapping[str, bytes] = field(default_factory=dict)
    """Tables that replace the stock's."""
    start: tuple[str, bytes] | None = None
    """The name and content of a file of starting values."""
    fit: bool = True
    gmacs_version: str | None = None
    biomass_unit: str | None = None

    def with_files(self, stock: str, data: Path | None, start: Path | None) -> "FitJob":
        """Take from this machine the files that the stock reads, and no others."""
        job = replace(self, start=(start.name, read_bytes(start)) if start else None)
        is_name = stock == Path(stock).name and not Path(stock).exists()
        if is_name and not data:
            return replace(job, bundled_stock=stock)
        folder, tables = reading.find_folder(stock), DiskFolder(data) if data else None
        reading.read_draft(folder, tables, self.gmacs_version, self.biomass_unit)
        job = replace(job, data=tables.files if tables else {})
        if stock in registry.installed().names(registry.STOCK):
            return replace(job, bundled_stock=stock)
        return replace(job, files=folder.files)

    def run(self) -> tuple[Assessment, Mapping[str, bytes]]:
        """The result, and the stock's files as they were read."""
        if bool(self.bundled_stock) == bool(self.files):
            raise InputError("give either a bundled stock's name or a stock's files", field="files")
        folder = (
            reading.bundled_folder(self.bundled_stock) if self.bundled_stock else Folder(self.files)
        )
        data = Folder(self.data) if self.data else None
        stock = reading.read_draft(folder, data, self.gmacs_version, self.biomass_unit).validated()
        starts = read_starts(self.start[1], self.start[0]) if self.start else None
        return assess(stock, start=starts, fit=self.fit), folder.files
