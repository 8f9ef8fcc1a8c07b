"""Which years' catch came from fewer than three vessels, and so must not be shown."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.results import Finding, Table, YearEstimate
from lithodes.results.findings import UNCLASSIFIED
from lithodes.results.tables import Row
from lithodes.stocks.length_based.tables import (
    CatchRow,
    CompositionRow,
    IncrementRow,
    SizeRow,
    TagRow,
)
from lithodes_services.confidentiality import LEAST_VESSELS
from lithodes_services.report.parts import MASKED

# Once a stock is read, only the place of a row tells that it was made from records.
_FROM_RECORDS = ", raw."
_ABOUT_CATCH = re.compile(r"catch(?!ability)|discard|fishing", re.IGNORECASE)
_NOT_CATCH = {one.table for one in (CompositionRow, IncrementRow, SizeRow, TagRow)}
# A plugin's bare sentence, or the text of any error, has no place. Only its words can tell.
_IN_OTHERS_WORDS = {UNCLASSIFIED, "part_failed", "refits_failed"}

Remark = TypeVar("Remark", Finding, str)


@dataclass(frozen=True)
class Confidential:
    """F, exploitation and residuals give a catch away, so they are masked with it."""

    years: frozenset[int] = frozenset()

    def table(self, table: Table, *shown: str) -> Table:
        """With these years' cells masked, but for the year and the columns that are `shown`."""
        names = table.without("year", *shown).columns
        return masked_rows(table, lambda row: row["year"] in self.years, *names)

    def shown(self, estimates: Iterable[YearEstimate]) -> list[YearEstimate]:
        return [one for one in estimates if one.year not in self.years]

    def is_in(self, text: str) -> bool:
        """Whether text with no place in the data, such as a name, may tell of masked catch."""
        years = map(int, re.findall(r"(?<![\d.])\d{1,4}(?!\d)", text))
        return bool(_ABOUT_CATCH.search(text)) and not self.years.isdisjoint(years)

    def may_quote(self, finding: Finding) -> bool:
        """One that is placed in a series may set its year against any other."""
        if not self.years or finding.table in _NOT_CATCH:
            return False
        if finding.code in _IN_OTHERS_WORDS:
            return self.is_in(finding.message)
        return bool(finding.table or finding.series or finding.year in self.years)

    def masked(self, remark: Remark) -> Remark:
        """A finding keeps its code and severity, so a reader still learns that it is serious."""
        left_out = "A remark that may quote confidential catch is left out"
        if isinstance(remark, str):
            return f"{left_out}." if self.is_in(remark) else remark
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


def confidential_years(stock: Stock[AssessmentModel]) -> set[int]:
    """A whole and its parts share their years, since one can be subtracted from another."""
    vessels = stock.settings.management.vessels
    years = {year for year, count in vessels.items() if 0 < count < LEAST_VESSELS}
    # As in the service, catch from raw records is given only where it is known to be safe.
    rows = stock.rows(CatchRow)
    years |= {row.year for row in rows if _FROM_RECORDS in row.place.file} - vessels.keys()
    return years.union(*map(confidential_years, stock.parts.values()))
