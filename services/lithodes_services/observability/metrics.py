"""Prometheus metrics, and the interceptor that counts, times and logs each call."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import grpc
from prometheus_client import Counter, Gauge, Histogram, disable_created_metrics, start_http_server

from lithodes.errors import InputError
from lithodes_services.addresses import parse_address
from lithodes_services.error_details import details_in
from lithodes_services.observability import logs
from lithodes_services.observability.calls import surround

if TYPE_CHECKING:
    from lithodes_services.observability.calls import Handler

QUEUE_DEPTH = Gauge("lithodes_queue_depth", "Operations waiting for a worker.")
OPERATIONS = Counter("lithodes_operations", "Operations that have ended.", ("kind", "outcome"))
FIRINGS = Counter("lithodes_firings", "Firings of schedules that have ended.", ("outcome",))
DELIVERIES = Counter("lithodes_deliveries", "Tries at delivering a notice.", ("outcome",))
DELIVERIES_PENDING = Gauge("lithodes_deliveries_pending", "Deliveries that are still owed.")
# An alert on a rise cannot see the first failure unless the count was there before, at zero.
for _ending in ("succeeded", "not_converged", "failed"):
    FIRINGS.labels(_ending)
for _ending in ("delivered", "failed", "given_up"):
    DELIVERIES.labels(_ending)

_CALLS = Counter("lithodes_rpcs", "Calls that have ended.", ("method", "code"))
_CALLS_IN_HAND = Gauge("lithodes_rpcs_in_hand", "Calls being served, open streams included.")
_SECONDS = Histogram(
    "lithodes_rpc_seconds",
    "Time spent serving a call.",
    ("method",),
    buckets=(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30, 300),
)
_OUR_FAULT = (grpc.StatusCode.INTERNAL, grpc.StatusCode.UNKNOWN, grpc.StatusCode.DATA_LOSS)


def serve(address: str, public: bool = False) -> int:
    """Serve /metrics over plain HTTP until the process ends, and return the port."""
    where = parse_address(address, "--metrics")
    if not (where.is_loopback or public):
        problem = (
            f"{where.host} is not loopback, and metrics have no TLS or accounts. "
            "To serve them there all the same, add --public-metrics"
        )
        raise InputError(problem, field="--metrics")
    disable_created_metrics()  # type: ignore[no-untyped-call]
    try:
        server, _ = start_http_server(where.port, where.host.strip("[]"))
    except OSError as error:
        problem = f"cannot listen on {address}: {error.strerror}"
        raise InputError(problem, field="--metrics") from None
    logs.event("metrics_listening", address=f"{where.host}:{server.server_port}")
    return server.server_port


def interceptor() -> grpc.ServerInterceptor:
    """List it first, so that it also sees the calls that are refused."""
    return _Observer()


class _Observer(grpc.ServerInterceptor):
    def intercept_service(
        self,
        continuation: Callable[[grpc.HandlerCallDetails], "Handler | None"],
        handler_call_details: grpc.HandlerCallDetails,
    ) -> "Handler | None":
        handler = continuation(handler_call_details)
        if handler is None:
            # A label for each name that a caller makes up would fill the memory.
            _CALLS.labels("unknown", grpc.StatusCode.UNIMPLEMENTED.name).inc()
            return None
        method = handler_call_details.method.removeprefix("/")
        return surround(handler, lambda context: _observed(method, context))


@contextmanager
def _observed(method: str, context: grpc.ServicerContext) -> Iterator[None]:
    logs.describe_call(method=method, peer=context.peer())
    started = time.perf_counter()
    code = grpc.StatusCode.UNKNOWN
    _CALLS_IN_HAND.inc()
    try:
        yield
        code = grpc.StatusCode.OK
    finally:
        _CALLS_IN_HAND.dec()
        seconds = time.perf_counter() - started
        code = _outcome(context) or code
        _CALLS.labels(method, code.name).inc()
        _SECONDS.labels(method).observe(seconds)
        level = logging.ERROR if code in _OUR_FAULT else logging.INFO
        if code is grpc.StatusCode.OK and method.startswith("grpc.health."):
            level = logging.DEBUG
        # Requests and error messages stay out of the log: they can quote confidential records.
        logs.event("rpc", level=level, code=code.name, seconds=round(seconds, 6), **_why(context))


def _outcome(context: grpc.ServicerContext) -> grpc.StatusCode | None:
    """The status that the handler set, or that the caller brought about by leaving."""
    code: grpc.StatusCode | None = context.code()  # type: ignore[attr-defined]
    if code:
        return code
    if context.is_active():
        return None
    out_of_time = context.time_remaining() == 0
    return grpc.StatusCode.DEADLINE_EXCEEDED if out_of_time else grpc.StatusCode.CANCELLED


def _why(context: grpc.ServicerContext) -> dict[str, str]:
    reason = details_in(context.trailing_metadata()).reason
    return {"reason": reason} if reason else {}
