"""Takes the last years off any settings, a plugin's too, by the types that they declare."""

from dataclasses import dataclass, field
from typing import Annotated, Any, TypeVar, get_args, get_origin

from lithodes.errors import Place
from lithodes.kinds.settings import Settings, Year
from lithodes.stocks.settings_tree import changed, choices, declared_types, is_marked

SettingsT = TypeVar("SettingsT", bound=Settings)

_IS_YEAR = get_args(Year)[1]
# An author ends these a set number of years before the last, so their ends keep that distance.
_MOVING = (
    *("advice.", "initial.recruitment_years"),
    *("recruitment.deviations.years", "recruitment.sex_ratio.years"),
)


class _Vanished(Exception):
    """These settings are only about years that were taken off."""


def _contents(hint: Any, container: type) -> tuple[Any, ...]:
    bare = (get_args(one)[0] if get_origin(one) is Annotated else one for one in choices(hint))
    return next((get_args(one) for one in bare if get_origin(one) is container), ())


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
        for name, hint in declared_types(type(node)).items():
            value = getattr(node, name)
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
        if isinstance(value, dict):
            key_hint, item_hint = _contents(hint, dict) or (Any, Any)
            return {
                key: self._value(item, item_hint, f"{path}.{key}")
                for key, item in value.items()
                if not (is_marked(key_hint, _IS_YEAR) and key > self.last_year + 1)
            }
        if isinstance(value, tuple | list):
            return type(value)(self._items(value, _contents(hint, tuple) or _listed(hint), path))
        if isinstance(value, int) and is_marked(hint, _IS_YEAR):
            return self._span(value, value, path)[1]
        return value

    def _items(self, items: Any, hints: tuple[Any, ...], path: str) -> Any:
        are_years = [is_marked(hint, _IS_YEAR) for hint in hints]
        if are_years == [True, True]:
            return self._span(items[0], items[1], path)
        if are_years == [True, False] and hints[1] is ...:
            return [year for year in items if year <= self.last_year]
        if len(hints) != len(items) or ... in hints:
            hints = (hints[0] if hints else Any,) * len(items)
        return [
            self._value(item, hint, path)
            for item, hint in zip(items, hints, strict=True)
            if not self._is_later_block(item)
        ]

    def _is_later_block(self, item: object) -> bool:
        if not isinstance(item, Settings) or not getattr(item, "years", None):
            return False
        hints = _contents(declared_types(type(item))["years"], tuple)
        return bool(
            hints and is_marked(hints[0], _IS_YEAR) and min(vars(item)["years"]) > self.last_seen
        )

    def _span(self, first: int, last: int, path: str) -> tuple[int, int]:
        if path.startswith(_MOVING):
            last = max(min(last - self.peel, self.last_year), min(self.first_year, last))
        elif path == "population.years" or path.endswith(("_years", "_year")):
            last = min(last, self.last_year)
        elif first <= self.last_seen:
            last = min(last, self.last_seen)
        # Any other span lies wholly after the peel, where it touches nothing.
        return min(first, last), last


def _listed(hint: Any) -> tuple[Any, ...]:
    """A list's declared contents, as those of a tuple of any length."""
    return (*found, ...) if (found := _contents(hint, list)) else ()
