"""The commands that fit a stock many times: peels, jitters, profiles and simulation tests."""

from typing import Annotated

import typer

from lithodes_services.cli.diagnosing import run_diagnostic
from lithodes_services.cli.options import BiomassUnit, Data, GmacsVersion, Start, StockName
from lithodes_services.cli.output import AsJson
from lithodes_services.cli.remote import Server
from lithodes_services.cli.report import ReportFile
from lithodes_services.cli.views import refits as view

Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Local processes. The default is one for each core.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use a Dask cluster, as tcp://HOST:8786.")
]
Runs = Annotated[int, typer.Option(metavar="N", help="How many fits.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same result.")]


def retro(
    stock: StockName,
    peels: Annotated[int, typer.Option(metavar="N", help="The most years to take off.")] = 10,
    workers: Workers = None,
    scheduler: Scheduler = None,
    data: Data = None,
    start: Start = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Refit a stock without its last years, and give Mohn's rho."""
    source = (stock, data, gmacs_version, biomass_unit)
    options = {"start": start, "workers": workers, "scheduler": scheduler}
    run_diagnostic(
        "retro", source, view.show_retro, report, server, as_json, peels=peels, **options
    )


def jitter(
    stock: StockName,
    runs: Runs = 100,
    sd: Annotated[float, typer.Option(help="How widely the starts scatter, as in GMACS.")] = 0.1,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    data: Data = None,
    start: Start = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Refit a stock from scattered starts, and list the minima found."""
    source = (stock, data, gmacs_version, biomass_unit)
    options = {"seed": seed, "start": start, "workers": workers, "scheduler": scheduler}
    run_diagnostic(
        "jitter", source, view.show_jitter, report, server, as_json, runs=runs, sd=sd, **options
    )


def profile(
    stock: StockName,
    over: Annotated[
        str, typer.Argument(help="A parameter's name, mmb for the last year's, or ofl.")
    ] = "mmb",
    points: Annotated[int, typer.Option(metavar="N", help="How many values.")] = 11,
    low: Annotated[float | None, typer.Option(help="The lowest value.")] = None,
    high: Annotated[float | None, typer.Option(help="The highest value.")] = None,
    values: Annotated[
        str, typer.Option(metavar="A,B,...", help="Values of your own, as 0.18,0.22,0.26.")
    ] = "",
    workers: Workers = None,
    scheduler: Scheduler = None,
    data: Data = None,
    start: Start = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Profile the likelihood over a parameter, the last MMB or the OFL."""
    source = (stock, data, gmacs_version, biomass_unit)
    grid = {"points": points, "low": low, "high": high, "values": values.replace(",", " ").split()}
    options = {"over": over, "start": start, "workers": workers, "scheduler": scheduler}
    run_diagnostic("profile", source, view.show_profile, report, server, as_json, **grid, **options)


def simulate(
    stock: StockName,
    runs: Runs = 100,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    data: Data = None,
    start: Start = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Refit data simulated from a stock's fit, and give bias and interval coverage."""
    source = (stock, data, gmacs_version, biomass_unit)
    options = {"seed": seed, "start": start, "workers": workers, "scheduler": scheduler}
    run_diagnostic(
        "simulate", source, view.show_self_test, report, server, as_json, runs=runs, **options
    )


COMMANDS = (retro, jitter, profile, simulate)
