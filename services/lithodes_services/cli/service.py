"""The commands that start the service and read its runs."""

from pathlib import Path
from typing import Annotated

import typer

from lithodes_services.cli.assessment_view import show_assessment
from lithodes_services.cli.output import AsJson, print_json, print_table

_USUAL_ADDRESS = "127.0.0.1:50051"


def serve(
    listen: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="A loopback address. Port 0 takes a free one.")
    ] = _USUAL_ADDRESS,
    store: Annotated[
        Path, typer.Option(metavar="FILE", help="The DuckDB file, made if it is missing.")
    ] = Path("lithodes.duckdb"),
) -> None:
    """Serve fits over gRPC, and keep each run."""
    from lithodes_services.rpc import server

    server.serve(listen, store, lambda address: print(f"Listening on {address}", flush=True))


def runs(
    name: Annotated[str | None, typer.Argument(help="A run to show, such as runs/1.")] = None,
    server: Annotated[str, typer.Option(metavar="HOST:PORT", help="The service.")] = _USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """List a service's stored runs, or show one."""
    from lithodes_services.rpc import client

    if name:
        show_assessment(client.get_run(server, name), as_json)
        return
    listed = [
        {
            "name": run.name,
            "create_time": run.create_time.ToJsonString(),
            "stock": run.stock,
            "simulated": run.simulated,
            "lithodes_version": run.lithodes_version,
        }
        for run in client.list_runs(server)
    ]
    if as_json:
        print_json({"runs": listed})
    else:
        print_table(
            ("Run", "Stored", "Stock", "Simulated", "Lithodes"),
            [list(map(str, run.values())) for run in listed],
        )


COMMANDS = (serve, runs)
