"""The commands for the TAC, the season in progress and projections."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import lithodes
from lithodes_services.cli.options import (
    BiomassUnit,
    Data,
    GmacsVersion,
    NoFit,
    Start,
    StockName,
    plugin_choice,
)
from lithodes_services.cli.output import AsJson, ExitCode, print_json, working
from lithodes_services.cli.remote import Server, connected, run_on_stock
from lithodes_services.cli.report import ReportFile, report_on_stock
from lithodes_services.cli.views.management import show_projection, show_season, show_tac

Strategy = Annotated[
    str | None, typer.Option(metavar="NAME", help="A harvest strategy, in place of the stock's.")
]
StrategySettings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A setting of the strategy, as rate=0.1."),
]
Policy = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="ofl (the default), strategy, f or catch. A value implies its own."
    ),
]
ConstantF = Annotated[float | None, typer.Option(help="A constant directed F.")]
Catch = Annotated[
    float | None, typer.Option(help="A constant retained catch, in the stock's unit.")
]
Recruitment = Annotated[
    str, typer.Option(metavar="NAME", help="resample, lognormal, beverton_holt or ricker.")
]
RecruitmentSettings = Annotated[
    list[str] | None,
    typer.Option("--recruitment-set", metavar="KEY=VALUE", help="As steepness=0.7."),
]


def tac(
    stock: StockName,
    strategy: Strategy = None,
    settings: StrategySettings = None,
    data: Data = None,
    start: Start = None,
    no_fit: NoFit = False,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Fit a stock and work out its TAC, step by step."""
    planned = report_on_stock(report, stock, data, gmacs_version, biomass_unit, server)
    with working("Fitting"):
        result = run_on_stock(
            server,
            "tac",
            stock,
            data,
            gmacs_version,
            biomass_unit,
            strategy=plugin_choice(strategy, settings),
            start=start,
            fit=not no_fit,
        )
    print_json(asdict(result)) if as_json else show_tac(result)
    source = (stock, data, gmacs_version, biomass_unit)
    planned.write(
        result, base=lambda: run_on_stock(server, "assess", *source, start=start, fit=not no_fit)
    )
    if not (no_fit or result.converged):
        raise typer.Exit(ExitCode.NOT_CONVERGED)


def season(
    stock: StockName,
    so_far: Annotated[
        Path | None,
        typer.Argument(help="season.toml, landings and observer data. A stored stock has its own."),
    ] = None,
    strategy: Strategy = None,
    settings: StrategySettings = None,
    data: Data = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Follow an unfinished season: its progress and totals, and the next OFL and TAC."""
    with working("Fitting"):
        asked = plugin_choice(strategy, settings)
        if server:
            from lithodes_services.rpc.sending import stock_source

            source = stock_source(stock, data, gmacs_version, biomass_unit)
            with connected(server) as client:
                result = client.unfinished_season(source, so_far, strategy=asked)
        elif so_far is None:
            raise lithodes.InputError("give the folder of the season's data to date")
        else:
            result = lithodes.unfinished_season(
                stock,
                so_far,
                strategy=asked,
                data=data,
                gmacs_version=gmacs_version,
                biomass_unit=biomass_unit,
            )
    print_json(asdict(result)) if as_json else show_season(result)
    if not result.assessment.converged:
        raise typer.Exit(ExitCode.NOT_CONVERGED)


def project(
    stock: StockName,
    policy: Policy = None,
    f: ConstantF = None,
    catch: Catch = None,
    strategy: Strategy = None,
    settings: StrategySettings = None,
    recruitment: Recruitment = "resample",
    recruitment_settings: RecruitmentSettings = None,
    years: int = 10,
    paths: int = 1000,
    draws: Annotated[
        int, typer.Option(help="Sets of parameters. With 0, every path has the estimates.")
    ] = 200,
    seed: int = 0,
    data: Data = None,
    start: Start = None,
    no_fit: NoFit = False,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Fit a stock and project it under a harvest policy."""
    planned = report_on_stock(report, stock, data, gmacs_version, biomass_unit, server)
    with working("Projecting"):
        result = run_on_stock(
            server,
            "project",
            stock,
            data,
            gmacs_version,
            biomass_unit,
            policy=policy,
            f=f,
            catch=catch,
            strategy=plugin_choice(strategy, settings),
            recruitment=plugin_choice(recruitment, recruitment_settings),
            years=years,
            paths=paths,
            draws=draws,
            seed=seed,
            start=start,
            fit=not no_fit,
        )
    print_json(asdict(result)) if as_json else show_projection(result)
    source = (stock, data, gmacs_version, biomass_unit)
    planned.write(
        result, base=lambda: run_on_stock(server, "assess", *source, start=start, fit=not no_fit)
    )
    if not (no_fit or result.converged):
        raise typer.Exit(ExitCode.NOT_CONVERGED)


COMMANDS = (tac, season, project)
