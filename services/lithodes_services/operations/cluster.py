"""The operator's Dask cluster, and which runs may go to it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from lithodes.errors import InputError, Place
from lithodes.fitting.batches import BatchSettings
from lithodes.fitting.batches.cluster import require_dask
from lithodes.fitting.batches.cluster_first import OfferedCluster, offered
from lithodes.kinds.validation import validate
from lithodes_services.addresses import parse_address
from lithodes_services.observability import logs
from lithodes_services.operations.workers import report_event
from lithodes_services.rpc.v1.runs_pb2 import Run


def check_scheduler(address: str) -> None:
    """It need not answer: the service must be able to start while its cluster is down."""
    try:
        validate(BatchSettings, {"scheduler": address}, Place("serve"))
    except InputError as failure:
        raise InputError(failure.problem, field="--scheduler") from None
    require_dask()
    if not _is_private(address):
        problem = "confidential runs stay on this machine, since the address is not tls://"
        logs.event("insecure_scheduler", level=logging.WARNING, address=address, problem=problem)


def _is_private(address: str) -> bool:
    scheme, _, where = address.rpartition("://")
    return scheme == "tls" or parse_address(where, "--scheduler").is_loopback


@contextmanager
def batches_on(address: str | None, run: Run) -> Iterator[None]:
    """Within a worker, once the run's stocks are read and it is known to be confidential or not."""
    if address is None or (run.confidential and not _is_private(address)):
        yield
        return
    token = offered.set(cluster := OfferedCluster(address))
    try:
        yield
    finally:
        offered.reset(token)
    if cluster.tasks:
        report_event(
            "cluster_failed" if cluster.problem else "cluster_used",
            level=logging.WARNING if cluster.problem else logging.INFO,
            operation=run.operation,
            on_cluster=cluster.tasks["on_cluster"],
            here=cluster.tasks["here"],
            problem=cluster.problem or None,
        )
