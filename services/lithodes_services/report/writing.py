"""From results to a page and its files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from lithodes.assessment.sources import AnyStock, read_stock
from lithodes.errors import Place
from lithodes.files.given import AnyTable, name_of
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.kinds.model import Stock
from lithodes.kinds.validation import validate
from lithodes.stocks.length_based.settings import is_length_based
from lithodes_services.report import destination
from lithodes_services.report.drawers import Drawers
from lithodes_services.report.earlier import AnyEarlier, led_by_earlier
from lithodes_services.report.provenance import Origin, checksum_of


@dataclass(frozen=True)
class Report:
    page: Path
    files: tuple[Path, ...]
    """The tables and figures, in a folder beside the page."""
    problems: tuple[str, ...]
    """Chapters that could not be finished. The page says so too."""


def _origin_of(table: "AnyTable | None") -> Origin:
    if isinstance(table, str | Path) and (file := Path(table)).is_file():
        return Origin(checksums={file.name: checksum_of(file)})
    return Origin()


def write_report(
    path: str | Path,
    *results: object,
    stock: AnyStock | Sequence[AnyStock | None] | None = None,
    table: "AnyTable | None" = None,
    confidential_years: Iterable[int] = (),
    simulated: bool = False,
    unit_confirmed: bool = False,
    workers: int | None = None,
    origin: Origin | None = None,
    earlier: Sequence[AnyEarlier] = (),
) -> Report:
    """Write one self-contained HTML page, with its tables and figures as files beside it.

    A `path` that ends in .docx gives a SAFE chapter in Word instead. It never replaces a Word file
    that someone has saved.

    `results` are an assessment with any of its TAC, projections and diagnostics; or one
    comparison, bridge, smoothed survey or CPUE standardization. With the `stock` that gave them,
    the page has the fits to data, curves and F as well. A comparison or a bridge takes a stock,
    or None, for each run.
    `table` is the one that was smoothed or standardized, and `simulated` labels its page.
    `unit_confirmed` converts a unit of biomass that would be doubted. `workers` draw the figures.
    `earlier` are past seasons' results, or files saved from `assess --json`, for the status table
    and the figure of MMB.
    `origin` is how the command line records its command.
    """
    workers = validate(BatchSettings, {"workers": workers}, Place("report")).workers
    page = Path(path)
    given = [stock] if stock is None or isinstance(stock, str | Path | Stock) else stock
    stocks = [read_stock(one) if isinstance(one, str | Path) else one for one in given]
    inputs = [folder for one in stocks if one for folder in destination.folders_of(one)]
    destination.require_writable(page, inputs if table is None else [*inputs, Path(name_of(table))])
    folder = destination.folder_beside(page)
    # Any other page has too few figures to be worth more processes.
    is_long = any(one.parts or is_length_based(one.settings) for one in stocks if one)
    is_word = destination.is_word(page)
    with Drawers(workers or (None if is_long and len(stocks) == 1 else 1), is_word) as drawers:
        # The others start up while this process imports matplotlib.
        from lithodes_services.report.pages import page_of
        from lithodes_services.report.rendering import Rendering

        own = None if stock is None else stocks
        how = (confidential_years, simulated, unit_confirmed, origin or _origin_of(table))
        content = page_of(led_by_earlier(results, earlier), own, table, *how)
        rendering = Rendering(folder.name, drawers)
        document = rendering.word(content) if is_word else rendering.html(content)
    destination.write_files(page, document, rendering.files)
    return Report(page, tuple(folder / name for name in rendering.files), (*rendering.problems,))
