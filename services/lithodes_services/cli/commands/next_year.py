"""The command that opens a stock for the next assessment."""

from pathlib import Path
from typing import Annotated

import typer

import lithodes
from lithodes_services.cli.options import (
    BiomassUnit,
    GmacsVersion,
    NumbersUnit,
    RunOptions,
    StockName,
    column_names,
    with_groups,
)
from lithodes_services.cli.output import working
from lithodes_services.cli.runner import Runner


@with_groups("report", "tables", "server", "confidential_catch")
def next_year(
    options: RunOptions,
    stock: StockName,
    out: Annotated[Path, typer.Argument(help="A new or empty folder.")],
    data: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="The new year's rows, or whole updated tables."),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="TABLE.OURS=YOURS", help="Your name for a column of the new rows."),
    ] = None,
    simulated: Annotated[
        bool, typer.Option("--simulated", help="Label the tables that get new rows as simulated.")
    ] = False,
    start: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Last year's estimates, in place of a fit of the stock."),
    ] = None,
    no_fit: Annotated[
        bool, typer.Option("--no-fit", help="Do not fit the stock for last year's estimates.")
    ] = False,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    numbers_unit: NumbersUnit = None,
) -> None:
    """Write a stock, opened for one more year, and list what moved."""
    from lithodes.files.column_names import by_table
    from lithodes_services.cli.views.next_year import show_next_year

    with working("Opening the year"):
        result = lithodes.next_year(
            stock,
            out,
            data=data,
            columns=by_table(column_names(column)),
            simulated=simulated,
            start=start,
            fit=not no_fit,
            gmacs_version=gmacs_version,
            biomass_unit=biomass_unit,
            numbers_unit=numbers_unit,
        )
    Runner(options).finish(result, show_next_year)


COMMANDS = (next_year,)
