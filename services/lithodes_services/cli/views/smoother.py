"""A smoothed survey as a person reads it."""

from typing import TYPE_CHECKING

from lithodes.results.tables import figure
from lithodes_services.cli.output import print_table

if TYPE_CHECKING:
    from lithodes.survey.smoother import Smoothed, SmoothedYear


def show_smoothed(result: "Smoothed") -> None:
    error = f" (SE {figure(result.sigma_se, 3)})" if result.sigma_se else ""
    print(
        f"{'Converged' if result.converged else 'DID NOT CONVERGE'}: "
        f"sigma {figure(result.sigma, 4)}{error}, objective {result.objective:,.3f}.\n"
    )
    if len(result.strata) > 1:
        for one in result.strata:
            _show_years(f"{one.stratum} ({result.biomass_unit})", one.biomass)
    name = "All strata" if len(result.strata) > 1 else "Biomass"
    _show_years(f"{name} ({result.biomass_unit})", result.biomass)
    for warning in result.warnings:
        print(f"Warning: {warning}")
    for note in result.notes:
        print(f"Note: {note}")


def _show_years(heading: str, years: "tuple[SmoothedYear, ...]") -> None:
    print_table(
        ("Year", heading, "Lower 95%", "Upper 95%", "Survey"),
        [
            (str(one.year), *map(figure, (one.value, one.lower, one.upper, one.survey)))
            for one in years
        ],
        numeric=(1, 2, 3, 4),
    )
