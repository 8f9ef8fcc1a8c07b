"""The option that names who is told, and the command that tries each of them."""

from pathlib import Path
from typing import Annotated

import typer

from lithodes_services.cli.output import AsJson, ExitCode, print_json

NotifyFile = Annotated[
    Path | None,
    typer.Option(
        "--notify",
        metavar="FILE",
        envvar="LITHODES_NOTIFY",
        help="The webhooks and e-mail addresses to tell of advice, failed firings and catch.",
    ),
]


def try_notify(
    file: Annotated[Path, typer.Argument(help="The destinations, as for serve --notify.")],
    as_json: AsJson = False,
) -> None:
    """Send a trial notice to each webhook and e-mail address in a file."""
    from lithodes_services.notifications.notice import Notice
    from lithodes_services.notifications.senders import NotDelivered, send
    from lithodes_services.notifications.settings import read_notifications

    settings, tries = read_notifications(file), []
    text = "Notices from Lithodes will reach you here. This one is a trial, and needs no action."
    notice = Notice(type="trial", subject="A trial notice from Lithodes", text=text)
    for name, recipient in settings.recipients:
        try:
            send(settings, name, recipient, notice)
            problem = None
        except NotDelivered as failure:
            problem = str(failure)
        tries.append({"destination": name, "recipient": recipient, "problem": problem})
        if not as_json:
            outcome = f"NOT DELIVERED: {problem}" if problem else "delivered"
            print(f"{name}, {recipient or 'webhook'}: {outcome}", flush=True)
    if as_json:
        print_json({"id": notice.id, "deliveries": tries})
    if any(one["problem"] for one in tries):
        raise typer.Exit(ExitCode.FAILED)


COMMANDS = (try_notify,)
