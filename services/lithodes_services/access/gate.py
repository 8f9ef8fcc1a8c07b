"""Admits or refuses each call."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import grpc
from grpc_status import rpc_status

from lithodes.errors import InputError
from lithodes_services.access.accounts import Accounts
from lithodes_services.access.caller import Caller, Role, admitted
from lithodes_services.access.roles import require_role
from lithodes_services.error_details import with_details
from lithodes_services.errors import Code, ServiceError
from lithodes_services.observability import logs
from lithodes_services.observability.calls import surround

if TYPE_CHECKING:
    from lithodes_services.observability.calls import Handler


def _unknown(reason: str, message: str) -> ServiceError:
    return ServiceError(Code.UNAUTHENTICATED, reason, message)


def _refuse(refusal: ServiceError, context: grpc.ServicerContext) -> NoReturn:
    status = with_details(refusal.code, refusal.reason, refusal.message)
    context.abort_with_status(rpc_status.to_status(status))


class AccountsFile:
    """The accounts as they are now, so that ending a token needs no restart."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._known: tuple[object, Accounts | None] = (self._stamp(), Accounts.read(path))

    def _stamp(self) -> object:
        try:
            found = self._path.stat()
        except OSError:
            return None
        return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns

    def current(self) -> Accounts:
        stamp, accounts = self._known
        if (now := self._stamp()) != stamp:
            try:
                accounts = Accounts.read(self._path)
                logs.event("accounts_reloaded", file=self._path)
            except InputError as error:
                # The broken edit may have been meant to shut someone out, so nobody is let in.
                accounts = None
                logs.event("accounts_unreadable", level=logging.ERROR, problem=error)
            self._known = (now, accounts)
        if accounts is None:
            message = "the server cannot read its accounts; its log says why"
            raise ServiceError(Code.UNAVAILABLE, "ACCOUNTS_UNREADABLE", message)
        return accounts


class Gate(grpc.ServerInterceptor):
    def __init__(
        self, accounts: AccountsFile | None, certificates: bool, stranger: Callable[[], Caller]
    ) -> None:
        """`stranger` is who calls when there are neither accounts nor client certificates."""
        self._accounts = accounts
        self._certificates = certificates
        self._stranger = stranger

    def intercept_service(
        self,
        continuation: Callable[[grpc.HandlerCallDetails], "Handler | None"],
        handler_call_details: grpc.HandlerCallDetails,
    ) -> "Handler | None":
        call = handler_call_details
        handler = continuation(call)
        if handler is None:
            return None
        if not self._certificates:
            # No handshake has vetted this peer, so turn it away before reading what it sends.
            try:
                self._admit(call, None)
            except ServiceError as refusal:
                return _refusing(refusal)

        def admit(context: grpc.ServicerContext) -> Caller:
            try:
                return self._admit(call, _common_name(context))
            except ServiceError as refusal:
                _refuse(refusal, context)

        @contextmanager
        def as_caller(context: grpc.ServicerContext) -> Iterator[None]:
            admitted.set(admit(context))
            yield

        def admit_again(context: grpc.ServicerContext) -> None:
            # A stream of advice can stay open for a season, and must not outlive its account.
            if admit(context) != admitted.get():
                message = "the caller's account has changed; call again"
                _refuse(ServiceError(Code.UNAVAILABLE, "ACCOUNT_CHANGED", message), context)

        return surround(handler, as_caller, admit_again)

    def _admit(self, call: grpc.HandlerCallDetails, common_name: str | None) -> Caller:
        caller = self._identify(dict(call.invocation_metadata).get("authorization"), common_name)
        logs.describe_call(caller=caller.name)
        require_role(caller, call.method)
        return caller

    def _identify(self, authorization: str | bytes | None, common_name: str | None) -> Caller:
        if self._accounts is None:
            if self._certificates:
                return Caller(common_name or "unnamed certificate", Role.READER)
            return self._stranger()
        accounts = self._accounts.current()
        if authorization is not None:
            scheme, _, token = str(authorization).partition(" ")
            if scheme.lower() == "bearer" and (caller := accounts.with_token(token.strip())):
                return caller
            raise _unknown("TOKEN_INVALID", "the token is not one that this server knows")
        if common_name is not None:
            if caller := accounts.with_certificate(common_name):
                return caller
            message = f"no account has the certificate name {common_name!r}"
            raise _unknown("CERTIFICATE_UNKNOWN", message)
        message = "this server needs a token; set LITHODES_TOKEN or send an authorization header"
        raise _unknown("CREDENTIALS_MISSING", message)


def _refusing(refusal: ServiceError) -> "Handler":
    # Only a streaming handler starts before the request arrives. It can end a call of any shape.
    return grpc.stream_unary_rpc_method_handler(lambda _, context: _refuse(refusal, context))


def _common_name(context: grpc.ServicerContext) -> str | None:
    names: Any = context.auth_context().get("x509_common_name")
    return names[0].decode(errors="replace") if names else None
