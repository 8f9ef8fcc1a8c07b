"""A request with everything that it refers to pinned down. A plan is a run with no result yet."""

import json
from typing import Any

from lithodes.errors import InputError
from lithodes_services.records.runs import assessment_of, fit_of, read_run
from lithodes_services.records.stocks import read_stock, revision_name
from lithodes_services.rpc.messages import chosen
from lithodes_services.rpc.requests import is_optional
from lithodes_services.rpc.v1.assessment_pb2 import Assessment
from lithodes_services.rpc.v1.calculations_pb2 import Calculation
from lithodes_services.rpc.v1.diagnostics_pb2 import CompareFitsRequest
from lithodes_services.rpc.v1.inputs_pb2 import File, StockSource
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.stocks_pb2 import Stock
from lithodes_storage import Session

_MOST_COMPARED = 20


def plan_of(session: Session, calculation: Calculation) -> Run:
    plan = Run(kind=calculation.WhichOneof("kind") or "", calculation=calculation)
    request = chosen(plan.calculation, "kind")
    if plan.kind == "compare_fits":
        _pin_fits(session, request)
    for field in request.DESCRIPTOR.fields:
        if field.message_type != StockSource.DESCRIPTOR:
            continue
        if is_optional(field) and not request.HasField(field.name):
            continue
        stored = _pinned(session, getattr(request, field.name), field.name)
        if isinstance(stored, Run) and hasattr(request, start := f"{field.name}_start"):
            _start_from(request, start, assessment_of(stored, f"{field.name}.run"))
        # Only the field named `stock` is the run's own, and brings its season.
        if stored is None or field.name != "stock":
            continue
        if isinstance(stored, Run):
            _from_fit(plan, request, stored)
        else:
            plan.stock = revision_name(stored)
            if plan.kind == "assess_season" and not request.season:
                request.season.extend(stored.season)
    return plan


def _pinned(session: Session, source: StockSource, field: str) -> Stock | Run | None:
    """Put a stock's contents in place of its name, and give what it named."""
    if source.HasField("contents"):
        source.contents.ClearField("resolved")
        # The caller's own, as against one that the service will set for what the files say.
        source.confidential_catch |= source.contents.confidential_catch
        return None
    if source.HasField("stock"):
        stock = read_stock(session, source.stock, f"{field}.stock")
        source.contents.CopyFrom(stock.contents)
        return stock
    if not source.HasField("run"):
        raise InputError("give a stock's contents, a stored stock or a stored fit", field=field)
    fit = read_run(session, source.run, f"{field}.run")
    assessment_of(fit, f"{field}.run")
    fitted = chosen(fit.calculation, "kind").stock
    source.confidential_catch |= fitted.confidential_catch
    source.contents.CopyFrom(fitted.contents)
    source.contents.resolved.CopyFrom(fit.fitted_stock)
    source.contents.confidential_catch |= fit.confidential
    return fit


def _from_fit(plan: Run, request: Any, fit: Run) -> None:
    if plan.kind == "assess_season":
        raise InputError("a season is fitted afresh, so give the stock", field="stock.run")
    plan.stock, plan.source_run = fit.stock, fit.name
    if not hasattr(request, "start"):
        return
    _start_from(request, "start", fit_of(fit, "stock.run"))


def _start_from(request: Any, field: str, assessment: Assessment) -> None:
    if request.HasField(field):
        raise InputError("a stored fit has its own estimates", field=field)
    if assessment.parameters:
        getattr(request, field).CopyFrom(estimates_of(assessment))
        if field == "start" and "no_fit" in request.DESCRIPTOR.fields_by_name:
            request.no_fit |= getattr(request, "search", "") in ("", "none")


def _pin_fits(session: Session, request: CompareFitsRequest) -> None:
    if not 2 <= len(request.fits) <= _MOST_COMPARED:
        problem = f"give from 2 to {_MOST_COMPARED} fits, not {len(request.fits)}"
        raise InputError(problem, field="fits")
    for position, one in enumerate(request.fits):
        field, one.source = f"fits[{position}]", ""
        if one.HasField("stock") == one.HasField("assessment"):
            raise InputError("give either a stock or a saved assessment", field=field)
        if one.HasField("assessment"):
            # Protobuf lets a caller leave out what every assessment has.
            one.assessment.likelihood.SetInParent()
            one.assessment.verdict.SetInParent()
        elif isinstance(stored := _pinned(session, one.stock, f"{field}.stock"), Run):
            one.source = stored.name
            one.assessment.CopyFrom(assessment_of(stored, field))
        elif stored:
            one.source = revision_name(stored)


def estimates_of(assessment: Assessment) -> File:
    """As a file of starting values."""
    parameters = [{"name": one.name, "value": one.value} for one in assessment.parameters]
    return File(name="estimates.json", content=json.dumps({"parameters": parameters}).encode())


def repeat_of(session: Session, name: str) -> Run:
    run = read_run(session, name)
    return Run(kind=run.kind, stock=run.stock, source_run=run.name, calculation=run.calculation)
