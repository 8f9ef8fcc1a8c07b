"""What a worker does with a plan. It calls the functions that the command line calls."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import cache, partial
from importlib.metadata import version
from typing import Any

from lithodes import api
from lithodes.assessment.any_model import assess_stock
from lithodes.errors import InputError
from lithodes.files.columns import Columns, read_columns
from lithodes.files.folder import Folder
from lithodes.files.table import table_text
from lithodes.kinds import registry
from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.management.season.completion import complete_season
from lithodes.management.season.results import Season
from lithodes.management.tac import set_tac
from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations.diagnosing import diagnose
from lithodes_services.operations.kinds import DIAGNOSTICS
from lithodes_services.operations.run_inputs import (
    resolved,
    snapshot_of,
    starts_of,
    stock_of,
    validated,
)
from lithodes_services.operations.seasons import landings_by_fishery
from lithodes_services.operations.workers import report_stage
from lithodes_services.records.files import by_name, files_in
from lithodes_services.records.masking import Landings
from lithodes_services.records.runs import fit_in
from lithodes_services.rpc.messages import chosen, to_message
from lithodes_services.rpc.settings import to_options
from lithodes_services.rpc.v1.runs_pb2 import Run

# The rest of a reply needs some of a message's room.
_LARGEST_RESULT = 120_000_000
_LIBRARIES = ("casadi", "numpy", "nutpie", "scipy")


def calculate(run: Run, cores: int) -> tuple[Run, dict[str, Landings]]:
    """The plan with its result, and the landings behind any catch to date that it gives."""
    request, landings = chosen(run.calculation, "kind"), {}
    report_stage("reading")
    if run.kind == "assess_season":
        landings = _season(run, request)
    elif run.kind in DIAGNOSTICS:
        _keep(run, DIAGNOSTICS[run.kind], diagnose(run, request, cores))
    else:
        _BY_KIND[run.kind](run, request)
    if chosen(run, "result").ByteSize() > _LARGEST_RESULT:
        problem = f"the result is over {_LARGEST_RESULT:,} bytes, so it could never be read"
        raise ServiceError(Code.OUT_OF_RANGE, "RESULT_TOO_LARGE", problem)
    run.lithodes_version = version("lithodes")
    run.versions.update(_versions())
    for _, file in files_in(run):
        if file.sha256:
            file.content = b""
    return run, landings


@cache
def _versions() -> dict[str, str]:
    sources = (one.source.partition(" ") for one in registry.installed().listing())
    plugins = {name: number for name, _, number in sources}
    return plugins | {name: version(name) for name in _LIBRARIES}


def _keep(run: Run, field: str, result: Any) -> None:
    message = getattr(run, field)
    message.CopyFrom(to_message(type(message), result))
    about = fit_in(message)
    run.title = getattr(about, "stock", "")
    run.simulated = any(getattr(one, "simulated", False) for one in (about, result))
    if hasattr(about, "converged"):
        fits = (about, result, *(one.assessment for one in run.comparison.runs))
        run.converged = all(getattr(one, "converged", True) for one in fits)
        run.converged &= getattr(result, "mixed", True)


def _on_stock(function: Callable[..., Any], run: Run, request: Any, **options: Any) -> Any:
    stock = stock_of(run, request)
    report_stage("evaluating" if request.no_fit else "fitting")
    if (seed := getattr(getattr(stock.settings, "bootstrap", None), "seed", None)) is not None:
        run.seed = seed
    return function(stock, start=starts_of(request), fit=not request.no_fit, **options)


def _fit(run: Run, request: Any) -> None:
    _keep(run, "assessment", _on_stock(api.assess, run, request))


def _tac(run: Run, request: Any) -> None:
    _keep(run, "tac", _on_stock(api.tac, run, request, strategy=to_options(request.strategy)))


def _project(run: Run, request: Any) -> None:
    _keep(run, "projection", _on_stock(api.project, run, request, **to_options(request.settings)))
    run.seed = run.projection.seed


def _season(run: Run, request: Any) -> dict[str, Landings]:
    draft, asked = resolved(run, request.stock.contents), to_options(request.strategy)
    folder = Folder(by_name(request.season, "season"))
    completed, fisheries = complete_season(draft, folder, asked)
    run.fitted_stock.CopyFrom(snapshot_of(completed))
    report_stage("fitting")
    assessed = _refitted(validated(run, completed), starts_of(request))
    _keep(run, "season", Season(fisheries, assessed.result, set_tac(assessed, asked)))
    return dict(landings_by_fishery(draft, folder))


def _refitted(stock: Stock[AssessmentModel], starts: Starts | None) -> Assessed:
    """Estimates from before a change to the stock must not block every firing after it."""
    try:
        if starts and (warm := assess_stock(stock, starts, fit=True)).result.converged:
            return warm
    except InputError:
        pass
    cold = assess_stock(stock, None, fit=True)
    if not starts:
        return cold
    note = "The starting values gave no converged fit, so this is from the stock's own."
    return replace(cold, result=replace(cold.result, notes=(*cold.result.notes, note)))


def _required(request: Any, *fields: str) -> None:
    for field in fields:
        if not request.HasField(field):
            raise InputError("a table is needed", field=field)


def _smooth(run: Run, request: Any) -> None:
    from lithodes.survey.smoother import smooth_content

    _required(request, "table")
    report_stage("fitting")
    table, options = request.table, to_options(request.settings)
    _keep(run, "smoothed", smooth_content(table.content, table.name or "table", options))


def _records(run: Run, request: Any, *required: str) -> dict[str, Any]:
    """The tables and settings of a calculation on vessel-level records, as its keywords."""
    _required(request, *required)
    run.confidential = True
    tables: dict[str, Columns] = {
        field: read_columns(file.content, file.name or field) for field, file in files_in(request)
    }
    options = to_options(request.settings)
    report_stage("estimating")
    return {**tables, **options.pop("rows", {}), **options}


def _discards(run: Run, request: Any) -> None:
    from lithodes.records.discards.estimation import estimate_discards
    from lithodes.records.discards.settings import Bootstrap

    keywords = _records(run, request, "observer", "tickets")
    _keep(run, "discards", estimate_discards(**keywords))
    if run.discards.HasField("interval_level"):
        run.seed = Bootstrap(**keywords.get("bootstrap", {})).seed


def _catch_at_size(run: Run, request: Any) -> None:
    from lithodes.records.catch_at_size.estimation import estimate_catch_at_size

    _keep(run, "catch_at_size", estimate_catch_at_size(**_records(run, request, "samples")))


def _cpue(function: str, field: str, run: Run, request: Any) -> None:
    from lithodes.records.cpue import api as cpue

    _keep(run, field, getattr(cpue, function)(**_records(run, request, "table")))


def _clean(run: Run, request: Any) -> None:
    from lithodes.records.cpue.api import clean_cpue

    result = clean_cpue(**_records(run, request, "table"))
    fields = asdict(replace(result, columns={}))
    del fields["columns"]
    cells = zip(*result.columns.values(), strict=True)
    csv = table_text([dict(zip(result.columns, row, strict=True)) for row in cells])
    run.cleaned.CopyFrom(type(run.cleaned)(**fields, csv=csv))


_BY_KIND: dict[str, Callable[[Run, Any], None]] = {
    "fit": _fit,
    "project": _project,
    "compute_tac": _tac,
    "smooth_survey": _smooth,
    "estimate_discards": _discards,
    "estimate_catch_at_size": _catch_at_size,
    "clean_records": _clean,
    "standardize_cpue": partial(_cpue, "standardize", "cpue"),
    "standardize_soak": partial(_cpue, "standardize_soak", "soak"),
    "estimate_depletion": partial(_cpue, "estimate_depletion", "depletion"),
}
