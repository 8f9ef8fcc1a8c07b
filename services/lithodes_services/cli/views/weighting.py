"""Residuals and weights as a person reads them."""

from typing import TYPE_CHECKING

from lithodes.results.tables import figure
from lithodes_services.cli.output import print_table
from lithodes_services.cli.views.assessment import show_heading, show_remarks

if TYPE_CHECKING:
    from lithodes.diagnostics.residuals.results import Residuals, SeriesResiduals
    from lithodes.diagnostics.reweighting.results import Reweighting


def _summary(series: "SeriesResiduals") -> tuple[str, ...]:
    named = (series.table, series.series, series.distribution + " (assumed)" * series.assumed)
    pearson = f"{series.pearson.sdnr:.2f}" if series.pearson else ""
    if not (ahead := series.one_step_ahead):
        return (*named, "under 2", "", "", "", pearson)
    expected = f"{ahead.expected_lower:.2f} to {ahead.expected_upper:.2f}"
    return (*named, f"{ahead.count:,}", f"{ahead.mean:.2f}", f"{ahead.sdnr:.2f}", expected, pearson)


def show_residuals(result: "Residuals") -> None:
    show_heading(result.base.stock, result.base.simulated)
    print(f"One-step-ahead residuals, with seed {result.seed}. --json lists every one.\n")
    print_table(
        ("Table", "Series", "Distribution", "Count", "Mean", "SDNR", "Expected", "Pearson SDNR"),
        map(_summary, result.series),
        numeric=range(3, 8),
    )
    show_remarks((*result.base.warnings, *result.warnings), ())


def show_reweighting(result: "Reweighting") -> None:
    base, unit = result.base, result.base.biomass_unit
    show_heading(base.stock, base.simulated)
    outcome = "converged" if result.converged else "DID NOT CONVERGE"
    print(f"Reweighting by {result.method} {outcome} at round {result.rounds[-1].round}.\n")
    print_table(
        ("Series", "Samples", "Base weight", "Weight", "Mean input N", "Mean effective N", ""),
        [
            (
                *(one.series, str(one.samples), figure(one.base_weight, 4), figure(one.weight, 4)),
                *(figure(one.mean_input_sample_size, 4), figure(one.mean_effective_sample_size, 4)),
                "" if one.reweighted else "as it was",
            )
            for one in result.weights
        ],
        numeric=range(1, 6),
    )
    names = [one.series for one in result.rounds[0].weights]
    print_table(
        ("Round", *names, "Objective", f"MMB in {base.mmb[-1].year} ({unit})", f"OFL ({unit})"),
        [
            (
                f"{one.round}{'' if one.converged else ' (not converged)'}",
                *(figure(own.weight, 4) for own in one.weights),
                *(f"{one.objective:,.3f}", figure(one.mmb), figure(one.ofl)),
            )
            for one in result.rounds
        ],
        numeric=range(1, len(names) + 4),
    )
    if result.stock_toml:
        where = "the GMACS control file" if result.gmacs_control else "stock.toml"
        print(f"Set these in {where}:\n\n{result.gmacs_control or result.stock_toml}")
    new = [f"Reweighted: {one}" for one in result.reweighted.warnings if one not in base.warnings]
    show_remarks((*base.warnings, *new, *result.warnings), ())
