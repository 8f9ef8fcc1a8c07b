"""The command that goes from one assessment to the next."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from lithodes_services.cli.commands.compare import is_only_stored, stock_if_here
from lithodes_services.cli.options import (
    BatchOptions,
    BiomassUnit,
    GmacsVersion,
    NumbersUnit,
    RunOptions,
    with_groups,
)
from lithodes_services.cli.remote import USUAL_ADDRESS
from lithodes_services.cli.runner import Runner
from lithodes_services.report.destination import folders_of

_STOCK = "a bundled stock, a stock folder, a GMACS folder, or a service's fit or stock."


@with_groups()
def bridge(
    options: RunOptions,
    old: Annotated[str, typer.Argument(help=f"The last assessment: {_STOCK}")],
    new: Annotated[str, typer.Argument(help="The next, likewise.")],
    batch: BatchOptions,
    old_start: Annotated[
        Path | None, typer.Option(metavar="FILE", help="OLD's starting values, as for assess.")
    ] = None,
    new_start: Annotated[
        Path | None, typer.Option(metavar="FILE", help="NEW's starting values, as for assess.")
    ] = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    numbers_unit: NumbersUnit = None,
) -> None:
    """Go from one assessment to the next, one change at a time, with the OFL after each."""
    from lithodes_services.cli.views.bridge import show_bridge

    if not options.server and is_only_stored(old) and is_only_stored(new):
        options = replace(options, server=USUAL_ADDRESS)
    gmacs = {
        "gmacs_version": gmacs_version,
        "biomass_unit": biomass_unit,
        "numbers_unit": numbers_unit,
    }
    has_files = options.report or options.tables
    stocks = [stock_if_here(one, options, gmacs) for one in (old, new)] if has_files else []
    folders = (folder for one in stocks if one for folder in folders_of(one))
    runner = Runner(options, Path(old), Path(new), old_start, new_start, *folders)
    starts = {"old_start": old_start, "new_start": new_start}
    result = runner.calculate("bridge", old, new, **starts, **gmacs, **vars(batch))
    runner.finish(result, show_bridge, stock=stocks, table=None, unit_confirmed=bool(biomass_unit))


COMMANDS = (bridge,)
