"""The command for a stored season's tickets and observer samples."""

import posixpath
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lithodes.errors import InputError
from lithodes_services.cli.options import ColumnNames, Strict, column_names
from lithodes_services.cli.output import AsJson, ExitCode, echo_serious, print_json
from lithodes_services.cli.remote import USUAL_ADDRESS, Service, connected, stock_name
from lithodes_services.errors import ServiceError

if TYPE_CHECKING:
    from lithodes_services.rpc.client import Client


def landings(
    name: Annotated[str, typer.Argument(metavar="ID", help="A stored stock, such as east.")],
    file: Annotated[
        Path | None,
        typer.Argument(help="Tickets: ticket, date, vessel, pot_lifts, retained, retained_lb."),
    ] = None,
    observer: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Observer samples, numbered by `sample`.")
    ] = None,
    settings: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A new season.toml, as for a new TAC. The records stay."),
    ] = None,
    part: Annotated[
        str, typer.Option(metavar="NAME", help="For a stock made of parts, whose these are.")
    ] = "",
    column: ColumnNames = None,
    history: Annotated[
        bool, typer.Option("--history", help="List what became of each record, and send none.")
    ] = False,
    ticket: Annotated[
        str, typer.Option(metavar="NUMBER", help="List the history of this ticket or sample.")
    ] = "",
    strict: Strict = False,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Send tickets to a stored stock's season. With no file, show its catch against the TAC.

    A ticket sent again changes nothing, and one with other values is corrected. `yes` in the
    column `void` removes it. The column `line` tells apart the lines of one ticket.
    """
    from lithodes_services.cli.views import standing as views
    from lithodes_services.cli.views.layout import show_heading
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.results import findings_in

    if (history or ticket) and (file or observer):
        raise InputError("either send a file or list the history", field="--history")
    if settings and (file or observer or history or ticket):
        raise InputError("send the settings by themselves", field="--settings")
    stock, answer = stock_name(name), list[Any]()
    with connected(server) as client:
        if history or ticket:
            _list_history(client, stock, ticket, as_json)
        elif file or observer:
            names = column_names(column)
            receipt = client.send_landings(stock, file, observer, part=part, columns=names)
            print_json(to_json(receipt)) if as_json else views.show_receipt(receipt)
            answer = [receipt]
        else:
            if settings:
                _send_settings(client, stock, part, settings)
            standing = client.standing(stock)
            if as_json:
                print_json(to_json(standing))
            else:
                show_heading(f"{standing.title}, {standing.stock}", standing.simulated)
                views.show_catch(standing)
            answer = list(standing.fisheries)
    findings = [one for each in answer for one in findings_in(each)]
    if as_json:
        echo_serious(findings)
    if strict and any(one.is_serious for one in findings):
        raise typer.Exit(ExitCode.SERIOUS_FINDING)


def _send_settings(client: "Client", stock: str, part: str, settings: Path) -> None:
    from lithodes.management.season.settings import SEASON_FILE
    from lithodes_services.rpc.sending import file_at
    from lithodes_services.rpc.v1.stocks_pb2 import UploadTableRequest

    request = UploadTableRequest(name=stock, table=file_at(settings, "settings"), in_season=True)
    request.table.name = posixpath.join(part, SEASON_FILE)
    client.call(client.stocks.UploadTable, request)


def _list_history(client: "Client", stock: str, number: str, as_json: bool) -> None:
    from lithodes_services.cli.views.standing import show_history
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.v1.stocks_pb2 import ListRecordChangesRequest

    request = ListRecordChangesRequest(parent=stock, number=number, page_size=1000)
    pages = client.pages(client.stocks.ListRecordChanges, request)
    changes = [one for page in pages for one in page.changes]
    print_json({"changes": list(map(to_json, changes))}) if as_json else show_history(changes)


def show_catch_alone(stock: str, so_far: Path | None, server: str | None) -> None:
    """Of a season's folder, or else of a stored stock. Nothing if that cannot be read either."""
    from lithodes.management.season.files import gathered_season
    from lithodes_services.cli.views.layout import show_heading
    from lithodes_services.cli.views.standing import show_catch
    from lithodes_services.operations.seasons import is_simulated
    from lithodes_services.records.catch_to_date import catch_in
    from lithodes_services.rpc.v1.schedules_pb2 import Standing

    with suppress(InputError, ServiceError):
        if so_far:
            files = gathered_season(so_far)
            standing = Standing(fisheries=catch_in(files), simulated=is_simulated(files))
        else:
            with connected(server or "") as client:
                standing = client.standing(stock)
        if any(one.as_of for one in standing.fisheries):
            show_heading("The catch to date, with no advice", standing.simulated)
            show_catch(standing)
            sys.stdout.flush()


COMMANDS = (landings,)
