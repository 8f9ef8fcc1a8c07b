"""What every request goes through: who is asking, the headers of the reply, errors and the log."""

import asyncio
import json
import logging
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, TypeVar

from tornado.web import HTTPError, RequestHandler

from lithodes_services.access.caller import Caller
from lithodes_services.addresses import Address
from lithodes_services.errors import Code, ServiceError
from lithodes_services.observability import logs
from lithodes_services.web.calls import Calls, Visit, Visitor
from lithodes_services.web.rendering import rendered
from lithodes_services.web.reports import Reports
from lithodes_services.web.sessions import Sessions

Found = TypeVar("Found")

POLICY = "default-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
_HEADERS = {
    # No script runs at all, so even a slip in escaping could not start one.
    "Content-Security-Policy": f"{POLICY}; style-src 'self'; img-src 'self'",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_STATUSES = {
    Code.INVALID_ARGUMENT: 400,
    Code.UNAUTHENTICATED: 401,
    Code.PERMISSION_DENIED: 403,
    Code.NOT_FOUND: 404,
    Code.RESOURCE_EXHAUSTED: 503,
    Code.UNAVAILABLE: 503,
}
_REFUSALS = {
    404: ("PAGE_NOT_FOUND", "there is no such page"),
    405: ("READ_ONLY", "this page is read-only"),
    500: ("SERVER_FAULT", "the server failed; see its log"),
}


@dataclass(frozen=True)
class Site:
    calls: Calls
    sessions: Sessions
    reports: Reports
    threads: Executor
    """For whatever reads the store, so that one slow page does not hold up the others."""
    cookie: str
    """Its name. Servers on one host share their cookies, so it has the port in it."""
    is_for_loopback: bool
    """Nobody is asked who they are, so only being on this machine keeps others out."""


class Request(RequestHandler):
    site: Site
    caller: Caller | None = None

    def initialize(self, site: Site) -> None:
        self.site = site

    def set_default_headers(self) -> None:
        self.clear_header("Server")
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def compute_etag(self) -> None:
        return None

    def prepare(self) -> None:
        # Any web site can point a name of its own at 127.0.0.1, and have a browser read from it.
        if self.site.is_for_loopback and not Address(self.request.host_name, 0).is_loopback:
            problem = "without accounts, this server answers only to localhost and its numbers"
            raise ServiceError(Code.PERMISSION_DENIED, "HOST_UNKNOWN", problem)

    @property
    def wants_json(self) -> bool:
        accepted = self.request.headers.get("Accept", "")
        return self.request.path.endswith(".json") or accepted.startswith("application/json")

    @property
    def session(self) -> str:
        return self.get_cookie(self.site.cookie) or ""

    def visitor(self, token: str | None = None) -> Visitor:
        token = token or self.site.sessions.token(self.session)
        authorization = self.request.headers.get("Authorization", token and f"Bearer {token}")
        certificate: Any = self.request.protocol == "https" and self.request.get_ssl_certificate()
        subject = (pair for part in (certificate or {}).get("subject", ()) for pair in part)
        common_name = next((value for name, value in subject if name == "commonName"), None)
        return Visitor(authorization, common_name, self.request.remote_ip or "")

    async def visit(self, work: Callable[[Visit], Found], token: str | None = None) -> Found:
        """Let the visitor in, and do the work as them."""
        visitor = self.visitor(token)

        def admitted() -> Found:
            self.caller = self.site.calls.caller(visitor)
            return work(Visit(self.site.calls, visitor, self.caller))

        return await asyncio.wrap_future(self.site.threads.submit(admitted))

    def html(self, template: str, **facts: object) -> str:
        is_signed_in = bool(self.site.sessions.token(self.session))
        return rendered(template, caller=self.caller, is_signed_in=is_signed_in, **facts)

    def json(self, facts: dict[str, Any]) -> str:
        self.set_header("Content-Type", "application/json")
        return json.dumps(facts, allow_nan=False)

    def write_error(self, status_code: int, **about: Any) -> None:
        failure = about.get("exc_info", (None, None))[1]
        reason, message = _REFUSALS.get(status_code, ("BAD_REQUEST", "the request cannot be read"))
        if isinstance(failure, ServiceError):
            status_code = _STATUSES.get(failure.code, 500)
            reason, message = failure.reason, failure.message
        self.set_status(status_code)
        if status_code == 401:
            self.set_header("WWW-Authenticate", 'Bearer realm="lithodes"')
        if status_code == 405:
            self.set_header("Allow", "GET, HEAD")
        if self.wants_json:
            self.finish(self.json({"error": {"reason": reason, "message": message}}))
            return
        # Whoever is turned away may have another token to try.
        can_sign_in = self.caller is None and status_code in (401, 403) and reason != "HOST_UNKNOWN"
        template, to = "sign_in" if can_sign_in else "error", self.destination()
        self.finish(self.html(template, status=status_code, reason=reason, message=message, to=to))

    def destination(self) -> str:
        """Where to go after signing in."""
        return self.request.path

    def log_exception(self, kind: Any, failure: BaseException | None, trace: Any) -> None:
        if not isinstance(failure, ServiceError | HTTPError):
            logs.event("server_fault", level=logging.ERROR, exc_info=True)

    def on_finish(self) -> None:
        logs.event(
            "page",
            level=logging.ERROR if self.get_status() == 500 else logging.INFO,
            path=self.request.path[:200],
            status=self.get_status(),
            peer=self.request.remote_ip,
            caller=self.caller and self.caller.name,
            seconds=round(self.request.request_time(), 6),
        )
