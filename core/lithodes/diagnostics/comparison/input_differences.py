"""How two stocks' settings and tables differ, once both are read and their defaults filled in."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from lithodes.diagnostics.comparison.results import (
    RowDifference,
    SettingDifference,
    TableDifference,
)
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.settings import Method, Settings
from lithodes.kinds.strategy import HarvestStrategy
from lithodes.kinds.validation import Row
from lithodes.stocks.strategy import known_strategy

MAX_ROWS = 200
# These say what something is called or where it was read, and cannot move a result.
_LABELS = ("title", "notes", "gmacs", "place", "strict_proportions", "former_name")


def fields_of(node: Settings) -> dict[str, Any]:
    named = {"type": node.name} if isinstance(node, Method) else {}
    return named | {key: value for key, value in node if key not in _LABELS}


def _text(value: Any, whole: bool = False) -> str:
    """Much as stock.toml has it. Unless `whole`, defaults are left out."""
    if isinstance(value, Settings):
        shown = {"type", *value.model_fields_set}
        value = {key: one for key, one in fields_of(value).items() if whole or key in shown}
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


def differences(base: Any, other: Any, path: str) -> Iterator[SettingDifference]:
    if isinstance(base, Settings) and type(base) is type(other):
        base, other = fields_of(base), fields_of(other)
    if isinstance(base, Mapping) and isinstance(other, Mapping):
        for key in {**base, **other}:
            yield from differences(base.get(key), other.get(key), f"{path}.{key}".lstrip("."))
        return
    if isinstance(base, tuple) and isinstance(other, tuple) and base != other:
        if any(isinstance(one, Settings) for one in (*base, *other)):
            # One more penalty or block must not make all the later ones look changed.
            pairs = list(zip_longest(_unmatched(base, other), _unmatched(other, base)))
            for was, now in pairs:
                yield from differences(was and was[1], now and now[1], f"{path}[{(now or was)[0]}]")
            if pairs:
                return
        elif len(base) == len(other) > 2:
            for position, pair in enumerate(zip(base, other, strict=True), start=1):
                yield from differences(*pair, f"{path}[{position}]")
            return
    if _text(base, whole=True) != _text(other, whole=True):
        yield SettingDifference(path, *(None if v is None else _text(v) for v in (base, other)))


def setting_differences(
    base: Stock[AssessmentModel], other: Stock[AssessmentModel]
) -> Iterator[SettingDifference]:
    if type(base.settings) is not type(other.settings):
        yield SettingDifference("type", base.settings.name, other.settings.name)
    else:
        yield from differences(_with_strategy(base), _with_strategy(other), "")


def _with_strategy(stock: Stock[AssessmentModel]) -> AssessmentModel:
    """To name the strategy that would have been inferred, as an import does, changes nothing."""
    management = stock.settings.management
    if management.strategy or not (name := known_strategy(stock)):
        return stock.settings
    named = management.model_copy(update={"strategy": HarvestStrategy.model_validate(name)})
    return stock.settings.model_copy(update={"management": named})


def by_series(rows: Iterable[Row]) -> dict[str, list[Row]]:
    """A table that has no series is one, with an empty name."""
    series: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        series[str(vars(row).get("series", ""))].append(row)
    return dict(series)


def labelled(rows: Iterable[Row]) -> dict[tuple[str, int], Row]:
    """Each row of a series by what tells it from the others. With no key, that is every cell."""
    found = {}
    seen: Counter[str] = Counter()
    for row in rows:
        cells = fields_of(row)
        telling = (key for key in row.key or cells if key != "series")
        label = ", ".join(
            f"{key} {_text(cells[key])}" for key in telling if cells[key] not in (None, "all")
        )
        seen[label] += 1
        found[label, seen[label]] = row
    return found


def differing_rows(
    base: Iterable[Row], other: Iterable[Row]
) -> Iterator[tuple[Row | None, Row | None, RowDifference]]:
    """Of one series: each row as it was and as it is, and how the two differ."""
    before, after = labelled(base), labelled(other)
    for key in {**before, **after}:
        was, now = before.get(key), after.get(key)
        if was is None or now is None:
            yield was, now, RowDifference("removed" if now is None else "added", key[0], ())
        elif columns := tuple(differences(fields_of(was), fields_of(now), "")):
            yield was, now, RowDifference("changed", key[0], columns)


def table_differences(
    base: Stock[AssessmentModel], other: Stock[AssessmentModel]
) -> Iterator[TableDifference]:
    for table in {**base.tables, **other.tables}:
        before, after = (by_series(one.tables.get(table, ())) for one in (base, other))
        for series in {**before, **after}:
            now = after.get(series, [])
            rows = [row for _, _, row in differing_rows(before.get(series, []), now)]
            count = Counter(row.change for row in rows)
            if rows:
                yield TableDifference(
                    *(table, series, count["added"], count["removed"], count["changed"]),
                    unchanged=len(now) - count["added"] - count["changed"],
                    rows=tuple(rows[:MAX_ROWS]),
                )
