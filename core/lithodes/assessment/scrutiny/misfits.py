"""Single observations that the fit misses by an absurd amount."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np
from numpy.typing import NDArray

from lithodes.assessment.scrutiny.observations import Sample, Value
from lithodes.results import Case, Finding, about_cases
from lithodes.results.tables import figure
from lithodes.stocks.length_based.tables import CatchRow
from lithodes.stocks.slips.history import ABSURD_TIMES, RECENT_YEARS, severity_if
from lithodes.stocks.slips.series import about

# Bycatch is loosely observed, so a fit can explain a dip in the stock by inventing a huge one.
_TIMES_OBSERVED = 20.0
_SHORTFALL = 1e-6
# Accepted fits miss whole series by many times their CVs, so a miss must also stand out from the
# rest of its series. These are standard deviations, times the series' usual miss, and a factor.
_RECENT_MISS = (3.0, 4.0, 1.15)
_EARLIER_MISS = (6.0, 10.0, 1.7)
_LEAST_SHARE, _LEAST_RETAINED, _TIMES_PREDICTED = 0.03, 0.01, 1000.0
_LEAST_YEARS, _ONE_SIDED, _BIAS = 5, 3.5, 1.2
_MISPLACED, _TIMES_USUAL = 0.15, 3.0


def false_catches(values: Sequence[Value]) -> list[Finding]:
    excessive, short = [], []
    for one in values:
        row, observed, value = one.row, one.observed, one.predicted
        if isinstance(row, CatchRow) and observed and math.isfinite(value):
            case, place = f"{row.series} in {row.year}", (row.table, row.series, row.year)
            if value > _TIMES_OBSERVED * observed:
                excessive.append(Case(f"{case} ({value / observed:,.0f} times)", *place))
            if one.log_sd is None and value < (1 - _SHORTFALL) * observed:
                short.append(Case(f"{case} ({value:,.6g} of {observed:,.6g})", *place))
    above = "The model's catch is far above the observed, which can mark a false minimum"
    beyond = "Known catch exceeds what the stock can yield, so only part of it was removed"
    return [
        *about_cases("catch_far_above_observed", "serious", above, excessive),
        *about_cases("known_catch_not_taken", "serious", beyond, short),
    ]


def missed_values(values: Sequence[Value], last_year: int) -> Iterator[Finding]:
    by_series = defaultdict(list)
    for one in values:
        by_series[one.row.table, one.row.series].append(one)
    for each in by_series.values():
        usual = median(abs(one.log_miss) for one in each)
        for one in each:
            is_recent = one.row.year > last_year - RECENT_YEARS
            scores, times_usual, factor = _RECENT_MISS if is_recent else _EARLIER_MISS
            times, is_far = math.exp(abs(one.log_miss)), abs(one.score) > scores
            is_absurd = is_far and times > ABSURD_TIMES
            stands_out = is_far and times > factor and abs(one.log_miss) > times_usual * usual
            is_said = isinstance(one.row, CatchRow) and one.log_miss < -math.log(_TIMES_OBSERVED)
            if (is_absurd or stands_out) and not is_said:
                side = "above" if one.score > 0 else "below"
                problem = (
                    f"the value is {figure(times, 2)} times {side} "
                    f"the fit's, a miss of {abs(one.score):.0f} standard deviations."
                )
                yield about(one.row, "observation_missed", is_absurd, problem)


def missed_series(values: Sequence[Value]) -> Iterator[Finding]:
    """A series that is missed to one side throughout is on another scale than the rest."""
    by_series = defaultdict(list)
    for one in (one for one in values if one.log_sd):
        by_series[one.row.table, one.row.series].append(one.log_miss)
    for (table, series), misses in by_series.items():
        mean, error = np.mean(misses), np.std(misses) / math.sqrt(len(misses))
        if len(misses) >= _LEAST_YEARS and abs(mean) > max(_ONE_SIDED * error, math.log(_BIAS)):
            message = (
                f"{table}.{series} is {math.exp(mean):.3g} times what the fit gives, year after "
                "year. Check its unit against that of the catch, and any fixed catchability."
            )
            severity = severity_if(abs(mean) > math.log(ABSURD_TIMES))
            yield Finding("series_missed", severity, message, table, series)


def missed_samples(samples: Sequence[Sample], last_year: int) -> Iterator[Finding]:
    by_series = defaultdict(list)
    for one in samples:
        by_series[one.row.series].append(one)
    for each in by_series.values():
        misplaced = [float(np.abs(one.observed - one.predicted).sum()) / 2 for one in each]
        usual, usual_size = median(misplaced), median(one.size for one in each)
        for one, share in zip(each, misplaced, strict=True):
            is_weighty = one.size >= usual_size / 2 and one.row.year > last_year - RECENT_YEARS
            if is_weighty and share > max(_MISPLACED, _TIMES_USUAL * usual):
                problem = (
                    f"the fit has {share:.0%} of the crab in other classes than the sample, "
                    f"where {usual:.0%} is usual."
                )
                yield about(one.row, "observation_missed", False, problem)
        least = _LEAST_RETAINED if each[0].row.component == "retained" else _LEAST_SHARE
        one = max(each, key=lambda one: one.observed[_unexpected(one)].sum())
        if (share := one.observed[_unexpected(one)].sum()) > max(least, 0.5 / one.size):
            problem = (
                f"{share:.1%} of the crab are where the fit expects next to none, from the class "
                f"at {one.classes[_unexpected(one)][0]:g}."
            )
            yield about(one.row, "crab_where_none_expected", False, problem)


def _unexpected(sample: Sample) -> NDArray[np.bool_]:
    """Where the model allows exactly none, the check of the data has said so."""
    return (sample.predicted > 0) & (sample.observed > _TIMES_PREDICTED * sample.predicted)
