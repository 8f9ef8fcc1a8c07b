"""Errors as gRPC statuses with a stable reason and the field at fault (AIP 193)."""

import inspect
import logging
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any

import grpc
from grpc_status import rpc_status

from lithodes.errors import InputError
from lithodes_services.access.caller import current_caller
from lithodes_services.error_details import with_details
from lithodes_services.errors import Code, ServiceError
from lithodes_services.observability import logs
from lithodes_services.records.viewing import shown
from lithodes_services.rpc.messages import to_error
from lithodes_storage import Store, StoreError

_DETAILS = ("file", "line", "field")


def _status(failure: ServiceError) -> grpc.Status:
    error = to_error(failure)
    details = {name: str(value) for name in _DETAILS if (value := getattr(error, name))}
    return rpc_status.to_status(with_details(error.code, error.reason, error.message, details))


def _explained(failure: Exception) -> ServiceError:
    if isinstance(failure, ServiceError):
        return failure
    if isinstance(failure, InputError):
        return ServiceError.of(failure)
    if isinstance(failure, StoreError):
        logs.event("store_unavailable", level=logging.ERROR, problem=failure)
        problem = "the store cannot be used, and its disk may be full; retry with the same id"
        return ServiceError(Code.UNAVAILABLE, "STORE_UNAVAILABLE", problem)
    logs.event("server_fault", level=logging.ERROR, exc_info=True)
    return ServiceError(Code.INTERNAL, "SERVER_FAULT", "the server failed; see its log")


@contextmanager
def _reported(context: grpc.ServicerContext) -> Iterator[None]:
    try:
        yield
    except Exception as failure:
        context.abort_with_status(_status(_explained(failure)))


class WithStatuses:
    """A servicer whose methods may simply raise, and whose every reply is fitted to its caller."""

    def __init__(self, servicer: object, store: Store) -> None:
        self._servicer, self._store = servicer, store

    def __getattr__(self, name: str) -> Callable[[Any, grpc.ServicerContext], Any]:
        method = getattr(self._servicer, name)

        def respond(request: Any, context: grpc.ServicerContext) -> Any:
            with _reported(context):
                return shown(self._store, current_caller(), method(request, context))

        def stream(request: Any, context: grpc.ServicerContext) -> Iterator[Any]:
            with _reported(context), closing(method(request, context)) as replies:
                for reply in replies:
                    yield shown(self._store, current_caller(), reply)

        return stream if inspect.isgeneratorfunction(method) else respond
