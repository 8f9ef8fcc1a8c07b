"""The commands that fit a stock many times: peels, jitters, profiles and simulation tests."""

from typing import Annotated

import typer

from lithodes_services.cli.options import (
    BatchOptions,
    RunOptions,
    Seed,
    StockOptions,
    with_groups,
)
from lithodes_services.cli.runner import run

Runs = Annotated[int, typer.Option(metavar="N", help="How many fits.")]


@with_groups()
def retro(
    options: RunOptions,
    stock: StockOptions,
    batch: BatchOptions,
    peels: Annotated[int, typer.Option(metavar="N", help="The most years to take off.")] = 10,
) -> None:
    """Refit a stock without its last years, and give Mohn's rho."""
    from lithodes_services.cli.views import refits as view

    run("retro", view.show_retro, options, stock, peels=peels, **vars(batch))


@with_groups()
def jitter(
    options: RunOptions,
    stock: StockOptions,
    batch: BatchOptions,
    runs: Runs = 100,
    sd: Annotated[float, typer.Option(help="How widely the starts scatter, as in GMACS.")] = 0.1,
    seed: Seed = 0,
    moves: Annotated[
        bool, typer.Option("--moves", help="Start from a search's moves, in place of a scatter.")
    ] = False,
) -> None:
    """Refit a stock from scattered starts, and list the minima found."""
    from lithodes_services.cli.views import refits as view

    starts = {"runs": runs, "sd": sd, "seed": seed, "moves": moves}
    run("jitter", view.show_jitter, options, stock, **starts, **vars(batch))


@with_groups()
def profile(
    options: RunOptions,
    stock: StockOptions,
    batch: BatchOptions,
    over: Annotated[
        str, typer.Argument(help="A parameter's name, mmb for the last year's, or ofl.")
    ] = "mmb",
    points: Annotated[int, typer.Option(metavar="N", help="How many values.")] = 11,
    low: Annotated[float | None, typer.Option(help="The lowest value.")] = None,
    high: Annotated[float | None, typer.Option(help="The highest value.")] = None,
    values: Annotated[
        str, typer.Option(metavar="A,B,...", help="Values of your own, as 0.18,0.22,0.26.")
    ] = "",
) -> None:
    """Profile the likelihood over a parameter, the last MMB or the OFL."""
    from lithodes_services.cli.views import refits as view

    grid = {"points": points, "low": low, "high": high, "values": values.replace(",", " ").split()}
    run("profile", view.show_profile, options, stock, over=over, **grid, **vars(batch))


@with_groups()
def simulate(
    options: RunOptions,
    stock: StockOptions,
    batch: BatchOptions,
    runs: Runs = 100,
    seed: Seed = 0,
) -> None:
    """Refit data simulated from a stock's fit, and give bias and interval coverage."""
    from lithodes_services.cli.views import refits as view

    run("simulate", view.show_self_test, options, stock, runs=runs, seed=seed, **vars(batch))


COMMANDS = (retro, jitter, profile, simulate)
