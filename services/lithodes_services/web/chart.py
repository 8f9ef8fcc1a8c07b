"""Where things go in the chart of catch against the TAC, in percent of its width and height.

The page draws it as SVG with no fixed size, so its words stay readable on a phone.
"""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from lithodes_services.rpc.results import is_over_tac
from lithodes_services.rpc.v1.schedules_pb2 import CatchToDate

_MOST_DATES, _MOST_LEVELS = 8, 5
_LEAST_DAYS = 7
_HEADROOM = 1.06


class Point(NamedTuple):
    x: float
    y: float
    day: date
    pounds: float


class Tick(NamedTuple):
    at: float
    label: str


@dataclass(frozen=True)
class Chart:
    points: list[Point]
    steps: list[tuple[float, float]]
    """Catch is landed on a day, and stays level until the next."""
    tac: float
    finish: Point | None
    """Where the pace reaches the TAC, if it has not yet."""
    closes: float | None
    dates: list[Tick]
    levels: list[Tick]


def chart_of(fishery: CatchToDate) -> Chart | None:
    landed = [(date.fromisoformat(one.date), one.landed_lb) for one in fishery.cumulative]
    if not landed:
        return None
    as_of, finish, closes = (
        date.fromisoformat(text) if text else None
        for text in (fishery.as_of, fishery.finishing_date, fishery.closes)
    )
    now, total = max(as_of or date.min, landed[-1][0]), landed[-1][1]
    finish = finish if finish and total < fishery.tac_lb and not is_over_tac(fishery) else None
    last = max(now, finish or now)
    first = min(landed[0][0] - timedelta(1), last - timedelta(_LEAST_DAYS))
    # A closing date far beyond everything else would squeeze the catch into a corner.
    closes = closes if closes and first < closes and closes - last <= last - first else None
    last = max(last, closes or last)
    top = _HEADROOM * max(fishery.tac_lb, *(pounds for _, pounds in landed))

    def x(day: date) -> float:
        return round(100 * (day - first) / (last - first), 2)

    def y(pounds: float) -> float:
        return round(100 * (1 - pounds / top), 2)

    points = [Point(x(day), y(pounds), day, pounds) for day, pounds in landed]
    steps = [(0.0, 100.0)]
    for one in points:
        steps += [(one.x, steps[-1][1]), (one.x, one.y)]
    return Chart(
        points=points,
        steps=[*steps, (x(now), y(total))],
        tac=y(fishery.tac_lb),
        finish=Point(x(finish), y(fishery.tac_lb), finish, fishery.tac_lb) if finish else None,
        closes=x(closes) if closes else None,
        dates=[Tick(x(day), f"{day:%b} {day.day}") for day in _dates(first, last)],
        levels=[Tick(y(pounds), _briefly(pounds)) for pounds in _levels(top)],
    )


def _dates(first: date, last: date) -> list[date]:
    days = [first + timedelta(number) for number in range((last - first).days + 1)]
    choices = (
        days,
        days[::2],
        days[::7],
        [day for day in days if day.day in (1, 15)],
        [day for day in days if day.day == 1],
    )
    fewest = next((one for one in choices if len(one) <= _MOST_DATES), choices[-1])
    return fewest[:: math.ceil(len(fewest) / _MOST_DATES)]


def _levels(top: float) -> list[float]:
    power = 10 ** math.floor(math.log10(top / _MOST_LEVELS))
    step = next(power * one for one in (1, 2, 5, 10) if power * one * _MOST_LEVELS >= top)
    return [step * number for number in range(int(top / step) + 1)]


def _briefly(pounds: float) -> str:
    size, letter = (1e6, "M") if pounds >= 1e6 else (1e3, "k") if pounds >= 1e3 else (1, "")
    return f"{pounds / size:g}{letter}"
