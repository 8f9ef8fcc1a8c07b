"""Finds a stock, and reads it from a stock folder or a GMACS folder."""

import re
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

from lithodes import registry
from lithodes.errors import InputError, Place
from lithodes.files.folder import DiskFolder, Folder
from lithodes.files.table import read_table
from lithodes.gmacs.run_file import RUN_FILE
from lithodes.stock import FORMAT, AssessmentModel, Draft, Stock
from lithodes.validation import validate

SETTINGS_FILE = "stock.toml"


def find_folder(stock: str | Path) -> DiskFolder:
    """A bundled stock by its name, or a folder by its path."""
    path, bundled = Path(stock), registry.installed().names(registry.STOCK)
    if path.name.lower() in (SETTINGS_FILE, RUN_FILE):
        path = path.parent
    folder = DiskFolder(path)
    is_stock = folder.has(SETTINGS_FILE) or folder.has(RUN_FILE)
    if isinstance(stock, str) and stock in bundled:
        if is_stock:
            # Either guess could quietly assess the wrong data.
            raise InputError(
                f"{stock!r} is a bundled stock and a folder here; write ./{stock} for the folder"
            )
        return bundled_folder(stock)
    if not is_stock:
        problem = f"neither a folder with a {SETTINGS_FILE} or {RUN_FILE} nor a bundled stock"
        raise InputError(f"{problem} ({', '.join(bundled)})", Place(str(stock)))
    return folder


def bundled_folder(name: str) -> DiskFolder:
    try:
        return DiskFolder(registry.installed().stock(name).folder)
    except ValueError as failure:
        raise InputError(str(failure)) from None


def read_draft(folder: Folder, gmacs_version: str | None = None) -> Draft:
    if not folder.has(SETTINGS_FILE):
        # Imported here to keep it out of the start-up time of every other run.
        from lithodes.gmacs.convert import convert
        from lithodes.gmacs.model import read_model

        return convert(read_model(folder, gmacs_version))
    place = Place(folder.label(SETTINGS_FILE))
    if gmacs_version:
        raise InputError("a GMACS version applies only to a GMACS folder", place)
    settings = _parse(folder.text(SETTINGS_FILE), place)
    files = {
        table.table: f"{table.table}.csv"
        for table in validate(AssessmentModel, settings, place).tables
    }
    tables = {
        table: read_table(folder.content(file), folder.label(file))
        for table, file in files.items()
        if folder.has(file)
    }
    return Draft(settings, place, tables)


def read_folder(
    folder: Folder, gmacs_version: str | None = None, biomass_unit: str | None = None
) -> Stock[AssessmentModel]:
    draft = read_draft(folder, gmacs_version)
    return (relabelled(draft, biomass_unit) if biomass_unit else draft).validated()


def relabelled(draft: Draft, biomass_unit: str) -> Draft:
    units = draft.settings["units"]
    if not units.get("unchecked"):
        raise InputError("this stock declares its units; edit them there", draft.place, "units")
    return replace(draft, settings=draft.settings | {"units": units | {"biomass": biomass_unit}})


def _parse(text: str, place: Place) -> dict[str, Any]:
    try:
        settings = tomllib.loads(text)
    except RecursionError:
        raise InputError("tables are nested too deeply", place) from None
    except ValueError as failure:
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(failure))
        raise InputError(
            found[1] if found else str(failure), Place(place.file, found and int(found[2]))
        ) from None
    version = settings.pop("format", None)
    if version != FORMAT:
        newer = isinstance(version, int) and version > FORMAT
        problem = (
            f"format {version} needs a newer Lithodes"
            if newer
            else f"begin the file with format = {FORMAT}"
        )
        raise InputError(problem, place, "format")
    return settings
