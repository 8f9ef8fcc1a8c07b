"""The commands that renew, accept and show a schedule's advice."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from lithodes.errors import InputError
from lithodes_services.cli.commands.in_season import Id
from lithodes_services.cli.options import Strict
from lithodes_services.cli.output import AsJson, ExitCode, echo_serious, print_json, working
from lithodes_services.cli.remote import (
    USUAL_ADDRESS,
    Service,
    connected,
    schedule_name,
    stock_name,
)

if TYPE_CHECKING:
    from lithodes_services.briefing.asking import Ask
    from lithodes_services.briefing.stocks import Advice, Briefing


def fire(
    name: Id, strict: Strict = False, server: Service = USUAL_ADDRESS, as_json: AsJson = False
) -> None:
    """Fire a schedule now, wait for it, and show the advice."""
    from lithodes_services.rpc.v1.schedules_pb2 import FireScheduleRequest

    with connected(server) as client:
        request = FireScheduleRequest(name=schedule_name(name))
        firing = client.call(client.schedules.FireSchedule, request)
        try:
            with working("Fitting"):
                client.wait(firing.operation)
        except InputError:
            # The catch against the TAC, and any earlier advice, stand without this firing.
            with suppress(typer.Exit):
                advice(name, strict, server, as_json)
            raise
    advice(name, strict, server, as_json)


def accept(
    name: Id,
    firing: Annotated[
        int | None, typer.Option(metavar="N", help="Only if this firing is the one that is held.")
    ] = None,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Make advice that was held back for a serious finding the current advice."""
    from lithodes_services.rpc.v1.schedules_pb2 import AcceptAdviceRequest, GetAdviceRequest

    key = schedule_name(name)
    with connected(server) as client:
        latest = client.call(client.schedules.GetAdvice, GetAdviceRequest(name=key)).latest
        held = latest.name if firing is None and latest.name else f"{key}/firings/{firing or 1}"
        client.call(client.schedules.AcceptAdvice, AcceptAdviceRequest(name=held))
    advice(name, False, server, as_json)


def advice(
    name: Annotated[str, typer.Argument(metavar="ID", help="A schedule, or else a stored stock.")],
    strict: Strict = False,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Show the catch against the TAC, the advice, and what changed and why.

    Exits with 3 if a schedule has no advice, or is stuck on old data.
    """
    from lithodes_services.briefing.asking import through
    from lithodes_services.cli.views.briefing import show_briefing
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.v1 import schedules_pb2 as pb

    with connected(server) as client:
        ask = through(client)
        briefing = _briefing(ask, name)
        if as_json:
            reply = pb.GetAdviceResponse(latest_stock=briefing.standing.stock)
            if schedule := briefing.advice[0].schedule:
                reply = ask(pb.GetAdviceRequest(name=schedule))
            more = {"standing": to_json(briefing.standing), "advice": briefing.json()["advice"]}
            print_json(to_json(reply) | more)
            echo_serious(briefing.findings)
        else:
            show_briefing(briefing)
    is_serious = strict and any(one.is_serious for one in briefing.findings)
    if any(_is_stuck(one) and not (is_serious and one.held) for one in briefing.advice):
        raise typer.Exit(ExitCode.NOT_CONVERGED)
    if is_serious:
        raise typer.Exit(ExitCode.SERIOUS_FINDING)


def _briefing(ask: "Ask", name: str) -> "Briefing":
    from lithodes_services.briefing.stocks import briefing_of
    from lithodes_services.briefing.times import schedules_of
    from lithodes_services.rpc.v1.schedules_pb2 import GetScheduleRequest

    schedules, key = schedules_of(ask), schedule_name(name)
    if not name.startswith("schedules/") and all(one.name != key for one in schedules):
        try:
            return briefing_of(ask, stock_name(name), schedules)
        except InputError as failure:
            if failure.reason != "STOCK_NOT_FOUND":
                raise
            raise InputError(f"there is no schedule or stored stock named {name}") from None
    schedule = ask(GetScheduleRequest(name=key))
    whole = briefing_of(ask, schedule.stock, [schedule])
    return replace(whole, advice=tuple(one for one in whole.advice if one.schedule == key))


def _is_stuck(advice: "Advice") -> bool:
    if advice.schedule is None:
        return False
    return advice.has_failed or not advice.is_scheduled or advice.reason == "paused"


COMMANDS = (fire, advice, accept)
