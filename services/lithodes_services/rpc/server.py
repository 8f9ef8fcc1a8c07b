"""The gRPC service."""

import ipaddress
import logging
import re
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import NoReturn

import grpc
from google.rpc import error_details_pb2, status_pb2
from grpc_status import rpc_status

from lithodes.errors import InputError
from lithodes_services.rpc import messages
from lithodes_services.rpc.v1 import service_pb2, service_pb2_grpc
from lithodes_services.rpc.workers import Workers
from lithodes_storage import Run, Store

_CALLS_AT_ONCE = 32
_SECONDS_TO_FINISH = 30
_USUAL_PAGE, _LARGEST_PAGE = 50, 1000
_RUN_NAME = re.compile(r"runs/([0-9]{1,15})")

_log = logging.getLogger(__name__)


def _abort(
    context: grpc.ServicerContext, code: grpc.StatusCode, reason: str, message: str, **details: str
) -> NoReturn:
    status = status_pb2.Status(code=code.value[0], message=message[:1000])
    info = error_details_pb2.ErrorInfo(
        reason=reason, domain=messages.ERROR_DOMAIN, metadata=details
    )
    status.details.add().Pack(info)
    context.abort_with_status(rpc_status.to_status(status))


def _reject(context: grpc.ServicerContext, error: InputError) -> NoReturn:
    file, line = error.place or (None, None)
    details = {"file": file, "line": line, "field": error.field}
    known = {name: str(value)[:200] for name, value in details.items() if value}
    _abort(context, grpc.StatusCode.INVALID_ARGUMENT, error.reason, str(error), **known)


def _run_number(context: grpc.ServicerContext, text: str, field: str) -> int:
    found = _RUN_NAME.fullmatch(text)
    if not found:
        _reject(context, InputError(f"{text!r} is not valid here", field=field))
    return int(found[1])


def _message(run: Run) -> service_pb2.Run:
    message = service_pb2.Run(
        name=f"runs/{run.id}",
        stock=run.stock,
        simulated=run.simulated,
        lithodes_version=run.lithodes_version,
        assessment=messages.to_message(run.assessment) if run.assessment else None,
    )
    message.create_time.FromDatetime(run.created)
    return message


class AssessmentService(service_pb2_grpc.AssessmentServiceServicer):
    def __init__(self, store: Store) -> None:
        self._store = store
        self._workers = Workers()

    def Fit(
        self, request: service_pb2.FitRequest, context: grpc.ServicerContext
    ) -> service_pb2.Run:
        try:
            job = messages.to_job(request)
            assessment, files = self._workers.run(job)
            return _message(self._store.add(job, files, assessment))
        except InputError as error:
            _reject(context, error)
        except Exception:
            _log.exception("A fit failed")
            _abort(
                context,
                grpc.StatusCode.INTERNAL,
                "FIT_FAILED",
                "the fit failed; see the server's log",
            )

    def GetRun(
        self, request: service_pb2.GetRunRequest, context: grpc.ServicerContext
    ) -> service_pb2.Run:
        run = self._store.get(_run_number(context, request.name, "name"))
        if run is None:
            _abort(
                context, grpc.StatusCode.NOT_FOUND, "RUN_NOT_FOUND", f"there is no {request.name}"
            )
        return _message(run)

    def ListRuns(
        self, request: service_pb2.ListRunsRequest, context: grpc.ServicerContext
    ) -> service_pb2.ListRunsResponse:
        if request.page_size < 0:
            _reject(context, InputError("cannot be negative", field="page_size"))
        size = min(request.page_size or _USUAL_PAGE, _LARGEST_PAGE)
        before = (
            _run_number(context, request.page_token, "page_token") if request.page_token else None
        )
        runs = [_message(run) for run in self._store.newest(size + 1, before)]
        token = runs[size - 1].name if len(runs) > size else ""
        return service_pb2.ListRunsResponse(runs=runs[:size], next_page_token=token)


def _loopback_host(listen: str) -> str:
    host, _, port = listen.rpartition(":")
    if not host or not re.fullmatch("[0-9]{1,5}", port) or int(port) > 65535:
        raise InputError(f"should be HOST:PORT, not {listen!r}", field="--listen")
    try:
        is_loopback = host == "localhost" or ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        is_loopback = False
    if not is_loopback:
        problem = "the service has no TLS or authentication, so it listens on loopback only"
        raise InputError(problem, field="--listen")
    return host


def serve(listen: str, store_path: Path, announce: Callable[[str], None]) -> None:
    """Serve until SIGINT or SIGTERM, then let the calls in hand finish."""
    host = _loopback_host(listen)
    # gRPC would otherwise share a port with another server and split the calls between them.
    options = (*messages.CHANNEL_OPTIONS, ("grpc.so_reuseport", 0))
    with closing(Store(store_path)) as store, ThreadPoolExecutor(_CALLS_AT_ONCE) as threads:
        server = grpc.server(threads, options=options, maximum_concurrent_rpcs=_CALLS_AT_ONCE)
        service_pb2_grpc.add_AssessmentServiceServicer_to_server(AssessmentService(store), server)
        try:
            port = server.add_insecure_port(listen)
        except RuntimeError:
            raise InputError(
                f"cannot listen on {listen}; is it in use?", field="--listen"
            ) from None
        stopping = threading.Event()
        for stop_signal in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop_signal, lambda *_: stopping.set())
        server.start()
        announce(f"{host}:{port}")
        # The signal may land on one of gRPC's threads, and Python handles it only when this wakes.
        while not stopping.wait(0.2):
            pass
        server.stop(_SECONDS_TO_FINISH).wait()
