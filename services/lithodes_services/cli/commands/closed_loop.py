"""The command that tests harvest strategies with a refit each year."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from lithodes.errors import InputError
from lithodes_services.cli.commands.management import (
    CentreDraws,
    Draws,
    Recruitment,
    RecruitmentSettings,
)
from lithodes_services.cli.options import (
    BatchOptions,
    NoFit,
    RunOptions,
    Search,
    Seed,
    StockOptions,
    plugin_choice,
    with_groups,
)
from lithodes_services.cli.runner import Runner

_BEFORE_A_SETTING = re.compile(r"(?:^|[,\s]+)(?=[\w.]+\s*=)")


def strategies_of(written: list[str] | None, shared: list[str] | None) -> list[dict[str, Any]]:
    """Each is a name, settings, or both. The `shared` settings go to every harvest strategy."""
    each = []
    for text in written or ([""] if shared else []):
        name, *settings = _BEFORE_A_SETTING.split(text.strip())
        each.append(plugin_choice(name, settings))
    changeable = [
        one for one in each if one.get("type") != "ofl" and set(one) not in ({"f"}, {"catch"})
    ]
    if shared and not changeable:
        raise InputError("none of these strategies has settings", field="--set")
    for one in changeable:
        one |= plugin_choice(None, shared) | one
    return each


def _truth_of(stock: StockOptions, truth: str, start: Path | None) -> StockOptions:
    """It is read as the stock is, so that `--data` reaches both."""
    from lithodes.gmacs.run_file import RUN_FILE

    alike = replace(stock, stock=truth, start=start)
    if Path(truth, RUN_FILE).exists():
        return alike
    return replace(alike, gmacs_version=None, biomass_unit=None, numbers_unit=None)


@with_groups()
def closed_loop(
    options: RunOptions,
    stock: StockOptions,
    batch: BatchOptions,
    strategy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TEXT",
            help="Give one for each to compare: own (the default), changes to it as "
            "rate=0.1,threshold=0.5, another's name, ofl, f=0.3 or catch=1000.",
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A setting of every harvest strategy."),
    ] = None,
    replicates: Annotated[int, typer.Option(metavar="N", help="Simulated futures.")] = 50,
    years: Annotated[int, typer.Option(metavar="N", help="In each of them.")] = 10,
    seed: Seed = 0,
    truth: Annotated[
        str | None,
        typer.Option(metavar="STOCK", help="A scenario whose fit is the true stock."),
    ] = None,
    truth_start: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The truth's starting values.")
    ] = None,
    refit: Annotated[
        bool, typer.Option(help="Assess each year, or let managers know the truth.")
    ] = True,
    recruitment: Recruitment = "resample",
    recruitment_settings: RecruitmentSettings = None,
    draws: Draws = 200,
    centre_draws: CentreDraws = True,
    no_fit: NoFit = False,
    search: Search = None,
) -> None:
    """Test harvest strategies on a simulated stock that is assessed again each year."""
    from lithodes_services.cli.views.closed_loop import show_closed_loop

    true = _truth_of(stock, truth, truth_start) if truth else None
    runner = Runner(options, stock, true)
    result = runner.calculate(
        "closed_loop",
        stock,
        strategies=strategies_of(strategy, settings),
        replicates=replicates,
        years=years,
        seed=seed,
        truth=true,
        truth_start=truth_start,
        refit=refit,
        recruitment=plugin_choice(recruitment, recruitment_settings),
        draws=draws,
        centre_draws=centre_draws,
        fit=not no_fit,
        search=search,
        **vars(batch),
    )
    runner.finish(result, show_closed_loop)


COMMANDS = (closed_loop,)
