"""Which years' catch came from fewer than three vessels, and so must not be shown."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

from lithodes.errors import InputError
from lithodes.kinds.history import CATCHES
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.results import Finding, Table, YearEstimate
from lithodes.results.tables import Row
from lithodes.stocks.length_based.tables import CatchRow
from lithodes.stocks.raw_records import is_from_records
from lithodes_services.confidentiality import LEAST_VESSELS
from lithodes_services.confidentiality import findings as kinds
from lithodes_services.report.parts import MASKED
from lithodes_services.report.series_years import Series, SeriesName, series_of

# Once a stock is read, only the place of a row tells that it was made from records.
_ABOUT_CATCH = re.compile(r"catch(?!ability)|discard|fishing", re.IGNORECASE)
# A level may be a vessel, a captain or a permit, and a report is passed around.
_OF_LEVELS = {
    "levels_without_catch": "Nothing was caught in some levels of a term",
    "terms_aliased": "Some levels of a term are aliased with earlier terms",
    "years_confounded": "The index for {year} cannot be compared, being confounded with a term",
}

Remark = TypeVar("Remark", Finding, str)


@dataclass(frozen=True)
class Confidential:
    """F, exploitation and residuals give a catch away, so they are masked with it."""

    years: frozenset[int] = frozenset()
    series: Mapping[SeriesName, Series] = field(default_factory=dict)
    """By table and name. One that is not here may have any year's catch."""

    @classmethod
    def of(cls, years: Iterable[int], stock: Stock[AssessmentModel] | None) -> Self:
        return cls(frozenset(years), series_of(stock) if stock else {})

    def table(self, table: Table, *shown: str) -> Table:
        """With these years' cells masked, but for the year and the columns that are `shown`."""
        names = table.without("year", *shown).columns
        return masked_rows(table, lambda row: row["year"] in self.years, *names)

    def shown(self, estimates: Iterable[YearEstimate]) -> list[YearEstimate]:
        return [one for one in estimates if one.year not in self.years]

    def is_in(self, name: str) -> bool:
        """Whether one of our own names, of a parameter, setting or row, is of masked catch."""
        years = map(int, re.findall(r"(?<![\d.])\d{1,4}(?!\d)", name))
        return bool(_ABOUT_CATCH.search(name)) and not self.years.isdisjoint(years)

    def may_quote(self, finding: Finding) -> bool:
        code, year = finding.code, finding.year
        if not self.years or kinds.quotes_no_catch(finding) or kinds.quotes(code, "fit"):
            return False
        if kinds.quotes(code, "one_year") and year is not None and year not in self.years:
            return False
        series = self.series.get((finding.table, finding.series))
        if not kinds.quotes(code, "one_series") or series is None:
            return True
        is_local = kinds.quotes(code, "nearby_years") and year is not None
        return not self.years.isdisjoint(series.near(year or 0) if is_local else series.fished)

    def masked(self, remark: Remark) -> Remark:
        """A finding keeps its code and severity, so a reader still learns that it is serious.

        A bare sentence has neither a code nor a place, so nothing shows it to be safe.
        """
        left_out = "A remark that may quote confidential catch is left out"
        if isinstance(remark, str):
            return f"{left_out}." if self.years else remark
        if words := _OF_LEVELS.get(remark.code):
            words = words.format(year=remark.year or "some years")
            where = f"The command's output names them ({remark.code}), as they may be confidential."
            return replace(remark, message=f"{words}. {where}")
        if self.may_quote(remark):
            about = ", ".join(str(one) for one in (remark.code, remark.series, remark.year) if one)
            return replace(remark, message=f"{left_out} ({about}).")
        return remark

    def remarks(self, remarks: Iterable[Finding | str]) -> list[str]:
        return [
            self.masked(one) if isinstance(one, str) else self.masked(one).message
            for one in remarks
        ]


def masked_rows(table: Table, hides: Callable[[Row], object], *names: str) -> Table:
    masks = dict.fromkeys(names, MASKED)
    return replace(table, rows=tuple({**row, **masks} if hides(row) else row for row in table.rows))


def confidential_years(stock: Stock[AssessmentModel], is_marked: bool = False) -> set[int]:
    """A whole and its parts share their years, since one can be subtracted from another."""
    management = stock.settings.management
    is_marked |= management.confidential_catch
    years = {year for year, count in management.vessels.items() if 0 < count < LEAST_VESSELS}
    years |= stock.history.confidential_years(LEAST_VESSELS)
    # As in the service, catch from raw records is given only where it is known to be safe.
    doubtful = {row.year for row in stock.rows(CatchRow) if is_from_records(row)}
    if is_marked and any(stock.tables.values()):
        doubtful |= {*stock.settings.data_years(stock)}
    if is_marked:
        # These may reach beyond the years of its data, and a whole has no data of its own.
        doubtful |= management.total_catch.keys()
        doubtful = doubtful.union(*map(stock.history.by_year, (*CATCHES, "pot_lifts")))
    of_parts = (confidential_years(part, is_marked) for part in stock.parts.values())
    return years.union(doubtful - management.vessels.keys(), *of_parts)


def with_years_of(masked: Iterable[int], stocks: Iterable[Stock[Any] | None]) -> set[int]:
    """Stocks that are shown together share their masks."""
    return set(masked).union(*(confidential_years(one) for one in stocks if one))


def years_of_marked(given: Any) -> set[int]:
    """For a stock, or a list of them, that its caller says has confidential catch."""
    stocks = given if isinstance(given, list) else [given]
    if not stocks or not all(stocks):
        problem = "masking a report needs the stock's files here, to say which years it has"
        raise InputError(problem, field="--confidential-catch")
    return set[int]().union(*(confidential_years(one, is_marked=True) for one in stocks))
