"""A TAC, a season and a projection as a person reads them."""

from typing import TYPE_CHECKING

from lithodes.results.stacking import by_title
from lithodes.results.tables import figure
from lithodes.spelling import so_many
from lithodes_services.cli.views.assessment import show_assessment
from lithodes_services.cli.views.layout import show_heading, show_remarks, show_serious, show_table

if TYPE_CHECKING:
    from lithodes.management.projection.results import Projection
    from lithodes.management.results import Tac
    from lithodes.management.season.results import Progress, Season

_NOT_CONVERGED = "THE MODEL IS NOT AT A CONVERGED FIT."


def _show_tac_figures(tac: "Tac") -> None:
    pounds = "" if tac.tac_lb is None else f" ({tac.tac_lb:,.0f} lb)"
    print(f"TAC for {tac.year}: {figure(tac.tac)} {tac.unit}{pounds}, by {tac.strategy}\n")
    show_table(tac.table("steps"))
    show_table(tac.table("allocation").without("year"))


def show_tac(tac: "Tac") -> None:
    show_heading(tac.stock, tac.simulated, tac.findings)
    if not tac.converged:
        print(_NOT_CONVERGED)
    _show_tac_figures(tac)
    show_remarks(tac.findings, tac.notes)


def _show_progress(progress: "Progress") -> None:
    print(
        f"To {progress.as_of}: {progress.landed_lb:,.0f} lb landed, "
        f"{progress.share_of_tac:.1%} of the TAC of {progress.tac_lb:,.0f} lb."
    )
    if not progress.remaining_lb:
        print(f"The TAC was reached on {progress.finishing_date}.\n")
    else:
        when = f"on {progress.finishing_date}" if progress.finishing_date else "in over a year"
        print(f"At {progress.lb_per_day:,.0f} lb a day, the TAC will be reached {when}.\n")


def show_season(season: "Season") -> None:
    result, tac = season.assessment, season.tac
    for name, fishery in by_title(season.fisheries).items():
        # The service clears a confidential fishery's progress.
        findings = fishery.progress.findings if fishery.progress else ()
        title = f"{name}, season {fishery.year}"
        show_heading(title, result.simulated, (*season.findings, *findings))
        if fishery.progress:
            _show_progress(fishery.progress)
        show_table(season.table("season_steps").where(stock=name).without("stock"))
        show_remarks(findings, fishery.notes)
        print()
    show_assessment(result)
    print()
    show_serious(tac.findings)
    _show_tac_figures(tac)
    show_remarks(
        [one for one in tac.findings if one not in result.findings],
        [one for one in tac.notes if one not in result.notes],
    )


def show_projection(projection: "Projection") -> None:
    show_heading(projection.stock, projection.simulated, projection.findings)
    if not projection.converged:
        print(_NOT_CONVERGED)
    show_projected_years(projection)
    show_remarks(projection.findings, projection.notes)


def show_projected_years(projection: "Projection") -> None:
    unit = projection.biomass_unit
    print(
        f"{so_many(projection.paths, 'path')}, seed {projection.seed}, "
        f"policy {projection.policy}, "
        f"recruitment {projection.recruitment}. "
        f"B_MSY {figure(projection.b_msy)} {unit}, MSST {figure(projection.msst)} {unit}.\n"
    )
    years = projection.table("years").without("dead").without_units("mmb_q05", "mmb_q95")
    show_table(years.labelled(mmb="Median MMB"))
    if projection.approaching_overfished is not None:
        print(f"Approaching overfished: {'YES' if projection.approaching_overfished else 'no'}.")
    print(f"Half of the paths reach B_MSY by: {projection.rebuild_year or 'no projected year'}.")
