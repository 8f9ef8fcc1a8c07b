"""A posterior as a person reads it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from lithodes.results.tables import figure
from lithodes_services.cli.output import print_table
from lithodes_services.cli.views.assessment import show_heading, show_remarks
from lithodes_services.cli.views.management import show_projected_years

if TYPE_CHECKING:
    from lithodes.diagnostics.posterior.results import Marginal, Posterior, PosteriorAdvice

_PARAMETERS_SHOWN = 8


def _decimals(value: float | None, count: int) -> str:
    return "" if value is None else f"{value:,.{count}f}"


def _show_marginals(title: str, marginals: Iterable[tuple[str, "Marginal"]]) -> None:
    print_table(
        (title, "Estimate", "Median", "2.5%", "97.5%", "R-hat", "Bulk ESS", "Tail ESS"),
        [
            (
                label,
                *(figure(value, 4) for value in (one.estimate, one.median, one.q025, one.q975)),
                _decimals(one.r_hat, 3),
                *(_decimals(size, 0) for size in (one.ess_bulk, one.ess_tail)),
            )
            for label, one in marginals
        ],
        numeric=range(1, 8),
    )


def _show_advice(advice: "PosteriorAdvice", unit: str) -> None:
    figures = {
        f"OFL ({unit})": advice.ofl,
        f"MMB ({unit})": advice.mmb,
        f"B_MSY ({unit})": advice.b_msy,
        "Status": advice.status,
        "F_OFL": advice.f_ofl,
    }
    _show_marginals(f"Advice for {advice.year}", figures.items())
    print(
        f"Chance of being overfished in {advice.year - 1}: {advice.p_overfished:.1%}. "
        f"Of MMB under MSST in {advice.year}: {advice.p_below_msst:.1%}."
    )
    rule = f"P* of {advice.p_star:g}" if advice.p_star else "its own rule"
    for label, value in ((f"Maximum ABC, by {rule}", advice.max_abc), ("ABC", advice.abc)):
        if value is not None:
            print(f"{label}: {figure(value, 4)} {unit}.")
    print()


def show_posterior(posterior: "Posterior") -> None:
    base, unit = posterior.base, posterior.base.biomass_unit
    show_heading(base.stock, base.simulated)
    if not base.converged:
        print("THE BASE FIT DID NOT CONVERGE.")
    print(
        f"The chains have mixed: the largest R-hat is {_decimals(posterior.max_r_hat, 4)}."
        if posterior.mixed
        else "THE CHAINS HAVE NOT MIXED. DO NOT USE THESE RESULTS."
    )
    print(
        f"{posterior.draws:,} draws from {sum(not one.failure for one in posterior.chains)} of "
        f"{len(posterior.chains)} chains, seed {posterior.seed}. "
        f"Divergences: {posterior.divergences:,}.\n"
    )
    if posterior.advice:
        _show_advice(posterior.advice, unit)
    if posterior.draws:
        by_year = ((str(one.year), one.distribution) for one in posterior.mmb)
        _show_marginals(f"MMB ({unit})", by_year)
        slowest = sorted(posterior.parameters, key=lambda one: one.ess_bulk or 0.0)
        named = ((one.name, one) for one in slowest[:_PARAMETERS_SHOWN])
        _show_marginals("Parameters that mixed least", named)
    warnings, notes = [*posterior.warnings, *base.warnings], [*posterior.notes]
    if projection := posterior.projection:
        show_projected_years(projection)
        warnings += projection.warnings
        notes += projection.notes
    show_remarks(list(dict.fromkeys(warnings)), list(dict.fromkeys([*notes, *base.notes])))
