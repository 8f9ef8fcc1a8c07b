"""Puts the service together, and runs it until it is told to stop."""

import logging
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from lithodes.system import interrupts
from lithodes_services.access.server import ServerAccess
from lithodes_services.notifications.events import Notifier
from lithodes_services.notifications.settings import Notifications
from lithodes_services.observability import logs, metrics
from lithodes_services.operations.crew import Crew
from lithodes_services.operations.queue import Queue
from lithodes_services.operations.workers import Limits, Worker
from lithodes_services.records.remasking import mask_older_records
from lithodes_services.records.runs import Runs
from lithodes_services.rpc import messages
from lithodes_services.rpc.v1 import (
    admin_pb2_grpc,
    operations_pb2_grpc,
    runs_pb2_grpc,
    schedules_pb2_grpc,
    service_pb2_grpc,
    stocks_pb2_grpc,
)
from lithodes_services.schedules.scheduler import Scheduler
from lithodes_services.server.servicers.admin import AdminService
from lithodes_services.server.servicers.assessments import AssessmentService
from lithodes_services.server.servicers.operations import OperationService
from lithodes_services.server.servicers.runs import RunService
from lithodes_services.server.servicers.schedules import ScheduleService
from lithodes_services.server.servicers.stocks import StockService
from lithodes_services.server.statuses import WithStatuses
from lithodes_services.web.calls import Calls
from lithodes_services.web.listener import serving_page
from lithodes_storage import Store, StoreError

_CALLS_AT_ONCE = 256
_SECONDS_BETWEEN_ROUNDS = 0.2
_SECONDS_AFTER_FAILURE = 2
_SECONDS_FOR_CALLS = 3
_OPTIONS = (
    *messages.CHANNEL_OPTIONS,
    # gRPC would otherwise share a port with another server and split the calls.
    ("grpc.so_reuseport", 0),
    # It would also hang up on a client that pings a quiet stream more than once in five minutes.
    ("grpc.http2.min_ping_interval_without_data_ms", 10_000),
)


@dataclass(frozen=True)
class Capacity:
    workers: int
    batch_workers: int
    """The most of them that one batch of fits may take."""
    most_waiting: int
    limits: Limits
    grace_seconds: float
    """For the work in hand, after SIGTERM."""
    scheduler: str | None = None
    """Of a Dask cluster for batches."""


def serve(
    listen: str,
    store_path: Path,
    access: ServerAccess,
    capacity: Capacity,
    announce: Callable[[str, str | None], None],
    notifications: Notifications | None = None,
    web: str | None = None,
) -> None:
    """Serve until Ctrl-C or SIGTERM. `announce` is given gRPC's address and the page's URL."""
    host, stopping = access.check(listen).host, threading.Event()
    with ExitStack() as at_exit:
        store = at_exit.enter_context(closing(Store(store_path)))
        mask_older_records(store)
        runs, checker = Runs(store), Worker(capacity.limits)
        at_exit.callback(checker.stop)
        notifier = Notifier(store, notifications or Notifications())
        queue = Queue(store, capacity.most_waiting)
        scheduler, operations = Scheduler(store, queue), OperationService(store, queue, runs)
        scheduler.on_firing.append(notifier.on_firing)
        server = grpc.server(
            at_exit.enter_context(ThreadPoolExecutor(_CALLS_AT_ONCE)),
            interceptors=[metrics.interceptor(), access.interceptor()],
            options=_OPTIONS,
            maximum_concurrent_rpcs=_CALLS_AT_ONCE,
        )
        servicers = {
            service_pb2_grpc: AssessmentService(store, queue, runs, operations),  # type: ignore[abstract]
            operations_pb2_grpc: operations,
            runs_pb2_grpc: RunService(store, runs, Worker(capacity.limits)),
            admin_pb2_grpc: AdminService(store, runs),
            stocks_pb2_grpc: StockService(store, checker, notifier.on_revision),
            schedules_pb2_grpc: ScheduleService(store, scheduler, stopping),
        }
        checks, served = _register(server, servicers, store)
        address, page = f"{host}:{access.bind(server, listen)}", None
        if web:
            calls = Calls(access.interceptor(), served)
            page = at_exit.enter_context(serving_page(web, access, calls, capacity.limits))
        # Python runs a handler between any two steps of this thread, so it must take no lock.
        signals: list[int] = []
        for stop_signal in (*interrupts(), signal.SIGTERM):
            signal.signal(stop_signal, lambda number, _: signals.append(number))
        _tend(queue, scheduler)
        crew = Crew(
            store,
            queue,
            capacity.workers,
            capacity.batch_workers,
            capacity.limits,
            capacity.scheduler,
        )
        notifier.outbox.start()
        at_exit.callback(notifier.outbox.stop)
        server.start()
        at_exit.callback(lambda: server.stop(_SECONDS_FOR_CALLS).wait())
        crew.start()
        at_exit.callback(crew.stop, capacity.grace_seconds)
        at_exit.callback(checks.enter_graceful_shutdown)
        at_exit.callback(stopping.set)
        logs.event("listening", address=address, store=store_path, workers=capacity.workers)
        announce(address, page)
        while not signals:
            time.sleep(_tend(queue, scheduler))
        logs.event("stopping")
    logs.event("stopped")


def _register(
    server: grpc.Server, servicers: dict[Any, Any], store: Store
) -> tuple[health.HealthServicer, dict[str, WithStatuses]]:
    """Gives the health checks, and each service by its full name."""
    checks, served = health.HealthServicer(), {}
    for generated, servicer in servicers.items():
        name = type(servicer).__name__
        served[f"lithodes.v1.{name}"] = wrapped = WithStatuses(servicer, store)
        getattr(generated, f"add_{name}Servicer_to_server")(wrapped, server)
        checks.set(f"lithodes.v1.{name}", health_pb2.HealthCheckResponse.SERVING)
    health_pb2_grpc.add_HealthServicer_to_server(checks, server)
    reflection.enable_server_reflection(
        [*served, health.SERVICE_NAME, reflection.SERVICE_NAME], server
    )
    return checks, served


def _tend(queue: Queue, scheduler: Scheduler) -> float:
    """Do what the clock calls for, and say how many seconds to wait before looking again."""
    try:
        queue.tend(datetime.now(UTC))
        scheduler.tend(datetime.now(UTC))
    except StoreError as failure:
        logs.event("store_unavailable", level=logging.ERROR, problem=failure)
        return _SECONDS_AFTER_FAILURE
    return _SECONDS_BETWEEN_ROUNDS
