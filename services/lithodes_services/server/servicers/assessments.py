"""AssessmentService."""

from collections.abc import Callable
from dataclasses import asdict
from datetime import timedelta
from functools import partial
from importlib.metadata import version
from typing import Any

from grpc import ServicerContext

from lithodes.advice.doubts import zero_ofl
from lithodes.advice.from_numbers import abc_by, ofl_from_numbers
from lithodes.errors import InputError
from lithodes.kinds import registry
from lithodes.kinds.descriptions import look_up
from lithodes.results import Finding
from lithodes_services.access.caller import current_caller
from lithodes_services.calculations import CALCULATIONS
from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations.plans import plan_of, repeat_of
from lithodes_services.operations.queue import Queue
from lithodes_services.records.masked_findings import add_explanation
from lithodes_services.records.retries import Attempt
from lithodes_services.records.runs import Runs, fit_of
from lithodes_services.records.viewing import shown
from lithodes_services.rpc.messages import chosen, optional, to_message
from lithodes_services.rpc.results import findings_in, put_findings
from lithodes_services.rpc.settings import to_options
from lithodes_services.rpc.v1 import service_pb2 as pb
from lithodes_services.rpc.v1.assessment_pb2 import Advice
from lithodes_services.rpc.v1.calculations_pb2 import Calculation
from lithodes_services.rpc.v1.inputs_pb2 import DISCLOSURE_WITHHELD
from lithodes_services.rpc.v1.operations_pb2 import Operation
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.service_pb2_grpc import AssessmentServiceServicer
from lithodes_services.server.servicers.operations import OperationService
from lithodes_storage import Session, Store

_LONGEST_TIMEOUT = timedelta(days=366)
_LARGEST_NUMBERS = 20_000


def _timeout(request: Any) -> timedelta | None:
    if not request.HasField("timeout"):
        return None
    seconds = request.timeout.seconds + request.timeout.nanos / 1e9
    if not 0 < seconds <= _LONGEST_TIMEOUT.total_seconds():
        raise InputError("should be more than zero, and at most a year", field="timeout")
    return timedelta(seconds=seconds)


class AssessmentService(AssessmentServiceServicer):
    """Each calculation's method comes from the table of calculations."""

    def __init__(
        self, store: Store, queue: Queue, runs: Runs, operations: OperationService
    ) -> None:
        self._queue, self._runs, self._operations = queue, runs, operations
        self._store = store
        self._registry = registry.installed()
        self._version = version("lithodes")
        for one in CALCULATIONS:
            setattr(self, one.method, partial(self._start, one.kind))

    def _start(self, kind: str, request: Any, _: ServicerContext) -> Operation:
        calculation = Calculation(**{kind: request})
        return self.submit(request, lambda session: plan_of(session, calculation))

    def submit(self, request: Any, plan: Callable[[Session], Run]) -> Operation:
        attempt = Attempt.of(current_caller().name, request)
        return self._operations.operation(self._queue.submit(attempt, plan, _timeout(request)))

    def RepeatRun(self, request: pb.RepeatRunRequest, _: ServicerContext) -> Operation:
        return self.submit(request, lambda session: repeat_of(session, request.name))

    def ComputeOfl(
        self, request: pb.ComputeOflRequest, _: ServicerContext
    ) -> pb.ComputeOflResponse:
        if request.HasField("run"):
            response = self._stored_ofl(request.run)
        elif request.HasField("numbers"):
            if request.numbers.ByteSize() > _LARGEST_NUMBERS:
                raise InputError(f"is over {_LARGEST_NUMBERS:,} bytes", field="numbers")
            worked_out = ofl_from_numbers(to_options(request.numbers))
            response = pb.ComputeOflResponse(
                advice=to_message(Advice, worked_out), biomass_unit=request.numbers.biomass_unit
            )
            put_findings(response, zero_ofl(worked_out))
        else:
            raise InputError("give a stored fit or plain numbers", field="source")
        if rule := request.WhichOneof("abc"):
            advice, options = response.advice, {"type": rule, rule: chosen(request, "abc")}
            advice.abc = abc_by(options, advice.ofl, optional(advice, "ofl_se"))
            if advice.HasField("max_abc") and advice.abc > advice.max_abc:
                message = "This ABC is above the stock's maximum ABC."
                above = Finding("abc_above_maximum", "doubt", message)
                put_findings(response, [*findings_in(response), above])
        response.lithodes_version = self._version
        return response

    def _stored_ofl(self, name: str) -> pb.ComputeOflResponse:
        caller = current_caller()
        run = shown(self._store, caller, self._runs.get(name, caller.may_write, "run"))
        if run.masked and run.disclosure == DISCLOSURE_WITHHELD:
            problem = f"confidential catch could be worked back from the OFL of {name}"
            raise ServiceError(Code.PERMISSION_DENIED, "WRITER_REQUIRED", problem, "run")
        fit = fit_of(run, "run")
        if not fit.converged:
            problem = f"{name} was evaluated away from a minimum, so its OFL is not advice"
            raise ServiceError(Code.FAILED_PRECONDITION, "FIT_NOT_CONVERGED", problem, "run")
        if not fit.HasField("advice"):
            raise ServiceError(Code.FAILED_PRECONDITION, "NO_ADVICE", f"{name} has no OFL", "run")
        response = pb.ComputeOflResponse(
            advice=fit.advice,
            biomass_unit=fit.biomass_unit,
            simulated=fit.simulated,
            converged=fit.converged,
        )
        put_findings(response, findings_in(fit))
        add_explanation(response, run.disclosure if run.masked else 0)
        return response

    def ListPlugins(
        self, request: pb.ListPluginsRequest, _: ServicerContext
    ) -> pb.ListPluginsResponse:
        return pb.ListPluginsResponse(
            plugins=[pb.Plugin(**asdict(one)) for one in look_up(self._registry, request.name)],
            problems=self._registry.problems,
        )
