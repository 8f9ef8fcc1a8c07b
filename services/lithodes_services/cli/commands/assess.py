"""The commands that take a stock."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import lithodes
from lithodes_services.cli.options import (
    BiomassUnit,
    GmacsVersion,
    NoFit,
    NumbersUnit,
    RunOptions,
    Search,
    StockName,
    StockOptions,
    with_groups,
)
from lithodes_services.cli.output import AsJson, ExitCode, echo_serious, print_json, working
from lithodes_services.cli.runner import run


@with_groups()
def assess(
    options: RunOptions,
    stock: StockOptions,
    no_fit: NoFit = False,
    search: Search = None,
) -> None:
    """Fit a stock and give its OFL and ABC."""
    from lithodes_services.cli.views.assessment import show_assessment

    run("assess", show_assessment, options, stock, fit=not no_fit, search=search)


@with_groups("start", "report", "earlier")
def check(options: RunOptions, stock: StockOptions) -> None:
    """Look for slips in a stock's data and settings, without fitting it."""
    from lithodes_services.cli.views.check import show_checked

    run("check", show_checked, options, stock)


def import_gmacs(
    folder: Annotated[Path, typer.Argument(help="The folder that holds gmacs.dat.")],
    out: Annotated[Path, typer.Argument(help="A new or empty folder.")],
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    numbers_unit: NumbersUnit = None,
    as_json: AsJson = False,
) -> None:
    """Write a GMACS model as a stock folder."""
    from lithodes_services.cli.views.layout import show_remarks

    stock = lithodes.import_gmacs(
        folder,
        out,
        gmacs_version=gmacs_version,
        biomass_unit=biomass_unit,
        numbers_unit=numbers_unit,
    )
    if as_json:
        print_json(
            {
                "folder": str(out),
                "notes": stock.settings.notes,
                "findings": list(map(asdict, stock.findings)),
            }
        )
        return
    print(f"Wrote {stock.settings.title} to {out}")
    show_remarks(stock.findings, stock.settings.notes)


def export_gmacs(
    stock: StockName,
    out: Annotated[Path, typer.Argument(help="A new or empty folder.")],
    gmacs_version: Annotated[
        str | None,
        typer.Option(metavar="V", help="The default is 2.20.22, unless the stock needs a newer."),
    ] = None,
    pin: Annotated[
        bool, typer.Option("--pin", help="Fit the stock, and write the estimates as gmacs.pin.")
    ] = False,
    start: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write an earlier fit's estimates as gmacs.pin."),
    ] = None,
    biomass_unit: BiomassUnit = None,
    numbers_unit: NumbersUnit = None,
    as_json: AsJson = False,
) -> None:
    """Write a stock as a GMACS folder."""
    from lithodes_services.cli.views.layout import show_remarks

    with working("Exporting"):
        result = lithodes.export_gmacs(
            stock,
            out,
            gmacs_version=gmacs_version,
            pin=pin,
            start=start,
            biomass_unit=biomass_unit,
            numbers_unit=numbers_unit,
        )
    if as_json:
        print_json(asdict(result))
    else:
        print(f"Wrote {result.stock} to {out}, for GMACS {result.gmacs_version}")
        where = "the pin file" if pin or start else "the starts"
        print(f"The objective at {where} is {result.objective:.4f}")
        show_remarks(result.findings, ())
    echo_serious(result.findings)
    if result.converged is False:
        raise typer.Exit(ExitCode.NOT_CONVERGED)


COMMANDS = (assess, check, import_gmacs, export_gmacs)
