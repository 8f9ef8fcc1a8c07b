"""The command that compares runs."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import lithodes
from lithodes_services.cli.options import BiomassUnit, GmacsVersion
from lithodes_services.cli.output import AsJson, ExitCode, print_json, progress_bar
from lithodes_services.cli.remote import USUAL_ADDRESS, Server, run_on
from lithodes_services.cli.report import ReportFile, report_on_runs
from lithodes_services.cli.runs import compare_figures
from lithodes_services.cli.views.comparison import show_comparison


def _is_stored(run: str) -> bool:
    return bool(re.fullmatch(r"runs/[0-9]+|stocks/[a-z0-9@-]+", run)) and not Path(run).exists()


def compare(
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
    figures: Annotated[
        bool,
        typer.Option(
            "--figures",
            help="List every figure of two stored runs of any kind. Readers may do this too.",
        ),
    ] = False,
    server: Server = None,
    report: ReportFile = None,
    as_json: AsJson = False,
) -> None:
    """Compare runs: their settings and data, likelihoods, MMB and OFL."""
    if figures:
        if len(runs) != 2 or labels or report or gmacs_version or biomass_unit:
            raise lithodes.InputError("--figures takes two stored runs, with no other options")
        compare_figures(runs[0], runs[1], server or USUAL_ADDRESS, as_json)
        return
    # A mistyped folder among others must not send them to a service.
    server = server or (USUAL_ADDRESS if all(map(_is_stored, runs)) else None)
    planned = report_on_runs(report, runs, gmacs_version, biomass_unit, server)
    with progress_bar() as progress:
        result = run_on(
            server,
            lithodes.compare,
            *runs,
            labels=labels or (),
            gmacs_version=gmacs_version,
            biomass_unit=biomass_unit,
            progress=progress,
        )
    print_json(asdict(result)) if as_json else show_comparison(result)
    planned.write(result)
    base = result.runs[0].assessment
    if base.fitted and not base.converged:
        raise typer.Exit(ExitCode.NOT_CONVERGED)


COMMANDS = (compare,)
