"""A smoothed survey as a person reads it."""

from typing import TYPE_CHECKING

from lithodes.results.tables import figure
from lithodes_services.cli.views.layout import show_heading, show_remarks, show_table

if TYPE_CHECKING:
    from lithodes.survey.smoother import Smoothed


def show_smoothed(result: "Smoothed") -> None:
    error = f" (SE {figure(result.sigma_se, 3)})" if result.sigma_se else ""
    sigmas = result.table("sigmas")
    sigma = "a sigma for each stratum" if sigmas.rows else f"sigma {figure(result.sigma, 4)}{error}"
    heading = (
        f"{'Converged' if result.converged else 'DID NOT CONVERGE'}: "
        f"{sigma}, objective {result.objective:,.3f}."
    )
    show_heading(heading, result.is_simulated, result.findings)
    print()
    show_table(sigmas)
    strata = result.table("strata").groups("stratum") if len(result.strata) > 1 else {}
    whole = "All strata" if strata else "Biomass"
    for name, table in (*strata.items(), (whole, result.table("biomass"))):
        labelled = table.labelled(value=name, lower="Lower 95%", upper="Upper 95%")
        show_table(
            labelled.without_units("lower", "upper", "survey"),
            "year",
            "value",
            "lower",
            "upper",
            "survey",
        )
    index = result.table("relative_index")
    show_table(index if len(result.strata) > 1 else index.without("stratum"))
    show_remarks(result.findings, result.notes)
