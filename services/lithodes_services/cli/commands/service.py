"""The commands that start the service, and that copy and restore its store."""

import os
from pathlib import Path
from typing import Annotated

import typer

from lithodes.spelling import so_many
from lithodes.system import usable_cores
from lithodes_services.cli.commands import access
from lithodes_services.cli.commands.notifications import NotifyFile
from lithodes_services.cli.output import AsJson, print_json, working
from lithodes_services.cli.remote import USUAL_ADDRESS, Service, connected

_USUAL_STORE = Path("lithodes.duckdb")
_LONGEST_SECONDS = 10_000_000


def serve(
    listen: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="Port 0 takes a free one.")
    ] = USUAL_ADDRESS,
    web: Annotated[
        str | None,
        typer.Option(
            metavar="HOST:PORT", envvar="LITHODES_WEB", help="Serve the page for managers here."
        ),
    ] = None,
    store: Annotated[
        Path, typer.Option(metavar="FILE", help="The DuckDB file, made if it is missing.")
    ] = _USUAL_STORE,
    workers: Annotated[
        int | None,
        typer.Option(min=1, max=256, metavar="N", help="Fits at once. Default: one for each core."),
    ] = None,
    batch_workers: Annotated[
        int | None,
        typer.Option(
            min=1, max=256, metavar="N", help="The most that one batch takes. Default: half."
        ),
    ] = None,
    queue: Annotated[
        int, typer.Option(min=1, max=10_000, metavar="N", help="Operations that may wait.")
    ] = 100,
    time_limit: Annotated[
        int, typer.Option(min=1, max=_LONGEST_SECONDS, metavar="SECONDS", help="For each run.")
    ] = 3600,
    memory_limit: Annotated[
        int, typer.Option(min=256, max=2**24, metavar="MB", help="For each worker, on Linux.")
    ] = 4096,
    grace: Annotated[
        int,
        typer.Option(
            min=0, max=_LONGEST_SECONDS, metavar="SECONDS", help="For work in hand, after SIGTERM."
        ),
    ] = 20,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            envvar="LITHODES_SCHEDULER",
            help="Run batches on this Dask cluster, as tcp://HOST:8786.",
        ),
    ] = None,
    notify: NotifyFile = None,
    tls_cert: access.TlsCert = None,
    tls_key: access.TlsKey = None,
    client_ca: access.ClientCa = None,
    accounts: access.AccountsFile = None,
    allow_insecure: access.AllowInsecure = False,
    metrics_address: access.MetricsAddress = None,
    public_metrics: access.PublicMetrics = False,
    log_level: access.LogLevel = access.Level.INFO,
) -> None:
    """Serve the calculations over gRPC, keep each run, and fire schedules."""
    from lithodes_services.access.server import ServerAccess
    from lithodes_services.observability import logs, metrics

    logs.configure(log_level.value)
    protection = ServerAccess(tls_cert, tls_key, client_ca, accounts, allow_insecure)
    protection.check(listen)
    if web:
        protection.check(web, "--web")
    if metrics_address:
        metrics.serve(metrics_address, public_metrics)

    from lithodes_services.notifications.settings import read_notifications
    from lithodes_services.operations.cluster import check_scheduler
    from lithodes_services.operations.workers import Limits
    from lithodes_services.server import main as server

    notifications = read_notifications(notify) if notify else None
    if scheduler is not None:
        check_scheduler(scheduler)
    # The store holds confidential records, so a new one is for its owner alone.
    os.umask(0o077)
    workers, limits = workers or usable_cores(), Limits(time_limit, memory_limit)
    capacity = server.Capacity(
        workers, batch_workers or max(workers // 2, 1), queue, limits, grace, scheduler
    )
    server.serve(listen, store, protection, capacity, _announce, notifications, web)


def _announce(address: str, page: str | None) -> None:
    print(f"Listening on {address}", flush=True)
    if page:
        print(f"The page is at {page}", flush=True)


def backup(
    file: Annotated[Path, typer.Argument(help="A new DuckDB file.")],
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Copy a running service's whole store, and check the copy."""
    from lithodes_services.rpc.v1.runs_pb2 import BackUpStoreRequest
    from lithodes_storage.backup import new_file, verify

    with working("Copying"), new_file(file) as partial, connected(server) as client:
        with partial.open("wb") as copy:
            copy.writelines(one.content for one in client.runs.BackUpStore(BackUpStoreRequest()))
        runs = verify(partial)
    _report(file, runs, as_json)


def restore(
    file: Annotated[Path, typer.Argument(help="What `lithodes backup` wrote.")],
    store: Annotated[
        Path, typer.Option(metavar="FILE", help="The store to make. It must not exist.")
    ] = _USUAL_STORE,
    as_json: AsJson = False,
) -> None:
    """Check a backup, and make a store from it."""
    from lithodes_storage import backup

    _report(store, backup.restore(file, store), as_json)


def _report(file: Path, runs: int, as_json: bool) -> None:
    print_json({"file": str(file), "runs": runs}) if as_json else print(
        f"{file}: {so_many(runs, 'run')}"
    )


COMMANDS = (serve, backup, restore)
