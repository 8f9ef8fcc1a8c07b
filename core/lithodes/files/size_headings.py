"""Sizes as they head columns: `100.5`, `X100.5`, `CL_105`, `105 mm`, `101-105`, `180+`."""

import math
import re
from functools import lru_cache

_NUMBER = r"\d+(?:\.\d+)?"
_WITH_EXPONENT = re.compile(rf"{_NUMBER}e[+-]?\d{{1,2}}")
_LABEL = r"(?:x|c?[lw]|m|size|sz|len|length|width|bin|class)?_?"
_HEADING = re.compile(
    rf"{_LABEL}(?P<sign>>=?|≥|<=?|≤)?_?(?P<sizes>{_NUMBER}(?:(?:-|_|_?to_?){_NUMBER})*)"
    r"_?(?:mm)?_?(?P<plus>\+|plus)?_?(?:mm)?"
)


@lru_cache(maxsize=4096)
def size_span(column: str) -> tuple[float, float] | None:
    """The least and greatest size that a column's name stands for, or None if it is no size."""
    if _WITH_EXPONENT.fullmatch(column):
        return float(column), float(column)
    plain = re.sub("[ ()]+", "_", re.sub(" *- *", "-", column)).replace(",", ".").rstrip("_")
    if not (found := _HEADING.fullmatch(plain)):
        return None
    sizes: list[float] = []
    # R writes 101-105 as X101.105, and a column's name has an underscore for each point.
    for digits in re.findall(_NUMBER, found["sizes"]):
        is_fraction = len(digits) < 3 and sizes and sizes[-1].is_integer() and "." not in digits
        if is_fraction and float(digits) <= sizes[-1] and not column[0].isdigit():
            sizes[-1] += float(f"0.{digits}")
        else:
            sizes.append(float(digits))
    if len(sizes) > 2:
        return None
    if found["plus"] or found["sign"] in (">", ">=", "≥"):
        return sizes[0], math.inf
    return (-math.inf, sizes[-1]) if found["sign"] else (sizes[0], sizes[-1])
