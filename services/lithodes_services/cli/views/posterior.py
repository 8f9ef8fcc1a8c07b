"""A posterior as a person reads it."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from lithodes.diagnostics.columns import MARGINAL_SHOWN, with_unit
from lithodes.results import Column
from lithodes.results.tables import Row, figure
from lithodes_services.cli.views.layout import show_heading, show_remarks, show_serious, show_table
from lithodes_services.cli.views.management import show_projected_years

if TYPE_CHECKING:
    from lithodes.diagnostics.posterior.results import Posterior, PosteriorAdvice

_PARAMETERS_SHOWN = 8


def _show_advice(result: "Posterior", advice: "PosteriorAdvice") -> None:
    unit = result.base.biomass_unit
    named = Column(f"Advice for {advice.year}", of=lambda row: with_unit(row["quantity"], unit))
    show_table(result.table("advice").with_columns(quantity=named), "quantity", *MARGINAL_SHOWN)
    print(
        f"Chance of being overfished in {advice.year - 1}: {advice.p_overfished:.1%}. "
        f"Of MMB under MSST in {advice.year}: {advice.p_below_msst:.1%}."
    )
    rule = f"P* of {advice.p_star:g}" if advice.p_star else "its own rule"
    for label, value in ((f"Maximum ABC, by {rule}", advice.max_abc), ("ABC", advice.abc)):
        if value is not None:
            print(f"{label}: {figure(value, 4)} {unit}.")
    print()


def _how_well_mixed(row: Row) -> tuple[float, float]:
    """As in the verdict: those that did not move, a high R-hat, then a small effective size."""
    from lithodes.diagnostics.posterior.verdict import MOST_R_HAT

    r_hat = math.inf if row["r_hat"] is None else row["r_hat"]
    return -r_hat if r_hat >= MOST_R_HAT else 0.0, min(row["ess_bulk"] or 0, row["ess_tail"] or 0)


def show_posterior(result: "Posterior") -> None:
    show_heading(result.title, result.is_simulated)
    if not result.mixed:
        print("THE CHAINS HAVE NOT MIXED. DO NOT USE THESE RESULTS.")
    show_serious(result.findings)
    if result.mixed:
        print(f"The chains have mixed: the largest R-hat is {figure(result.max_r_hat)}.")
    print(
        f"{result.draws:,} draws from {sum(not one.failure for one in result.chains)} of "
        f"{len(result.chains)} chains, seed {result.seed}. Divergences: {result.divergences:,}.\n"
    )
    if result.advice:
        _show_advice(result, result.advice)
    show_table(result.table("mmb").labelled(year="MMB in"), "year", *MARGINAL_SHOWN)
    parameters = result.table("parameters").labelled(parameter="Parameters that mixed least")
    slowest = sorted(parameters.rows, key=_how_well_mixed)[:_PARAMETERS_SHOWN]
    show_table(replace(parameters, rows=tuple(slowest)), "parameter", *MARGINAL_SHOWN)
    if result.projection:
        show_projected_years(result.projection)
    every = [one for one in (result, result.projection, result.base) if one]
    findings = [own for one in every for own in one.findings]
    show_remarks(findings, [own for one in every for own in one.notes])
