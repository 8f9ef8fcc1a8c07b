"""The commands that take a stock."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import lithodes
from lithodes_services.cli.assessment_view import show_assessment
from lithodes_services.cli.options import BiomassUnit, Data, GmacsVersion, NoFit, Start, StockName
from lithodes_services.cli.output import AsJson, ExitCode, print_json, working


def assess(
    stock: StockName,
    data: Data = None,
    start: Start = None,
    no_fit: NoFit = False,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    server: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="Fit and store the run on this service.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Fit a stock and give its OFL and ABC."""
    with working("Fitting"):
        if server:
            from lithodes.job import FitJob
            from lithodes_services.rpc import client

            job = FitJob(fit=not no_fit, gmacs_version=gmacs_version, biomass_unit=biomass_unit)
            name, result = client.fit(server, job.with_files(stock, data, start))
            print(f"Stored as {name}", file=sys.stderr)
        else:
            read = lithodes.read_stock(
                stock, data=data, gmacs_version=gmacs_version, biomass_unit=biomass_unit
            )
            result = lithodes.assess(read, start=start, fit=not no_fit)
    show_assessment(result, as_json)
    if result.fitted and not result.converged:
        raise typer.Exit(ExitCode.NOT_CONVERGED)


def import_gmacs(
    folder: Annotated[Path, typer.Argument(help="The folder that holds gmacs.dat.")],
    out: Annotated[Path, typer.Argument(help="A new or empty folder.")],
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    as_json: AsJson = False,
) -> None:
    """Write a GMACS model as a stock folder."""
    stock = lithodes.import_gmacs(
        folder, out, gmacs_version=gmacs_version, biomass_unit=biomass_unit
    )
    if as_json:
        print_json({"folder": str(out), "notes": stock.settings.notes})
        return
    print(f"Wrote {stock.settings.title} to {out}")
    for note in stock.settings.notes:
        print(f"Note: {note}")


COMMANDS = (assess, import_gmacs)
