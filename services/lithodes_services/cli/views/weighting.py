"""Residuals and weights as a person reads them."""

from typing import TYPE_CHECKING

from lithodes_services.cli.views.layout import show_heading, show_table
from lithodes_services.cli.views.refits import show_findings

if TYPE_CHECKING:
    from lithodes.diagnostics.residuals.results import Residuals
    from lithodes.diagnostics.reweighting.results import Reweighting


def show_residuals(result: "Residuals") -> None:
    show_heading(result.title, result.is_simulated, result.findings)
    print(f"One-step-ahead (OSA) residuals, with seed {result.seed}. --tables lists every one.\n")
    show_table(result.table("series").without("assumed", "pearson_mean", "in_range"))
    show_findings(result)


def show_reweighting(result: "Reweighting") -> None:
    show_heading(result.title, result.is_simulated, result.findings)
    outcome = "converged" if result.converged else "DID NOT CONVERGE"
    print(f"Reweighting by {result.method} {outcome} at round {result.rounds[-1].round}.\n")
    show_table(result.table("weights").without("sample_size_factor", "log_theta", "log_theta_se"))
    show_table(result.history().labelled(mmb=f"MMB in {result.base.mmb[-1].year}"))
    if result.stock_toml:
        where = "the GMACS control file" if result.gmacs_control else "stock.toml"
        print(f"Set these in {where}:\n\n{result.gmacs_control or result.stock_toml}")
    new = (one for one in result.reweighted.findings if one not in result.base.findings)
    show_findings(result, *(one.about("Reweighted") for one in new))
