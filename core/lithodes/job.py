"""An assessment's whole input as bytes, so that it can be sent, stored and run anywhere."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from lithodes import reading
from lithodes.api import assess
from lithodes.errors import InputError
from lithodes.files.folder import Folder, read_bytes
from lithodes.results import Assessment
from lithodes.starts import read_starts


@dataclass(frozen=True)
class FitJob:
    bundled_stock: str = ""
    files: Mapping[str, bytes] = field(default_factory=dict)
    start: tuple[str, bytes] | None = None
    """The name and content of a file of starting values."""
    fit: bool = True
    gmacs_version: str | None = None
    biomass_unit: str | None = None

    @classmethod
    def gather(
        cls,
        stock: str,
        start: Path | None,
        fit: bool,
        gmacs_version: str | None,
        biomass_unit: str | None,
    ) -> "FitJob":
        """Take from this machine the files that the stock reads, and no others."""
        start_file = (start.name, read_bytes(start)) if start else None
        job = cls("", {}, start_file, fit, gmacs_version, biomass_unit)
        if stock == Path(stock).name and not Path(stock).exists():
            return replace(job, bundled_stock=stock)
        folder = reading.find_folder(stock)
        reading.read_draft(folder, gmacs_version)
        return replace(job, files=folder.files)

    def run(self) -> tuple[Assessment, Mapping[str, bytes]]:
        """The result, and the stock's files as they were read."""
        if bool(self.bundled_stock) == bool(self.files):
            raise InputError("give either a bundled stock's name or a stock's files", field="files")
        folder = (
            reading.bundled_folder(self.bundled_stock) if self.bundled_stock else Folder(self.files)
        )
        stock = reading.read_folder(folder, self.gmacs_version, self.biomass_unit)
        starts = read_starts(self.start[1], self.start[0]) if self.start else None
        return assess(stock, start=starts, fit=self.fit), folder.files
