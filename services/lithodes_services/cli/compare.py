"""The command that compares runs."""

from dataclasses import asdict
from typing import Annotated

import typer

import lithodes
from lithodes_services.cli.compare_view import show_comparison
from lithodes_services.cli.options import BiomassUnit, GmacsVersion
from lithodes_services.cli.output import AsJson, ExitCode, print_json, progress_bar


def compare(
    runs: Annotated[
        list[str],
        typer.Argument(
            help="Bundled stocks, stock folders, GMACS folders or files saved from assess --json. "
            "The first is the base."
        ),
    ],
    labels: Annotated[
        list[str] | None,
        typer.Option("--label", metavar="NAME", help="A name for each run, in their order."),
    ] = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    as_json: AsJson = False,
) -> None:
    """Compare runs: their settings and data, likelihoods, MMB and OFL."""
    with progress_bar() as progress:
        result = lithodes.compare(
            *runs,
            labels=labels or (),
            gmacs_version=gmacs_version,
            biomass_unit=biomass_unit,
            progress=progress,
        )
    print_json(asdict(result)) if as_json else show_comparison(result)
    base = result.runs[0].assessment
    if base.fitted and not base.converged:
        raise typer.Exit(ExitCode.NOT_CONVERGED)


COMMANDS = (compare,)
