"""The command for MCMC."""

from typing import Annotated

import typer

from lithodes_services.cli.commands.management import FutureOptions
from lithodes_services.cli.commands.mcmc_draws import (
    DrawsFile,
    check_draws_file,
    without_draws,
    write_draws,
)
from lithodes_services.cli.options import BatchOptions, RunOptions, StockOptions, with_groups
from lithodes_services.cli.runner import Runner


@with_groups()
def mcmc(
    options: RunOptions,
    stock: StockOptions,
    batch: BatchOptions,
    future: FutureOptions,
    chains: Annotated[
        int, typer.Option(help="Independent chains, whose agreement is checked.")
    ] = 4,
    draws: Annotated[int, typer.Option(help="Kept from each chain.")] = 1500,
    warmup: Annotated[int, typer.Option(help="Draws that tune each chain first.")] = 300,
    target_accept: Annotated[
        float, typer.Option(help="Higher is slower, and diverges less.")
    ] = 0.9,
    max_depth: Annotated[int, typer.Option(help="A draw takes up to 2^this gradients.")] = 10,
    save_draws: DrawsFile = None,
    years: Annotated[int, typer.Option(help="To project. With 0, there is no projection.")] = 10,
    paths: Annotated[int, typer.Option(help="Simulated futures in the projection.")] = 1000,
    seed: Annotated[int, typer.Option(help="The same seed gives the same result.")] = 0,
) -> None:
    """Sample a stock's posterior: the distributions of status and OFL, and a projection."""
    from lithodes_services.cli.views.posterior import show_posterior

    runner = Runner(options, stock)
    if save_draws:
        check_draws_file(save_draws, runner.inputs)
    result = runner.calculate(
        "mcmc",
        stock,
        chains=chains,
        draws=draws,
        warmup=warmup,
        target_accept=target_accept,
        max_depth=max_depth,
        parameter_draws=save_draws is not None,
        years=years,
        paths=paths,
        seed=seed,
        **future.keywords,
        **vars(batch),
    )
    if save_draws and not write_draws(save_draws, result):
        runner.has_failed = True
    runner.finish(result, show_posterior, printed=without_draws(result))


COMMANDS = (mcmc,)
