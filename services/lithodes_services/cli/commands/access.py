"""The options that protect and watch the service, and the command that makes a token."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lithodes_services.access.caller import Role
from lithodes_services.cli.output import AsJson, print_json


class Level(StrEnum):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


def _file(flag: str, meaning: str) -> object:
    variable = "LITHODES_" + flag.removeprefix("--").replace("-", "_").upper()
    return typer.Option(flag, metavar="FILE", envvar=variable, help=meaning)


TlsCert = Annotated[Path | None, _file("--tls-cert", "The server's certificate chain, as PEM.")]
TlsKey = Annotated[Path | None, _file("--tls-key", "Its private key, as PEM.")]
ClientCa = Annotated[
    Path | None, _file("--client-ca", "Admit only clients with a certificate from this authority.")
]
AccountsFile = Annotated[
    Path | None, _file("--accounts", "The callers and their roles; see `lithodes new-token`.")
]
AllowInsecure = Annotated[
    bool,
    typer.Option("--allow-insecure", help="Listen beyond loopback without TLS or accounts."),
]
MetricsAddress = Annotated[
    str | None,
    typer.Option(
        "--metrics",
        metavar="HOST:PORT",
        envvar="LITHODES_METRICS",
        help="Serve Prometheus metrics over HTTP here.",
    ),
]
PublicMetrics = Annotated[
    bool, typer.Option("--public-metrics", help="Let --metrics listen beyond loopback.")
]
LogLevel = Annotated[
    Level, typer.Option("--log-level", envvar="LITHODES_LOG_LEVEL", help="The least to log.")
]


def new_token(
    name: Annotated[str, typer.Argument(help="The caller's name, which is stored with its runs.")],
    accounts: Annotated[Path, _file("--accounts", "The accounts file, made if it is missing.")],
    role: Annotated[
        Role,
        typer.Option(
            help="A sender only sends records, a reader changes nothing, and an admin also masks."
        ),
    ],
    replace: Annotated[
        bool, typer.Option("--replace", help="End the token and role that the account has.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Add a caller to the service's accounts, and print its token once."""
    from lithodes_services.access.accounts import issue_token

    token = issue_token(accounts, name, role.value, replace)
    if as_json:
        print_json({"name": name, "role": role.value, "token": token})
        return
    print(token)
    keep = f"Keep the token: {accounts} has only its hash."
    print(f"{name} is {role.with_article}. {keep}", file=sys.stderr)


COMMANDS = (new_token,)
