"""Gives OLD's parts, seasons, fleets and series the names that they have in NEW."""

import re
from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from lithodes.diagnostics.comparison.input_differences import by_series, labelled
from lithodes.kinds.model import Stock
from lithodes.kinds.validation import Row
from lithodes.stocks.length_based.settings import is_length_based
from lithodes.stocks.length_based.tables import Observation
from lithodes.stocks.settings_tree import rewritten

_NAMES_A_FLEET = re.compile(
    r"(fleet|within|gear_of|(selectivity|retention)_of|directed_fleets\[\d+\])$"
)
_NAMES_A_SEASON = re.compile(
    r"(season|seasons\[\d+\]\.name|two_seasons\.(first|second)|^calendar\.\w+_(after|before))$"
)
_NAMES_A_PARAMETER = re.compile(r"(\.on|same_as|relative_to|^curve)$")


@dataclass
class Names:
    """From OLD's name to NEW's, for those that differ."""

    by_section: dict[str, dict[str, str]] = field(default_factory=dict)
    parts: dict[str, "Names"] = field(default_factory=dict)

    def parameter(self, name: str) -> str:
        for old, own in self.parts.items():
            if name.startswith(f"{old}."):
                part = self.by_section["parts"].get(old, old)
                return f"{part}.{own.parameter(name.removeprefix(f'{old}.'))}"
        for section, names in self.by_section.items():
            for old, new in names.items():
                if name.startswith(f"{section}.{old}."):
                    return f"{section}.{new}{name.removeprefix(f'{section}.{old}')}"
        return name

    def listed(self) -> list[str]:
        own = [
            f"{section}.{old} is {new}"
            for section, names in self.by_section.items()
            for old, new in names.items()
        ]
        return own + [f"{part}: {one}" for part, its in self.parts.items() for one in its.listed()]


def _matched(
    old: Mapping[str, Collection[Hashable]],
    new: Mapping[str, Collection[Hashable]],
    values: Callable[[str, str], float] = lambda *_: 0,
) -> dict[str, str]:
    """Two are the same if they share most of what they observe, or else if they share a name."""

    def likeness(pair: tuple[str, str]) -> tuple[bool, bool, float, float]:
        was, now = set(old[pair[0]]), set(new[pair[1]])
        shared = len(was & now) / max(len(was), 1)
        return shared > 0.5, pair[0] == pair[1], values(*pair), shared - len(now - was) * 1e-6

    found: dict[str, str] = {}
    scores = {(was, now): likeness((was, now)) for was in old for now in new}
    for was, now in sorted(scores, key=scores.__getitem__, reverse=True):
        if any(scores[was, now][:2]) and was not in found and now not in found.values():
            found[was] = now
    displaced = {was: f"{was} (OLD)" for was in old if was not in found and was in found.values()}
    return {was: now for was, now in found.items() if was != now} | displaced


def _in_order(old: Collection[str], new: Collection[str]) -> dict[str, str]:
    gone, come = [one for one in old if one not in new], [one for one in new if one not in old]
    return dict(zip(gone, come, strict=True)) if len(gone) == len(come) else {}


def _seen_by_fleets(stock: Stock[Any], others: Collection[str]) -> dict[str, set[Hashable]]:
    """Of the fleets that the other stock does not name."""
    rows = [row for rows in stock.tables.values() for row in rows if isinstance(row, Observation)]
    return {
        name: {(row.table, row.year, row.component) for row in rows if row.fleet == name}
        for name in stock.settings.fleets
        if name not in others
    }


def _by_year(rows: Collection[Row]) -> dict[tuple[str, int], Row]:
    """A series is the same one though the year is divided into other seasons."""
    return labelled(row.model_copy(update={"season": None}) for row in rows)


def _series(old: Stock[Any], new: Stock[Any], table: str) -> dict[str, str]:
    was, now = (
        {name: _by_year(rows) for name, rows in by_series(one.tables.get(table, ())).items()}
        for one in (old, new)
    )

    def equal_values(old_name: str, new_name: str) -> float:
        before, after = was[old_name], now[new_name]
        pairs = [(vars(before[key]), vars(after[key])) for key in before.keys() & after.keys()]
        return sum(all(a.get(k) == b.get(k) for k in ("observed", "by_size")) for a, b in pairs)

    return _matched(was, now, equal_values)


def _renamed(stock: Stock[Any], section: str, names: dict[str, str]) -> Stock[Any]:
    def value(table: str, path: str, node: Any) -> Any:
        if not isinstance(node, str):
            return node
        if _NAMES_A_PARAMETER.search(path):
            return Names({section: names}).parameter(node)
        is_name = {
            "fleets": _NAMES_A_FLEET.search(path),
            "seasons": _NAMES_A_SEASON.search(path),
            "indices": path == "catchability_of",
        }.get(section) or (table == section and path == "series")
        return names.get(node, node) if is_name else node

    if not names:
        return stock
    settings = rewritten(stock.settings, partial(value, ""))
    if section != "seasons":
        described = {names.get(key, key): one for key, one in getattr(settings, section).items()}
        settings = settings.model_copy(update={section: described})
    tables = {
        table: tuple(rewritten(row, partial(value, table)) for row in rows)
        for table, rows in stock.tables.items()
    }
    return replace(stock, settings=settings, tables=tables)


def named_as(old: Stock[Any], new: Stock[Any]) -> tuple[Stock[Any], Names]:
    names = Names()

    def rename(section: str, found: dict[str, str]) -> Stock[Any]:
        names.by_section[section] = found
        return _renamed(old, section, found)

    if old.parts and new.parts:
        old, parts = rename("parts", _in_order(old.parts, new.parts)), {}
        for was, part in old.parts.items():
            now = names.by_section["parts"].get(was, was)
            parts[now], names.parts[was] = named_as(part, new.parts.get(now, part))
        return replace(old, parts=parts), names
    if is_length_based(old.settings) and is_length_based(new.settings):
        before, after = old.settings, new.settings
        old = rename("seasons", _in_order(before.calendar.names, after.calendar.names))
        seen = _seen_by_fleets(old, after.fleets), _seen_by_fleets(new, before.fleets)
        old = rename("fleets", _matched(*seen))
        for table in (one.table for one in before.tables if issubclass(one, Observation)):
            old = rename(table, _series(old, new, table))
    return old, names
