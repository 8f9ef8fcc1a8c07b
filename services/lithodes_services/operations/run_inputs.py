"""Within a worker, turns a request's contents into the stock and starting values of its run."""

from typing import Any

from lithodes.assessment.start_files import read_starts
from lithodes.assessment.stock_files import StockFiles
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.stocks.draft import Draft
from lithodes.stocks.snapshot import read_snapshot, write_snapshot
from lithodes_services.confidentiality import LEAST_VESSELS
from lithodes_services.records.files import by_name
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents
from lithodes_services.rpc.v1.runs_pb2 import Run


def draft_of(contents: StockContents) -> Draft:
    return StockFiles(
        bundled_stock=contents.bundled_stock,
        files=by_name(contents.files, "files"),
        data=by_name(contents.data, "data"),
        gmacs_version=contents.gmacs_version or None,
        biomass_unit=contents.biomass_unit or None,
    ).draft()


def snapshot_of(draft: Draft) -> File:
    return File(name="resolved.json", content=write_snapshot(draft))


def resolved(run: Run, contents: StockContents) -> Draft:
    """The first run reads the snapshot too, so a repeat cannot see anything else."""
    if not contents.HasField("resolved"):
        draft = draft_of(contents)
        contents.confidential_catch |= _has_raw_records(draft)
        contents.resolved.CopyFrom(snapshot_of(draft))
    run.confidential |= contents.confidential_catch
    if not run.HasField("fitted_stock"):
        run.fitted_stock.CopyFrom(contents.resolved)
    return read_snapshot(contents.resolved.content)


def validated(run: Run, draft: Draft) -> Stock[AssessmentModel]:
    stock = draft.validated()
    run.confidential |= _has_few_vessels(stock)
    return stock


def stock_of(run: Run, request: Any) -> Stock[AssessmentModel]:
    return validated(run, resolved(run, request.stock.contents))


def starts_of(request: Any) -> Starts | None:
    start = request.start
    return read_starts(start.content, start.name or "start") if request.HasField("start") else None


def _has_raw_records(draft: Draft) -> bool:
    return bool(draft.raw_files) or any(map(_has_raw_records, draft.parts.values()))


def _has_few_vessels(stock: Stock[AssessmentModel]) -> bool:
    counts = stock.settings.management.vessels.values()
    return any(0 < count < LEAST_VESSELS for count in counts) or any(
        map(_has_few_vessels, stock.parts.values())
    )
