"""One name for each series and fleet of a comparison, though its runs may name them differently."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from statistics import median
from typing import TypeAlias, TypeVar

from lithodes.results import Table
from lithodes.results.tables import Row

Own: TypeAlias = tuple[str, str, str]
"""A run, a part, and that run's name for a series or fleet."""
Names: TypeAlias = Mapping[Own, str]
Traits = TypeVar("Traits")

_UNCHANGED = 1e-4


def titled(part: str, name: str) -> str:
    return f"{part}: {name}" if part else name


def _matched(each: Mapping[Own, Traits], distance: Callable[[Traits, Traits], float]) -> Names:
    """Those that are no distance apart are the same; then namesakes; then the nearest, under 1."""
    known: dict[str, Traits] = {}
    names: dict[Own, str] = {}
    for run in dict.fromkeys(key[0] for key in each):
        titles = {key: titled(*key[1:]) for key in each if key[0] == run}
        pairs = []
        for key, title in titles.items():
            for name, traits in known.items():
                apart, is_other = distance(each[key], traits), title.casefold() != name.casefold()
                if apart < 1 or not is_other:
                    pairs.append((apart > 0, is_other, apart, key, name))
        taken = set()
        for *_, key, name in sorted(pairs):
            if key not in names and name not in taken:
                names[key] = name
                taken.add(name)
        for key, title in titles.items():
            if key not in names:
                names[key] = f"{title} ({run})" if title in known else title
                known[names[key]] = each[key]
    return names


def series_names(table: Table, observed: str, revision: float) -> Names:
    """Two are alike if they share most years, and usually differ by less than `revision`."""
    each: dict[Own, dict[tuple[int, str], float]] = defaultdict(lambda: defaultdict(float))
    for row in table.rows:
        own = each[row["run"], row["part"], row["series"]]
        own[row["year"], row.get("unit", "")] += row[observed]

    def distance(
        one: Mapping[tuple[int, str], float], other: Mapping[tuple[int, str], float]
    ) -> float:
        shared = [key for key in one if one[key] and other.get(key)]
        if 2 * len(shared) <= max(len(one), len(other)):
            return 1.0
        apart = median(abs(one[key] / other[key] - 1) for key in shared)
        return apart / revision if apart > _UNCHANGED else 0.0

    return _matched(each, distance)


def fleet_names(tables: Iterable[tuple[Table, Names]]) -> Names:
    """Two are alike if they have some of the same series, but namesakes come first."""
    each: dict[Own, set[tuple[str, str]]] = defaultdict(set)
    for table, series in tables:
        for row in table.rows:
            name = series[row["run"], row["part"], row["series"]]
            each[row["run"], row["part"], row["fleet"]].add((table.name, name))
    return _matched(each, lambda one, other: 1 / (1 + len(one & other)))


def renamed(table: Table, key: str, names: Names) -> Table:
    """The name says its part too."""

    def name(row: Row) -> str:
        return names.get((row["run"], row["part"], row[key])) or titled(row["part"], row[key])

    return replace(table, rows=tuple({**row, key: name(row)} for row in table.rows))
