"""The years of OLD and NEW, and the ranges that merely move on with the year."""

import re
from dataclasses import dataclass
from typing import Any, Self

from lithodes.kinds.model import Stock
from lithodes.kinds.settings import Settings
from lithodes.stocks.length_based.settings import is_length_based

_END_OF_BLOCK = re.compile(r"(?<=\d)-\d+(?=\])")


def _last_year(stock: Stock[Any]) -> int:
    """Zero for a stock that has no yearly rows."""
    own: int = stock.settings.data_years(stock).stop - 1
    return max([own, *map(_last_year, stock.parts.values())])


def years_added(old: Stock[Any], new: Stock[Any]) -> int:
    was, now = _last_year(old), _last_year(new)
    return now - was if was and now else 0


def without_block_ends(name: str) -> str:
    """A block's parameter keeps this much of its name as the block grows."""
    return _END_OF_BLOCK.sub("", name)


def _is_range(value: Any) -> bool:
    return isinstance(value, tuple) and [type(one) for one in value] == [int, int]


@dataclass(frozen=True)
class Span:
    first: int | None
    """The first year that both model, if they start in different years."""
    last: int
    """OLD's."""
    added: int

    @classmethod
    def of(cls, old: Stock[Any], new: Stock[Any]) -> Self:
        firsts = {one.settings.years[0] for one in (old, new) if is_length_based(one.settings)}
        first = max(firsts) if len(firsts) > 1 else None
        return cls(first, _last_year(old), max(years_added(old, new), 0))

    @property
    def title(self) -> str:
        later = f" to {self.last + self.added}" if self.added > 1 else ""
        return f"Add {self.last + 1}{later}"

    def moved_on(self, was: Any, now: Any, key: str = "") -> Any:
        """OLD's settings for NEW's years. What the two have alike is left as it is.

        A range that NEW has changed in some other way runs on, and is a later step's to change.
        """
        if was == now:
            return was
        if isinstance(was, Settings):
            moved = self.moved_on(vars(was), vars(now) if isinstance(now, Settings) else {})
            changes = {name: one for name, one in moved.items() if one != vars(was)[name]}
            return was.model_copy(update=changes) if changes else was
        if isinstance(was, dict):
            others = now if isinstance(now, dict) else {}
            return {k: self.moved_on(one, others.get(k), str(k)) for k, one in was.items()}
        if _is_range(was):
            return self._range(was, now, key)
        if type(was) is int and (key.endswith("year") or was >= self.last):
            return self._range((was, was), (now, now), key)[1]
        if isinstance(was, tuple):
            items = (*(now if isinstance(now, tuple) else ()), *[None] * len(was))
            return tuple(self.moved_on(*pair) for pair in zip(was, items, strict=False))
        if isinstance(was, str) and isinstance(now, str):
            return now if without_block_ends(was) == without_block_ends(now) else was
        return was

    def _range(self, was: tuple[int, int], now: Any, key: str) -> tuple[int, int]:
        first, last = was
        if _is_range(now) and 0 < now[1] - last <= self.added:
            # A window slides. Any other move of its start is a choice.
            slides = now[0] - first == now[1] - last and key != "years"
            return (now[0] if slides else first), now[1]
        if "year" in key and last in (self.last, self.last + 1):
            return first + (
                self.added if first == last and key != "years" else 0
            ), last + self.added
        return was
