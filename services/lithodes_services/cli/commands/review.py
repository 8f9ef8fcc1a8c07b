"""The command that runs the reviewer's checklist."""

from typing import Annotated

import typer

from lithodes_services.cli.options import BatchOptions, RunOptions, Seed, StockOptions, with_groups
from lithodes_services.cli.runner import run


@with_groups()
def review(
    options: RunOptions,
    stock: StockOptions,
    batch: BatchOptions,
    peels: Annotated[int, typer.Option(metavar="N", help="The most years to take off.")] = 10,
    jitters: Annotated[int, typer.Option(metavar="N", help="Fits from scattered starts.")] = 30,
    profiles: Annotated[
        list[str] | None,
        typer.Option("--profile", metavar="NAME", help="A parameter or ofl, beside MMB."),
    ] = None,
    points: Annotated[int, typer.Option(metavar="N", help="Of each profile.")] = 9,
    reweight: Annotated[bool, typer.Option(help="Find the Francis weights.")] = True,
    simulations: Annotated[int, typer.Option(metavar="N", help="Fits to simulated data.")] = 0,
    draws: Annotated[int, typer.Option(metavar="N", help="Of MCMC, from each chain.")] = 0,
    seed: Seed = 0,
) -> None:
    """Fit a stock and run the reviewer's checklist. A count of 0 leaves a part out."""
    from lithodes_services.cli.views.review import show_review

    counts = {"peels": peels, "jitters": jitters, "simulations": simulations, "draws": draws}
    asked = {"profiles": profiles or (), "points": points, "reweight": reweight, "seed": seed}
    run("review", show_review, options, stock, **counts, **asked, **vars(batch))


COMMANDS = (review,)
