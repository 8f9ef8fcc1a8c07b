"""Catch to date against the TAC, and the day on which it will all have been taken."""

import math
from datetime import date, timedelta

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.management.season.results import Progress
from lithodes.management.season.settings import SeasonSettings
from lithodes.results import Finding

_LONGEST_SEASON_DAYS = 366


def _days(landings: Columns, settings: SeasonSettings) -> tuple[list[date], date]:
    landings.require_rows()
    dates = landings.dates("date")
    # Crab years open on 1 July or, in Norton Sound, in February.
    first, end = date(settings.year, 1, 1), date(settings.year + 1, 7, 1)
    is_in_year = (dates >= np.datetime64(first)) & (dates < np.datetime64(end))
    landings.require(is_in_year, "date", f"should be in the crab year {settings.year}")
    if settings.as_of:
        is_past = dates <= np.datetime64(settings.as_of)
        landings.require(is_past, "date", f"should not be after as_of, {settings.as_of}")
    days: list[date] = dates.tolist()
    if (max(days) - min(days)).days > _LONGEST_SEASON_DAYS:
        problem = f"the landings run from {min(days)} to {max(days)}, which is more than one season"
        raise InputError(problem, Place(landings.file), "date")
    return days, settings.as_of or max(days)


def season_progress(landings: Columns, settings: SeasonSettings) -> Progress:
    days, as_of = _days(landings, settings)
    by_day = sorted(zip(days, landings.amounts("retained_lb").tolist(), strict=True))
    landed = math.fsum(pounds for _, pounds in by_day)
    remaining = max(settings.tac_lb - landed, 0.0)
    span = min(settings.pace_days, (as_of - min(days)).days + 1)
    pace = math.fsum(pounds for day, pounds in by_day if (as_of - day).days < span) / span
    findings, finish = [], None
    if not remaining:
        reached = np.searchsorted(np.cumsum([pounds for _, pounds in by_day]), settings.tac_lb)
        finish = by_day[min(int(reached), len(by_day) - 1)][0]
        if landed > settings.tac_lb:
            message = f"The catch is over the TAC by {landed - settings.tac_lb:,.0f} lb."
            findings.append(Finding("catch_over_tac", "doubt", message, "landings"))
    elif remaining <= pace * _LONGEST_SEASON_DAYS:
        finish = as_of + timedelta(days=math.ceil(remaining / pace))
    if remaining and (finish is None or (settings.closes and finish > settings.closes)):
        message = (
            f"At the pace of the last {span} days the TAC will not be taken before the season "
            "closes. The season's totals assume that it will be."
        )
        findings.append(Finding("tac_will_not_be_taken", "doubt", message, "landings"))
    return Progress(
        as_of=as_of.isoformat(),
        tac_lb=settings.tac_lb,
        landed_lb=landed,
        share_of_tac=landed / settings.tac_lb,
        remaining_lb=remaining,
        lb_per_day=pace,
        finishing_date=finish.isoformat() if finish else None,
        findings=tuple(findings),
    )
