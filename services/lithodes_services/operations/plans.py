"""A request with everything that it refers to pinned down. A plan is a run with no result yet."""

import json
from typing import Any

from lithodes.errors import InputError
from lithodes_services.records.runs import fit_of, read_run
from lithodes_services.records.stocks import read_stock, revision_name
from lithodes_services.rpc.messages import chosen, copy_of
from lithodes_services.rpc.v1.assessment_pb2 import Assessment
from lithodes_services.rpc.v1.calculations_pb2 import Calculation
from lithodes_services.rpc.v1.inputs_pb2 import File
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_storage import Session


def plan_of(session: Session, calculation: Calculation) -> Run:
    plan = Run(kind=calculation.WhichOneof("kind") or "", calculation=calculation)
    request = chosen(plan.calculation, "kind")
    if "stock" not in request.DESCRIPTOR.fields_by_name:
        return plan
    source = request.stock
    if source.HasField("contents"):
        source.contents.ClearField("resolved")
    elif source.HasField("stock"):
        stored = read_stock(session, source.stock, "stock.stock")
        plan.stock = revision_name(stored)
        source.contents.CopyFrom(stored.contents)
        if plan.kind == "assess_season" and not request.season:
            request.season.extend(stored.season)
    elif source.HasField("run"):
        _from_fit(plan, request, read_run(session, source.run, "stock.run"))
    else:
        raise InputError("give a stock's contents, a stored stock or a stored fit", field="stock")
    return plan


def _from_fit(plan: Run, request: Any, fit: Run) -> None:
    if plan.kind == "assess_season":
        raise InputError("a season is fitted afresh, so give the stock", field="stock.run")
    if request.HasField("start"):
        raise InputError("a stored fit has its own estimates", field="start")
    assessment = fit_of(fit, "stock.run")
    plan.stock, plan.source_run = fit.stock, fit.name
    contents = copy_of(chosen(fit.calculation, "kind").stock.contents)
    contents.resolved.CopyFrom(fit.fitted_stock)
    contents.confidential_catch |= fit.confidential
    request.stock.contents.CopyFrom(contents)
    if assessment.parameters:
        request.start.CopyFrom(estimates_of(assessment))
        request.no_fit = True


def estimates_of(assessment: Assessment) -> File:
    """As a file of starting values."""
    parameters = [{"name": one.name, "value": one.value} for one in assessment.parameters]
    return File(name="estimates.json", content=json.dumps({"parameters": parameters}).encode())


def repeat_of(session: Session, name: str) -> Run:
    run = read_run(session, name)
    return Run(kind=run.kind, stock=run.stock, source_run=run.name, calculation=run.calculation)
