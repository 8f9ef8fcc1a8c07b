"""The report of a service's run, from as much of it as the caller was given."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from lithodes.diagnostics.bridge.results import Bridge
from lithodes.diagnostics.comparison.results import Comparison
from lithodes.errors import InputError
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.management.season.results import Season
from lithodes.results import Result
from lithodes.stocks.snapshot import read_snapshot
from lithodes_services.report.chapters import notices
from lithodes_services.report.confidential import (
    Confidential,
    confidential_years,
    with_years_of,
    years_of_marked,
)
from lithodes_services.report.drawers import Drawers
from lithodes_services.report.pages import page_of, with_its_origin
from lithodes_services.report.parts import Chapter, Exhibit, Item, Notice, Page
from lithodes_services.report.provenance import Origin
from lithodes_services.report.rendering import Rendering
from lithodes_services.report.subject import stamp_for
from lithodes_services.rpc.messages import sources_in
from lithodes_services.rpc.results import result_of
from lithodes_services.rpc.v1.runs_pb2 import Run

_MOST_ROWS_ON_PAGE = 500


def report_of(run: Run, snapshots: Sequence[bytes]) -> tuple[bytes, bytes]:
    """The page, and a zip file of it with its tables and figures. A snapshot may be empty."""
    name = run.name.replace("/", "-")
    with Drawers(1) as drawers:
        rendering = Rendering(f"{name}-files", drawers)
        html = rendering.html(_page(run, list(map(_stock, snapshots))))
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        files.writestr(f"{name}.html", html)
        for file, content in rendering.files.items():
            files.writestr(f"{rendering.folder}/{file}", content)
    return html, archive.getvalue()


def years_marked_in(run: Run, stocks: Sequence[Stock[AssessmentModel] | None]) -> set[int]:
    """Those that a report masks for a mark on the request or on the stored stock."""
    read, sources = [one for one in stocks if one], list(sources_in(run.calculation))
    # The service also sets the contents' mark for a stock that says which years are confidential.
    is_marked = any(one.confidential_catch for one in sources) or any(
        source.contents.confidential_catch and not confidential_years(stock)
        for source, stock in zip(sources, read, strict=False)
    )
    return years_of_marked(read) if is_marked and read else set()


def _stock(snapshot: bytes) -> Stock[AssessmentModel] | None:
    """The page says what it lacks without one, as when the stock's plugin has been removed."""
    with suppress(InputError):
        return read_snapshot(snapshot).validated() if snapshot else None
    return None


def _page(run: Run, read: Sequence[Stock[AssessmentModel] | None]) -> Page:
    result = result_of(run)
    stamp = stamp_for(run.simulated, run.converged or not run.HasField("converged"))
    results = [result.assessment, result.tac] if isinstance(result, Season) else [result]
    stocks = read if any(read) and not isinstance(result, Bridge | Comparison) else None
    masked = with_years_of(years_marked_in(run, read), read)
    tables = Chapter("Tables", _tables(result), stamp)
    page = Page(run.title or result.title, "", run.simulated, [tables])
    page = with_its_origin(page, origin := Origin(run=run), (), run.confidential)
    # Some results have no chapters, or have them only beside an assessment or fits that they lack.
    with suppress(InputError):
        if getattr(result, "fits", True):
            page = page_of(results, stocks, None, masked, False, False, origin)
    chapters = iter(page.chapters)
    first = next(chapters)
    first = replace(first, items=chain(_leading(run, result), first.items))
    source = f"{run.name}, from {run.stock}" if run.stock else run.name
    subtitle = f"{page.subtitle} ({source})" if page.subtitle else source
    return Page(page.title, subtitle, page.simulated or run.simulated, chain([first], chapters))


def _leading(run: Run, result: Result) -> Iterator[Item]:
    if run.masked:
        yield Notice("note", "Confidential figures are left out of this report.")
    if isinstance(result, Season):
        said = (*result.assessment.findings, *result.tac.findings)
        yield from notices.remarks(Confidential(), (f for f in result.findings if f not in said))


def _tables(result: Result) -> Iterator[Item]:
    if not getattr(result, "converged", True):
        yield Notice("bad", "The fit did not converge. Do not use this result.", leads=True)
    yield from notices.remarks(Confidential(), result.findings, getattr(result, "notes", ()))
    for table in result.tidy():
        yield Exhibit(
            table, mixed="unit" in table.columns, on_page=len(table.rows) <= _MOST_ROWS_ON_PAGE
        )
