"""A change, and the edits that make it. Any set of changes can be made to OLD."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from typing import Any, TypeAlias

from lithodes.kinds.model import Stock
from lithodes.kinds.validation import Row

Edit: TypeAlias = Callable[[Stock[Any]], Stock[Any]]
Path: TypeAlias = tuple[str, ...]


class Kind(IntEnum):
    """In the order in which they are made."""

    # The rows of data are laid out by these, so they come first.
    STRUCTURE = auto()
    ROUNDING = auto()
    REVISED = auto()
    # A series that is dropped, or still lacks a late row, would stand for a closed fishery.
    DROPPED = auto()
    LATE_ROWS = auto()
    YEAR = auto()
    NEW_ROWS = auto()
    NEW_SERIES = auto()
    SETTINGS = auto()
    ADVICE = auto()


@dataclass(frozen=True)
class Change:
    kind: Kind
    title: str
    edits: tuple[Edit, ...]
    details: tuple[str, ...] = ()
    table: str | None = None
    """With the series and year, where to look if it moves the advice far."""
    series: str | None = None
    year: int | None = None
    part: Path = ()


def merged(changes: Iterable[Change]) -> list[Change]:
    """Those with one title are one change. It has the place of the first that has any."""
    alike: dict[tuple[Kind, str], list[Change]] = {}
    for one in sorted(changes, key=lambda one: one.kind):
        alike.setdefault((one.kind, one.title), []).append(one)
    return [
        replace(
            next((one for one in each if one.table), each[0]),
            edits=tuple(edit for one in each for edit in one.edits),
            details=tuple(detail for one in each for detail in one.details),
            part=each[0].part if len({one.part for one in each}) == 1 else (),
        )
        for each in alike.values()
    ]


def made(stock: Stock[Any], changes: Sequence[Change]) -> Stock[Any]:
    """Nothing is checked."""
    for change in changes:
        for edit in change.edits:
            stock = edit(stock)
    return stock


def setting_at(node: Any, path: Path) -> Any:
    for key in path:
        node = node.get(key) if isinstance(node, dict) else getattr(node, key, None)
    return node


def _with(node: Any, path: Path, value: Any) -> Any:
    if not path:
        return value
    child = _with(setting_at(node, path[:1]), path[1:], value)
    if not isinstance(node, dict):
        return node.model_copy(update={path[0]: child})
    return {key: one for key, one in (node | {path[0]: child}).items() if one is not None}


def edit_setting(path: Path, change: Callable[[Any], Any]) -> Edit:
    def edit(stock: Stock[Any]) -> Stock[Any]:
        value = change(setting_at(stock.settings, path))
        return replace(stock, settings=_with(stock.settings, path, value))

    return edit


def take_setting(new: Stock[Any], path: Path) -> Edit:
    return edit_setting(path, lambda _: setting_at(new.settings, path))


def swap_rows(table: str, was: Sequence[Row], now: Sequence[Row]) -> Edit:
    def edit(stock: Stock[Any]) -> Stock[Any]:
        gone = set(map(id, was))
        rows = [*(row for row in stock.tables.get(table, ()) if id(row) not in gone), *now]
        if rows and "series" in vars(rows[0]):
            rows.sort(key=lambda row: vars(row).get("year") or 0)
        return replace(stock, tables={**stock.tables, table: tuple(rows)})

    return edit


def within_part(name: str, change: Change) -> Change:
    def edit(stock: Stock[Any]) -> Stock[Any]:
        return replace(stock, parts={**stock.parts, name: made(stock.parts[name], [change])})

    # The parts' advice must be for one year, so they all move on together.
    title = change.title if change.kind is Kind.YEAR else f"{name}: {change.title}"
    details = tuple(f"{name}: {one}" for one in change.details)
    return replace(change, title=title, edits=(edit,), details=details, part=(name, *change.part))
