"""How hard a fit is to look for its lowest minimum."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from lithodes.errors import InputError
from lithodes.spelling import did_you_mean

SearchMode: TypeAlias = Literal["none", "auto", "full"]


@dataclass(frozen=True)
class Searching:
    mode: Literal["auto", "full"]
    """Whether to stop if the first few paths agree."""
    progress: Callable[[str, int, int], None]


def searching_for(
    mode: SearchMode | None, has_start: bool, fit: bool, progress: Callable[[str, int, int], None]
) -> Searching | None:
    """None for a single descent, which is the default for someone who gives a start."""
    if mode is None:
        mode = "auto" if fit and not has_start else "none"
    if mode not in get_args(SearchMode):
        hint = did_you_mean(mode, get_args(SearchMode))
        raise InputError(f"give none, auto or full, not {mode!r}{hint}", field="search")
    if mode != "none" and not fit:
        raise InputError("a model that is not fitted cannot be searched", field="search")
    return None if mode == "none" else Searching(mode, progress)
