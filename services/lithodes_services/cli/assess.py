"""The commands that take a stock."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import lithodes
from lithodes_services.cli.options import BiomassUnit, Data, GmacsVersion, NoFit, Start, StockName
from lithodes_services.cli.output import AsJson, ExitCode, print_json, working
from lithodes_services.cli.remote import Server, run_on_stock
from lithodes_services.cli.report import ReportFile, report_on_stock
from lithodes_services.cli.views.assessment import show_assessment


def assess(
    stock: StockName,
    data: Data = None,
    start: Start = None,
    no_fit: NoFit = False,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Fit a stock and give its OFL and ABC."""
    planned = report_on_stock(report, stock, data, gmacs_version, biomass_unit, server)
    with working("Fitting"):
        result = run_on_stock(
            server, "assess", stock, data, gmacs_version, biomass_unit, start=start, fit=not no_fit
        )
    print_json(asdict(result)) if as_json else show_assessment(result)
    planned.write(result)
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
