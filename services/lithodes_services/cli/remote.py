"""The commands' connection to a service."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from lithodes_services.rpc.client import Client
    from lithodes_services.rpc.v1.operations_pb2 import Operation

USUAL_ADDRESS = "127.0.0.1:50051"

Service = Annotated[str, typer.Option("--server", metavar="HOST:PORT", help="The service.")]


def connected(server: str, on_stored: Callable[[str], object] = str) -> "Client":
    """`on_stored` is given the name of each run that is stored."""
    from lithodes_services.rpc.client import Client

    said = set[str]()

    def report(operation: "Operation") -> None:
        line = ""
        if operation.HasField("response"):
            on_stored(operation.response.name)
            line = f"Stored as {operation.response.name}"
        elif operation.metadata.queue_position and sys.stderr.isatty():
            line = f"{operation.name} is number {operation.metadata.queue_position} in line"
        if line and line not in said:
            said.add(line)
            print(line, file=sys.stderr)

    return Client(server, on_progress=report)


def stock_name(name: str) -> str:
    return f"stocks/{name.removeprefix('stocks/')}"


def schedule_name(name: str) -> str:
    return f"schedules/{name.removeprefix('schedules/')}"
