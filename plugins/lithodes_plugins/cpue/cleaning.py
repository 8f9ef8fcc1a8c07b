"""Steps that prepare fish tickets and observers' pots.

They follow Appendix B of the 2023 Norton Sound and Aleutian Islands assessments.
"""

from typing import TYPE_CHECKING, Annotated, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from lithodes import Finding
from lithodes.kinds import Years, listed
from lithodes.kinds.cpue import CleaningStep, Code, ColumnName

if TYPE_CHECKING:
    from lithodes.kinds.cpue import Records

Columns: TypeAlias = Annotated[tuple[ColumnName, ...], Field(min_length=1, max_length=100)]
Percent: TypeAlias = Annotated[float, Field(ge=0, le=100)]


class SumLines(CleaningStep):
    """Adds up the lines of one ticket. A blank in any line makes the sum blank.

    Example: by = ["ticket", "vessel"], sum = ["crab", "pot_lifts"]
    """

    name = "sum_lines"

    by: Columns
    """The columns in which the lines of one ticket agree. The year is always among them, as ticket
    numbers are used again."""
    sum: Columns
    """The columns to add up. Any other keeps the first line's value, with a finding if the lines
    differ."""

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        if both := set(self.by) & set(self.sum):
            raise ValueError(f"{min(both)} cannot both group the lines and be summed")
        return self

    def amounts(self) -> tuple[str, ...]:
        return self.sum

    def apply(self, records: "Records") -> "Records":
        groups = records.groups([records.year, *self.by])
        # All are read first, so that a column named twice is still summed once.
        for column, amounts in [(column, records.amounts(column)) for column in self.sum]:
            totals = np.bincount(groups, amounts).astype(float)
            records = records.with_numbers(column, totals[groups])
        first = np.unique(groups, return_index=True)[1][groups]
        for column in records.names:
            codes = records.aside().factor(column).codes
            if (differs := codes != codes[first]).any():
                message = (
                    f"{column} is not summed, but differs among the lines of a group, first on "
                    f"line {records.lines[differs][0]}; each group keeps its first line's value"
                )
                records = records.warn(Finding("ticket_lines_differ", "doubt", message))
        later = first != np.arange(len(records))
        reason = f"summed into an earlier line with the same {', '.join(self.by)}"
        return records.drop(later, self.name, reason)


class DropEmpty(CleaningStep):
    """Drops rows in which an amount is zero or blank, which on a fish ticket means unknown.

    Example: columns = ["pot_lifts", "crab"]
    """

    name = "drop_empty"

    columns: Columns
    """A row is dropped if any of these columns is zero or blank."""

    def amounts(self) -> tuple[str, ...]:
        return self.columns

    def apply(self, records: "Records") -> "Records":
        for column in self.columns:
            is_empty = ~(records.amounts(column) > 0)
            records = records.drop(is_empty, self.name, f"{column} is zero or blank")
        return records


class MapCodes(CleaningStep):
    """Recodes a column, such as gear or statistical area, and drops the codes not listed.

    Example: column = "gear_code", to = "gear", codes = { 5 = "small", 9 = "large" }
    """

    name = "map_codes"

    column: ColumnName
    """The column of old codes."""
    to: ColumnName
    """The column that gets the new codes."""
    codes: Annotated[dict[Code, Code], Field(min_length=1, max_length=100_000)]
    """The new code for each old one. A row with any other is dropped."""

    def apply(self, records: "Records") -> "Records":
        records = records.drop(records.is_blank(self.column), self.name, f"{self.column} is blank")
        old, codes = records.factor(self.column), records.matching(self.column, self.codes)
        records = records.with_labels(
            self.to, old.codes, [codes.get(level, "") for level in old.levels]
        )
        unlisted = listed([level for level in old.levels if not codes.get(level)], 20)
        reason = f"{self.column} is given no new code ({unlisted})"
        return records.drop(records.is_blank(self.to), self.name, reason)


class WeekOfYear(CleaningStep):
    """Adds the week of a date. Week 1 is the first seven days of January.

    Example: date = "landing_date"
    """

    name = "week_of_year"

    date: ColumnName
    """The column of dates."""
    to: ColumnName = "week"
    """The column that gets the week."""

    def apply(self, records: "Records") -> "Records":
        days = records.days(self.date)
        dates = np.nan_to_num(days).astype(np.int64).astype("datetime64[D]")
        weeks = (dates - dates.astype("datetime64[Y]")).astype(int) // 7 + 1
        return records.with_numbers(self.to, np.where(np.isnan(days), np.nan, weeks))


class Censor(CleaningStep):
    """Keeps the vessels that fished regularly in a period. Rows of other years pass through.

    With `keep = "vessel_years"` (Norton Sound) a vessel needs `least_years` years with any
    delivery, and keeps those with `least_deliveries`. With `"vessels"` (Aleutians) it needs
    `least_years` years with that many deliveries, and keeps all of its rows.

    Example: years = [1994, 2023], least_years = 6, least_deliveries = 6
    """

    name = "censor"

    years: Years
    """The period in which vessels are judged."""
    least_years: Annotated[int, Field(ge=1, le=9999)] = 1
    """The fewest years that a vessel must have in the period. "More than 5" is 6."""
    least_deliveries: Annotated[int, Field(ge=1, le=1_000_000)] = 1
    """The fewest deliveries that a vessel must make in a year."""
    keep: Literal["vessel_years", "vessels"] = "vessel_years"
    """Keep a regular vessel's years with enough deliveries (`vessel_years`), or all of its rows
    (`vessels`)."""
    vessel: ColumnName = "vessel"
    """The column of vessels."""
    delivery: ColumnName = "ticket"
    """The column whose distinct values count as deliveries."""

    def apply(self, records: "Records") -> "Records":
        period, counts = f"{self.years[0]}-{self.years[1]}", self.least_deliveries > 1

        def is_inside(rows: "Records") -> NDArray[np.bool_]:
            return (rows.years() >= self.years[0]) & (rows.years() <= self.years[1])

        for column in (self.vessel, self.delivery) if counts else (self.vessel,):
            is_unknown = is_inside(records) & records.is_blank(column)
            records = records.drop(is_unknown, self.name, f"{column} is blank in {period}")
        inside = is_inside(records)
        vessels = records.groups([self.vessel])
        seasons = records.groups([self.vessel, records.year])
        is_busy = inside
        if counts:
            deliveries = records.groups([self.vessel, records.year, self.delivery])
            is_busy = inside & (_distinct(deliveries, seasons, inside) >= self.least_deliveries)

        whole = self.keep == "vessels"
        is_rare = inside & (
            _distinct(seasons, vessels, is_busy if whole else inside) < self.least_years
        )
        enough = f" with {self.least_deliveries} deliveries" if whole and counts else ""
        reason = f"the vessel has fewer than {self.least_years} years{enough} in {period}"
        records = records.drop(is_rare, self.name, reason)
        if whole:
            return records
        reason = (
            f"the vessel made fewer than {self.least_deliveries} deliveries that year, in {period}"
        )
        return records.drop((inside & ~is_busy)[~is_rare], self.name, reason)


def _distinct(
    members: NDArray[np.intp], groups: NDArray[np.intp], counted: NDArray[np.bool_]
) -> NDArray[np.intp]:
    """For each row, the number of members that its group has among the counted rows."""
    first = np.unique(members[counted], return_index=True)[1]
    return np.bincount(groups[counted][first], minlength=len(groups))[groups]


class Trim(CleaningStep):
    """Drops rows beyond the given percentiles, all of which are taken from the same rows.

    Example: percentiles = { soak = [5, 95] }
    """

    name = "trim"

    percentiles: Annotated[dict[ColumnName, tuple[Percent, Percent]], Field(min_length=1)]
    """For each column, the lowest and highest percentile to keep, ends included. They are taken
    over all years, and rows with a blank are dropped."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for column, (lower, upper) in self.percentiles.items():
            if lower >= upper:
                raise ValueError(
                    f"{column}: the lower percentile must be below the upper, as in 5 and 95"
                )
        return self

    def amounts(self) -> tuple[str, ...]:
        return tuple(self.percentiles)

    def apply(self, records: "Records") -> "Records":
        before = records
        for column, percentiles in self.percentiles.items():
            records = records.drop(records.is_blank(column), self.name, f"{column} is blank")
            if len(records):
                low, high = np.nanpercentile(before.numbers(column), percentiles)
                values = records.numbers(column)
                reason = (
                    f"{column} is outside {low:g} to {high:g}, its percentiles "
                    f"{percentiles[0]:g} and {percentiles[1]:g}"
                )
                records = records.drop((values < low) | (values > high), self.name, reason)
        return records
