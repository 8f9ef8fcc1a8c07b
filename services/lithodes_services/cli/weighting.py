"""The commands for residuals and for the weights of size compositions."""

from typing import Annotated

import typer

from lithodes_services.cli.diagnosing import run_diagnostic
from lithodes_services.cli.options import BiomassUnit, Data, GmacsVersion, NoFit, Start, StockName
from lithodes_services.cli.output import AsJson
from lithodes_services.cli.remote import Server
from lithodes_services.cli.report import ReportFile
from lithodes_services.cli.views.weighting import show_residuals, show_reweighting


def residuals(
    stock: StockName,
    seed: Annotated[int, typer.Option(help="For the randomized residuals of counts.")] = 0,
    data: Data = None,
    start: Start = None,
    no_fit: NoFit = False,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Fit a stock and give the Pearson and one-step-ahead residuals of its data."""
    source = (stock, data, gmacs_version, biomass_unit)
    run_diagnostic(
        "residuals",
        source,
        show_residuals,
        report,
        server,
        as_json,
        seed=seed,
        start=start,
        fit=not no_fit,
    )


def reweight(
    stock: StockName,
    method: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="francis (as in GMACS), francis_unbiased, harmonic_mean or dirichlet_multinomial.",
        ),
    ] = "francis",
    series: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A composition to reweight. The default is all."),
    ] = None,
    tolerance: Annotated[
        float, typer.Option(help="Stop when no weight would change by more than this share.")
    ] = 0.001,
    max_rounds: int = 50,
    max_weight: Annotated[
        float | None, typer.Option(help="With 1, no sample size is raised above its input.")
    ] = None,
    data: Data = None,
    start: Start = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Refit a stock until the weights of its size compositions settle."""
    source = (stock, data, gmacs_version, biomass_unit)
    run_diagnostic(
        "reweight",
        source,
        show_reweighting,
        report,
        server,
        as_json,
        method=method.replace("-", "_"),
        series=series or (),
        tolerance=tolerance,
        max_rounds=max_rounds,
        max_weight=max_weight,
        start=start,
    )


COMMANDS = (residuals, reweight)
