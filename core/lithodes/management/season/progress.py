"""Catch to date against the TAC, and the day on which it will all have been taken."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta

from lithodes.errors import InputError, Place
from lithodes.management.season.results import Progress
from lithodes.management.season.settings import SeasonSettings
from lithodes.management.season.tickets import Ticket
from lithodes.results import Finding

_LONGEST_SEASON_DAYS = 366
_FIRST_TRIP_DAYS = 7
_PACE_ASSUMED = Finding(
    "pace_assumed",
    "note",
    "All the landings have one date, so the pace and finishing date ASSUME that they took up to a "
    "week to catch. Give `opens` in season.toml to count from the opening.",
    "landings",
)


def require_in_season(landings: Sequence[Ticket], settings: SeasonSettings) -> None:
    # Crab years open on 1 July or, in Norton Sound, in February.
    first, end = date(settings.year, 1, 1), date(settings.year + 1, 7, 1)
    dated = [(one.day, one) for one in landings if one.day]
    for day, one in dated:
        if not first <= day < end:
            raise one.fault("date", f"should be in the crab year {settings.year}, not '{day}'")
        if settings.as_of and day > settings.as_of:
            raise one.fault("date", f"should not be after as_of, {settings.as_of}, not '{day}'")
    days = [day for day, _ in dated]
    if days and (max(days) - min(days)).days > _LONGEST_SEASON_DAYS:
        problem = f"the landings run from {min(days)} to {max(days)}, which is more than one season"
        raise InputError(problem, Place(landings[-1].place.file), "date")


def cumulative_catch(landings: Sequence[Ticket]) -> dict[date, float]:
    """The pounds landed by the end of each day that has a landing, in order."""
    by_day = defaultdict(list)
    for one in landings:
        assert one.day
        by_day[one.day].append(one.pounds)
    days = sorted(by_day)
    daily = [math.fsum(by_day[day]) for day in days]
    return {day: math.fsum(daily[: at + 1]) for at, day in enumerate(days)}


def season_progress(landings: Sequence[Ticket], settings: SeasonSettings) -> Progress:
    """There must be a landing."""
    require_in_season(landings, settings)
    catch = cumulative_catch(landings)
    as_of = settings.as_of or max(catch)
    return progress_of(catch, catch.keys(), as_of, settings)


def _eve_of_fishing(days: Collection[date], settings: SeasonSettings) -> date:
    """The first landings were not caught in a day. They took as long as those since have."""
    first = min(days)
    if settings.opens:
        return min(settings.opens, first) - timedelta(days=1)
    if len(days) == 1:
        return first - timedelta(days=_FIRST_TRIP_DAYS)
    return first - timedelta(days=round((max(days) - first).days / (len(days) - 1)))


def progress_of(
    catch: Mapping[date, float], days: Collection[date], as_of: date, settings: SeasonSettings
) -> Progress:
    """From the cumulative catch, which may be known for only some of the `days` with landings."""
    since, eve = as_of - timedelta(days=settings.pace_days), _eve_of_fishing(days, settings)
    if since < min(days):
        since = max(since, eve)
    elif not set(days) <= catch.keys():
        since = max((day for day in catch if day <= since), default=eve)
    landed, span = catch[max(catch)], (as_of - since).days
    earlier = max((day for day in catch if day <= since), default=None)
    pace = max(landed - (catch[earlier] if earlier else 0.0), 0.0) / span
    # Pounds with decimals can add up to a hair either side of the TAC.
    remaining = round(settings.tac_lb - landed, 6)
    findings, finish = [], None
    is_assumed = len(days) == 1 and since < min(days) and not settings.opens
    # A first ticket is seldom the whole fleet's week, and still gets its date.
    horizon = _LONGEST_SEASON_DAYS * (_FIRST_TRIP_DAYS if is_assumed else 1)
    if remaining <= 0:
        finish = min(
            day for day, pounds in catch.items() if round(settings.tac_lb - pounds, 6) <= 0
        )
        if remaining:
            message = f"The catch is over the TAC by {-remaining:,.0f} lb."
            findings.append(Finding("catch_over_tac", "doubt", message, "landings"))
    elif remaining <= pace * horizon:
        finish = as_of + timedelta(days=math.ceil(round(remaining / pace, 9)))
    if remaining > 0 and is_assumed:
        findings.append(_PACE_ASSUMED)
    elif remaining > 0 and (finish is None or (settings.closes and finish > settings.closes)):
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
        remaining_lb=max(remaining, 0.0),
        lb_per_day=pace,
        finishing_date=finish.isoformat() if finish else None,
        findings=tuple(findings),
    )
