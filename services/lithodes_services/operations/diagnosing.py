"""What a worker does for a diagnostic. A request never says where, or on how many cores."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import lithodes
from lithodes.errors import InputError, Place
from lithodes.fitting.differences import THREADS_VARIABLE
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.validation import validate
from lithodes_services.operations.kinds import BATCHES
from lithodes_services.operations.run_inputs import starts_of, stock_of
from lithodes_services.operations.workers import report_stage
from lithodes_services.rpc.messages import to_result
from lithodes_services.rpc.settings import to_options
from lithodes_services.rpc.v1.diagnostics_pb2 import CompareFitsRequest
from lithodes_services.rpc.v1.runs_pb2 import Run

# At eight bytes each, they leave room in one message for the rest of the result.
_MOST_VALUES_DRAWN = 12_000_000


def diagnose(run: Run, request: Any, cores: int) -> Any:
    with _threads(cores):
        if run.kind == "compare_fits":
            return _compare(run, request)
        stock, options = stock_of(run, request), to_options(request.settings)
        if (seed := getattr(request.settings, "seed", None)) is not None:
            run.seed = seed
        if run.kind == "mcmc":
            _require_room_for_draws(stock, options)
            options |= to_options(request.projection)
        if run.kind in BATCHES:
            options["workers"] = cores
        if getattr(request, "no_fit", False):
            options["fit"] = False
        report_stage("fitting")
        function = getattr(lithodes, run.kind)
        return function(stock, start=starts_of(request), progress=report_stage, **options)


@contextmanager
def _threads(count: int) -> Iterator[None]:
    """The fits outside the batch keep to the operation's cores too."""
    usual = os.environ.get(THREADS_VARIABLE, "")
    os.environ[THREADS_VARIABLE] = str(count)
    try:
        yield
    finally:
        os.environ[THREADS_VARIABLE] = usual


def _require_room_for_draws(stock: Stock[AssessmentModel], options: dict[str, Any]) -> None:
    """A result that is too large to send is best refused before an hour of sampling."""
    from lithodes.diagnostics.base_fit import length_based
    from lithodes.diagnostics.posterior.settings import McmcSettings
    from lithodes.engine.model import Model

    settings = validate(McmcSettings, options, Place("mcmc"))
    if settings.parameter_draws:
        count = len(Model(length_based(stock, "mcmc")).space.names)
        if count * settings.chains * settings.draws > _MOST_VALUES_DRAWN:
            problem = (
                f"with {count} parameters, a service can send {_MOST_VALUES_DRAWN // count:,} "
                "draws of each in all chains"
            )
            raise InputError(problem, Place("mcmc"), "parameter_draws")


def _compare(run: Run, request: CompareFitsRequest) -> Any:
    from lithodes.diagnostics.comparison.api import compare_runs, told_apart

    # A fault in the last one should not wait for the others' fits.
    stocks = [stock_of(run, one) if one.HasField("stock") else None for one in request.fits]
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
