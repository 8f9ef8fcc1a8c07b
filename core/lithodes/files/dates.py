"""Years, seasons and dates as people write them."""

import re
from datetime import date
from typing import Literal, TypeAlias

from lithodes.files.numerals import in_ascii

DateOrder: TypeAlias = Literal["day_first", "month_first"]

_SEASON = re.compile(r"([0-9]{4}) ?[/-] ?([0-9]{2}|[0-9]{4})")
_TIME = re.compile(
    r"(t|,? )[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)? ?([ap]m)? ?(z|utc|[+-][0-9:]{2,5})?$"
)
_ORDINAL = re.compile(r"(?<=[0-9])(st|nd|rd|th)\b")
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_LONGEST = 60
# As POSIX reads two-digit years. Alaska's fish tickets begin in 1969.
_FIRST_SHORT_YEAR = 1969


def season_start(text: str) -> int | None:
    """2022 for 2022/23, 2022-23 or 2022/2023. None unless the two years follow each other."""
    found = _SEASON.fullmatch(in_ascii(text))
    if found and str(int(found[1]) + 1).endswith(found[2]):
        return int(found[1])
    return None


def _month(word: str) -> str:
    named = (at for at, month in enumerate(_MONTHS, 1) if len(word) > 2 and month.startswith(word))
    return str(next(named, 0))


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or not (year + month + day).isdigit() or len(month + day) > 4:
        return None
    short = _FIRST_SHORT_YEAR + (int(year) - _FIRST_SHORT_YEAR) % 100
    try:
        return date(int(year) if len(year) == 4 else short, int(month), int(day))
    except ValueError:
        return None


def date_readings(text: str) -> tuple[date | None, date | None]:
    """The date if days come before months, and if months come first. A time of day is ignored."""
    if len(text) > _LONGEST:
        return None, None
    bare = _WEEKDAY.sub("", _ORDINAL.sub("", _TIME.sub("", in_ascii(text).lower())))
    if len(bare) == 8 and bare.isdigit():
        bare = f"{bare[:4]}-{bare[4:6]}-{bare[6:]}"
    parts = re.findall(r"[0-9]+|[a-z]+|[^ ,./-]", bare)
    if len(parts) != 3 or not bare.isascii():
        return None, None
    first, second, third = parts
    if first.isalpha():
        only = _date(third, _month(first), second)
    elif len(first) == 4:
        only = _date(first, _month(second) if second.isalpha() else second, third)
    elif second.isalpha():
        only = _date(third, _month(second), first)
    else:
        return _date(third, second, first), _date(third, first, second)
    return only, only
