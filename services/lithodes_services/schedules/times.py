"""When a schedule is next due."""

from datetime import UTC, datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError

from lithodes.errors import InputError

_LONGEST_EXPRESSION = 200

_zones = cache(available_timezones)


def next_time(cron: str, time_zone: str, after: datetime) -> datetime:
    """The first time that is later than `after`, in UTC.

    As in Debian's cron, a set time that the spring change skips is due when the clocks change,
    and one that the autumn change repeats is due the first time only.
    """
    # Some systems list "localtime", which would change its meaning with the machine.
    if time_zone == "localtime" or time_zone not in _zones():
        problem = f"should be like America/Anchorage, not {time_zone!r:.60}"
        raise InputError(problem, field="time_zone")
    fields = cron.split()
    if len(cron) > _LONGEST_EXPRESSION:
        raise InputError(f"is over {_LONGEST_EXPRESSION} characters", field="cron")
    if len(fields) == 6 and fields[2] != "*":
        # With seconds, cronsim follows the clock through its changes and would fire twice.
        raise InputError("with a field for seconds, the hour must be *", field="cron")
    try:
        for local in CronSim(cron, after.astimezone(ZoneInfo(time_zone))):
            # In the repeated hour, a later time on the clock can be an earlier moment.
            if (due := local.astimezone(UTC)) > after:
                return due
    except (CronSimError, ValueError) as failure:
        raise InputError(f'should be like "0 6 * * MON": {failure}', field="cron") from None
    raise InputError("is never due", field="cron")
