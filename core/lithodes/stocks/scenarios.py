"""A stock made from another by changing a few settings or tables."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.labels import label_key
from lithodes.files.table import Record
from lithodes.kinds.history import HISTORY_TABLES
from lithodes.spelling import nearest
from lithodes.stocks.draft import Draft
from lithodes.stocks.series_names import current_names, renamed_settings, renamed_tables


def overridden(base: Draft, changes: dict[str, Any], place: Place) -> Draft:
    """Tables of settings merge key by key. `remove` lists dotted paths to drop from the base."""
    changes = dict(renamed_settings(changes, current_names(base.settings)))
    removals = changes.pop("remove", [])
    if not isinstance(removals, list):
        raise InputError("give a list of dotted paths", place, "remove")
    settings, tables = base.settings, dict(base.tables)
    for path in map(str, removals):
        if path in tables and path in (table.table for table in HISTORY_TABLES):
            tables[path] = []
            continue
        settings = _without(settings, path, place)
        # A series takes its rows with it.
        table, _, series = path.partition(".")
        if table in tables:
            left = settings.get(table, {}) if series else ()
            tables[table] = [row for row in tables[table] if series and _stays(row, series, left)]
    return replace(base, settings=_merged(settings, changes, place), tables=tables, place=place)


def _stays(record: Record, removed: str, left: Collection[str]) -> bool:
    series = str(record.cells.get("series"))
    return series in left or label_key(series) != label_key(removed)


def with_tables(
    draft: Draft, tables: Mapping[str, Sequence[Record]], simulated: Sequence[str] = ()
) -> Draft:
    """Replace whole tables, of which some may be simulated. Only replacing makes a table real."""
    kept = [name for name in draft.settings.get("simulated", ()) if name not in tables]
    simulated = sorted({*kept, *map(str, simulated)})
    settings = {**draft.settings, "simulated": simulated}
    tables = renamed_tables({**draft.tables, **tables}, current_names(settings))
    return replace(draft, settings=settings, tables=tables, earlier_fit=None)


def as_misspelt(fault: InputError, base: Any, changes: Any) -> InputError:
    """A misspelt fleet or series makes a new one, whose first fault is that it lacks the rest."""
    for key in (fault.field or "").split("."):
        if not (isinstance(base, dict) and isinstance(changes, dict) and key in changes):
            break
        is_new_table = key not in base and isinstance(changes[key], dict)
        meant = nearest(key, (one for one in base if isinstance(base[one], dict)))
        if is_new_table and meant and "did you mean" not in fault.problem:
            problem = f"{fault.problem}. The base has no {key}; did you mean {meant}?"
            return type(fault)(problem, fault.place, fault.field)
        base, changes = base.get(key), changes[key]
    return fault


def _without(settings: Any, path: str, place: Place, above: str = "") -> dict[str, Any]:
    key, dot, rest = path.partition(".")
    known = settings if isinstance(settings, dict) else {}
    if key not in known:
        meant = nearest(key, known)
        hint = f"; did you mean {above}{meant}{dot}{rest}?" if meant else ""
        raise InputError(f"the base has no {above}{path}{hint}", place, "remove")
    if rest:
        return {**settings, key: _without(settings[key], rest, place, f"{above}{key}.")}
    return {name: value for name, value in settings.items() if name != key}


def _merged(base: Any, changes: Any, place: Place, path: str = "") -> Any:
    if isinstance(base, int | float) and isinstance(changes, dict) and set(changes) == {"start"}:
        # Over a fixed table this keeps the value fixed, and here it would quietly free it.
        problem = "the base fixes this; give a plain number, or add bounds to estimate it"
        raise InputError(problem, place, path)
    if not isinstance(base, dict) or not isinstance(changes, dict):
        return changes
    # Another formula has other options, and a shared parameter has none of its own.
    is_other_type = "type" in changes and changes["type"] != base.get("type")
    if is_other_type or "same_as" in changes or "same_as" in base:
        return changes
    return base | {
        key: _merged(base.get(key), value, place, f"{path}.{key}".lstrip("."))
        for key, value in changes.items()
    }
