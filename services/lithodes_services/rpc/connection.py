"""A connection to the service: its stubs, and the handling of errors, retries and operations."""

import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import Any, Self, TypeVar

import grpc
from google.protobuf.duration_pb2 import Duration

from lithodes.errors import InputError, UnsupportedOptionError
from lithodes.fitting.progress import Progress, quietly
from lithodes_services.access.channel import open_channel
from lithodes_services.error_details import details_in
from lithodes_services.errors import Code, ServiceError
from lithodes_services.rpc import messages
from lithodes_services.rpc.v1.admin_pb2_grpc import AdminServiceStub
from lithodes_services.rpc.v1.inputs_pb2 import Error
from lithodes_services.rpc.v1.operations_pb2 import (
    CancelOperationRequest,
    Operation,
    WaitOperationRequest,
)
from lithodes_services.rpc.v1.operations_pb2_grpc import OperationServiceStub
from lithodes_services.rpc.v1.runs_pb2 import ReadFileRequest, Run
from lithodes_services.rpc.v1.runs_pb2_grpc import RunServiceStub
from lithodes_services.rpc.v1.schedules_pb2_grpc import ScheduleServiceStub
from lithodes_services.rpc.v1.service_pb2_grpc import AssessmentServiceStub
from lithodes_services.rpc.v1.stocks_pb2_grpc import StockServiceStub

Request = TypeVar("Request")
Response = TypeVar("Response")

_SECONDS_FOR_A_CALL = 300
_SECONDS_BETWEEN_TRIES = 0.25
_SECONDS_BETWEEN_LOOKS = 0.02
_FIRST_PATIENCE = 1.0
_TRIES_FOR_A_FILE = 8
_PASSING = (grpc.StatusCode.RESOURCE_EXHAUSTED, grpc.StatusCode.UNAVAILABLE)
_WAIT = Duration(seconds=1)
_RECONNECTING = (
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 1000),
)
_CALLER_AT_FAULT = (
    Code.INVALID_ARGUMENT,
    Code.NOT_FOUND,
    Code.ALREADY_EXISTS,
    Code.FAILED_PRECONDITION,
)


def _from_status(failure: grpc.RpcError) -> ServiceError:
    info = details_in(failure.trailing_metadata())
    error = Error(
        code=failure.code().value[0],
        reason=info.reason,
        message=failure.details() or "",
        file=info.metadata.get("file", ""),
        line=int(info.metadata.get("line", 0)),
        field=info.metadata.get("field", ""),
    )
    return messages.from_error(error)


def _for_caller(failure: ServiceError) -> Exception:
    """Bad input raises what it would have raised without a server."""
    if failure.code not in _CALLER_AT_FAULT:
        return failure
    kind = UnsupportedOptionError if failure.reason == UnsupportedOptionError.reason else InputError
    where = str(InputError("", failure.place, failure.field))
    problem = failure.message.removeprefix(where) or failure.reason
    error = kind(problem, failure.place, failure.field or None)
    error.reason = failure.reason
    return error


class Connection:
    """Use it in a `with` block. Credentials that are not given come from the environment.

    Once the server has answered, a call outlasts an outage of `patience` seconds.
    """

    def __init__(
        self,
        address: str,
        *,
        token: str | None = None,
        ca: Path | str | None = None,
        client_cert: Path | str | None = None,
        client_key: Path | str | None = None,
        tls: bool | None = None,
        patience: float = 60,
        on_progress: Callable[[Operation], None] = lambda _: None,
    ) -> None:
        self._address, self._patience, self._on_progress = address, patience, on_progress
        self._has_answered = False
        self.channel = open_channel(
            address,
            token=token,
            ca=ca,
            client_cert=client_cert,
            client_key=client_key,
            tls=tls,
            options=(*messages.CHANNEL_OPTIONS, *_RECONNECTING),
        )
        self.assessments = AssessmentServiceStub(self.channel)
        self.operations = OperationServiceStub(self.channel)
        self.admin = AdminServiceStub(self.channel)
        self.runs = RunServiceStub(self.channel)
        self.stocks = StockServiceStub(self.channel)
        self.schedules = ScheduleServiceStub(self.channel)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, failure: BaseException | None, __: TracebackType | None) -> None:
        self.channel.close()
        if isinstance(failure, grpc.RpcError):
            raise self._translated(failure) from None

    def _translated(self, failure: grpc.RpcError) -> Exception:
        error = _from_status(failure)
        if not error.reason:
            error.message = f"{self._address}: {error.message}"
            if error.code == Code.UNAVAILABLE and not self._has_answered:
                error.message += ". If it uses TLS, check LITHODES_CA and the client's certificate."
        return _for_caller(error)

    def call(
        self, method: "grpc.UnaryUnaryMultiCallable[Request, Response]", request: Request
    ) -> Response:
        """Call a stub's method. A request id is added where one fits, so that a retry is safe."""
        sent: Any = request
        if getattr(sent, "request_id", None) == "":
            sent = messages.copy_of(sent)
            sent.request_id = str(uuid.uuid4())
        patience = self._patience if self._has_answered else min(self._patience, _FIRST_PATIENCE)
        out_of_time = None
        while True:
            try:
                response = method(sent, timeout=_SECONDS_FOR_A_CALL)
                self._has_answered = True
                return response
            except grpc.RpcError as failure:
                out_of_time = out_of_time or time.monotonic() + patience
                if failure.code() != grpc.StatusCode.UNAVAILABLE or time.monotonic() >= out_of_time:
                    raise self._translated(failure) from None
            time.sleep(_SECONDS_BETWEEN_TRIES)

    def _file(self, sha256: str) -> bytes:
        """The server sends only a few files at once, so a busy one is asked again."""
        request, tries = ReadFileRequest(sha256=sha256), _TRIES_FOR_A_FILE
        while True:
            try:
                pieces = self.runs.ReadFile(request, timeout=_SECONDS_FOR_A_CALL)
                return b"".join(piece.content for piece in pieces)
            except grpc.RpcError as failure:
                tries -= 1
                if not tries or failure.code() not in _PASSING:
                    raise self._translated(failure) from None
            time.sleep(_SECONDS_BETWEEN_TRIES)

    def pages(
        self, method: "grpc.UnaryUnaryMultiCallable[Request, Response]", request: Request
    ) -> Iterator[Response]:
        """Every page of a listing."""
        sent: Any = messages.copy_of(request)  # type: ignore[type-var]
        while True:
            page: Any = self.call(method, sent)
            yield page
            if not page.next_page_token:
                return
            sent.page_token = page.next_page_token

    def wait(self, operation: Operation | str, progress: Progress = quietly) -> Run:
        """The operation's run, or its error."""
        latest = Operation(name=operation) if isinstance(operation, str) else operation
        request = WaitOperationRequest(name=latest.name, timeout=_WAIT)
        while not latest.done:
            latest = self.call(self.operations.WaitOperation, request)
            if not latest.done:
                self._on_progress(latest)
                if (now := latest.metadata).steps_total:
                    stage = now.stage[:1].upper() + now.stage[1:]
                    progress(stage, now.steps_done, now.steps_total)
                time.sleep(_SECONDS_BETWEEN_LOOKS)
        self._on_progress(latest)
        if latest.HasField("error"):
            raise _for_caller(messages.from_error(latest.error))
        return latest.response

    def calculate(
        self,
        method: "grpc.UnaryUnaryMultiCallable[Request, Operation]",
        request: Request,
        progress: Progress = quietly,
    ) -> Run:
        """Start an operation and wait for its run. Ctrl-C cancels it."""
        operation = self.call(method, request)
        try:
            return self.wait(operation, progress)
        except KeyboardInterrupt:
            with suppress(grpc.RpcError):
                cancel = CancelOperationRequest(name=operation.name)
                self.operations.CancelOperation(cancel, timeout=_FIRST_PATIENCE)
            raise
