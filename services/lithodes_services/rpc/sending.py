"""Turns a caller's paths into the contents that a request carries."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

from lithodes.errors import InputError
from lithodes.files.folder import read_bytes
from lithodes.files.given import AnyTable, AnyTables, as_file
from lithodes.results import Assessment
from lithodes_services.addresses import is_stored
from lithodes_services.rpc.messages import to_message
from lithodes_services.rpc.v1 import assessment_pb2
from lithodes_services.rpc.v1.diagnostics_pb2 import FitToCompare
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents, StockSource

AnyStock: TypeAlias = str | Path | StockSource
"""A folder, a bundled stock, "stocks/ID", "runs/7", or what `stock_source` gives."""


def file_at(table: "AnyTable | None", role: str = "table") -> File | None:
    if table is None:
        return None
    name, content = as_file(table, role)
    return File(name=name, content=content)


def _files(contents: Mapping[str, bytes]) -> list[File]:
    return [File(name=name, content=content) for name, content in contents.items()]


def season_at(folder: str | Path) -> list[File]:
    from lithodes.management.season.files import gathered_season

    return _files(gathered_season(Path(folder)))


def stock_contents(
    stock: str | Path,
    data: AnyTables = None,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
    columns: Mapping[str, Mapping[str, str]] | None = None,
    numbers_unit: str | None = None,
) -> StockContents:
    """A stock folder or a GMACS folder on this machine, or the name of a bundled stock."""
    contents = StockContents(
        gmacs_version=gmacs_version or "",
        biomass_unit=biomass_unit or "",
        numbers_unit=numbers_unit or "",
    )
    for table, names in (columns or {}).items():
        contents.columns.update({f"{table}.{ours}": yours for ours, yours in names.items()})
    if stock == Path(stock).name and not Path(stock).exists() and data is None:
        # It may be installed on the server alone, and nothing heavy need be imported here.
        contents.bundled_stock = str(stock)
        return contents
    from lithodes.assessment.stock_files import StockFiles

    found = StockFiles(
        gmacs_version=gmacs_version,
        biomass_unit=biomass_unit,
        columns=columns or {},
        numbers_unit=numbers_unit,
    ).gathered(stock, data)
    contents.bundled_stock = found.bundled_stock
    contents.files.extend(_files(found.files))
    contents.data.extend(_files(found.data))
    return contents


def stock_source(
    stock: str | Path,
    data: AnyTables = None,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
    columns: Mapping[str, Mapping[str, str]] | None = None,
    numbers_unit: str | None = None,
) -> StockSource:
    """As `stock_contents`, or a name on the server: "stocks/ID", "stocks/ID@3" or "runs/7"."""
    if not (isinstance(stock, str) and is_stored(stock)):
        return StockSource(
            contents=stock_contents(stock, data, gmacs_version, biomass_unit, columns, numbers_unit)
        )
    if Path(stock).exists():
        # Either guess could quietly assess the wrong data.
        problem = f"{stock!r} is a folder here and a name on the server; write ./{stock} for the "
        raise InputError(f"{problem}folder, or run this from elsewhere")
    if data is not None or gmacs_version or biomass_unit or numbers_unit or columns:
        raise InputError(f"{stock} is stored with its own tables, GMACS version and unit")
    return StockSource(run=stock) if stock.startswith("runs/") else StockSource(stock=stock)


def source_of(stock: AnyStock) -> StockSource:
    if not isinstance(stock, str | Path | StockSource):
        raise InputError("a service takes a stock's folder or name, not one that has been read")
    return stock if isinstance(stock, StockSource) else stock_source(stock)


def fits_to_compare(
    runs: Sequence[AnyStock | Assessment],
    labels: Sequence[str],
    gmacs_version: str | None,
    biomass_unit: str | None,
    numbers_unit: str | None,
) -> list[FitToCompare]:
    """The GMACS options go with the GMACS folders among them."""
    from lithodes.assessment.sources import ONLY_FOR_GMACS
    from lithodes.diagnostics.comparison.api import is_gmacs_folder, is_saved_result, read_result

    if labels and not len(labels) == len(set(labels)) == len(runs):
        raise InputError(f"give {len(runs)} different labels, one for each run", field="labels")
    paths = [run for run in runs if isinstance(run, str | Path) and not is_stored(run)]
    is_asked = gmacs_version or biomass_unit or numbers_unit
    gmacs_folders = list(filter(is_gmacs_folder, paths)) if is_asked else []
    if is_asked and not gmacs_folders:
        raise InputError(ONLY_FOR_GMACS)

    def fit(run: AnyStock | Assessment, label: str) -> FitToCompare:
        if isinstance(run, str | Path) and run in paths:
            label = label or Path(run).name or str(run)
            if is_saved_result(Path(run)):
                run = read_result(read_bytes(Path(run)), str(run))
            elif run in gmacs_folders:
                run = stock_source(run, None, gmacs_version, biomass_unit, None, numbers_unit)
        if isinstance(run, Assessment):
            return FitToCompare(label=label, assessment=to_message(assessment_pb2.Assessment, run))
        return FitToCompare(label=label, stock=source_of(run))

    return list(map(fit, runs, labels or [""] * len(runs)))
