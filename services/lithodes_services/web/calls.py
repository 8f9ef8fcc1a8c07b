"""The RPCs that change nothing, called within the server on a visitor's behalf.

They pass through gRPC's own gate to the same servicers, so the page has no accounts, masking or
audit trail of its own that could differ.
"""

from collections.abc import Callable, Mapping
from contextvars import Context
from dataclasses import dataclass
from typing import Any, NoReturn

import grpc
from google.protobuf import descriptor_pool
from google.protobuf.message import Message

from lithodes_services.access.caller import ANONYMOUS, LOCAL, Caller, current_caller
from lithodes_services.access.roles import changes_nothing
from lithodes_services.error_details import details_in
from lithodes_services.errors import Code, ServiceError

Method = Callable[[Any, Any], Any]

# Whoever may list the stocks may see the page.
_ENTRANCE = "/lithodes.v1.StockService/ListStocks"
_FILES = "/lithodes.v1.RunService/ReadFile"


@dataclass(frozen=True)
class Visitor:
    """What a request offers as proof of who sent it."""

    authorization: str | None
    common_name: str | None
    """Of its client certificate."""
    peer: str


@dataclass(frozen=True)
class _Call:
    """As much of gRPC's call details and context as the gate and the servicers use."""

    method: str
    visitor: Visitor

    @property
    def invocation_metadata(self) -> list[tuple[str, str]]:
        given = self.visitor.authorization
        return [] if given is None else [("authorization", given)]

    def auth_context(self) -> dict[str, list[bytes]]:
        name = self.visitor.common_name
        return {"x509_common_name": [name.encode()]} if name else {}

    def peer(self) -> str:
        return self.visitor.peer

    def is_active(self) -> bool:
        return True

    def abort_with_status(self, status: Any) -> NoReturn:
        reason = details_in(status.trailing_metadata).reason
        raise ServiceError(Code[status.code.name], reason, status.details)


class Calls:
    def __init__(self, gate: grpc.ServerInterceptor, servicers: Mapping[str, object]) -> None:
        """`servicers` are by their services' full names, wrapped as gRPC serves them."""
        self._gate = gate
        self._by_request: dict[str, tuple[str, Method, bool]] = {}
        for service, servicer in servicers.items():
            for one in descriptor_pool.Default().FindServiceByName(service).methods:
                path = f"/{service}/{one.name}"
                if changes_nothing(one.full_name) or path == _FILES:
                    method = getattr(servicer, one.name)
                    self._by_request[one.input_type.name] = path, method, one.server_streaming

    def caller(self, visitor: Visitor) -> Caller:
        found: Caller = self._gated(_Call(_ENTRANCE, visitor), lambda *_: current_caller(), None)
        return found

    def ask(self, visitor: Visitor, request: Message) -> Any:
        """The reply of the RPC that takes this request, or a list of them for a stream."""
        path, method, is_stream = self._by_request[request.DESCRIPTOR.name]
        whole = (lambda *given: list(method(*given))) if is_stream else method
        return self._gated(_Call(path, visitor), whole, request)

    def _gated(self, call: Any, method: Method, request: Message | None) -> Any:
        def respond() -> Any:
            handler: Any = self._gate.intercept_service(
                lambda _: grpc.unary_unary_rpc_method_handler(method), call
            )
            # A refusal comes as a handler of the other shape.
            return (handler.unary_unary or handler.stream_unary)(request, call)

        # Threads are reused, and one visitor must never be taken for the one before.
        return Context().run(respond)


@dataclass(frozen=True)
class Visit:
    """One request for a page, from somebody who has been let in."""

    calls: Calls
    visitor: Visitor
    caller: Caller

    def ask(self, request: Message) -> Any:
        return self.calls.ask(self.visitor, request)

    @property
    def has_account(self) -> bool:
        """A server without accounts lets anybody in, whatever token they offer."""
        return self.caller not in (LOCAL, ANONYMOUS)
