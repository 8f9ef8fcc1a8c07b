"""The commands for the TAC, the season in progress and projections."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import lithodes
from lithodes_services.cli.options import (
    NoFit,
    RunOptions,
    Search,
    StockOptions,
    Strategy,
    StrategySettings,
    plugin_choice,
    with_groups,
)
from lithodes_services.cli.runner import Runner, run
from lithodes_services.report.destination import folders_of

Recruitment = Annotated[
    str, typer.Option(metavar="NAME", help="resample, lognormal, beverton_holt or ricker.")
]
RecruitmentSettings = Annotated[
    list[str] | None,
    typer.Option("--recruitment-set", metavar="KEY=VALUE", help="As steepness=0.7."),
]
Draws = Annotated[
    int, typer.Option(help="Sets of parameters. With 0, every path has the estimates.")
]
CentreDraws = Annotated[
    bool, typer.Option(help="Move the draws until their medians agree with the advice.")
]


@dataclass(frozen=True)
class FutureOptions:
    """The harvest and the recruitment of a projection."""

    policy: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="ofl (the default), strategy, f or catch. A value implies its own."
        ),
    ] = None
    f: Annotated[float | None, typer.Option(help="A constant directed F.")] = None
    catch: Annotated[
        float | None, typer.Option(help="A constant retained catch, in the stock's unit.")
    ] = None
    strategy: Strategy = None
    settings: StrategySettings = None
    recruitment: Recruitment = "resample"
    recruitment_settings: RecruitmentSettings = None

    @property
    def keywords(self) -> dict[str, Any]:
        return {
            "policy": self.policy,
            "f": self.f,
            "catch": self.catch,
            "strategy": plugin_choice(self.strategy, self.settings),
            "recruitment": plugin_choice(self.recruitment, self.recruitment_settings),
        }


@with_groups()
def tac(
    options: RunOptions,
    stock: StockOptions,
    strategy: Strategy = None,
    settings: StrategySettings = None,
    no_fit: NoFit = False,
    search: Search = None,
) -> None:
    """Fit a stock and work out its TAC, step by step."""
    from lithodes_services.cli.views.management import show_tac

    run(
        "tac",
        show_tac,
        options,
        stock,
        strategy=plugin_choice(strategy, settings),
        fit=not no_fit,
        search=search,
    )


@with_groups("start", "report", "earlier")
def season(
    options: RunOptions,
    stock: StockOptions,
    so_far: Annotated[
        Path | None,
        typer.Argument(help="season.toml, landings and observer data. A stored stock has its own."),
    ] = None,
    strategy: Strategy = None,
    settings: StrategySettings = None,
) -> None:
    """Follow an unfinished season: its progress and totals, and the next OFL and TAC."""
    from lithodes_services.cli.views.management import show_season

    asked = plugin_choice(strategy, settings)
    if options.server:
        with _catch_regardless(options, stock.stock, so_far):
            run("unfinished_season", show_season, options, stock, so_far, strategy=asked)
        return
    if so_far is None:
        raise lithodes.InputError("give the folder of the season's data to date")
    from lithodes.assessment.sources import named_draft

    # The season's rows join the stock before it is checked, so it goes as a draft.
    draft = named_draft(stock.stock, **stock.how_to_read)
    runner = Runner(options, Path(stock.stock), stock.data, so_far, *folders_of(draft))
    with _catch_regardless(options, stock.stock, so_far):
        result = runner.calculate("unfinished_season", draft, so_far, strategy=asked)
    runner.finish(result, show_season)


@contextmanager
def _catch_regardless(options: RunOptions, stock: str, so_far: Path | None) -> Iterator[None]:
    """The catch against the TAC needs no model, so it is shown even where no advice can be."""
    try:
        yield
    except lithodes.InputError:
        from lithodes_services.cli.commands.landings import show_catch_alone

        with redirect_stdout(sys.stderr if options.as_json else sys.stdout):
            show_catch_alone(stock, so_far, options.server)
        raise


@with_groups()
def project(
    options: RunOptions,
    stock: StockOptions,
    future: FutureOptions,
    years: Annotated[int, typer.Option(help="How many years to project.")] = 10,
    paths: Annotated[int, typer.Option(help="How many futures to simulate.")] = 1000,
    draws: Draws = 200,
    centre_draws: CentreDraws = True,
    seed: Annotated[int, typer.Option(help="The same seed gives the same result.")] = 0,
    no_fit: NoFit = False,
    search: Search = None,
) -> None:
    """Fit a stock and project it under a harvest policy."""
    from lithodes_services.cli.views.management import show_projection

    sizes = {"years": years, "paths": paths, "draws": draws, "seed": seed}
    run(
        "project",
        show_projection,
        options,
        stock,
        **future.keywords,
        **sizes,
        centre_draws=centre_draws,
        fit=not no_fit,
        search=search,
    )


COMMANDS = (tac, season, project)
