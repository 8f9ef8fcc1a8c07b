"""The catch that was landed, as the catch table gives it."""

from collections import defaultdict

from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow


def has_catch_in(stock: LengthBasedStock, year: int) -> bool:
    return any(row.year == year for row in stock.rows(CatchRow))


def _years_awaited(stock: LengthBasedStock, landing: set[str]) -> set[int]:
    """The latest years, in which a lack of rows need not mean that the fishery was closed."""
    rows, last = stock.rows(CatchRow), stock.settings.years[-1]
    empty = range(max((row.year for row in rows), default=last) + 1, last + 1)
    before, now = ({row.fleet for row in rows if row.year == year} for year in (last - 1, last))
    return {*empty, last} if (before & landing) - now else {*empty}


def landed_biomass(stock: LengthBasedStock) -> dict[int, float]:
    """A year is left out if a fleet that lands crab fished in it, and its weight is not given.

    So is one whose rows may be yet to come. Any other with no landings was a closed season.
    """
    fleets = stock.settings.fleets
    rows = [row for row in stock.rows(CatchRow) if fleets[row.fleet].lands_catch]
    landing = {row.fleet for row in rows if row.component == "retained"}
    fished, weighed = defaultdict(set), defaultdict[int, dict[tuple[str, str, str], float]](dict)
    for row in (row for row in rows if row.fleet in landing and row.observed != 0):
        is_kept = row.component == "retained"
        if is_kept and row.sex == "female" and not fleets[row.fleet].lands("female"):
            continue
        fished[row.year].add((row.fleet, row.season, row.sex) if is_kept else (row.fleet,))
        # The row of an unfinished season is made from its settings, and has yet to be landed.
        is_final = not row.place.file.endswith(".toml")
        if is_kept and is_final and row.measure == "biomass" and row.observed is not None:
            weighed[row.year][row.fleet, row.season, row.sex] = row.observed
    first = min((row.year for row in rows if row.fleet in landing), default=None)
    years = range(first, stock.settings.years.stop) if first is not None else ()
    awaited = _years_awaited(stock, landing)
    return {
        year: sum(weighed[year].values(), 0.0)
        for year in years
        if year not in awaited
        and all(any(key[: len(one)] == one for key in weighed[year]) for one in fished[year])
    }
