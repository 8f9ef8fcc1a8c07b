"""Which of a stock's series go on in the years to come, and how often."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_low

from lithodes.stocks.length_based.lookups import by_series
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow, Observation

_GAPS_TO_JUDGE_BY = 5
# One turn may be missed because the data are late.
_TURNS_MISSED_TO_END = 2
# Of the usual landings.
_TOKEN = 0.01


@dataclass(frozen=True)
class Routine:
    """A series' latest rows, which later years repeat with new observations."""

    rows: tuple[Observation, ...]
    fleets: frozenset[str]
    """Those in whose fishing it is observed. A survey has none."""
    every: int | None
    """Years from one observation to the next. None for a series that has ended."""
    wait: int
    """Years until the first."""
    ahead: int
    """One if each assessment has it for the year that is about to open, and otherwise zero."""

    def is_due(self, years_gone: int) -> bool:
        since = years_gone - self.wait
        return self.every is not None and since >= 0 and since % self.every == 0


def routines_of(stock: LengthBasedStock) -> list[Routine]:
    """The catches come first."""
    return [*_catches(stock), *_sightings(stock)]


def _latest(rows: Sequence[Observation]) -> tuple[Observation, ...]:
    year = max(row.year for row in rows)
    return tuple(row for row in rows if row.year == year)


def _in_open_years(stock: LengthBasedStock) -> list[CatchRow]:
    """A closed fishery may have rows of token catch, which do not show how it is sampled."""
    rows = [row for row in stock.rows(CatchRow) if row.observed != 0]
    directed = stock.settings.advice.directed_fleets if stock.settings.advice else ()
    landings = (r for r in rows if r.fleet in directed and r.component == "retained" and r.observed)
    opened: set[tuple[str, int]] = set()
    for own in by_series(landings).values():
        least = _TOKEN * median_low(row.observed or 0.0 for row in own)
        opened |= {(row.fleet, row.year) for row in own if (row.observed or 0.0) > least}
    landing = {fleet for fleet, _ in opened}
    return [row for row in rows if row.fleet not in landing or (row.fleet, row.year) in opened]


def _by_season(rows: Iterable[CatchRow]) -> dict[tuple[str, str], list[CatchRow]]:
    seasons = defaultdict(list)
    for row in rows:
        seasons[row.fleet, row.season].append(row)
    return seasons


def _catches(stock: LengthBasedStock) -> Iterator[Routine]:
    """A fleet is given an F only where it has a row, so each season that it fishes needs one."""
    seasons = _by_season(stock.rows(CatchRow)) | _by_season(_in_open_years(stock))
    for (fleet, _), rows in seasons.items():
        # Effort that stood in for a catch gives way to the catch itself.
        observed = [row for row in rows if row.observed is not None] or rows
        years = {row.year for row in observed}
        for own in by_series(observed).values():
            latest = tuple(row.model_copy(update={"effort": None}) for row in _latest(own))
            has_ended = sum(year > latest[0].year for year in years) >= _TURNS_MISSED_TO_END
            yield Routine(latest, frozenset([fleet]), None if has_ended else 1, 0, 0)


def _sightings(stock: LengthBasedStock) -> Iterator[Routine]:
    catches, fitted = _in_open_years(stock), stock.settings.years
    for table in (IndexRow, CompositionRow):
        for rows in by_series(stock.rows(table)).values():
            latest, seen = _latest(rows), {row.year for row in rows}
            fleets = frozenset(row.fleet for row in latest) & {row.fleet for row in catches}
            # A closed fishery cannot be sampled, so its closed years do not count.
            fished = {row.year for row in catches if row.fleet in fleets}
            chances = sorted(seen.union(fished if fleets else fitted))
            turns = [at for at, year in enumerate(chances) if year in seen]
            gaps = [after - before for before, after in pairwise(turns)]
            every, missed = (
                median_low(gaps[-_GAPS_TO_JUDGE_BY:] or [1]),
                len(chances) - 1 - turns[-1],
            )
            yield Routine(
                latest,
                fleets,
                every=None if missed >= _TURNS_MISSED_TO_END * every else every,
                wait=max(every - 1 - missed, 0),
                ahead=int(latest[0].year > fitted[-1]),
            )
