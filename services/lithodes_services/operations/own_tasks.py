"""What a worker does for the calculations that need more than a call of their function."""

import lithodes
from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.validation import validate
from lithodes.management.season.advice import assess_season
from lithodes.management.season.results import Season
from lithodes.results import Result
from lithodes.results.stacking import told_apart
from lithodes.stocks.draft import Draft
from lithodes.stocks.snapshot import read_snapshot
from lithodes_services.operations.run_inputs import (
    resolved,
    snapshot_of,
    starts_of,
    stock_of,
    validated,
)
from lithodes_services.operations.seasons import landings_by_fishery
from lithodes_services.operations.workers import report_stage
from lithodes_services.records.files import by_name
from lithodes_services.records.published import Landings
from lithodes_services.rpc.messages import to_result
from lithodes_services.rpc.settings import to_options
from lithodes_services.rpc.v1.calculations_pb2 import AssessSeasonRequest, SmoothSurveyRequest
from lithodes_services.rpc.v1.diagnostics_pb2 import CompareFitsRequest, McmcRequest
from lithodes_services.rpc.v1.runs_pb2 import Run

# At eight bytes each, they leave room in one message for the rest of the result.
_MOST_VALUES_DRAWN = 12_000_000


def season(run: Run, request: AssessSeasonRequest) -> Season:
    def kept(completed: Draft) -> Stock[AssessmentModel]:
        run.fitted_stock.CopyFrom(snapshot_of(completed))
        report_stage("fitting")
        return validated(run, completed)

    draft, folder = resolved(run, request.stock.contents), Folder(by_name(request.season, "season"))
    return assess_season(draft, folder, to_options(request.strategy), starts_of(request), kept)


def landings(request: AssessSeasonRequest) -> dict[str, Landings]:
    draft = read_snapshot(request.stock.contents.resolved.content)
    return dict(landings_by_fishery(draft, Folder(by_name(request.season, "season"))))


def smoothed(_: Run, request: SmoothSurveyRequest) -> Result:
    from lithodes.survey.smoother import smooth_content

    if not request.HasField("table"):
        raise InputError("a table is needed", field="table")
    report_stage("fitting")
    table, index, options = request.table, request.relative_index, to_options(request.settings)
    second = (index.name or "index", index.content) if request.HasField("relative_index") else None
    return smooth_content(table.content, table.name or "table", options, second)


def comparison(run: Run, request: CompareFitsRequest) -> Result:
    from lithodes.diagnostics.comparison.api import compare_runs

    # A fault in the last one should not wait for the others' fits.
    stocks = [stock_of(run, one.stock) if one.HasField("stock") else None for one in request.fits]
    # Nothing says whose catch is behind a saved result.
    run.confidential |= not all(stocks)
    results = []
    for done, (one, stock) in enumerate(zip(request.fits, stocks, strict=True)):
        report_stage("fitting", done, len(stocks))
        if stock and not one.HasField("assessment"):
            results.append(lithodes.assess(stock))
        else:
            results.append(to_result(lithodes.Assessment, one.assessment))
    names = [
        one.label or one.source or one.stock.contents.bundled_stock or result.stock
        for one, result in zip(request.fits, results, strict=True)
    ]
    return compare_runs(list(zip(told_apart(names), stocks, results, strict=True)))


def require_room_for_draws(stock: Stock[AssessmentModel], request: McmcRequest) -> None:
    """A result that is too large to send is best refused before an hour of sampling."""
    from lithodes.diagnostics.base_fit import length_based
    from lithodes.diagnostics.posterior.settings import McmcSettings
    from lithodes.engine.model import Model

    settings = validate(McmcSettings, to_options(request.settings), Place("mcmc"))
    count = len(Model(length_based(stock, "mcmc")).space.names)
    if count * settings.chains * settings.draws > _MOST_VALUES_DRAWN:
        problem = (
            f"with {count} parameters, a service can send {_MOST_VALUES_DRAWN // count:,} "
            "draws of each in all chains"
        )
        raise InputError(problem, Place("mcmc"), "parameter_draws")
