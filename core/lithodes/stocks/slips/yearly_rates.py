"""The yearly tables of rates, whose new rows are typed in with each year's data."""

from collections import defaultdict
from collections.abc import Iterator

from lithodes.results import Finding
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import HandlingRow, SeasonRow
from lithodes.stocks.slips.history import outliers

_HANDLING_TIMES = 1.9
# Of the year's natural mortality: about two months.
_LEAST_SHARE_MOVED = 0.15


def handling_mortality(stock: LengthBasedStock) -> Iterator[Finding]:
    by_fleet: dict[str, dict[int, float]] = defaultdict(dict)
    for row in stock.rows(HandlingRow):
        by_fleet[row.fleet][row.year] = row.handling_mortality
    for fleet, by_year in by_fleet.items():
        for one in outliers(by_year, stock.settings.years[-1], _HANDLING_TIMES):
            message = (
                f"The handling mortality of {fleet} in {one.year} is {one}. It is the share of "
                "discards that die."
            )
            code = "unusual_handling_mortality"
            yield Finding(code, "doubt", message, HandlingRow.table, fleet, one.year)


def season_shares(stock: LengthBasedStock) -> Iterator[Finding]:
    """The last year's, against every other year's. A season's dates move, but seldom that far."""
    by_year: dict[int, dict[str, float]] = defaultdict(dict)
    for row in stock.rows(SeasonRow):
        by_year[row.year][row.season] = row.share_of_m
    newest = by_year.pop(last := stock.settings.years[-1], None)
    if newest is None or not by_year:
        return
    moved = min(
        sum(abs(share - other.get(season, 0.0)) for season, share in newest.items()) / 2
        for other in by_year.values()
    )
    if moved > _LEAST_SHARE_MOVED:
        message = (
            f"The seasons table puts {moved:.0%} or more of the natural mortality of {last} in "
            "other seasons than in any other year. Check the order of its rows."
        )
        yield Finding("seasons_unlike_usual", "doubt", message, SeasonRow.table, year=last)
