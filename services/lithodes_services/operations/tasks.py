"""What a worker does with a plan. It calls the functions that the command line calls."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from typing import Any

import lithodes
from lithodes.fitting.cores import THREADS_VARIABLE
from lithodes.kinds import registry
from lithodes.results import Result
from lithodes_services.calculations import (
    BATCH,
    BY_KIND,
    RECORDS,
    SEARCH,
    STEPS,
    fit_in,
    serious_in,
)
from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations import own_tasks
from lithodes_services.operations.cluster import batches_on
from lithodes_services.operations.plugin_tables import keep_plugin_tables
from lithodes_services.operations.run_inputs import arguments_of
from lithodes_services.operations.workers import report_stage
from lithodes_services.records.files import files_in
from lithodes_services.records.published import Landings
from lithodes_services.rpc.messages import chosen
from lithodes_services.rpc.results import put_result
from lithodes_services.rpc.v1.runs_pb2 import Run

# The rest of a reply needs some of a message's room.
_LARGEST_RESULT = 120_000_000
_LIBRARIES = ("casadi", "numpy", "nutpie", "scipy")

_OWN_TASKS: dict[str, Callable[[Run, Any], Result]] = {
    "assess_season": own_tasks.season,
    "compare_fits": own_tasks.comparison,
    "smooth_survey": own_tasks.smoothed,
}
"""For the few requests whose fields are not their function's arguments."""


def calculate(run: Run, cores: int, scheduler: str | None) -> tuple[Run, dict[str, Landings]]:
    """The plan with its result, and the landings behind any catch to date that it gives."""
    request, traits = chosen(run.calculation, "kind"), BY_KIND[run.kind].traits
    report_stage("reading")
    run.confidential |= RECORDS in traits
    with _threads(cores if STEPS in traits else None):
        own = _OWN_TASKS.get(run.kind)
        _keep(run, own(run, request) if own else _call(run, request, cores, scheduler))
    landings = own_tasks.landings(request) if run.HasField("season") else {}
    if chosen(run, "result").ByteSize() > _LARGEST_RESULT:
        problem = f"the result is over {_LARGEST_RESULT:,} bytes, so it could never be read"
        raise ServiceError(Code.OUT_OF_RANGE, "RESULT_TOO_LARGE", problem)
    run.lithodes_version = version("lithodes")
    run.versions.update(_versions())
    for _, file in files_in(run):
        if file.sha256:
            file.content = b""
    return run, landings


def _call(run: Run, request: Any, cores: int, scheduler: str | None) -> Result:
    """A request never says where, or on how many cores."""
    calculation, arguments = BY_KIND[run.kind], arguments_of(run, request)
    if arguments.get("parameter_draws"):
        own_tasks.require_room_for_draws(arguments["stock"], request)
    if BATCH in calculation.traits:
        arguments["workers"] = cores
    if calculation.traits & (STEPS | SEARCH):
        arguments["progress"] = report_stage
    if RECORDS in calculation.traits:
        report_stage("estimating")
    else:
        report_stage("fitting" if arguments.get("fit", True) else "evaluating")
    with batches_on(scheduler, run):
        result: Result = getattr(lithodes, calculation.function)(**arguments)
    if (seed := _seed(request, arguments, result)) is not None:
        run.seed = seed
    return result


def _seed(request: Any, arguments: dict[str, Any], result: Result) -> int | None:
    """The request's own, or that of a bootstrap."""
    if hasattr(getattr(request, "settings", None), "seed"):
        return int(request.settings.seed)
    if getattr(result, "interval_level", None) is not None:
        from lithodes.records.discards.settings import Bootstrap

        return Bootstrap(**arguments.get("bootstrap", {})).seed
    settings = getattr(arguments.get("stock"), "settings", None)
    return getattr(getattr(settings, "bootstrap", None), "seed", None)


def _keep(run: Run, result: Result) -> None:
    put_result(run, result)
    keep_plugin_tables(run, result)
    about = fit_in(result)
    run.title = getattr(about, "stock", "")
    run.simulated = result.is_simulated or about.is_simulated
    run.serious_codes.extend(dict.fromkeys(one.code for one in serious_in(result)))
    if hasattr(about, "converged"):
        fits = (about, result, *(one.assessment for one in run.comparison.runs))
        run.converged = all(getattr(one, "converged", True) for one in fits)
        run.converged &= getattr(result, "mixed", True)


@cache
def _versions() -> dict[str, str]:
    sources = (one.source.partition(" ") for one in registry.installed().listing())
    plugins = {name: number for name, _, number in sources}
    return plugins | {name: version(name) for name in _LIBRARIES}


@contextmanager
def _threads(count: int | None) -> Iterator[None]:
    """A long calculation keeps to the operation's cores, in the fits outside its batch too."""
    usual = os.environ.get(THREADS_VARIABLE, "")
    os.environ[THREADS_VARIABLE] = str(count or usual)
    try:
        yield
    finally:
        os.environ[THREADS_VARIABLE] = usual
