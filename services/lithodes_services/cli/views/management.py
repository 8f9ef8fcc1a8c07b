"""A TAC, a season and a projection as a person reads them."""

from typing import TYPE_CHECKING

from lithodes.results.tables import figure
from lithodes_services.cli.output import print_table
from lithodes_services.cli.views.assessment import (
    show_assessment,
    show_heading,
    show_remarks,
    show_steps,
)

if TYPE_CHECKING:
    from lithodes.management.projection.results import Projection
    from lithodes.management.results import Tac
    from lithodes.management.season.results import Season

_NOT_CONVERGED = "THE MODEL IS NOT AT A CONVERGED FIT."


def _show_tac_figures(tac: "Tac") -> None:
    pounds = "" if tac.tac_lb is None else f" ({tac.tac_lb:,.0f} lb)"
    print(f"TAC for {tac.year}: {figure(tac.tac)} {tac.unit}{pounds}, by {tac.strategy}\n")
    show_steps(tac.steps)
    per_unit = tac.tac_lb / tac.tac if tac.tac_lb else None
    print_table(
        ("Allocation", tac.unit, "lb" if per_unit else ""),
        [
            (one.holder, figure(one.catch), f"{one.catch * per_unit:,.0f}" if per_unit else "")
            for one in tac.allocation
        ],
        numeric=(1, 2),
    )


def show_tac(tac: "Tac") -> None:
    show_heading(tac.stock, tac.simulated)
    if not tac.converged:
        print(_NOT_CONVERGED)
    _show_tac_figures(tac)
    show_remarks(tac.warnings, tac.notes)


def show_season(season: "Season") -> None:
    result = season.assessment
    for fishery in season.fisheries:
        progress = fishery.progress
        show_heading(f"{fishery.stock}, season {fishery.year}", result.simulated)
        print(
            f"To {progress.as_of}: {progress.landed_lb:,.0f} lb landed, "
            f"{progress.share_of_tac:.1%} of the TAC of {progress.tac_lb:,.0f} lb."
        )
        if not progress.remaining_lb:
            print(f"The TAC was reached on {progress.finishing_date}.\n")
        else:
            when = f"on {progress.finishing_date}" if progress.finishing_date else "in over a year"
            print(f"At {progress.lb_per_day:,.0f} lb a day, the TAC will be reached {when}.\n")
        show_steps(fishery.steps)
        show_remarks(progress.warnings, fishery.notes)
        print()
    show_assessment(result)
    print()
    _show_tac_figures(season.tac)
    show_remarks(
        [one for one in season.tac.warnings if one not in result.warnings],
        [one for one in season.tac.notes if one not in result.notes],
    )


def show_projection(projection: "Projection") -> None:
    show_heading(projection.stock, projection.simulated)
    if not projection.converged:
        print(_NOT_CONVERGED)
    show_projected_years(projection)
    show_remarks(projection.warnings, projection.notes)


def show_projected_years(projection: "Projection") -> None:
    unit = projection.biomass_unit
    print(
        f"{projection.paths:,} paths, seed {projection.seed}, policy {projection.policy}, "
        f"recruitment {projection.recruitment}. "
        f"B_MSY {figure(projection.b_msy)} {unit}, MSST {figure(projection.msst)} {unit}.\n"
    )
    headers = ("Year", f"Median MMB ({unit})", "5%", "95%", "Retained", "F")
    print_table(
        (*headers, "Under MSST", "Reached B_MSY"),
        [
            (
                str(one.year),
                *(figure(value, 4) for value in (one.mmb.median, one.mmb.q05, one.mmb.q95)),
                figure(one.retained.median, 4),
                figure(one.f.median if one.f else None, 3),
                f"{one.p_below_msst:.1%}",
                f"{one.p_rebuilt:.1%}",
            )
            for one in projection.years
        ],
        numeric=range(1, 8),
    )
    if projection.approaching_overfished is not None:
        print(f"Approaching overfished: {'YES' if projection.approaching_overfished else 'no'}.")
    print(f"Half of the paths reach B_MSY by: {projection.rebuild_year or 'no projected year'}.")
