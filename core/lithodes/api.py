"""The functions that authors call. The command line and the service call the same ones."""

from dataclasses import replace
from pathlib import Path

from lithodes import reading
from lithodes.errors import InputError, Place
from lithodes.files.folder import DiskFolder, read_bytes
from lithodes.results import Assessment
from lithodes.starts import Starts, read_starts
from lithodes.stock import AssessmentModel, Stock


def read_stock(
    stock: str | Path,
    *,
    data: str | Path | None = None,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
) -> Stock[AssessmentModel]:
    """Read and validate a bundled stock, a stock folder or a GMACS folder.

    `data` is a folder of tables that replace the stock's. For a GMACS folder, `gmacs_version` asks
    for an older version's mathematics, and `biomass_unit` replaces the label in `gmacs.dat`.
    """
    tables = DiskFolder(Path(data)) if data else None
    return reading.read_draft(
        reading.find_folder(stock), tables, gmacs_version, biomass_unit
    ).validated()


def assess(
    stock: str | Path | Stock[AssessmentModel],
    *,
    start: str | Path | Starts | None = None,
    fit: bool = True,
) -> Assessment:
    """Fit a stock and give catch advice. Check `converged` and `warnings` before using it.

    `start` is a `gmacs.par`, an earlier JSON result, or a table of `name` and `value`. Without
    `fit`, the model is evaluated at its start.
    """
    if not isinstance(stock, Stock):
        stock = read_stock(stock)
    if isinstance(start, str | Path):
        start = read_starts(read_bytes(Path(start)), str(start))
    fallback = stock.settings.fallback.assess(stock) if stock.settings.fallback else None
    return replace(stock.settings.assess(stock, start, fit), fallback=fallback)


def import_gmacs(
    folder: str | Path,
    out: str | Path,
    *,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
) -> Stock[AssessmentModel]:
    """Write a GMACS model as a new stock folder, and return the stock as read back from there."""
    from lithodes.writing import write_folder

    source, target = reading.find_folder(Path(folder)), Path(out)
    if source.has(reading.SETTINGS_FILE):
        raise InputError("this is already a stock folder", Place(str(folder)))
    if target.resolve().is_relative_to(source.path.resolve()):
        raise InputError("is inside the GMACS folder, which is never written to", Place(str(out)))
    draft = reading.read_draft(source, None, gmacs_version, biomass_unit)
    draft.validated()
    write_folder(draft, target)
    return read_stock(target)
