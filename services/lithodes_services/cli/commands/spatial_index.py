"""The command for a spatio-temporal index."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from lithodes_services.cli.commands.cpue_options import Count, Effort, Knots, Rows
from lithodes_services.cli.options import RunOptions, those_given, with_groups
from lithodes_services.cli.runner import Runner


@with_groups()
def spatial_index(
    options: RunOptions,
    count: Count,
    rows: Rows,
    grid: Annotated[
        Path, typer.Option(metavar="FILE", help="The cells to sum over: x, y and area.")
    ],
    x: Annotated[str, typer.Option(metavar="COLUMN", help="Distance east, as in km.")] = "x",
    y: Annotated[str, typer.Option(metavar="COLUMN", help="Distance north.")] = "y",
    effort: Effort = None,
    family: Annotated[str, typer.Option(metavar="NAME", help="tweedie or negbin.")] = "tweedie",
    terms: Annotated[
        str, typer.Option(help="""All stay in, as in "gear, s(depth), s(vessel, bs = 're')".""")
    ] = "",
    knots: Knots = None,
    mesh: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="With vertices.csv and triangles.csv.")
    ] = None,
    mesh_size: Annotated[
        int | None, typer.Option(metavar="N", help="Or build one, of 200 vertices unless given.")
    ] = None,
    area: Annotated[str | None, typer.Option(metavar="COLUMN", help="The grid's areas.")] = None,
) -> None:
    """Make an index from records with places, by spatial and yearly random fields."""
    from lithodes.records.cpue.lookups import smooth_knots
    from lithodes_services.cli.views.cpue import show_spatial_index

    runner = Runner(options, *rows.files, grid, knots, mesh)
    table, settings = rows.read(count=count, effort=effort)
    result = runner.calculate(
        "spatial_index",
        table,
        grid,
        **settings,
        **those_given(mesh=mesh, mesh_size=mesh_size, area=area),
        x=x,
        y=y,
        family=family,
        terms=terms,
        knots=smooth_knots(knots) if knots else {},
    )
    runner.finish(
        result,
        show_spatial_index,
        printed=replace(result, maps=()),
        left_out=("maps",),
        confidential_years=rows.years_with_few_vessels(table, settings) if options.report else (),
    )


COMMANDS = (spatial_index,)
