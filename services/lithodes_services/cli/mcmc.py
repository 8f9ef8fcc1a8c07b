"""The command for MCMC."""

from dataclasses import asdict
from typing import Annotated

import typer

from lithodes_services.cli.management import (
    Catch,
    ConstantF,
    Policy,
    Recruitment,
    RecruitmentSettings,
    Strategy,
    StrategySettings,
)
from lithodes_services.cli.mcmc_draws import DrawsFile, check_draws_file, without_draws, write_draws
from lithodes_services.cli.options import (
    BiomassUnit,
    Data,
    GmacsVersion,
    Start,
    StockName,
    plugin_choice,
)
from lithodes_services.cli.output import AsJson, ExitCode, print_json, progress_bar
from lithodes_services.cli.refits import Scheduler, Workers
from lithodes_services.cli.remote import Server, read_if_here, run_on_stock
from lithodes_services.cli.report import ReportFile, report_on_stock
from lithodes_services.cli.views.posterior import show_posterior


def mcmc(
    stock: StockName,
    chains: int = 4,
    draws: Annotated[int, typer.Option(help="Kept from each chain.")] = 1500,
    warmup: Annotated[int, typer.Option(help="Draws that tune each chain first.")] = 300,
    target_accept: Annotated[
        float, typer.Option(help="Higher is slower, and diverges less.")
    ] = 0.9,
    max_depth: Annotated[int, typer.Option(help="A draw takes up to 2^this gradients.")] = 10,
    save_draws: DrawsFile = None,
    policy: Policy = None,
    f: ConstantF = None,
    catch: Catch = None,
    strategy: Strategy = None,
    settings: StrategySettings = None,
    recruitment: Recruitment = "resample",
    recruitment_settings: RecruitmentSettings = None,
    years: Annotated[int, typer.Option(help="To project. With 0, there is no projection.")] = 10,
    paths: int = 1000,
    seed: int = 0,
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
    """Sample a stock's posterior: the distributions of status and OFL, and a projection."""
    source = (stock, data, gmacs_version, biomass_unit)
    planned = report_on_stock(report, *source, server)
    if save_draws:
        check_draws_file(save_draws, read_if_here(server, *source), [data, start])
    with progress_bar() as progress:
        result = run_on_stock(
            server,
            "mcmc",
            *source,
            chains=chains,
            draws=draws,
            warmup=warmup,
            target_accept=target_accept,
            max_depth=max_depth,
            parameter_draws=save_draws is not None,
            policy=policy,
            f=f,
            catch=catch,
            strategy=plugin_choice(strategy, settings),
            recruitment=plugin_choice(recruitment, recruitment_settings),
            years=years,
            paths=paths,
            seed=seed,
            start=start,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    print_json(asdict(without_draws(result))) if as_json else show_posterior(result)
    if as_json and not result.mixed:
        # JSON usually goes to a file, and this must not wait there to be noticed.
        typer.echo(f"lithodes: {result.warnings[0]}", err=True)
    is_saved = save_draws is None or write_draws(save_draws, result)
    planned.write(result)
    if not is_saved:
        raise typer.Exit(ExitCode.FAILED)
    if not result.base.converged:
        raise typer.Exit(ExitCode.NOT_CONVERGED)


COMMANDS = (mcmc,)
