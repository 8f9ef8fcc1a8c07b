"""The commands for a service's stored stocks and their schedules."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lithodes_services.cli.assessment_view import show_heading, show_remarks
from lithodes_services.cli.management import Strategy, StrategySettings
from lithodes_services.cli.options import BiomassUnit, Data, GmacsVersion, StockName, plugin_choice
from lithodes_services.cli.output import AsJson, ExitCode, figure, print_json, print_table
from lithodes_services.cli.remote import USUAL_ADDRESS, Service, connected

if TYPE_CHECKING:
    from lithodes_services.rpc.v1.schedules_pb2 import Firing

Id = Annotated[str, typer.Argument(metavar="ID", help="Its name on the service, such as east.")]


def store_stock(
    name: Id,
    stock: StockName,
    season: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="season.toml and any data to date.")
    ] = None,
    confidential_catch: Annotated[
        bool,
        typer.Option("--confidential-catch", help="Some catch is from fewer than three vessels."),
    ] = False,
    data: Data = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Store a stock on a service, or a new revision of it."""
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.sending import season_at, stock_contents
    from lithodes_services.rpc.v1 import stocks_pb2 as pb

    contents = stock_contents(stock, data, gmacs_version, biomass_unit)
    contents.confidential_catch = confidential_catch
    files, key = season_at(season) if season else (), name.removeprefix("stocks/")
    with connected(server) as client:
        pages = client.pages(client.stocks.ListStocks, pb.ListStocksRequest(page_size=1000))
        if any(one.name == f"stocks/{key}" for page in pages for one in page.stocks):
            update = pb.UpdateStockRequest(name=f"stocks/{key}", contents=contents, season=files)
            stored = client.call(client.stocks.UpdateStock, update)
        else:
            create = pb.CreateStockRequest(stock_id=key, contents=contents, season=files)
            stored = client.call(client.stocks.CreateStock, create)
    print_json(to_json(stored)) if as_json else print(f"Stored as {stored.name}@{stored.revision}")


def schedule(
    name: Id,
    stock: Annotated[str, typer.Option(metavar="stocks/ID", help="A stored stock.")],
    cron: Annotated[str, typer.Option(metavar="TIMES", help='Such as "0 6 * * MON".')],
    time_zone: Annotated[str, typer.Option(metavar="ZONE")] = "America/Anchorage",
    strategy: Strategy = None,
    settings: StrategySettings = None,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Have a service work out a stored stock's in-season advice at set times."""
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.settings import to_method
    from lithodes_services.rpc.v1.schedules_pb2 import CreateScheduleRequest, Schedule

    method = to_method(plugin_choice(strategy, settings))
    request = CreateScheduleRequest(
        schedule_id=name.removeprefix("schedules/"),
        schedule=Schedule(stock=stock, cron=cron, time_zone=time_zone, strategy=method),
    )
    with connected(server) as client:
        made = client.call(client.schedules.CreateSchedule, request)
    if as_json:
        print_json(to_json(made))
    else:
        print(f"{made.name} is first due at {made.next_time.ToJsonString()}")


def advice(name: Id, server: Service = USUAL_ADDRESS, as_json: AsJson = False) -> None:
    """Show a schedule's current advice. Exits with 3 if there is none, or a later firing failed."""
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.v1 import schedules_pb2 as pb

    request = pb.GetAdviceRequest(name=f"schedules/{name.removeprefix('schedules/')}")
    with connected(server) as client:
        found = client.call(client.schedules.GetAdvice, request)
    latest = found.latest
    has_failed = latest.state in (pb.FIRING_STATE_FAILED, pb.FIRING_STATE_NOT_CONVERGED)
    if as_json:
        print_json(to_json(found))
    else:
        _show(found.current) if found.HasField("current") else print("There is no advice yet.")
        if has_failed:
            why = latest.error.message or latest.error.reason or f"{latest.run} did not converge"
            print(f"Warning: the last firing, {latest.name}, gave no advice: {why}")
    if has_failed or not found.HasField("current"):
        raise typer.Exit(ExitCode.NOT_CONVERGED)


def _show(firing: "Firing") -> None:
    from lithodes_services.rpc.messages import to_json

    found, now = firing.advice, to_json(firing.advice)
    ended = f"{firing.end_time.ToDatetime():%Y-%m-%d %H:%M} UTC"
    show_heading(f"{firing.name}, {ended}, from {firing.stock} as {firing.run}", found.simulated)
    lines = {
        **{
            name: (f"{name.upper()} for {found.year}", found.unit) for name in ("ofl", "abc", "tac")
        },
        "landed_lb": ("Catch to date", "masked" if found.masked and found.confidential else "lb"),
    }
    rows = [
        (label, figure(now[name]), figure((now["change"] or {}).get(name)), unit)
        for name, (label, unit) in lines.items()
    ]
    print_table(("", "Value", "Change", "Unit"), rows, numeric=(1, 2))
    show_remarks(found.warnings, ())


COMMANDS = (store_stock, schedule, advice)
