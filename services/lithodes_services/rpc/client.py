"""Calls the service."""

from collections.abc import Iterator
from contextlib import contextmanager

import grpc

from lithodes.errors import InputError
from lithodes.job import FitJob
from lithodes.results import Assessment
from lithodes_services.errors import ServiceError
from lithodes_services.rpc import messages
from lithodes_services.rpc.v1 import service_pb2, service_pb2_grpc

_SECONDS_TO_READ = 30
_CALLER_AT_FAULT = (grpc.StatusCode.INVALID_ARGUMENT, grpc.StatusCode.NOT_FOUND)


@contextmanager
def _service(address: str) -> Iterator[service_pb2_grpc.AssessmentServiceStub]:
    # A web proxy set in the environment cannot reach this machine's loopback.
    options = (*messages.CHANNEL_OPTIONS, ("grpc.enable_http_proxy", 0))
    try:
        with grpc.insecure_channel(address, options) as channel:
            yield service_pb2_grpc.AssessmentServiceStub(channel)
    except grpc.RpcError as failure:
        if failure.code() in _CALLER_AT_FAULT:
            raise InputError(failure.details() or "") from None
        raise ServiceError(f"{address}: {failure.code().name}: {failure.details()}") from None


def fit(address: str, job: FitJob) -> tuple[str, Assessment]:
    """The stored run's name, and its result."""
    with _service(address) as service:
        run = service.Fit(messages.to_request(job))
    return run.name, messages.to_assessment(run.assessment)


def get_run(address: str, name: str) -> Assessment:
    with _service(address) as service:
        run = service.GetRun(service_pb2.GetRunRequest(name=name), timeout=_SECONDS_TO_READ)
    return messages.to_assessment(run.assessment)


def list_runs(address: str) -> list[service_pb2.Run]:
    runs: list[service_pb2.Run] = []
    request = service_pb2.ListRunsRequest()
    with _service(address) as service:
        while True:
            page = service.ListRuns(request, timeout=_SECONDS_TO_READ)
            runs += page.runs
            if not page.next_page_token:
                return runs
            request.page_token = page.next_page_token
