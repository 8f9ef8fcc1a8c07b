"""Opens a stock for one more year."""

from dataclasses import replace
from pathlib import Path

from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.check import check
from lithodes.assessment.sources import find_folder, read_draft, read_unprepared
from lithodes.assessment.start_files import Start, as_starts
from lithodes.errors import InputError, Place
from lithodes.files.folder import DiskFolder, Folder
from lithodes.files.given import AnyTables, as_folder
from lithodes.files.staging import lies_within
from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.management.imported import as_imported
from lithodes.management.next_year.layers import as_stock_folder
from lithodes.management.next_year.one_stock import Opening
from lithodes.management.next_year.results import NextYear
from lithodes.results import Finding
from lithodes.stocks.data_folder import with_data
from lithodes.stocks.draft import Draft
from lithodes.stocks.settings_file import SETTINGS_FILE
from lithodes.stocks.stock_folder import require_empty, write_files
from lithodes.stocks.table_columns import ColumnsByTable, Naming, columns_section


def next_year(
    stock: str | Path,
    out: str | Path,
    *,
    data: AnyTables = None,
    columns: ColumnsByTable | None = None,
    simulated: bool = False,
    start: Start = None,
    fit: bool = True,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
    numbers_unit: str | None = None,
) -> NextYear:
    """Write the stock, opened for one more year, into a new or empty folder.

    `data` holds the new rows, or whole updated tables. `columns` gives their own names for our
    columns, and `simulated` labels them as such. The new fit will start from `start` or else, with
    `fit`, from a fit of the stock as it is.
    """
    source, target, new_rows = find_folder(stock), Path(out), as_folder(data)
    require_empty(target)
    if simulated and not new_rows:
        raise InputError("this labels the new rows, so it needs data", field="simulated")
    draft = read_draft(source, None, gmacs_version, biomass_unit, numbers_unit=numbers_unit)
    folder: Folder = source
    # The new folder knows nothing of GMACS's own run.
    about_gmacs = () if source.has(SETTINGS_FILE) else draft.findings
    if not source.has(SETTINGS_FILE):
        draft = as_imported(draft)
        folder = as_stock_folder(draft)
    _require_apart(target, source, new_rows)
    old = draft.validated()
    naming = Naming(columns_section(columns or {}, Place("options")))
    given = with_data(_emptied(read_unprepared(folder)), new_rows, naming) if new_rows else None
    naming.require_all_found()
    assessed, about_fit = _last_fit(old, as_starts(start), fit)
    opening = Opening(folder, old, assessed, given, simulated)
    labels = {name: str(target / name) for name in opening.files}
    checked = check(read_draft(Folder(opening.files, labels)).validated())
    write_files(opening.files, target)
    return NextYear(
        stock=checked.stock,
        folder=str(out),
        year=opening.last + 1,
        simulated=checked.simulated,
        moved=tuple(dict.fromkeys(opening.moved)),
        to_decide=tuple(dict.fromkeys(opening.to_decide)),
        notes=tuple(opening.notes),
        findings=(*about_gmacs, *about_fit, *opening.findings, *checked.findings),
    )


def _require_apart(target: Path, source: DiskFolder, data: Folder | None) -> None:
    """The source has read its bases and parts by now."""
    folders = {(source.path / name).parent for name in source.files if SETTINGS_FILE in name}
    for folder in (source.path, *folders, *([data.path] if isinstance(data, DiskFolder) else ())):
        if lies_within(target, folder):
            raise InputError(f"is inside {folder}, which is never written to", Place(str(target)))


def _emptied(draft: Draft) -> Draft:
    parts = {name: _emptied(part) for name, part in draft.parts.items()}
    return replace(draft, tables={}, raw_files={}, findings=(), parts=parts)


def _last_fit(
    stock: Stock[AssessmentModel], starts: Starts | None, fit: bool
) -> tuple[Assessed | None, list[Finding]]:
    """A stock that cannot be fitted can still be opened."""
    if starts or not fit:
        return assess_stock(stock, starts, fit=False) if starts else None, []
    try:
        assessed = assess_stock(stock, None, fit=True)
    except InputError as fault:
        problem = str(fault)
    else:
        if assessed.result.converged:
            return assessed, []
        problem = "the fit did not converge"
    message = f"No estimates are carried from the old stock: {problem}."
    return None, [Finding("estimates_not_carried", "doubt", message)]
