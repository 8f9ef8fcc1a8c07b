"""From results to a page and its files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from lithodes.assessment.sources import AnyStock, read_stock
from lithodes.diagnostics.bridge.results import Bridge
from lithodes.diagnostics.comparison.results import Comparison
from lithodes.errors import InputError, Place
from lithodes.files.given import AnyTable, name_of
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.kinds.model import Stock
from lithodes.kinds.validation import validate
from lithodes.records.cpue.results import SoakStandardized, StandardizedIndex
from lithodes.survey.smoother import Smoothed
from lithodes_services.report import destination, pages
from lithodes_services.report.rendering import Rendering


@dataclass(frozen=True)
class Report:
    page: Path
    files: tuple[Path, ...]
    """The tables and figures, in a folder beside the page."""
    problems: tuple[str, ...]
    """Chapters that could not be finished. The page says so too."""


def write_report(
    path: str | Path,
    *results: object,
    stock: AnyStock | Sequence[AnyStock | None] | None = None,
    table: "AnyTable | None" = None,
    confidential_years: Iterable[int] = (),
    simulated: bool = False,
    unit_confirmed: bool = False,
    workers: int | None = None,
) -> Report:
    """Write one self-contained HTML page, with its tables and figures as files beside it.

    `results` are an assessment with any of its TAC, projections and diagnostics; or one
    comparison, bridge, smoothed survey or CPUE standardization. With the `stock` that gave them,
    the page has the fits to data, curves and F as well. A comparison or a bridge takes a stock,
    or None, for each run.
    `table` is the one that was smoothed or standardized, and `simulated` labels its page.
    `unit_confirmed` converts a unit of biomass that would be doubted. `workers` draw the figures.
    """
    workers = validate(BatchSettings, {"workers": workers}, Place("report")).workers
    page, first = Path(path), results[0] if len(results) == 1 else None
    given = [stock] if stock is None or isinstance(stock, str | Path | Stock) else stock
    stocks = [read_stock(one) if isinstance(one, str | Path) else one for one in given]
    inputs = [folder for one in stocks if one for folder in destination.folders_of(one)]
    destination.require_writable(page, inputs if table is None else [*inputs, Path(name_of(table))])
    if isinstance(first, Smoothed | StandardizedIndex | SoakStandardized):
        content = pages.table_page(first, table, confidential_years, simulated)
    elif simulated:
        raise InputError("a stock says which of its tables are simulated", field="simulated")
    elif isinstance(first, Comparison):
        each = [None] * len(first.runs) if stock is None else stocks
        content = pages.comparison_page(first, each, confidential_years, unit_confirmed)
    elif isinstance(first, Bridge):
        each = [None, None] if stock is None else stocks
        content = pages.bridge_page(first, each, confidential_years, unit_confirmed)
    elif len(stocks) == 1:
        content = pages.assessment_page(results, stocks[0], confidential_years, unit_confirmed)
    else:
        raise InputError("only a comparison or a bridge has several stocks", field="stock")
    folder = destination.folder_beside(page)
    rendering = Rendering(folder.name, workers)
    destination.write_files(page, rendering.html(content), rendering.files)
    return Report(page, tuple(folder / name for name in rendering.files), (*rendering.problems,))
