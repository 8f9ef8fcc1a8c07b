"""The years of each series of catch or index, which say what a finding about it can quote."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import TypeAlias

from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.stocks.length_based.tables import CatchRow, IndexRow
from lithodes.stocks.slips.history import NEIGHBOURS

SeriesName: TypeAlias = tuple[str | None, str | None]
"""Its table and its own name, as a finding gives them."""


@dataclass(frozen=True)
class Series:
    fished: frozenset[int]
    """The years in which it tells of a fishery. A survey has none."""
    whole: tuple[int, ...]
    """In order, the years in which each of its kinds of row has a value."""

    def near(self, year: int) -> set[int]:
        """All that this year may have been set against."""
        before = [one for one in self.whole if one < year][-NEIGHBOURS:]
        after = [one for one in self.whole if one > year][:NEIGHBOURS]
        first = before[0] if len(before) == NEIGHBOURS else min(self.fished, default=year)
        last = after[-1] if len(after) == NEIGHBOURS else max(self.fished, default=year)
        return {one for one in self.fished if first <= one <= last}


def series_of(stock: Stock[AssessmentModel]) -> dict[SeriesName, Series]:
    """Of a length-based stock. Parts are left out, since theirs may share a name."""
    rows = [one for each in stock.tables.values() for one in each]
    observed = [one for one in rows if isinstance(one, CatchRow | IndexRow) and one.observed]
    fishing = {one.fleet for one in rows if isinstance(one, CatchRow)}
    by_series = defaultdict(list)
    for one in observed:
        by_series[one.table, one.series].append(one)
    found: dict[SeriesName, Series] = {}
    for key, each in by_series.items():
        kinds_of_row = {
            (o.fleet, o.sex, vars(o).get("maturity"), o.component, o.measure, o.year) for o in each
        }
        counts = Counter(kind[-1] for kind in kinds_of_row)
        every = len({kind[:-1] for kind in kinds_of_row})
        found[key] = Series(
            frozenset(one.year for one in each if one.fleet in fishing),
            tuple(sorted(year for year, count in counts.items() if count == every)),
        )
    return found
