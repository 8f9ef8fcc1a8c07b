"""The command that runs the reviewer's checklist."""

from typing import TYPE_CHECKING, Annotated

import typer

from lithodes_services.cli.diagnosing import run_diagnostic
from lithodes_services.cli.options import BiomassUnit, Data, GmacsVersion, Start, StockName
from lithodes_services.cli.output import AsJson
from lithodes_services.cli.refits import Scheduler, Seed, Workers
from lithodes_services.cli.remote import Server
from lithodes_services.cli.report import ReportFile
from lithodes_services.cli.views.review import show_review

if TYPE_CHECKING:
    pass


def review(
    stock: StockName,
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
    workers: Workers = None,
    scheduler: Scheduler = None,
    data: Data = None,
    start: Start = None,
    gmacs_version: GmacsVersion = None,
    biomass_unit: BiomassUnit = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Fit a stock and run the reviewer's checklist. A count of 0 leaves a part out."""
    source = (stock, data, gmacs_version, biomass_unit)
    run_diagnostic(
        "review",
        source,
        show_review,
        report,
        server,
        as_json,
        peels=peels,
        jitters=jitters,
        profiles=profiles or (),
        points=points,
        reweight=reweight,
        simulations=simulations,
        draws=draws,
        seed=seed,
        start=start,
        workers=workers,
        scheduler=scheduler,
    )


COMMANDS = (review,)
