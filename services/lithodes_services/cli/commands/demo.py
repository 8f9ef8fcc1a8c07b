"""The command that starts a demonstration server."""

import signal
import threading
from pathlib import Path
from typing import Annotated

import typer

from lithodes.errors import InputError
from lithodes_services.cli.commands.access import AllowInsecure
from lithodes_services.errors import ServiceError

_SECONDS_FOR_A_RUN, _MEGABYTES, _MOST_WAITING = 3600, 4096, 100


def demo(
    web: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="For the page. Port 0 takes a free one.")
    ] = "127.0.0.1:8080",
    listen: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="For gRPC. The default is a free port.")
    ] = "127.0.0.1:0",
    allow_insecure: AllowInsecure = False,
) -> None:
    """Start a server with a simulated season on its page. Nothing is kept when it stops."""
    from tempfile import TemporaryDirectory

    from lithodes_services.access.server import ServerAccess
    from lithodes_services.observability import logs
    from lithodes_services.operations.workers import Limits
    from lithodes_services.server import main as server

    logs.configure("warning")
    access, failures = ServerAccess(allow_insecure=allow_insecure), list[Exception]()
    capacity = server.Capacity(1, 1, _MOST_WAITING, Limits(_SECONDS_FOR_A_RUN, _MEGABYTES), 0)

    def fill(address: str, page: str | None) -> None:
        from lithodes_services.rpc.client import Client
        from lithodes_services.server.demonstration import simulate_season

        print(f"Listening on {address}\nSimulating a season ...", flush=True)
        try:
            with Client(address, tls=False) as client:
                simulate_season(client)
        except (InputError, ServiceError) as failure:
            failures.append(failure)
            signal.raise_signal(signal.SIGTERM)
            return
        print("DEMONSTRATION, NOT ADVICE: these data are simulated, and nothing is kept.")
        print(f"Try `lithodes advice east --server {address}`. Ctrl-C stops the server.")
        print(f"The page is at {page}", flush=True)

    def announce(*where: str | None) -> None:
        threading.Thread(target=fill, args=where, daemon=True).start()

    with TemporaryDirectory(prefix="lithodes-demo-") as folder:
        server.serve(listen, Path(folder, "demo.duckdb"), access, capacity, announce, web=web)
    if failures:
        raise failures[0]


COMMANDS = (demo,)
