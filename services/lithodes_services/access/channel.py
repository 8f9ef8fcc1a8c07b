"""A client's connection to the service."""

import os
import re
from collections import namedtuple
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import grpc

from lithodes.errors import InputError, Place
from lithodes_services.access.certificates import read_certificates, read_identity
from lithodes_services.addresses import parse_address

_PROXY = "grpc.enable_http_proxy"
_Call = namedtuple("_Call", "method timeout metadata credentials wait_for_ready compression")


def open_channel(
    address: str,
    *,
    token: str | None = None,
    ca: Path | str | None = None,
    client_cert: Path | str | None = None,
    client_key: Path | str | None = None,
    tls: bool | None = None,
    options: Sequence[tuple[str, Any]] = (),
) -> grpc.Channel:
    """Connect to HOST:PORT. What is not given is taken from the environment.

    The variables are LITHODES_TOKEN or LITHODES_TOKEN_FILE, LITHODES_CA, LITHODES_CLIENT_CERT,
    LITHODES_CLIENT_KEY and LITHODES_TLS. Unless `tls` says otherwise, the channel is encrypted
    when it leaves this machine or a certificate is given. `options` are gRPC's own.
    """
    where = parse_address(address, "--server")
    token = _token(token)
    authority = _path(ca, "LITHODES_CA")
    roots = read_certificates(authority, "LITHODES_CA") if authority else None
    names = ("LITHODES_CLIENT_CERT", "LITHODES_CLIENT_KEY")
    identity = read_identity(_path(client_cert, names[0]), _path(client_key, names[1]), names)
    if tls is None:
        tls = _switch("LITHODES_TLS")
    if tls is None:
        tls = bool(roots or identity) or not where.is_loopback
    if token and not tls and not where.is_loopback:
        problem = f"a token is never sent to {where.host} without TLS"
        raise InputError(problem, field="LITHODES_TLS")
    if where.is_loopback:
        # A web proxy cannot reach this machine's loopback, and must not be handed the token.
        options = [*(one for one in options if one[0] != _PROXY), (_PROXY, 0)]
    # With the scheme spelled out, a host named "unix" is still a host.
    target = f"dns:///{where}"
    if tls:
        credentials = grpc.ssl_channel_credentials(roots, *(identity or ()))
        channel = grpc.secure_channel(target, credentials, options)
    else:
        channel = grpc.insecure_channel(target, options)
    return grpc.intercept_channel(channel, _Bearer(token)) if token else channel


def _path(given: Path | str | None, variable: str) -> Path | None:
    chosen = given or os.environ.get(variable)
    return Path(chosen) if chosen else None


def _switch(variable: str) -> bool | None:
    words = {"": None, "1": True, "true": True, "0": False, "false": False}
    word = os.environ.get(variable, "").lower()
    if word not in words:
        raise InputError("should be true or false", field=variable)
    return words[word]


def _token(given: str | None) -> str:
    token = os.environ.get("LITHODES_TOKEN") if given is None else given
    if given is None and not token and (file := _path(None, "LITHODES_TOKEN_FILE")):
        try:
            token = file.read_text(encoding="utf-8-sig", errors="replace")
        except OSError as error:
            problem = f"cannot be read: {error.strerror}"
            raise InputError(problem, Place(str(file)), "LITHODES_TOKEN_FILE") from None
    token = (token or "").strip()
    # gRPC's own complaint would quote the token.
    if not re.fullmatch("[!-~]{0,1000}", token):
        raise InputError("should be one word, as `lithodes new-token` printed it", field="token")
    return token


class _Bearer(
    grpc.UnaryUnaryClientInterceptor,
    grpc.UnaryStreamClientInterceptor,
    grpc.StreamUnaryClientInterceptor,
    grpc.StreamStreamClientInterceptor,
):
    """Adds the token to each call. gRPC's call credentials would refuse plain loopback."""

    def __init__(self, token: str) -> None:
        self._header = ("authorization", f"Bearer {token}")

    def _send(self, *arguments: Any, **_: Any) -> Any:
        continuation, call, request = arguments
        same = _Call(*(getattr(call, field) for field in _Call._fields))
        return continuation(same._replace(metadata=[*(call.metadata or ()), self._header]), request)

    intercept_unary_unary = intercept_unary_stream = _send
    intercept_stream_unary = intercept_stream_stream = _send
