"""Puts the weeks, months or days of a season in order when it runs past the new year."""

import numpy as np

from lithodes.kinds.cpue.covariates import Floats
from lithodes.results import Finding

_IN_A_YEAR = {"week": 53, "wk": 53, "month": 12, "doy": 366, "julian": 366, "day": 366}


def _per_year(column: str, times: Floats) -> int | None:
    """None unless these could be the calendar's own numbers."""
    named = [count for word, count in _IN_A_YEAR.items() if word in column]
    spans = [count for count in (12, 53, 366) if 0.9 * count <= times[-1] <= count]
    count = next(iter(named or spans), None)
    return count if count and times[0] >= 0 and times[-1] <= count else None


def through_the_season(
    times: Floats, column: str, year: int, has_two_years: bool
) -> tuple[Floats, list[Finding]]:
    """A season is the year less its longest gap. `has_two_years` if it is named as 2020/21 is."""
    distinct = np.unique(times)
    if len(distinct) < 2 or not (per_year := _per_year(column, distinct)):
        return times, []
    gaps = np.diff(distinct)
    over_new_year = distinct[0] + per_year - distinct[-1]
    if gaps.max() <= max(over_new_year, per_year / 6):
        return times, []
    closes, opens = distinct[gaps.argmax() :][:2]
    is_late = times <= closes
    is_listed_so = is_late[-1] and not is_late[0] and np.count_nonzero(np.diff(is_late)) == 1
    signs = is_listed_so, over_new_year <= per_year / 6, has_two_years
    if sum(map(bool, signs)) >= 2:
        message = (
            f"in {year}, {column} starts again at the new year, so the season is taken to run "
            f"from {opens:g} to {closes:g}"
        )
        return times + per_year * is_late, [
            Finding("season_crosses_new_year", "note", message, year=year)
        ]
    if not any(signs):
        return times, []
    message = (
        f"in {year}, {column} may start again at the new year, which would put the season out of "
        "order; give dates, or numbers that rise through the season"
    )
    return times, [Finding("season_out_of_order", "doubt", message, year=year)]
