"""What a stock says of its past seasons, wherever it says it."""

from collections.abc import Mapping, Sequence

from lithodes.kinds import registry
from lithodes.kinds.management import Management
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.strategy import HarvestStrategy
from lithodes.stocks.strategy import known_strategy


def summed_by_year(parts: Sequence[Mapping[int, float]]) -> dict[int, float]:
    """In the years that every part has."""
    years = (year for year in (parts[0] if parts else ()) if all(year in one for one in parts))
    return {year: sum(one[year] for one in parts) for year in years}


def from_history(stock: Stock[AssessmentModel], column: str) -> dict[int, float]:
    """Where a whole has no figure, its parts' are added. One vessel may fish in several."""
    parts = () if column in ("vessels", "buffer") else stock.parts.values()
    summed = summed_by_year([from_history(part, column) for part in parts])
    return summed | stock.history.by_year(column)


def management_of(stock: Stock[AssessmentModel]) -> Management:
    """Its `[management]`, with the OFLs and catches of its history for the years that it lacks."""
    own = stock.settings.management
    changes = {
        "previous_ofl": from_history(stock, "ofl") | own.previous_ofl,
        "total_catch": from_history(stock, "total_catch") | own.total_catch,
    }
    return own.model_copy(update=changes)


def has_calendar_years(stock: Stock[AssessmentModel]) -> bool:
    management = stock.settings.management
    if management.calendar_years is not None:
        return management.calendar_years
    if stock.parts:
        return all(map(has_calendar_years, stock.parts.values()))
    if management.strategy:
        return management.strategy.calendar_years
    name = known_strategy(stock)
    return bool(name and registry.installed().method(HarvestStrategy.kind, name).calendar_years)


def season_name(year: int, calendar_years: bool = False) -> str:
    return str(year) if calendar_years else f"{year}/{(year + 1) % 100:02}"
