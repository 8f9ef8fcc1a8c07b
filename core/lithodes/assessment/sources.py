"""Finds a stock, and reads it from a stock folder or a GMACS folder."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TypeAlias

from lithodes.errors import InputError, MissingPluginError, Place
from lithodes.files.folder import DiskFolder, Folder
from lithodes.files.given import AnyTables, as_folder
from lithodes.gmacs.run_file import RUN_FILE
from lithodes.kinds import registry
from lithodes.kinds.history import HISTORY_TABLES
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.validation import validate
from lithodes.spelling import UNKNOWN_NAME, did_you_mean, nearest
from lithodes.stocks.carried_starts import read_carried
from lithodes.stocks.data_folder import with_data
from lithodes.stocks.draft import Draft
from lithodes.stocks.raw_records import with_prepared_rows
from lithodes.stocks.scenarios import as_misspelt, overridden
from lithodes.stocks.settings_file import BACKSLASHES, SETTINGS_FILE, FileKeys, parse_settings
from lithodes.stocks.table_columns import ColumnsByTable, Naming, columns_section, require_tables
from lithodes.stocks.table_files import raw_file, with_history_in, with_tables_in
from lithodes.units import crab_in

AnyStock: TypeAlias = str | Path | Stock[AssessmentModel]

ONLY_FOR_GMACS = "a GMACS version or a label of units applies only to a GMACS folder"

MAX_NESTING = 5
_MAX_STOCKS = 200


def find_folder(stock: str | Path) -> DiskFolder:
    """A bundled stock by its name, or a folder by its path."""
    path, bundled = Path(stock), registry.installed().names(registry.STOCK)
    if path.name.lower() in (SETTINGS_FILE, RUN_FILE):
        path = path.parent
    folder = DiskFolder(path)
    if isinstance(stock, str) and stock in bundled:
        if _is_stock(folder):
            # Either guess could quietly assess the wrong data.
            problem = f"{stock!r} is a bundled stock and a folder; write ./{stock} for the folder"
            raise InputError(problem)
        return bundled_folder(stock)
    if not _is_stock(folder):
        problem = f"neither a folder with a {SETTINGS_FILE} or {RUN_FILE} nor a bundled stock"
        missing = "".join(f"; {one}" for one in registry.installed().problems)
        problem += f" ({', '.join(bundled)}){missing}{_stock_meant(stock, path)}"
        raise _unknown(stock)(problem, Place(str(stock)))
    return folder


def _stock_meant(stock: str | Path, path: Path) -> str:
    """Among the bundled stocks, and the stocks in the folders beside this one."""
    try:
        beside = [str(one) for one in sorted(path.parent.iterdir()) if _is_stock(DiskFolder(one))]
    except (OSError, ValueError, InputError):
        beside = []
    names = {Path(one).name: one for one in beside}
    names |= {one: one for one in registry.installed().names(registry.STOCK)}
    meant = path.name if path.name in names else nearest(path.name, names)
    return f"; did you mean {names[meant]}?" if meant and names[meant] != str(stock) else ""


def _unknown(stock: object) -> type[InputError]:
    """A bare name may be that of a stock which is bundled elsewhere."""
    is_name = isinstance(stock, str) and stock == Path(stock).name and not Path(stock).exists()
    return MissingPluginError if is_name else InputError


def bundled_folder(name: str) -> DiskFolder:
    try:
        # Errors and stored runs then hold no path of the machine that it is installed on.
        return DiskFolder(registry.installed().stock(name).folder, shown_as=name)
    except ValueError as failure:
        raise InputError(str(failure)) from None


def read_draft(
    folder: Folder,
    data: Folder | None = None,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
    columns: ColumnsByTable | None = None,
    numbers_unit: str | None = None,
) -> Draft:
    """`data` holds tables that replace the stock's. The other options are for GMACS folders."""
    given = {"biomass": biomass_unit, "numbers": numbers_unit}
    labels = {name: word for name, word in given.items() if word}
    if folder.has(SETTINGS_FILE) and (gmacs_version or labels):
        problem = ONLY_FOR_GMACS + "".join(f"; here the label is units.{one}" for one in labels)
        raise InputError(problem, Place(folder.label(SETTINGS_FILE)))
    try:
        crab_in(numbers_unit or "ones")
    except ValueError as failure:
        raise InputError(str(failure), field="numbers_unit") from None
    naming = Naming(columns_section(columns or {}, Place("options")))
    draft = _read(folder, 0, count(1), naming, gmacs_version)
    if labels:
        draft = overridden(draft, {"units": labels}, draft.place)
    draft = with_data(draft, data, naming) if data else draft
    naming.require_all_found()
    return with_prepared_rows(_with_checksums(draft, folder, data))


def _with_checksums(draft: Draft, folder: Folder, data: Folder | None = None) -> Draft:
    given = {f"{name} (given as data)": one for name, one in data.checksums.items()} if data else {}
    return replace(draft, checksums={**draft.checksums, **folder.checksums, **given})


def read_unprepared(folder: Folder) -> Draft:
    """With its raw records still as they are in their files."""
    return _read(folder, 0, count(1), Naming())


def _is_stock(folder: Folder) -> bool:
    return folder.has(SETTINGS_FILE) or folder.has(RUN_FILE)


def _read(
    folder: Folder,
    depth: int,
    others: Iterator[int],
    naming: Naming,
    gmacs_version: str | None = None,
) -> Draft:
    """`others` counts the bases and parts that have been read, since parts can have parts."""
    if not folder.has(SETTINGS_FILE):
        # Imported here to keep it out of the start-up time of every other run.
        from lithodes.assessment.gmacs_folder import read_gmacs_folder

        return with_history_in(folder, read_gmacs_folder(folder, gmacs_version), naming)
    place = Place(folder.label(SETTINGS_FILE))

    def other_stock(reference: object, field: str) -> Draft:
        if depth == MAX_NESTING:
            raise InputError(f"stocks build on each other over {MAX_NESTING} deep", place, field)
        if next(others) > _MAX_STOCKS:
            raise InputError(f"the limit is {_MAX_STOCKS} bases and parts in all", place, field)
        if reference in registry.installed().names(registry.STOCK):
            bundled = bundled_folder(str(reference))
            return _with_checksums(_read(bundled, depth + 1, others, naming), bundled)
        if not _is_stock(other := folder.within(str(reference))):
            problem = f"{reference!r} is neither a bundled stock nor a stock's folder"
            hint = "" if str(reference).isprintable() else f"; {BACKSLASHES}"
            hint += did_you_mean(reference, registry.installed().names(registry.STOCK))
            raise _unknown(reference)(problem + hint, place, field)
        return _read(other, depth + 1, others, naming)

    settings = parse_settings(folder.text(SETTINGS_FILE), place)
    simulated = settings.pop("simulated", [])
    if not isinstance(simulated, list):
        raise InputError("give a list of tables", place, "simulated")
    columns = columns_section(settings.pop("columns", {}), place)
    if not settings.keys() & {"base", "type"} and (typed := nearest("base", settings)):
        raise InputError(f"{UNKNOWN_NAME}; did you mean base?", place, typed)
    base = other_stock(settings.pop("base"), "base") if "base" in settings else None
    draft = overridden(base, settings, place) if base else Draft(settings, place)
    try:
        model = validate(AssessmentModel, draft.settings, place, FileKeys.model_fields)
    except InputError as fault:
        raise as_misspelt(fault, base and base.settings, settings) from None
    own_parts = {
        name: other_stock(reference, f"parts.{name}")
        for name, reference in model.part_references().items()
        if name in settings.get("parts", ())
    }
    own_raw = {
        (name, role): raw_file(folder, path)
        for name, entry in model.raw.items()
        for role, path in entry.tables.items()
        if role in settings.get("raw", {}).get(name, {}).get("tables", ())
    }
    # A label beside an entry of raw is about its records, and must outlive the rows they replace.
    labelled = {
        name: {"simulated": True} for name, entry in model.raw.items() if entry.makes in simulated
    }
    draft = overridden(draft, {"raw": labelled} if labelled else {}, place)
    require_tables(columns, [table.table for table in (*model.tables, *HISTORY_TABLES)], place)
    draft = with_tables_in(folder, draft, model, naming.within(columns, draft.columns), simulated)
    return replace(
        draft,
        parts={**draft.parts, **own_parts},
        raw_files={**draft.raw_files, **own_raw},
        columns={**draft.columns, **columns},
        starts=read_carried(folder) or draft.starts,
    )


def read_stock(
    stock: str | Path,
    *,
    data: AnyTables = None,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
    numbers_unit: str | None = None,
    columns: ColumnsByTable | None = None,
) -> Stock[AssessmentModel]:
    """Read and validate a bundled stock, a stock folder or a GMACS folder.

    `data` holds tables that replace the stock's: a folder, or data frames and paths by name, as in
    `{"catch": frame}`. For a GMACS folder, `gmacs_version` asks for an older version's
    mathematics, and `biomass_unit` and `numbers_unit` replace the labels in `gmacs.dat`. `columns`
    gives the tables' own names for our columns, as in `{"catch": {"observed": "tonnes"}}`.
    """
    return named_draft(stock, data, gmacs_version, biomass_unit, columns, numbers_unit).validated()


def named_draft(
    stock: str | Path,
    data: AnyTables,
    gmacs_version: str | None,
    biomass_unit: str | None,
    columns: ColumnsByTable | None = None,
    numbers_unit: str | None = None,
) -> Draft:
    folder, tables = find_folder(stock), as_folder(data)
    return read_draft(folder, tables, gmacs_version, biomass_unit, columns, numbers_unit)


def as_stock(stock: AnyStock) -> Stock[AssessmentModel]:
    return stock if isinstance(stock, Stock) else read_stock(stock)
