"""The commands for a service's stored stocks and their schedules."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lithodes_services.cli.options import (
    StockOptions,
    Strategy,
    StrategySettings,
    plugin_choice,
    with_groups,
)
from lithodes_services.cli.output import (
    AsJson,
    echo_serious,
    print_json,
    print_table,
)
from lithodes_services.cli.remote import (
    USUAL_ADDRESS,
    Service,
    connected,
    schedule_name,
    stock_name,
)

if TYPE_CHECKING:
    from lithodes_services.rpc.v1.schedules_pb2 import Schedule

Id = Annotated[str, typer.Argument(metavar="ID", help="Its name on the service, such as east.")]


@with_groups("start", "earlier")
def store_stock(
    name: Id,
    stock: StockOptions,
    season: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="season.toml and any data to date.")
    ] = None,
    confidential_catch: Annotated[
        bool,
        typer.Option("--confidential-catch", help="Some catch is from fewer than three vessels."),
    ] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Even if tables, records or corrections are lost.")
    ] = False,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Store a stock on a service, or a new revision of it."""
    from lithodes_services.cli.views.standing import show_stored
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.results import findings_in
    from lithodes_services.rpc.sending import season_at, stock_contents
    from lithodes_services.rpc.v1 import stocks_pb2 as pb

    contents = stock_contents(stock.stock, **stock.how_to_read)
    contents.confidential_catch = confidential_catch
    files, key = season_at(season) if season else (), name.removeprefix("stocks/")
    with connected(server) as client:
        pages = client.pages(client.stocks.ListStocks, pb.ListStocksRequest(page_size=1000))
        if any(one.name == f"stocks/{key}" for page in pages for one in page.stocks):
            update = pb.UpdateStockRequest(
                name=f"stocks/{key}", contents=contents, season=files, replace=replace
            )
            stored = client.call(client.stocks.UpdateStock, update)
        else:
            create = pb.CreateStockRequest(stock_id=key, contents=contents, season=files)
            stored = client.call(client.stocks.CreateStock, create)
    if as_json:
        print_json(to_json(stored))
        echo_serious(findings_in(stored.receipt))
    else:
        show_stored(stored)
    if confidential_catch and stored.revision > 1:
        note = f"Earlier revisions and their runs stay open, until `lithodes mask {stored.name}`."
        print(f"lithodes: {note}", file=sys.stderr)


def schedule(
    name: Id,
    stock: Annotated[str, typer.Option(metavar="stocks/ID", help="A stored stock.")],
    cron: Annotated[
        str,
        typer.Option(metavar="TIMES", help='When it fires, in the form of cron: "0 6 * * MON".'),
    ],
    time_zone: Annotated[
        str, typer.Option(metavar="ZONE", help="The time zone of those times.")
    ] = "America/Anchorage",
    strategy: Strategy = None,
    settings: StrategySettings = None,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Have a service work out a stored stock's in-season advice at set times."""
    from lithodes_services.rpc.settings import to_method
    from lithodes_services.rpc.v1.schedules_pb2 import CreateScheduleRequest, Schedule

    method = to_method(plugin_choice(strategy, settings))
    request = CreateScheduleRequest(
        schedule_id=name.removeprefix("schedules/"),
        schedule=Schedule(
            stock=stock_name(stock),
            cron=cron,
            time_zone=time_zone,
            strategy=method,
        ),
    )
    with connected(server) as client:
        _show_schedule(client.call(client.schedules.CreateSchedule, request), as_json)


def reschedule(
    name: Id,
    cron: Annotated[
        str | None, typer.Option(metavar="TIMES", help='New times, such as "0 6 * * MON".')
    ] = None,
    time_zone: Annotated[
        str | None, typer.Option(metavar="ZONE", help="A new time zone, such as America/Anchorage.")
    ] = None,
    paused: Annotated[
        bool | None,
        typer.Option("--pause/--resume", help="Stop it from firing, or start it again."),
    ] = None,
    strategy: Strategy = None,
    settings: StrategySettings = None,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Change, pause or resume a schedule."""
    from lithodes_services.rpc.settings import to_method
    from lithodes_services.rpc.v1.schedules_pb2 import UpdateScheduleRequest

    choice = plugin_choice(strategy, settings)
    request = UpdateScheduleRequest(
        name=schedule_name(name),
        cron=cron,
        time_zone=time_zone,
        paused=paused,
        strategy=to_method(choice) if choice else None,
    )
    with connected(server) as client:
        _show_schedule(client.call(client.schedules.UpdateSchedule, request), as_json)


def schedules(server: Service = USUAL_ADDRESS, as_json: AsJson = False) -> None:
    """List a service's schedules."""
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.v1.schedules_pb2 import ListSchedulesRequest

    with connected(server) as client:
        pages = client.pages(client.schedules.ListSchedules, ListSchedulesRequest())
        found = [one for page in pages for one in page.schedules]
    if as_json:
        print_json({"schedules": list(map(to_json, found))})
        return
    rows = [(one.name, one.stock, one.cron, one.time_zone, _when_due(one)) for one in found]
    print_table(("Schedule", "Stock", "Times", "Zone", "State"), rows)


def _when_due(one: "Schedule") -> str:
    from lithodes_services.briefing.times import clock, local

    due = local(one.next_time, one.time_zone or "UTC")
    return "paused" if one.paused else f"next due at {clock(due)}"


def _show_schedule(one: "Schedule", as_json: bool) -> None:
    from lithodes_services.rpc.messages import to_json

    print_json(to_json(one)) if as_json else print(f"{one.name} is {_when_due(one)}")


COMMANDS = (store_stock, schedule, reschedule, schedules)
