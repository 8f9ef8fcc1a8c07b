"""The arguments that every command that takes a stock shares."""

import tomllib
from pathlib import Path
from typing import Annotated, Any

import typer

from lithodes.errors import InputError

StockName = Annotated[
    str, typer.Argument(help="A bundled stock, a stock folder or a GMACS folder.")
]
GmacsVersion = Annotated[
    str | None,
    typer.Option(metavar="V", help="Use the mathematics of this older GMACS, such as 2.20.17."),
]
BiomassUnit = Annotated[
    str | None, typer.Option(metavar="UNIT", help="Replace the biomass label in gmacs.dat.")
]
Data = Annotated[
    Path | None, typer.Option(metavar="FOLDER", help="Your own tables, in place of the stock's.")
]
Start = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="Starting values: a gmacs.par, a JSON result or a CSV of name and value.",
    ),
]
NoFit = Annotated[bool, typer.Option("--no-fit", help="Evaluate the model at its start.")]


def plugin_choice(name: str | None, settings: list[str] | None) -> dict[str, Any]:
    """A plugin's name and KEY=VALUE settings, as `stock.toml` would hold them."""
    options: dict[str, Any] = {"type": name} if name else {}
    for setting in settings or ():
        key, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"write {setting!r} as KEY=VALUE")
        try:
            options[key.strip()] = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            # A word needs no quotes, which a shell would take away.
            options[key.strip()] = text.strip()
    return options
