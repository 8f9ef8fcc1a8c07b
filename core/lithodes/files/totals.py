"""Recognizes a total that is listed among its own parts."""

import math
import re
from collections.abc import Hashable, Mapping
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)

_TOTAL = re.compile(
    r"((grand|sub) ?)?totals?( .*)?|.* totals?|sum|overall|combined"
    r"|all( (areas|strata|districts|regions|vessels|fleets|years|sizes))?( combined)?"
)
# Parts and their total are each rounded for print.
_ROUNDING = 0.005
_LEAST_AGREEING = 3
_SHARE_AGREEING = 0.8


def is_named_total(label: str) -> bool:
    """Such as `Total`, `All areas` or `EBS total`."""
    return bool(_TOTAL.fullmatch(" ".join(re.findall(r"[^\W_]+", label.casefold()))))


def totals_among(values: Mapping[str, Mapping[Key, float]]) -> list[str]:
    """Of labels with their values by year or the like, those that are totals of the others."""
    parts = {label: own for label, own in values.items() if not is_named_total(label)}
    if not parts:
        return []
    return [label for label in values if label not in parts or _is_sum(label, parts)]


def _is_sum(label: str, values: Mapping[str, Mapping[Key, float]]) -> bool:
    agrees = []
    for key, value in values[label].items():
        others = [own[key] for name, own in values.items() if name != label and own.get(key)]
        if len(others) > 1:
            agrees.append(math.isclose(math.fsum(others), value, rel_tol=_ROUNDING))
    # Once or twice can be chance.
    return sum(agrees) >= max(_LEAST_AGREEING, _SHARE_AGREEING * len(agrees))
