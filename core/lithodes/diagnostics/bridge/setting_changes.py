"""The settings that differ, in the groups that an author would name."""

import re
from collections.abc import Iterator
from typing import Any

from lithodes.diagnostics.bridge.changes import Change, Kind, Path, edit_setting, take_setting
from lithodes.diagnostics.bridge.history import is_rounding
from lithodes.diagnostics.comparison.input_differences import differences, fields_of
from lithodes.diagnostics.comparison.results import SettingDifference
from lithodes.kinds.model import Stock
from lithodes.kinds.parameters import Deviations, Number
from lithodes.kinds.settings import Settings
from lithodes.stocks.length_based.settings import is_length_based
from lithodes.stocks.settings_tree import rewritten

SIZE_CLASSES, FIRST_YEAR, WEIGHTS = "Size classes", "First year", "Weights of the data"
UNITS = "Unit of crab weights"

# None of these can move the OFL. Raw records have become rows, and parts are compared themselves.
_IDLE = {"simulated", "management", "fallback", "raw", "objective_constants", "parts", "units"}
_SERIES = "(catch|indices|compositions)"
_DEPTHS = {"fleets": 3, "catch": 3, "indices": 3, "compositions": 3} | dict.fromkeys(
    ("population", "male", "female", "tags", "increments"), 2
)
_GROUPS = {
    r"population\.size_breaks|(fe)?male\.largest_size": SIZE_CLASSES,
    r"population\.years": FIRST_YEAR,
    r"population\..*|female": "Structure of the population",
    r"(fe)?male\.\w+_mortality": "Natural mortality",
    r"(fe)?male\.(growth|molt)": "Growth",
    r"(fe)?male\.maturing": "Maturity",
    r"(fe)?male\.recruit_sizes": "Recruitment",
    r"initial": "Initial numbers",
    r"fleets\..*\.(\w*selectivity\w*|within)": "Selectivity",
    r"fleets\..*\.handling_mortality": "Handling mortality",
    r"fleets\..*\.fishing": "Fishing mortality",
    r"fleets\..*": "Retention",
    r".*\.(weight|sample_size_factor|precision|extra_cv)": WEIGHTS,
    r"indices\..*\.catchability": "Catchability",
    r".*\.(likelihood|tail_compression|(discard_)?offset)": "Likelihoods",
    rf"{_SERIES}\..*": "What the series observe",
    r"parameters": "Shared parameters",
}


def fleet_change(name: str, is_new: bool) -> tuple[Kind, str]:
    """A fleet comes or goes with all that is about it."""
    if is_new:
        return Kind.NEW_SERIES, f"New fleet {name}"
    return Kind.DROPPED, f"Without the fleet {name}"


def _without_starts(_path: str, node: Any) -> Any:
    if isinstance(node, Number) and node.fixed:
        # A fixed parameter is its value, however that is written.
        idle = {"bounds": Number.model_fields["bounds"].default, "prior": None, "log": False}
        node = node.model_copy(update=idle)
        said = {key for key, one in fields_of(node).items() if one and key not in idle}
        return node.start if said <= {"start", "fixed"} else node
    if isinstance(node, Number | Deviations) and not node.fixed:
        return node.model_copy(update={"start": None})
    return node


def real_differences(was: Any, now: Any, path: Path) -> list[SettingDifference]:
    """Starting values and labels aside."""
    if was == now:
        return []
    before, after = (rewritten(one, _without_starts) for one in (was, now))
    return list(differences(before, after, ".".join(path)))


def in_words(found: list[SettingDifference]) -> tuple[str, ...]:
    return tuple(f"{one.setting}: {one.base or 'none'} to {one.value or 'none'}" for one in found)


def _pieces(was: Any, now: Any, path: Path, depth: int) -> Iterator[tuple[Path, Any, Any]]:
    if len(path) == depth or was is None or now is None:
        yield path, was, now
        return
    before, after = (fields_of(one) if isinstance(one, Settings) else one for one in (was, now))
    for key in {**before, **after}:
        yield from _pieces(before.get(key), after.get(key), (*path, key), depth)


def _group(path: Path, found: list[SettingDifference], has_groups: bool) -> tuple[Kind, str]:
    if all(is_rounding(one.base, one.value) for one in found):
        return Kind.ROUNDING, "Rounding"
    titles = (title for key, title in _GROUPS.items() if re.fullmatch(key, ".".join(path)))
    title = (next(titles, "") if has_groups else "") or path[0].replace("_", " ").capitalize()
    kinds = {SIZE_CLASSES: Kind.STRUCTURE, "Advice": Kind.ADVICE}
    return kinds.get(title, Kind.SETTINGS), title


def setting_changes(old: Stock[Any], new: Stock[Any]) -> Iterator[Change]:
    """`old` has been moved on to NEW's years. A series that comes or goes does so with its rows."""
    has_groups = is_length_based(old.settings)
    columns = {one.table: one.model_fields for one in old.settings.tables}
    before, after = fields_of(old.settings), fields_of(new.settings)
    if old.settings.units.weight_factor != new.settings.units.weight_factor:
        yield Change(Kind.STRUCTURE, UNITS, (take_setting(new, ("units",)),))
    for key in (key for key in before if key not in _IDLE):
        if has_groups and key == "penalties":
            yield from _penalties(old, new)
            continue
        depth = _DEPTHS.get(key, 1) if has_groups else 1
        for path, was, now in _pieces(before[key], after[key], (key,), depth):
            is_whole = depth == 3 and len(path) == 2
            # A series' setting that fills a column has had all its effect on the rows.
            if depth == 3 and key in columns and (is_whole or path[2] in columns[key]):
                continue
            if not (found := real_differences(was, now, path)):
                continue
            edits = (take_setting(new, path),)
            if is_whole:
                yield Change(*fleet_change(path[1], was is None), edits)
                continue
            kind, title = _group(path, found, has_groups)
            if key == "initial" and old.settings.years[0] != new.settings.years[0]:
                title = FIRST_YEAR
            yield Change(kind, title, edits, in_words(found))


def _penalties(old: Stock[Any], new: Stock[Any]) -> Iterator[Change]:
    lone = sorted(old.settings.fleets.keys() ^ new.settings.fleets.keys())

    def fleet_of(penalty: Any) -> str:
        return next((one for one in lone if penalty.on.startswith(f"fleets.{one}.")), "")

    def change(fleet: str) -> Iterator[Change]:
        was, now = (
            tuple(one for one in stock.settings.penalties if fleet_of(one) == fleet)
            for stock in (old, new)
        )

        def swapped(penalties: Any) -> Any:
            return (*(one for one in penalties if fleet_of(one) != fleet), *now)

        if found := real_differences(was, now, ("penalties",)):
            own = fleet_change(fleet, fleet in new.settings.fleets)
            kind, title = own if fleet else (Kind.SETTINGS, "Penalties")
            yield Change(kind, title, (edit_setting(("penalties",), swapped),), in_words(found))

    for fleet in ("", *lone):
        yield from change(fleet)
