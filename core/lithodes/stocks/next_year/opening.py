"""Opens a stock's settings and tables of conditions for one more year."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.parameters import Block
from lithodes.kinds.settings import walk
from lithodes.stocks.draft import Draft
from lithodes.stocks.next_year.ranges import Choice, Ranges
from lithodes.stocks.next_year.yearly_tables import carried_rows
from lithodes.stocks.settings_tree import LINKS, parameter_name
from lithodes.stocks.years import Keys, dotted


@dataclass(frozen=True)
class Opened:
    draft: Draft
    choices: list[Choice]
    edits: dict[Keys, Any]
    """Every setting that has a new value."""
    renamed: dict[str, str]
    """A block is named for its years."""
    carried: list[tuple[str, str]]
    """Tables that have gained rows, and which."""


def opened(
    draft: Draft, stock: Stock[AssessmentModel], last: int, in_season: bool = False
) -> Opened:
    """The draft is the stock's, and may have rows for the new year already."""
    choices = list(Ranges(stock, last, in_season).choices())
    edits = {
        one.keys: list(one.now) if isinstance(one.now, tuple) else one.now
        for one in choices
        if one.now
    }
    moved = {dotted(one.keys): one.now for one in choices if one.now}
    renamed = {
        parameter_name(path, node): parameter_name(path, node.model_copy(update={"years": years}))
        for path, node in walk(stock.settings)
        if isinstance(node, Block) and (years := moved.get(f"{path}.years"))
    }
    edits |= dict(_relinked(draft.settings, renamed, ()))
    settings, tables, carried = draft.settings, dict(draft.tables), []
    for keys, value in edits.items():
        settings = with_setting(settings, keys, value)
    for table, which, records in carried_rows(stock, draft.tables, last, ahead=not in_season):
        tables[table] = [*tables[table], *records]
        carried.append((table, which))
    starts = draft.starts and replace(
        draft.starts,
        by_name={renamed.get(name, name): one for name, one in draft.starts.by_name.items()},
        stock_starts={renamed.get(k, k): one for k, one in draft.starts.stock_starts.items()},
    )
    longer = replace(draft, settings=settings, tables=tables, starts=starts, earlier_fit=None)
    return Opened(longer, choices, edits, renamed, carried)


def with_next_season(draft: Draft, last: int) -> tuple[Draft, str]:
    """The longer stock, and a note on what was carried forward."""
    longer = opened(draft, draft.validated(), last, in_season=True)
    names = [setting_name(one.keys) for one in longer.choices if one.now]
    names += [f"the {table} table" for table, _ in longer.carried]
    note = (
        f"{last + 1} was added to the model. These now reach it, and other ranges of years are "
        f"unchanged: {', '.join(dict.fromkeys(names))}."
    )
    return longer.draft, note


def setting_name(keys: Keys) -> str:
    """Growth by class has a block for each class, and one name serves them all."""
    return re.sub(r"\[\d+\](?=.*\[)", "", dotted(keys))


def with_setting(node: Any, keys: Keys, value: Any) -> Any:
    if not keys:
        return value
    key, rest = keys[0], keys[1:]
    if isinstance(key, int):
        return [with_setting(one, rest, value) if at == key else one for at, one in enumerate(node)]
    # A plugin's default years may move, though the stock gives only its name.
    table = {"type": node} if isinstance(node, str) else dict(node or {})
    return table | {key: with_setting(table.get(key), rest, value)}


def _relinked(node: Any, renamed: Mapping[str, str], keys: Keys) -> Iterator[tuple[Keys, str]]:
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _relinked(child, renamed, (*keys, key))
    elif isinstance(node, str) and keys[-1] in (*LINKS, "on") and node in renamed:
        yield keys, renamed[node]
