"""When a schedule is next due."""

import re
from datetime import UTC, datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError

from lithodes.errors import InputError
from lithodes.spelling import did_you_mean

_LONGEST_EXPRESSION = 200
_DAYS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"]
_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
# By a field's place from the end: its first value, how many it has, and their names.
_CYCLES = {
    -1: (0, 7, _DAYS),
    -2: (1, 12, _MONTHS),
    -3: (1, 31, []),
    -4: (0, 24, []),
    -5: (0, 60, []),
}

_zones = cache(available_timezones)


def _unwrapped(fields: list[str]) -> str:
    """With ranges that run past the end, such as SAT-SUN and the months 10-4, as lists."""
    for position, (first, count, names) in _CYCLES.items():
        if len(fields) >= len(_CYCLES):
            items = (_listed(one, first, count, names) for one in fields[position].split(","))
            fields[position] = ",".join(items)
    return " ".join(fields)


def _listed(item: str, first: int, count: int, names: list[str]) -> str:
    numbers = {name: at for at, name in enumerate(names, start=first)}
    if not (
        found := re.fullmatch(
            r"([0-9]{1,2}|[A-Z]{3})-([0-9]{1,2}|[A-Z]{3})(?:/([1-9][0-9]?))?", item.upper()
        )
    ):
        return item
    start, end = (int(one) if one.isdigit() else numbers.get(one, -1) for one in found.group(1, 2))
    # Sunday is also 7.
    if not first <= end < start < first + count + (names is _DAYS):
        return item
    steps = range(start, end + count + 1, int(found[3] or 1))
    return ",".join(str((one - first) % count + first) for one in steps)


def next_time(cron: str, time_zone: str, after: datetime) -> datetime:
    """The first time that is later than `after`, in UTC.

    As in Debian's cron, a set time that the spring change skips is due when the clocks change,
    and one that the autumn change repeats is due the first time only.
    """
    # Some systems list "localtime", which would change its meaning with the machine.
    if time_zone == "localtime" or time_zone not in _zones():
        problem = f"should be like America/Anchorage, not {time_zone!r:.60}"
        raise InputError(problem + did_you_mean(time_zone, sorted(_zones())), field="time_zone")
    fields = cron.split()
    if len(cron) > _LONGEST_EXPRESSION:
        raise InputError(f"is over {_LONGEST_EXPRESSION} characters", field="cron")
    if len(fields) == 6 and fields[2] != "*":
        # With seconds, cronsim follows the clock through its changes and would fire twice.
        raise InputError("with a field for seconds, the hour must be *", field="cron")
    try:
        for local in CronSim(_unwrapped(fields), after.astimezone(ZoneInfo(time_zone))):
            # In the repeated hour, a later time on the clock can be an earlier moment.
            if (due := local.astimezone(UTC)) > after:
                return due
    except (CronSimError, ValueError) as failure:
        raise InputError(f'should be like "0 6 * * MON": {failure}', field="cron") from None
    raise InputError("is never due", field="cron")
