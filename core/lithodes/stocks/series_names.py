"""Renames a stock's series, and understands the names that they had."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from lithodes.files.table import Record
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.settings import Settings
from lithodes.kinds.starts import Starts
from lithodes.kinds.validation import Row
from lithodes.stocks.settings_tree import LINKS, rewritten

Names: TypeAlias = Mapping[tuple[str, str], str]
"""New names, by table and old name."""

SERIES_TABLES = ("catch", "indices", "compositions")
_HOLD_PATHS = (*LINKS, "on", "remove")


def current_names(settings: Mapping[str, Any]) -> Names:
    """By former name, unless another series has taken it. The settings need not be valid."""
    names = {}
    for table in SERIES_TABLES:
        described = settings.get(table)
        for name, one in described.items() if isinstance(described, dict) else ():
            former = (dict(one) if isinstance(one, dict | Settings) else {}).get("former_name")
            if isinstance(former, str) and described and former not in described:
                names[table, former] = name
    return names


def renamed_path(path: str, names: Names) -> str:
    for (table, old), new in names.items():
        if f"{path}.".startswith(f"{table}.{old}."):
            return path.replace(f"{table}.{old}", f"{table}.{new}", 1)
    return path


def renamed_settings(node: Any, names: Names, key: str = "") -> Any:
    if isinstance(node, dict) and names:
        return {
            names.get((key, name), name): renamed_settings(child, names, name)
            for name, child in node.items()
        }
    if isinstance(node, list):
        return [renamed_settings(child, names, key) for child in node]
    if isinstance(node, str) and key == "index":
        return names.get(("indices", node), node)
    return renamed_path(node, names) if isinstance(node, str) and key in _HOLD_PATHS else node


def _new_cells(table: str, cells: Mapping[str, Any], names: Names) -> dict[str, str]:
    return {
        column: names[key]
        for column, of in (("series", table), ("catchability_of", "indices"))
        if (key := (of, cells.get(column, ""))) in names
    }


def renamed_tables(
    tables: Mapping[str, Sequence[Record]], names: Names
) -> dict[str, Sequence[Record]]:
    def renamed(table: str, record: Record) -> Record:
        named = _new_cells(table, record.cells, names)
        return replace(record, cells=record.cells | named) if named else record

    each = {table: [renamed(table, one) for one in tables[table]] for table in tables if names}
    return {**tables, **{table: own for table, own in each.items() if own != tables[table]}}


def renamed_starts(starts: Starts, settings: Settings) -> Starts:
    names = current_names(vars(settings))
    by_name = {renamed_path(name, names): value for name, value in starts.by_name.items()}
    return replace(starts, by_name=by_name) if names else starts


def names_taken_from(stock: Stock[AssessmentModel], other: Stock[AssessmentModel]) -> Names:
    """For those series of the stock that the other has renamed."""
    return {
        (table, old): new
        for (table, old), new in current_names(vars(other.settings)).items()
        if old in (own := getattr(stock.settings, table, ())) and new not in own
    }


def renamed_stock(stock: Stock[AssessmentModel], names: Names) -> Stock[AssessmentModel]:
    def setting(path: str, node: Any) -> Any:
        key = path.rpartition(".")[2].partition("[")[0]
        return renamed_settings(node, names, key) if isinstance(node, str) else node

    def row(table: str, one: Row) -> Row:
        return one.model_copy(update=_new_cells(table, vars(one), names))

    if not names:
        return stock
    settings = rewritten(stock.settings, setting)
    described = {
        table: {names.get((table, k), k): one for k, one in getattr(settings, table).items()}
        for table, _ in names
    }
    tables = {table: tuple(row(table, one) for one in rows) for table, rows in stock.tables.items()}
    return replace(stock, settings=settings.model_copy(update=described), tables=tables)
