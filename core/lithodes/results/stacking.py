"""The tables of one result among those of another: a stock's parts, or its fallback."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Protocol, TypeVar

from lithodes.results.tables import Column, Row, Table


class _OfStock(Protocol):
    @property
    def stock(self) -> str: ...


Part = TypeVar("Part", bound=_OfStock)


def prefixed(prefix: str, tables: Iterable[Table]) -> Iterator[Table]:
    return (replace(one, name=f"{prefix}_{one.name}") for one in tables)


def told_apart(names: Sequence[str]) -> list[str]:
    return [one if names.count(one) == 1 else f"{one} ({at})" for at, one in enumerate(names, 1)]


def by_title(parts: Sequence[Part]) -> dict[str, Part]:
    """The results of a stock's parts. Two scenarios of one stock can share a title."""
    return dict(zip(told_apart([one.stock for one in parts]), parts, strict=True))


def by_part(parts: Iterable[tuple[str, Iterable[Table]]]) -> Iterator[Table]:
    """Each part's `mmb` becomes rows of `part_mmb`, and so on. A part's own parts join them."""
    alike: dict[str, list[Table]] = defaultdict(list)
    for part, tables in parts:
        for table in tables:
            if table.name.startswith("part_") and "part" in table.columns:
                rows = tuple({**row, "part": f"{part}, {row['part']}"} for row in table.rows)
                alike[table.name].append(replace(table, rows=rows))
            else:
                own = table.with_column("part", Column("Part"), part, first=True)
                alike[f"part_{table.name}"].append(own)
    return (replace(stacked(each), name=name) for name, each in alike.items())


def stacked(tables: Sequence[Table]) -> Table:
    """One beneath another. Where their units differ, each row says its own."""
    columns = {name: one for table in tables for name, one in table.columns.items()}
    unlike = [
        name
        for name, column in columns.items()
        if any(table.columns.get(name, column).unit != column.unit for table in tables)
    ]
    if unlike:
        columns |= {name: replace(columns[name], unit="") for name in unlike}
        columns["unit"] = Column("Unit")
    rows = []
    for table in tables:
        units = dict.fromkeys(table.columns[name].unit for name in unlike if name in table.columns)
        blank = dict.fromkeys(columns) | ({"unit": ", ".join(units)} if unlike else {})
        rows += [{**blank, **row} for row in table.rows]
    return replace(tables[0], columns=columns, rows=tuple(rows))


def joined(key: str, *tables: Table) -> Table:
    """One beside another, with a row for each cell of the column that they share."""
    columns = {name: one for table in tables for name, one in table.columns.items()}
    rows: dict[object, Row] = {}
    for row in (row for table in tables for row in table.rows):
        rows[row[key]] = {**rows.get(row[key], dict.fromkeys(columns)), **row}
    return replace(tables[0], columns=columns, rows=tuple(rows.values()))
