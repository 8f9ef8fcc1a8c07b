"""What fishing has killed of a stock that is assessed from its survey."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from lithodes.files.table import Record
from lithodes.kinds.account.table import TableAccount
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.settings import Name, Settings, Share, Year, Years, each_year
from lithodes.kinds.validation import Row
from lithodes.results import Case, Finding, about_cases
from lithodes.spelling import did_you_mean

RETAINED = "retained"
_Amount = Annotated[float, Field(ge=0, le=1e15)]
_Mortality = Annotated[float, Field(gt=0, le=1)]


class RemovalRow(Row):
    """What fishing took. A year's removals are also its catch in the overfishing test."""

    table: ClassVar[str] = "removals"
    key: ClassVar[tuple[str, ...]] = ("year", "fishery", "gear")

    year: Year
    """The year in which the season opens. One with no row had no catch."""
    fishery: Name
    """`retained` is the directed catch, and any other name is bycatch."""
    gear: Name | None = None
    """The gear, under whose name `removals.handling_mortality` gives the share that dies."""
    catch: _Amount | None = None
    """What was caught, before handling mortality, in the unit of biomass."""
    mortality: _Amount | None = None
    """In place of `catch`, what died, in the unit of biomass."""

    @property
    def kind(self) -> str:
        """The name under which the settings give its handling mortality."""
        return RETAINED if self.fishery == RETAINED else self.gear or self.fishery


class RemovalSettings(Settings):
    years_to_fishery: Share = 0.25
    """The time from the survey to the fishery, in years."""
    handling_mortality: dict[Name, _Mortality] = Field(default_factory=dict)
    """The share of bycatch that dies, by gear or, for rows with no gear, by fishery, as in `{ pot =
    0.2, trawl = 0.8 }`."""
    mature_male_share: Share = 0.5
    """The share of the bycatch that is mature males. All of the retained catch is."""


class BycatchOfl(Settings):
    """An OFL that is the mean dead bycatch of set years, of all sexes and sizes."""

    years: Years
    """The OFL is the mean dead bycatch of these years, of all sexes and sizes."""
    handling_mortality: dict[Name, _Mortality] = Field(default_factory=dict)
    """Any shares of `removals.handling_mortality` that were different when this OFL was fixed."""
    applies: Literal["when_closed", "always"] = "when_closed"
    """It is the OFL `when_closed`, where the rule allows no directed fishing, or `always`. The
    status is still that of the rule."""


def understood_removals(
    records: Sequence[Record], settings: RemovalSettings
) -> tuple[list[Record], list[Finding]]:
    account = TableAccount.of_records(records, RemovalRow.table)
    account.take_as("year", "season")
    account.leave_out_summaries("year")
    account.blank_codes("catch", "mortality")
    account.respell("fishery", "gear", known=[RETAINED, *settings.handling_mortality])
    account.leave_out_totals("gear", by=("year", "fishery"))
    account.leave_out_totals("fishery")
    return account.records(), account.findings


def misspelt_rates(stock: Stock[AssessmentModel], settings: RemovalSettings) -> Iterator[Finding]:
    """In a scenario, such a rate stands beside the base's and changes nothing."""
    kinds = sorted({row.kind for row in stock.rows(RemovalRow)})
    for name in settings.handling_mortality:
        if hint := did_you_mean(name, kinds):
            message = f"removals.handling_mortality has {name}, which no row of removals has{hint}"
            yield Finding("name_without_rows", "doubt", message, RemovalRow.table)


class Removals:
    """By year, in the stock's unit. A year with no row had no catch."""

    def __init__(self, stock: Stock[AssessmentModel], settings: RemovalSettings) -> None:
        self._stock, self.settings = stock, settings
        self._rates = {**settings.handling_mortality, RETAINED: 1.0}
        self._rows = []
        for row in stock.rows(RemovalRow):
            if row.kind not in self._rates:
                problem = (
                    f"give the share of it that dies as removals.handling_mortality.{row.kind}"
                )
                problem += did_you_mean(row.kind, self._rates)
                raise row.fault("gear" if row.gear else "fishery", problem)
            if row.catch is not None and row.mortality is not None:
                raise row.fault("mortality", "give either catch or mortality")
            if row.catch is not None or row.mortality is not None:
                self._rows.append(row)

    def _dead(self, is_retained: bool, rates: Mapping[str, float]) -> dict[int, float]:
        dead: dict[int, float] = defaultdict(float)
        for row in self._rows:
            if (row.kind == RETAINED) == is_retained:
                caught = row.catch or (row.mortality or 0.0) / self._rates[row.kind]
                dead[row.year] += caught * rates.get(row.kind, self._rates[row.kind])
        return dict(dead)

    def _with_bycatch(self, share: float) -> dict[int, float]:
        retained, bycatch = self._dead(True, {}), self._dead(False, {})
        years = sorted({*retained, *bycatch})
        return {year: retained.get(year, 0.0) + share * bycatch.get(year, 0.0) for year in years}

    @property
    def total(self) -> dict[int, float]:
        return self._with_bycatch(1.0)

    @property
    def of_mature_males(self) -> dict[int, float]:
        return self._with_bycatch(self.settings.mature_male_share)

    def recent_of_mature_males(self, before: int) -> float:
        """Their mean bycatch in the last few years that have any rows of it."""
        bycatch = self._dead(False, {})
        years = sorted(year for year in bycatch if year < before)
        recent = years[-self._stock.settings.management.recent_years :]
        total = sum(bycatch[year] for year in recent)
        return self.settings.mature_male_share * total / max(len(recent), 1)

    def bycatch(self, rule: BycatchOfl) -> list[float]:
        """In each of its years."""
        if unknown := sorted(rule.handling_mortality.keys() - self.settings.handling_mortality):
            problem = f"{unknown[0]!r} is not in removals.handling_mortality"
            problem += did_you_mean(unknown[0], self.settings.handling_mortality)
            raise self._stock.fault("advice.bycatch.handling_mortality", problem)
        dead = self._dead(False, rule.handling_mortality)
        if not dead.keys() & each_year(rule.years):
            raise self._stock.fault(
                "advice.bycatch.years", "the removals table has no bycatch then"
            )
        return [dead.get(year, 0.0) for year in each_year(rule.years)]

    def gaps(self, of_b_msy: Sequence[int], rule: BycatchOfl | None) -> Iterator[Finding]:
        if of_b_msy and self._rows and not self._dead(True, {}):
            message = (
                f"No row of removals has the fishery {RETAINED}, so all are taken as bycatch, of "
                "which only a share dies. If there was no directed catch, give a row of 0."
            )
            yield Finding("no_retained_catch", "doubt", message, RemovalRow.table)
        for lead, years, known in (
            ("Years of B_MSY with no removals", of_b_msy, self.total),
            ("Years with no bycatch", each_year(rule.years) if rule else (), self._dead(False, {})),
        ):
            empty = (Case(str(y), RemovalRow.table, None, y) for y in years if y not in known)
            yield from about_cases("removal_years_empty", "doubt", f"{lead} count as zero", empty)
