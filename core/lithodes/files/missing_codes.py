"""Recognizes numbers that stand for a missing value, such as -9 and 9999."""

import re
from collections.abc import Iterable

_CODE = re.compile(r"-9+(\.9+)?|-1|-8{3,}|9{3,}(\.9+)?|99\.9+")
_LEAST_TO_COMPARE = 3
_RANGES_APART = 2
_TIMES_THE_LARGEST = 5


def is_code(value: float) -> bool:
    return bool(_CODE.fullmatch(f"{value:.12g}"))


def missing_codes(values: Iterable[float], *, may_be_negative: bool = False) -> set[float]:
    """The codes in a column that cannot be data, or that stand far apart from the rest of it.

    NaN is a blank. A catch of 999 among catches of several hundred is a catch.
    """
    distinct = {float(one) for one in set(values) if one == one}
    codes = set(filter(is_code, distinct))
    impossible = set() if may_be_negative else {one for one in codes if one < 0}
    if len(rest := distinct - codes) < _LEAST_TO_COMPARE:
        return impossible
    low, high = min(rest), max(rest)
    gap = _RANGES_APART * (high - low)
    # Among soak times or depths, -9 is near in size and still of another kind.
    below = {one for one in codes if one < -1 and (low >= 0 or one < low - gap)}
    above = {one for one in codes if one > max(high + gap, _TIMES_THE_LARGEST * high, 0)}
    return impossible | below | above
