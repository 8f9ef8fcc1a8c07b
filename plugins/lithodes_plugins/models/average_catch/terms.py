"""The terms of a Tier 5 OFL, each a mean over its own years."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Annotated, ClassVar

from pydantic import AfterValidator, ConfigDict, Field

from lithodes import Finding
from lithodes.kinds import (
    AssessmentModel,
    Name,
    Row,
    Settings,
    Share,
    Stock,
    Year,
    Years,
    each_year,
    listed,
)

MAX_YEARS = 300
_LARGEST = 1e15
_Amount = Annotated[float, Field(ge=0, le=_LARGEST)]


class DirectedCatchRow(Row):
    """The directed fishery's catch in each year."""

    table: ClassVar[str] = "catch"
    key: ClassVar[tuple[str, ...]] = ("year",)

    year: Year
    """The year in which the season opens."""
    retained: _Amount | None = None
    """The retained catch, in the unit of biomass. Write 0 for a closed year."""
    discarded: Annotated[float, Field(ge=-_LARGEST, le=_LARGEST)] | None = None
    """The discards before handling mortality, in the unit of biomass. A negative estimate counts as
    zero."""


class BycatchRow(Row):
    """What other fisheries caught."""

    model_config = ConfigDict(coerce_numbers_to_str=True)
    table: ClassVar[str] = "bycatch"
    key: ClassVar[tuple[str, ...]] = ("year", "fishery", "area")

    year: Year
    """The year."""
    fishery: Name
    """The fishery, as the `mortality` of one bycatch term names it."""
    area: Name | None = None
    """The area, for a term that counts only some `areas`."""
    bycatch: _Amount | None = None
    """What it caught, before handling mortality, in the unit of biomass."""


def _few_enough(years: tuple[int, int]) -> tuple[int, int]:
    if len(each_year(years)) > MAX_YEARS:
        raise ValueError(f"these are over the limit of {MAX_YEARS} years")
    return years


class Term(Settings):
    years: Annotated[Years, AfterValidator(_few_enough)]
    """The years that are averaged."""
    decimals: Annotated[int, Field(ge=0, le=15)] | None = None
    """Round the mean to this many decimals before it is used, as a published calculation may
    have."""
    assumed: _Amount | None = None
    """The mean to use for as long as the tables have no data at all for this term. It brings a
    finding, and adds no uncertainty to the OFL."""

    def averaged(
        self,
        stock: Stock[AssessmentModel],
        setting: str,
        values: Mapping[int, float],
        *findings: Finding,
    ) -> "Average":
        if values:
            return Average(self, fmean(values.values()), values, findings)
        if self.assumed is None:
            raise stock.fault(f"{setting}.years", "the tables have no data for these years")
        remark = (
            f"There are no data for {setting}. Its assumed value, {self.assumed:g}, is "
            "unconfirmed, and adds no uncertainty to the OFL."
        )
        return Average(self, self.assumed, {}, (Finding("term_assumed", "doubt", remark),))


@dataclass(frozen=True)
class Average:
    term: Term
    exact: float
    by_year: Mapping[int, float]
    """There are none if the mean is assumed."""
    findings: Sequence[Finding]

    @property
    def values(self) -> list[float]:
        return list(self.by_year.values())

    @property
    def mean(self) -> float:
        return self.exact if self.term.decimals is None else round(self.exact, self.term.decimals)


class Retained(Term):
    def average(self, stock: Stock[AssessmentModel]) -> Average:
        rows, years = stock.rows(DirectedCatchRow), each_year(self.years)
        landed = {row.year: row.retained for row in rows if row.retained is not None}
        # A confidential year is not a zero, and skipping it would change the reference period.
        if landed and (missing := [year for year in years if year not in landed]):
            problem = f"the catch table has no retained catch for {listed(missing)}"
            raise stock.fault("retained.years", f"{problem}; write 0 for a closed year")
        return self.averaged(stock, "retained", {year: landed[year] for year in years if landed})


class Discards(Term):
    """The mean of each year's dead discards over its retained catch."""

    handling_mortality: Share = 0.2
    """The share of discards that die."""

    def average(self, stock: Stock[AssessmentModel]) -> Average:
        rows, years = stock.rows(DirectedCatchRow), each_year(self.years)
        ratios = {
            row.year: self.handling_mortality * row.discarded / row.retained
            for row in rows
            if row.year in years and row.retained and row.discarded is not None
        }
        if not ratios and any(row.discarded is not None for row in rows):
            raise stock.fault("discards.years", "no year has both discards and retained catch")
        findings, table = [], DirectedCatchRow.table
        if skipped := [year for year in years if year not in ratios]:
            message = f"Years with no discard ratio are skipped: {listed(skipped)}."
            findings.append(Finding("discard_years_skipped", "doubt", message, table))
        if negative := [year for year, ratio in ratios.items() if ratio < 0]:
            message = f"Negative discards count as zero: {listed(negative)}."
            findings.append(Finding("negative_discards_zeroed", "doubt", message, table))
        values = {year: max(ratios[year], 0.0) for year in sorted(ratios)}
        return self.averaged(stock, "discards", values, *findings)


class Bycatch(Term):
    """The mean of each year's dead bycatch in a group of fisheries."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    mortality: Annotated[dict[Name, Share], Field(min_length=1)]
    """The fisheries of the group, each with the share of its bycatch that dies, as in `{ trawl =
    0.8 }`."""
    areas: tuple[Name, ...] = ()
    """Count only the rows of these areas, and those with no area. The default is all."""

    def covers(self, row: BycatchRow) -> bool:
        return not self.areas or row.area is None or row.area in self.areas

    def average(self, stock: Stock[AssessmentModel], setting: str) -> Average:
        rows = [row for row in stock.rows(BycatchRow) if row.fishery in self.mortality]
        years = each_year(self.years)
        dead: dict[int, float] = defaultdict(float)
        for row in rows:
            if row.year in years and self.covers(row) and row.bycatch is not None:
                dead[row.year] += self.mortality[row.fishery] * row.bycatch
        if rows and not dead:
            raise stock.fault(setting, "the bycatch table has nothing for these years and areas")
        findings = []
        if empty := [year for year in years if year not in dead]:
            message = f"Years with no {setting} count as zero: {listed(empty)}."
            findings.append(Finding("bycatch_years_empty", "doubt", message, BycatchRow.table))
        values = {year: dead.get(year, 0.0) for year in years if dead}
        return self.averaged(stock, setting, values, *findings)
