"""Brings each pot's catch to one soak time, along a curve fitted for its period."""

from dataclasses import replace

import numpy as np

from lithodes.errors import InputError
from lithodes.kinds.cpue.covariates import Floats
from lithodes.kinds.cpue.records import Records
from lithodes.records.cpue.cleaning import (
    FITTING,
    effort_of,
    in_periods,
    require_rows,
    unasked_drops,
    with_catch_rates,
)
from lithodes.records.cpue.results import SoakStandardized
from lithodes.records.cpue.results.soak import SoakPeriod, SoakYear
from lithodes.records.cpue.settings import SoakStandardization
from lithodes.results import Finding, as_findings

_LARGE_FACTOR = 10


def _mean_and_se(values: Floats) -> tuple[float, float | None]:
    se = float(values.std(ddof=1) / np.sqrt(len(values))) if len(values) > 1 else None
    return float(values.mean()), se


def at_standard_soak(records: Records, settings: SoakStandardization) -> SoakStandardized:
    if settings.periods:
        records = in_periods(records, settings.periods)
    soak, standard = settings.soak, settings.standard_days
    records = with_catch_rates(records, settings.count, settings.effort, [soak])
    records = require_rows(records.drop(records.amounts(soak) == 0, FITTING, f"{soak} is zero"))
    years, days = records.years(), records.amounts(soak)
    cpue = records.amounts(settings.count) / effort_of(records, settings.effort)
    adjusted, periods, findings = cpue.copy(), [], list(records.findings)
    for first, last in settings.periods or [(int(years.min()), int(years.max()))]:
        rows, name = (years >= first) & (years <= last), f"{first}-{last}"
        try:
            curve = settings.curve.fit(days[rows], cpue[rows])
        except InputError as fault:
            raise InputError(f"in {name}, {fault.problem}", records.place, soak) from None
        at_standard = float(curve.cpue_at(np.array([standard]))[0])
        at_own = curve.cpue_at(days)
        if (is_unscalable := rows & (at_own <= 1e-6 * at_standard)).any():
            problem = f"the curve for {name} is next to zero at this soak; trim the soak times"
            raise records.fault(is_unscalable, soak, problem)
        adjusted[rows] *= at_standard / at_own[rows]
        if (largest := at_standard / at_own[rows].min()) > _LARGE_FACTOR:
            message = (
                f"in {name}, a pot's catch is multiplied by {largest:,.0f}; trim the soak times"
            )
            findings.append(Finding("large_soak_factor", "doubt", message))
        periods.append(SoakPeriod((first, last), int(rows.sum()), curve.parameters, at_standard))
        findings += [
            replace(one, message=f"in {name}, {one}") for one in as_findings(curve.warnings)
        ]
        if not days[rows].min() <= standard <= days[rows].max():
            message = (
                f"in {name}, soaks run from {days[rows].min():g} to {days[rows].max():g} days, "
                f"so the curve is extrapolated to {standard:g}"
            )
            findings.append(Finding("soak_extrapolated", "doubt", message))
    means = []
    for year in np.unique(years):
        rows = years == year
        nominal, value = _mean_and_se(cpue[rows]), _mean_and_se(adjusted[rows])
        means.append(SoakYear(int(year), int(rows.sum()), *nominal, *value))
    return SoakStandardized(
        standard,
        tuple(periods),
        tuple(means),
        records.rows_read,
        records.dropped,
        findings=(*findings, *unasked_drops(records)),
    )
