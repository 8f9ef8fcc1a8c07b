"""The command that smooths a survey."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lithodes_services.cli.output import AsJson, ExitCode, print_json
from lithodes_services.cli.remote import Server, run_on
from lithodes_services.cli.report import ReportFile, report_on_table
from lithodes_services.cli.views.smoother import show_smoothed

if TYPE_CHECKING:
    pass


def smooth(
    table: Annotated[
        Path, typer.Argument(help="Columns year, biomass_t and cv, and stratum if there are any.")
    ],
    first_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Start here, and leave out earlier surveys.")
    ] = None,
    last_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="End here, and leave out later surveys.")
    ] = None,
    zeros: Annotated[
        str | None,
        typer.Option(metavar="CHOICE", help="For zero surveys: refuse (default), drop or replace."),
    ] = None,
    zero_biomass: Annotated[
        float | None, typer.Option(metavar="TONNES", help="The biomass that replaces a zero.")
    ] = None,
    zero_cv: Annotated[
        float | None, typer.Option(metavar="CV", help="Its CV, 1.5 unless given.")
    ] = None,
    prior: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="MEAN SD", help="A normal prior on ln sigma, such as -2.3 1."),
    ] = None,
    sigma: Annotated[
        float | None, typer.Option(metavar="SD", help="Hold the process error at this value.")
    ] = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Smooth survey biomass with a random walk."""
    from lithodes.survey import smoother

    planned = report_on_table(report, table)
    options = {
        "first_year": first_year,
        "last_year": last_year,
        "zeros": zeros,
        "zero_biomass": zero_biomass,
        "zero_cv": zero_cv,
        "prior": {"mean": prior[0], "sd": prior[1]} if prior else None,
        "sigma": sigma,
    }
    given = {key: one for key, one in options.items() if one is not None}
    result = run_on(server, smoother.smooth, table, **given)
    if as_json:
        print_json(asdict(result))
    else:
        show_smoothed(result)
    planned.write(result)
    if not result.converged:
        raise typer.Exit(ExitCode.NOT_CONVERGED)


COMMANDS = (smooth,)
