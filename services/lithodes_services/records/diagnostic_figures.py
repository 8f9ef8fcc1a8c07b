"""The diagnostics' main numbers. None is named `ofl`, so none can pass for a run's advice."""

from collections.abc import Callable
from typing import Any

from lithodes.diagnostics.posterior.results import QUANTILES
from lithodes.diagnostics.review.results import Review
from lithodes.results import Result, Table
from lithodes_services.records.figure_rows import Figures, from_table
from lithodes_storage.runs import Figure


def _retro(result: Result) -> Figures:
    yield from from_table(result.table("summary"), "mohns_rho", "recruitment_rho")
    sound = result.table("peel_mmb").where(converged=True)
    yield from from_table(sound, label="{peel}", peel_mmb="value")


def _jitter(result: Result) -> Figures:
    columns = {"above_base": "above_base", "count": "runs"} | {
        o: o for o in ("mmb", "b_msy", "ofl")
    }
    named = {f"minimum_{name}": column for name, column in columns.items()}
    return from_table(result.table("minima"), label="{minimum}", **named)


def _profile(result: Result) -> Figures:
    limits = ("best_value", "lower", "upper")
    yield from from_table(result.table("summary"), *limits, prefix="profile_", label="{over}")
    sound = result.table("points").where(converged=True)
    yield from from_table(sound, "above_best", prefix="profile_", label="{over} = {value:.10g}")


def _self_test(result: Result) -> Figures:
    labels = {"recovery": "{quantity}", "mmb_recovery": "mmb", "parameter_recovery": "{parameter}"}
    for name, label in labels.items():
        # These are shares, whatever the quantity's unit.
        tidy = result.table(name).without("unit")
        yield from from_table(tidy, "relative_bias", "coverage", prefix="simulated_", label=label)


def _residuals(result: Result) -> Figures:
    kinds = ("pearson_sdnr", "one_step_ahead_sdnr")
    return from_table(result.table("series"), *kinds, label="{table}.{series}")


def _reweighting(result: Result) -> Figures:
    return from_table(result.table("weights"), "weight", "sample_size_factor", label="{series}")


def _comparison(result: Result) -> Figures:
    for name, quantity in {
        "advice": "{quantity}",
        "likelihood": "{component}",
        "mmb": "mmb",
    }.items():
        yield from from_table(
            result.table(name), label="{run}", **{f"compared_{quantity}": "value"}
        )


def _bridge(result: Result) -> Figures:
    sound = result.table("steps").where(converged=True)
    return from_table(sound, "ofl", "b_msy", "mmb", prefix="bridge_", label="{change}")


def _quantiles(name: str, table: Table) -> Figures:
    for row in table.rows:
        unit = row.get("unit", table.columns["mean"].unit)
        for label in ("mean", *QUANTILES):
            yield Figure("", f"posterior_{name}", label, row["year"], row[label], None, unit)


def _posterior(result: Result) -> Figures:
    summary = result.table("summary")
    yield from from_table(summary, "max_r_hat", "min_ess_bulk", "divergences")
    # A review has no `converged` to say that its chains did not mix.
    if not summary.rows[0]["mixed"]:
        return
    yield from _quantiles("mmb", result.table("mmb"))
    for name in ("b_msy", "status", "f_ofl", "ofl"):
        yield from _quantiles(name, result.table("advice").where(quantity=name))
    figures = ("abc", "max_abc", "p_overfished", "p_below_msst")
    yield from from_table(result.table("abc"), *figures, prefix="posterior_")


def _review(result: Review) -> Figures:
    kinds = {"retro": "retrospective", "profiles": "profile"}
    for field, part in result.parts():
        yield from BY_RESULT[kinds.get(field, field)](part)


BY_RESULT: dict[str, Callable[[Any], Figures]] = {
    "retrospective": _retro,
    "jitter": _jitter,
    "profile": _profile,
    "self_test": _self_test,
    "residuals": _residuals,
    "reweighting": _reweighting,
    "comparison": _comparison,
    "bridge": _bridge,
    "posterior": _posterior,
    "review": _review,
}
