"""Takes the last years off any settings, a plugin's too, by the types that they declare."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

from lithodes.errors import Place
from lithodes.kinds.settings import Settings
from lithodes.stocks.settings_tree import changed, choices, declared_types
from lithodes.stocks.years import shape_of, within

SettingsT = TypeVar("SettingsT", bound=Settings)

# An author ends these a set number of years before the last, so their ends keep that distance.
_MOVING = (
    *("advice.", "initial.recruitment_years"),
    *("recruitment.deviations.years", "recruitment.sex_ratio.years"),
)


class _Vanished(Exception):
    """These settings are only about years that were taken off."""


@dataclass(frozen=True)
class YearCut:
    place: Place
    first_year: int
    last_year: int
    """After the peel."""
    last_seen: int
    """The year after the last, if a survey at its start is kept."""
    peel: int
    copies: dict[int, Settings] = field(default_factory=dict)
    """What each piece of settings became, by its id."""

    def settings(self, node: SettingsT, path: str = "") -> SettingsT:
        changes = {}
        for name, value, hint in within(node, Any):
            own_path = f"{path}.{name}" if path else name
            if (cut := self._value(value, hint, own_path)) != value:
                changes[name] = cut
        if changes.get("years") == ():
            raise _Vanished
        self.copies[id(node)] = copy = changed(node, changes, self.place)
        return copy

    def _value(self, value: Any, hint: Any, path: str) -> Any:
        if isinstance(value, Settings):
            try:
                return self.settings(value, path)
            except _Vanished:
                return None if type(None) in choices(hint) else value
        shape = shape_of(value, hint)
        if shape == "year":
            return value and self._span(value, value, path)[1]
        if shape == "range":
            return type(value)(self._span(value[0], value[1], path))
        if shape == "list":
            return type(value)(year for year in value if year <= self.last_year)
        if path.endswith(".b_msy_years") and isinstance(value, tuple):
            # Several spans are chosen for their own years, so they are cut and do not move.
            kept = [span for span in value if span[0] <= self.last_year] or [(self.last_year,) * 2]
            return tuple((first, min(last, self.last_year)) for first, last in kept)
        if isinstance(value, dict):
            return {
                key: self._value(item, own, f"{path}.{key}")
                for key, item, own in within(value, hint)
                if not (shape == "by_year" and key > self.last_year + 1)
            }
        if isinstance(value, tuple | list):
            return type(value)(
                self._value(item, own, path)
                for _, item, own in within(value, hint)
                if not self._is_later_block(item)
            )
        return value

    def _is_later_block(self, item: object) -> bool:
        if not isinstance(item, Settings) or not (years := getattr(item, "years", None)):
            return False
        shape = shape_of(years, declared_types(type(item))["years"])
        return shape in ("range", "list") and bool(min(years) > self.last_seen)

    def _span(self, first: int, last: int, path: str) -> tuple[int, int]:
        if path.startswith(_MOVING):
            latest = self.last_year + path.endswith("b_msy_years")
            last = max(min(last - self.peel, latest), min(self.first_year, last))
        elif path == "population.years" or path.endswith(("_years", "_year")):
            last = min(last, self.last_year)
        elif first <= self.last_seen:
            last = min(last, self.last_seen)
        # Any other span lies wholly after the peel, where it touches nothing.
        return min(first, last), last
