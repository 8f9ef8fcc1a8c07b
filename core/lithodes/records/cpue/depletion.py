"""Catchability in each season, its mean in each period, and the ratio between periods."""

import math
import statistics
from collections.abc import Sequence

import numpy as np

from lithodes.files.dates import season_start
from lithodes.kinds.cpue.covariates import Floats
from lithodes.kinds.cpue.records import Records
from lithodes.kinds.cpue.reported import SeasonDepletion
from lithodes.records.cpue.calendar import through_the_season
from lithodes.records.cpue.cleaning import complete, effort_of, require_rows, unasked_drops
from lithodes.records.cpue.results import Catchabilities
from lithodes.records.cpue.results.depletion import PeriodCatchability
from lithodes.records.cpue.settings import Depletion
from lithodes.results import Finding


def period_mean(
    seasons: Sequence[SeasonDepletion], years: tuple[int, int], significance: float
) -> PeriodCatchability:
    """The mean over the seasons with a significant decline, and its error from their scatter."""
    used = {
        one.year: one.catchability
        for one in seasons
        if years[0] <= one.year <= years[1]
        and one.catchability is not None
        and one.p_value is not None
        and one.p_value < significance
    }
    mean = statistics.fmean(used.values()) if used else None
    se = statistics.stdev(used.values()) / math.sqrt(len(used)) if len(used) > 1 else None
    return PeriodCatchability(years, tuple(used), mean, se)


def ratio(periods: Sequence[PeriodCatchability]) -> tuple[float | None, float | None]:
    """The last period over the one before, and the standard error of its logarithm."""
    if len(periods) < 2 or not periods[-1].catchability or not periods[-2].catchability:
        return None, None
    (q1, se1), (q2, se2) = ((one.catchability or 0.0, one.se) for one in periods[-2:])
    return q2 / q1, None if se1 is None or se2 is None else math.hypot(se1 / q1, se2 / q2)


def _uncounted(records: Records, count: str) -> list[Finding]:
    """Crab in dropped rows left the sea too, and leaving them out overstates catchability."""
    whole = Records.of(records.table, records.year)
    landed = np.nansum(whole.numbers(count)[np.isin(whole.years(), records.years())])
    missing = 1 - records.amounts(count).sum() / landed if landed > 0 else 0
    if missing < 1e-9:
        return []
    message = f"{missing:.2%} of the catch is in dropped rows, and is not counted as removed"
    return [Finding("removals_uncounted", "doubt", message)]


def _series(when: Floats, catch: Floats, effort: Floats) -> tuple[Floats, Floats]:
    """CPUE in each interval with known effort, and all the catch before that interval."""
    interval = np.unique(when, return_inverse=True)[1]
    removed, caught, fished = (
        np.bincount(interval, one).astype(float) for one in (catch, catch * (effort > 0), effort)
    )
    return caught[fished > 0] / fished[fished > 0], (np.cumsum(removed) - removed)[fished > 0]


def catchabilities(records: Records, settings: Depletion) -> Catchabilities:
    records = require_rows(complete(records, [settings.time, settings.count]))
    years, catch = records.years(), records.amounts(settings.count)
    effort, days = np.nan_to_num(effort_of(records, settings.effort)), settings.interval_days
    times = records.days(settings.time) if days else records.numbers(settings.time)
    seasons, findings = [], [*records.findings, *_uncounted(records, settings.count)]
    if (is_unknown := (effort == 0) & (catch > 0)).any():
        message = (
            f"there is catch but no {settings.effort} in {is_unknown.sum():,} of the rows, first "
            f"on line {records.lines[is_unknown][0]}; it counts as removed, but not toward CPUE"
        )
        findings.append(Finding("catch_without_effort", "doubt", message))
    for year in np.unique(years).tolist():
        rows = years == year
        if days:
            when = (times[rows] - times[rows].min()) // days
        else:
            name = str(records.table.text(records.year)[records.kept[rows][0]])
            when, about_order = through_the_season(
                times[rows], settings.time, year, season_start(name) is not None
            )
            findings += about_order
        season = settings.estimator.fit(year, *_series(when, catch[rows], effort[rows]))
        seasons.append(season)
        if season.catchability is None:
            lack = "too few intervals with catch" if season.p_value is None else "no decline"
            message = f"{year} has {lack}, and so no catchability"
            findings.append(Finding("season_without_catchability", "doubt", message, year=year))
    periods = tuple(
        period_mean(seasons, period, settings.significance)
        for period in settings.periods or [(seasons[0].year, seasons[-1].year)]
    )
    for first, last in (one.years for one in periods if not one.seasons_used):
        message = f"no season of {first}-{last} declines with P < {settings.significance:g}"
        findings.append(Finding("period_without_catchability", "doubt", message))
    return Catchabilities(
        tuple(seasons),
        periods,
        *ratio(periods),
        records.rows_read,
        records.dropped,
        findings=(*findings, *unasked_drops(records)),
    )
