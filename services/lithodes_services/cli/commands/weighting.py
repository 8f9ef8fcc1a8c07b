"""The commands for residuals and for the weights of size compositions."""

from typing import Annotated

import typer

from lithodes_services.cli.options import (
    NoFit,
    RunOptions,
    StockOptions,
    with_groups,
)
from lithodes_services.cli.runner import run


@with_groups()
def residuals(
    options: RunOptions,
    stock: StockOptions,
    seed: Annotated[int, typer.Option(help="For the randomized residuals of counts.")] = 0,
    no_fit: NoFit = False,
) -> None:
    """Fit a stock and give the Pearson and one-step-ahead residuals of its data."""
    from lithodes_services.cli.views.weighting import show_residuals

    run("residuals", show_residuals, options, stock, seed=seed, fit=not no_fit)


@with_groups()
def reweight(
    options: RunOptions,
    stock: StockOptions,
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
    max_rounds: Annotated[int, typer.Option(help="The most times to refit.")] = 50,
    max_weight: Annotated[
        float | None, typer.Option(help="With 1, no sample size is raised above its input.")
    ] = None,
) -> None:
    """Refit a stock until the weights of its size compositions settle."""
    from lithodes_services.cli.views.weighting import show_reweighting

    limits = {"tolerance": tolerance, "max_rounds": max_rounds, "max_weight": max_weight}
    asked = {"method": method.replace("-", "_"), "series": series or ()}
    run("reweight", show_reweighting, options, stock, **asked, **limits)


COMMANDS = (residuals, reweight)
