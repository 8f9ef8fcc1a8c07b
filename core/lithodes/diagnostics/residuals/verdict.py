"""Whether the residuals look normal, and what they leave out."""

import math
from collections.abc import Iterator, Sequence

from lithodes.assessment.length_based import FittedStock
from lithodes.diagnostics.residuals.results import SeriesResiduals
from lithodes.diagnostics.result import series_case
from lithodes.results import Finding, Severity, about_cases
from lithodes.results.intervals import Z_95
from lithodes.stocks.length_based.vocabulary import DATA_COMPONENTS

_ONE_SERIES = ("tags", "increments")


def _name(series: SeriesResiduals) -> str:
    return series.table if series.table in _ONE_SERIES else f"{series.table}.{series.series}"


def _weight(fitted: FittedStock, series: SeriesResiduals) -> float:
    table = "catch" if series.table == "effort" else series.table
    section = getattr(fitted.model.stock.settings, table)
    return float((section if table in _ONE_SERIES else section[series.series]).weight)


def doubts_about_residuals(
    fitted: FittedStock, found: Sequence[SeriesResiduals], known: Sequence[str]
) -> Iterator[Finding]:
    """`known` names the catches that are taken as known, and so have none."""
    base = fitted.result
    if not base.converged:
        # Starting values that were only evaluated have a finding of their own.
        severity: Severity = "serious" if base.fitted else "doubt"
        message = "These residuals are not from a converged fit."
        yield Finding("base_not_converged", severity, message)
    judged = {_name(one): one.one_step_ahead for one in found if one.one_step_ahead}
    wide = (
        series_case(name, f"SDNR {one.sdnr:.2f}")
        for name, one in judged.items()
        if one.sdnr > one.expected_upper
    )
    lead = "The residuals are wider than their likelihood allows"
    yield from about_cases("residuals_too_wide", "doubt", lead, wide)
    shifted = (
        series_case(name, f"mean {one.mean:.2f}")
        for name, one in judged.items()
        if abs(one.mean) * math.sqrt(one.count) > Z_95
    )
    lead = "The residuals are not centred on zero"
    yield from about_cases("residuals_off_centre", "doubt", lead, shifted)
    assumed = (series_case(_name(one), one.distribution) for one in found if one.assumed)
    lead = "These likelihoods do not state their distribution, so the residuals assume one"
    yield from about_cases("distribution_assumed", "note", lead, assumed)
    weights = {_name(one): _weight(fitted, one) for one in found}
    weighted = (series_case(name, f"{one:g}") for name, one in weights.items() if one != 1)
    lead = "Residuals leave out the weight that multiplies these likelihoods"
    yield from about_cases("weights_not_in_residuals", "note", lead, weighted)
    covered = {*weights, *known, "constant"}
    terms = (one.name for one in base.likelihood_terms if one.component in DATA_COMPONENTS)
    missing = (name for name in terms if name not in covered)
    yield from about_cases("no_residuals", "note", "There are no residuals for", missing)
