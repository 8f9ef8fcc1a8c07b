"""Fleets and series that stop, skip a year or start again."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from lithodes.kinds.settings import each_year
from lithodes.results import Finding
from lithodes.stocks.length_based.lookups import by_series, fishing_seasons
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow
from lithodes.stocks.slips.history import RECENT_YEARS, severity_if
from lithodes.stocks.slips.series import about

_YEARS_REMEMBERED = 5
_LEAST_RUN = 4
_LONG_GAP = 8


def _years_fished(stock: LengthBasedStock) -> dict[str, set[int]]:
    return {name: {year for year, _ in when} for name, when in fishing_seasons(stock).items()}


def fleets_that_stop(stock: LengthBasedStock) -> Iterator[Finding]:
    last, advice, fished = stock.settings.years[-1], stock.settings.advice, _years_fished(stock)
    averaged = each_year((advice and advice.f_years) or (last, last))
    directed = advice.directed_fleets if advice else ()
    for name, years in fished.items():
        end = max(years)
        series = next(row.series for row in stock.rows(CatchRow) if row.fleet == name)
        # One directed fleet takes the whole F, whatever its past.
        is_averaged = name not in directed or (
            len(directed) > 1 and advice is not None and not advice.f_shares
        )
        is_left_out = advice and is_averaged and years.isdisjoint(averaged)
        if is_left_out and end >= min(averaged) - _YEARS_REMEMBERED:
            effect = "it gets no share of F_OFL" if name in directed else "the OFL leaves it out"
            message = (
                f"The fleet {name} has no row of catch in the years of advice.f_years, "
                f"{averaged[0]} to {averaged[-1]}, so it is taken as closed and {effect}. It last "
                f"fished in {end}. Add its rows, or let advice.f_years reach back."
            )
            severity = severity_if(name in directed)
            yield Finding("fleet_left_out", severity, message, CatchRow.table, series, end + 1)
        elif last - RECENT_YEARS < end < last:
            message = (
                f"The fleet {name} fished in {end} and has no row of catch in {end + 1}, so it is "
                "taken as closed."
            )
            yield Finding("fleet_stops", "doubt", message, CatchRow.table, series, end + 1)


def empty_last_year(stock: LengthBasedStock) -> Iterator[Finding]:
    """A closed fishery is still surveyed, or has bycatch. A year with nothing is not yet filled."""
    last, tables = stock.settings.years[-1], (CatchRow, IndexRow, CompositionRow)
    seen = [row.year for table in tables for row in stock.rows(table)]
    if last - 1 in seen and max(seen) < last:
        message = (
            f"No catch, index or size composition has a row in {last}, the model's last year, so "
            "nothing is taken to have been caught. Add the year's rows before using this advice."
        )
        yield Finding("year_without_data", "serious", message, CatchRow.table, year=last)


def sampled_while_closed(stock: LengthBasedStock) -> Iterator[Finding]:
    last, fished = stock.settings.years[-1], _years_fished(stock)
    for row in (*stock.rows(CompositionRow), *stock.rows(IndexRow)):
        years = fished.get(row.fleet)
        is_of_catch = row.component == "retained" or isinstance(row, CompositionRow)
        # Records of sizes often begin before those of catch.
        is_closed = years and min(years) < row.year <= last and row.year not in years
        if is_closed and is_of_catch and vars(row).get("sample_size", 1):
            problem = f"the fleet {row.fleet} has no row of catch, so it is taken as closed."
            yield about(row, "sampled_while_closed", False, problem)


def broken_series(stock: LengthBasedStock) -> Iterator[Finding]:
    last, fished = stock.settings.years[-1], _years_fished(stock)
    sightings = (*stock.rows(IndexRow), *stock.rows(CompositionRow))
    for table in (CatchRow, IndexRow, CompositionRow):
        for series, rows in by_series(stock.rows(table)).items():
            by_year = {row.year: row for row in sorted(rows, key=lambda row: row.year)}
            years = list(by_year)
            row = by_year[years[-1]]
            surveyed = (one.year for one in sightings if one.fleet == row.fleet)
            is_fishery = row.fleet in fished
            end = max([last, *(() if is_fishery else surveyed)])
            # A closed fishery is its own finding, and a survey may skip a year within its run.
            due = fished[row.fleet] if is_fishery else range(years[-1] + 1, end + 1)
            for year in range(end - RECENT_YEARS + 1, end + 1):
                was_yearly = all(year - back in by_year for back in range(1, _LEAST_RUN + 1))
                if was_yearly and year in due and year not in by_year:
                    yield from _stops(stock, table.table, series, year - 1, year)


def resumed_series(stock: LengthBasedStock) -> Iterator[Finding]:
    """An old series has its own catchability, so a new row under it means something else."""
    for table in (IndexRow, CompositionRow):
        for rows in by_series(stock.rows(table)).values():
            years = sorted({row.year for row in rows})
            *earlier, latest = [later - before for before, later in pairwise(years)] or [0]
            if earlier and latest >= max(_LONG_GAP, 2 * max(earlier)):
                problem = f"the series ended in {years[-2]}. Check that this row belongs to it."
                yield about(max(rows, key=lambda row: row.year), "series_resumes", False, problem)


def surveys_in_part(stock: LengthBasedStock) -> Iterator[Finding]:
    """A survey that skips years shows a forgotten row only by having its other half."""
    last, fished = stock.settings.years[-1], _years_fished(stock)
    for fleet in (name for name in stock.settings.fleets if name not in fished):
        rows = (*stock.rows(IndexRow), *stock.rows(CompositionRow))
        by_year = defaultdict(set)
        for row in (one for one in rows if one.fleet == fleet):
            by_year[row.year].add((row.table, row.series))
        years = sorted(by_year)
        for at, year in enumerate(years):
            if at >= _LEAST_RUN - 1 and (year > last - RECENT_YEARS or year == years[-1]):
                usual = set.intersection(*(by_year[one] for one in years[at - _LEAST_RUN + 1 : at]))
                for table, series in sorted(usual - by_year[year]):
                    yield from _stops(stock, table, series, years[at - 1], year)


def _stops(
    stock: LengthBasedStock, table: str, series: str, until: int, year: int
) -> Iterator[Finding]:
    """A season's index and sizes are worked up after it ends, so until then none is missing."""
    if year == stock.unfinished_year and table != CatchRow.table:
        return
    message = (
        f"{table}.{series} runs to {until} and has no row in {year}. Check that it was not left "
        "out, or put under another series."
    )
    yield Finding("series_stops", "doubt", message, table, series, year)
