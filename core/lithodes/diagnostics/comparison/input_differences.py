"""How two stocks' settings and tables differ, once both are read and their defaults filled in."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from lithodes.diagnostics.comparison.results import (
    RowDifference,
    SettingDifference,
    TableDifference,
)
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.settings import Method, Settings
from lithodes.kinds.validation import Row

MAX_ROWS = 200
# These say what something is called or where it was read, and cannot move a result.
_LABELS = ("title", "notes", "gmacs", "place", "strict_proportions")


def _fields(node: Settings) -> dict[str, Any]:
    named = {"type": node.name} if isinstance(node, Method) else {}
    return named | {key: value for key, value in node if key not in _LABELS}


def _text(value: Any, whole: bool = False) -> str:
    """Much as stock.toml has it. Unless `whole`, defaults are left out."""
    if isinstance(value, Settings):
        shown = {"type", *value.model_fields_set}
        value = {key: one for key, one in _fields(value).items() if whole or key in shown}
    if isinstance(value, Mapping):
        pairs = (f"{key} = {_text(one, whole)}" for key, one in value.items() if one is not None)
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(_text(one, whole) for one in value)}]"
    if isinstance(value, bool):
        return str(value).lower()
    # A number written to a file and read back may differ past these digits.
    return f"{value + 0.0:.12g}" if isinstance(value, float) else str(value)


def _unmatched(items: Sequence[Any], others: Sequence[Any]) -> list[tuple[int, Any]]:
    """The items that have no equal among the others, with their positions from one."""
    spare, found = Counter(_text(one, whole=True) for one in others), []
    for position, item in enumerate(items, start=1):
        spare[text := _text(item, whole=True)] -= 1
        if spare[text] < 0:
            found.append((position, item))
    return found


def _differences(base: Any, other: Any, path: str) -> Iterator[SettingDifference]:
    if isinstance(base, Settings) and type(base) is type(other):
        base, other = _fields(base), _fields(other)
    if isinstance(base, Mapping) and isinstance(other, Mapping):
        for key in {**base, **other}:
            yield from _differences(base.get(key), other.get(key), f"{path}.{key}".lstrip("."))
        return
    if isinstance(base, tuple) and isinstance(other, tuple) and base != other:
        if any(isinstance(one, Settings) for one in (*base, *other)):
            # One more penalty or block must not make all the later ones look changed.
            pairs = list(zip_longest(_unmatched(base, other), _unmatched(other, base)))
            for was, now in pairs:
                yield from _differences(
                    was and was[1], now and now[1], f"{path}[{(now or was)[0]}]"
                )
            if pairs:
                return
        elif len(base) == len(other) > 2:
            for position, pair in enumerate(zip(base, other, strict=True), start=1):
                yield from _differences(*pair, f"{path}[{position}]")
            return
    if _text(base, whole=True) != _text(other, whole=True):
        yield SettingDifference(path, *(None if v is None else _text(v) for v in (base, other)))


def setting_differences(
    base: Stock[AssessmentModel], other: Stock[AssessmentModel]
) -> Iterator[SettingDifference]:
    if type(base.settings) is not type(other.settings):
        yield SettingDifference("type", base.settings.name, other.settings.name)
    else:
        yield from _differences(base.settings, other.settings, "")


def _by_series(rows: Sequence[Row]) -> dict[str, dict[tuple[str, int], Row]]:
    """Each row by what tells it from the others. In a table with no key, that is every cell."""
    series: dict[str, dict[tuple[str, int], Row]] = defaultdict(dict)
    seen: Counter[tuple[str, str]] = Counter()
    for row in rows:
        cells = _fields(row)
        name = str(cells.get("series", ""))
        telling = (key for key in row.key or cells if key != "series")
        label = ", ".join(
            f"{key} {_text(cells[key])}" for key in telling if cells[key] not in (None, "all")
        )
        seen[name, label] += 1
        series[name][label, seen[name, label]] = row
    return series


def table_differences(
    base: Stock[AssessmentModel], other: Stock[AssessmentModel]
) -> Iterator[TableDifference]:
    for table in {**base.tables, **other.tables}:
        before, after = (_by_series(one.tables.get(table, ())) for one in (base, other))
        for series in {**before, **after}:
            was, now, rows = before.get(series, {}), after.get(series, {}), []
            for key in {**was, **now}:
                if key not in was or key not in now:
                    rows.append(RowDifference("added" if key in now else "removed", key[0], ()))
                elif columns := tuple(_differences(_fields(was[key]), _fields(now[key]), "")):
                    rows.append(RowDifference("changed", key[0], columns))
            count = Counter(row.change for row in rows)
            if rows:
                yield TableDifference(
                    *(table, series, count["added"], count["removed"], count["changed"]),
                    unchanged=len(now) - count["added"] - count["changed"],
                    rows=tuple(rows[:MAX_ROWS]),
                )
