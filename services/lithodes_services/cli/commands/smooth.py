"""The command that smooths a survey."""

from pathlib import Path
from typing import Annotated

import typer

from lithodes.errors import InputError
from lithodes.spelling import did_you_mean
from lithodes_services.cli.options import (
    ColumnNames,
    RunOptions,
    column_names,
    those_given,
    with_groups,
)
from lithodes_services.cli.runner import run


def _process_error(text: str) -> dict[str, object]:
    if (choice := text.lower().replace("_", "-")) in ("shared", "by-stratum"):
        return {"process_error": choice}
    try:
        return {"sigma": float(text)}
    except ValueError:
        problem = f"give shared, by-stratum or a number, not {text!r:.60}"
        problem += did_you_mean(text, ("shared", "by-stratum"))
        raise InputError(problem, field="--sigma") from None


@with_groups("confidential_catch")
def smooth(
    options: RunOptions,
    table: Annotated[
        Path, typer.Argument(help="Columns year, biomass_t and cv, and stratum if there are any.")
    ],
    first_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Start here, and leave out earlier surveys.")
    ] = None,
    last_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="End here, and leave out later surveys.")
    ] = None,
    zeros: Annotated[
        str | None,
        typer.Option(metavar="CHOICE", help="For zero surveys: refuse (default), drop or replace."),
    ] = None,
    zero_biomass: Annotated[
        float | None, typer.Option(metavar="TONNES", help="The biomass that replaces a zero.")
    ] = None,
    zero_cv: Annotated[
        float | None, typer.Option(metavar="CV", help="Its CV, 1.5 unless given.")
    ] = None,
    prior: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="MEAN SD", help="A normal prior on ln sigma, such as -2.3 1."),
    ] = None,
    sigma: Annotated[
        str,
        typer.Option(
            metavar="CHOICE", help="The process error: shared, by-stratum, or a value to hold."
        ),
    ] = "shared",
    relative_index: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", help="A second index, such as CPUE: year, index and cv."),
    ] = None,
    catchability: Annotated[
        str | None,
        typer.Option(metavar="CHOICE", help="Its scale: by-stratum (default) or shared."),
    ] = None,
    column: ColumnNames = None,
) -> None:
    """Smooth survey biomass with a random walk."""
    from lithodes_services.cli.views.smoother import show_smoothed

    settings = {
        "first_year": first_year,
        "last_year": last_year,
        "zeros": zeros,
        "zero_biomass": zero_biomass,
        "zero_cv": zero_cv,
        "prior": {"mean": prior[0], "sd": prior[1]} if prior else None,
        **_process_error(sigma),
        "relative_index": relative_index,
        "catchability": catchability,
        "columns": column_names(column),
    }
    run("smooth", show_smoothed, options, table, **those_given(**settings))


COMMANDS = (smooth,)
