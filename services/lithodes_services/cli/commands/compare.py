"""The command that compares runs."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import lithodes
from lithodes.errors import Place
from lithodes_services.addresses import is_stored
from lithodes_services.cli.commands.runs import compare_figures
from lithodes_services.cli.options import (
    BiomassUnit,
    GmacsVersion,
    NumbersUnit,
    RunOptions,
    with_groups,
)
from lithodes_services.cli.remote import USUAL_ADDRESS
from lithodes_services.cli.runner import Runner, if_here
from lithodes_services.report.destination import folders_of


def is_only_stored(run: str) -> bool:
    return is_stored(run) and not Path(run).exists()


@with_groups()
def compare(
    options: RunOptions,
    runs: Annotated[
        list[str],
        typer.Argument(
            help="Bundled stocks, stock folders, GMACS folders or files saved from assess --json. "
            "Or a service's fits and stocks, such as runs/1. The first is the base."
        ),
    ],
    labels: Annotated[
        list[str] | None,
        typer.Option("--label", metavar="NAME", help="A name for each run, in their order."),
    ] = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    numbers_unit: NumbersUnit = None,
    figures: Annotated[
        bool,
        typer.Option(
            "--figures",
            help="List every figure of two stored runs of any kind. Readers may do this too.",
        ),
    ] = False,
) -> None:
    """Compare runs: their settings and data, likelihoods, MMB and OFL.

    --report and --tables add their fits, selectivity, recruitment, F, M and parameters.
    """
    from lithodes_services.cli.views.comparison import show_comparison

    if figures:
        others = (labels, gmacs_version, biomass_unit, numbers_unit, options.report, options.tables)
        if len(runs) != 2 or any(others) or options.strict:
            raise lithodes.InputError("--figures takes two stored runs, with no other options")
        compare_figures(runs[0], runs[1], options.server or USUAL_ADDRESS, options.as_json)
        return
    # A mistyped folder among others must not send them to a service.
    if not options.server and all(map(is_only_stored, runs)):
        options = replace(options, server=USUAL_ADDRESS)
    gmacs = {
        "gmacs_version": gmacs_version,
        "biomass_unit": biomass_unit,
        "numbers_unit": numbers_unit,
    }
    read, names, given = [], labels or [], list[Any](runs)
    if not options.server:
        from lithodes.diagnostics.comparison.api import labels_of, read_runs

        given = read = read_runs(runs, gmacs_version, biomass_unit, Place("compare"), numbers_unit)
        names, gmacs = names or labels_of(runs), {}
    elif options.report or options.tables:
        read = [stock_if_here(one, options, gmacs) for one in runs]
    stocks = [None if isinstance(one, lithodes.Assessment) else one for one in read]
    folders = (folder for one in stocks if one for folder in folders_of(one))
    runner = Runner(options, *map(Path, runs), *folders)
    result = runner.calculate("compare", *given, labels=names, **gmacs)
    for_report: dict[str, Any] = {
        "stock": stocks,
        "table": None,
        "unit_confirmed": bool(biomass_unit),
    }
    runner.finish(result, show_comparison, **for_report)


def stock_if_here(run: str, options: RunOptions, gmacs: dict[str, str | None]) -> Any:
    from lithodes.diagnostics.comparison.api import read_run

    read = if_here(options, lambda: read_run(run, **gmacs))
    return None if isinstance(read, lithodes.Assessment) else read


COMMANDS = (compare,)
