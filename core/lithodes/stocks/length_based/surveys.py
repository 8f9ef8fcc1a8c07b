"""Which of a stock's index series is the survey, in each year."""

from lithodes.spelling import not_among
from lithodes.stocks.length_based.lookups import by_series
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow, IndexRow
from lithodes.stocks.length_based.vocabulary import Sex


def survey_of_each_year(
    stock: LengthBasedStock, sex: Sex, names: tuple[str, ...]
) -> dict[int, list[IndexRow]]:
    """For each fitted year and the next, the rows of the series that is nearest, then longest.

    `names` are series or their fleets. With none, any fleet that does not fish is a survey.
    """
    rows, fishing = stock.rows(IndexRow), {row.fleet for row in stock.rows(CatchRow)}
    known = dict.fromkeys(name for row in rows for name in (row.series, row.fleet))
    for name in names:
        if name not in known:
            raise ValueError(f"survey: {not_among(name, known)}")
    series = by_series(
        row
        for row in rows
        if ({row.series, row.fleet} & {*names} if names else row.fleet not in fishing)
        and row.sex in (sex, "all")
        and row.maturity != "immature"
    )
    if not series:
        among = f"none of {', '.join(names)}" if names else "no survey"
        raise ValueError(f"{among} is an index that has mature {sex}s")

    def remoteness(own: list[IndexRow], year: int) -> tuple[int, int]:
        years = {row.year for row in own}
        # A survey that reaches the last fitted year is taken to go on.
        last = year if max(years) >= stock.settings.years[-1] else max(years)
        return max(min(years) - year, year - last, 0), -len(years)

    years = stock.settings.years
    return {
        year: min(series.values(), key=lambda own: remoteness(own, year))
        for year in range(years.start, years.stop + 1)
    }
