"""Turns a caller's paths into the contents that a request carries."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from lithodes.errors import InputError
from lithodes.files.folder import read_bytes
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents, StockSource

if TYPE_CHECKING:
    from lithodes.files.columns import Columns


def file_at(table: "str | Path | Columns | None") -> File | None:
    if table is None:
        return None
    path = table if isinstance(table, str | Path) else table.file
    return File(name=str(path), content=read_bytes(Path(path)))


def _files(contents: Mapping[str, bytes]) -> list[File]:
    return [File(name=name, content=content) for name, content in contents.items()]


def season_at(folder: str | Path) -> list[File]:
    from lithodes.job import season_files

    return _files(season_files(Path(folder)))


def stock_contents(
    stock: str | Path,
    data: str | Path | None = None,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
) -> StockContents:
    """A stock folder or a GMACS folder on this machine, or the name of a bundled stock."""
    contents = StockContents(gmacs_version=gmacs_version or "", biomass_unit=biomass_unit or "")
    if stock == Path(stock).name and not Path(stock).exists() and not data:
        # It may be installed on the server alone, and nothing heavy need be imported here.
        contents.bundled_stock = str(stock)
        return contents
    from lithodes.job import StockFiles

    found = StockFiles(gmacs_version=gmacs_version, biomass_unit=biomass_unit).gathered(stock, data)
    contents.bundled_stock = found.bundled_stock
    contents.files.extend(_files(found.files))
    contents.data.extend(_files(found.data))
    return contents


def stock_source(
    stock: str | Path,
    data: str | Path | None = None,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
) -> StockSource:
    """As `stock_contents`, or a name on the server: "stocks/ID", "stocks/ID@3" or "runs/7"."""
    if not (isinstance(stock, str) and re.fullmatch(r"stocks/[a-z0-9@-]+|runs/[0-9]+", stock)):
        return StockSource(contents=stock_contents(stock, data, gmacs_version, biomass_unit))
    if Path(stock).exists():
        # Either guess could quietly assess the wrong data.
        problem = f"{stock!r} is a folder here and a name on the server; write ./{stock} for the "
        raise InputError(f"{problem}folder, or run this from elsewhere")
    if data or gmacs_version or biomass_unit:
        raise InputError(f"{stock} is stored with its own tables, GMACS version and unit")
    return StockSource(run=stock) if stock.startswith("runs/") else StockSource(stock=stock)
