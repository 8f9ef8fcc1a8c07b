"""The --server option, which has a service do a command's work and store its run."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Concatenate, ParamSpec, TypeVar

import typer

import lithodes
from lithodes.errors import InputError

if TYPE_CHECKING:
    from lithodes.kinds.model import AssessmentModel, Stock
    from lithodes_services.rpc.client import Client
    from lithodes_services.rpc.v1.operations_pb2 import Operation

USUAL_ADDRESS = "127.0.0.1:50051"

Server = Annotated[
    str | None,
    typer.Option(metavar="HOST:PORT", help="Have this service do the work and store the run."),
]
Service = Annotated[str, typer.Option("--server", metavar="HOST:PORT", help="The service.")]

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def connected(server: str) -> "Client":
    from lithodes_services.rpc.client import Client

    said = set[str]()

    def report(operation: "Operation") -> None:
        line = ""
        if operation.HasField("response"):
            line = f"Stored as {operation.response.name}"
        elif operation.metadata.queue_position and sys.stderr.isatty():
            line = f"{operation.name} is number {operation.metadata.queue_position} in line"
        if line and line not in said:
            said.add(line)
            print(line, file=sys.stderr)

    return Client(server, on_progress=report)


def run_on(
    server: str | None,
    function: Callable[Arguments, Result],
    /,
    *arguments: Arguments.args,
    **keywords: Arguments.kwargs,
) -> Result:
    """Call a function here, or the client's method of the same name."""
    if not server:
        return function(*arguments, **keywords)
    with connected(server) as client:
        result: Result = getattr(client, function.__name__)(*arguments, **keywords)
        return result


def if_here(
    server: str | None,
    read: Callable[Concatenate[str, Arguments], Result],
    stock: str,
    /,
    *arguments: Arguments.args,
    **keywords: Arguments.kwargs,
) -> Result | None:
    """None for a stock that may be on the server alone. If it is not, the server will say so."""
    try:
        return read(stock, *arguments, **keywords)
    except InputError:
        if not server or Path(stock).exists():
            raise
        return None


def read_if_here(
    server: str | None,
    stock: str,
    data: Path | None,
    gmacs_version: str | None,
    biomass_unit: str | None,
) -> "Stock[AssessmentModel] | None":
    return if_here(
        server,
        lithodes.read_stock,
        stock,
        data=data,
        gmacs_version=gmacs_version,
        biomass_unit=biomass_unit,
    )


def run_on_stock(
    server: str | None,
    function: str,
    stock: str,
    data: Path | None,
    gmacs_version: str | None,
    biomass_unit: str | None,
    **keywords: Any,
) -> Any:
    """The function is named and not passed, so that a client never imports the engine."""
    if not server:
        read = read_if_here(None, stock, data, gmacs_version, biomass_unit)
        return getattr(lithodes, function)(read, **keywords)
    from lithodes_services.rpc.sending import stock_source

    source = stock_source(stock, data, gmacs_version, biomass_unit)
    with connected(server) as client:
        return getattr(client, function)(source, **keywords)
