"""A stock that is assessed from its survey alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np
from pydantic import Field

from lithodes.assessment.survey.options import SurveyAdvice
from lithodes.assessment.survey.removals import (
    RemovalRow,
    Removals,
    RemovalSettings,
    misspelt_rates,
    understood_removals,
)
from lithodes.assessment.survey.result import assess_surveys, surveys_as_inputs
from lithodes.assessment.survey.tier4 import at_mating, killed_in
from lithodes.errors import Place
from lithodes.kinds import (
    AssessmentModel,
    Meaning,
    Record,
    Row,
    Starts,
    Stock,
    Worksheet,
    YearlyInput,
)
from lithodes.results import Assessment, Column, Finding, Table, YearEstimate
from lithodes.results.tables import yearly
from lithodes.stocks.draft import how_to_name
from lithodes.survey.parameters import meanings
from lithodes.survey.relative_index import RelativeIndexRow, index_in, understood_index
from lithodes.survey.series import SmootherSettings, Survey, prepared
from lithodes.survey.table import SurveyRow, surveys_in, understood_surveys
from lithodes.units import kilograms_in


class SurveyModel(AssessmentModel):
    """Tier 4 from a random walk through survey biomass."""

    tables: ClassVar[tuple[type[Row], ...]] = (SurveyRow, RelativeIndexRow, RemovalRow)

    smoother: SmootherSettings = Field(default_factory=SmootherSettings)
    """How the random walk is fitted to the surveys."""
    advice: SurveyAdvice
    """How the OFL and ABC follow from the smoothed biomass."""
    removals: RemovalSettings = Field(default_factory=RemovalSettings)
    """How the catch and bycatch of the removals table are counted."""

    def understood(
        self, table: type[Row], records: Sequence[Record]
    ) -> tuple[Sequence[Record], Sequence[Finding]]:
        if table is RelativeIndexRow:
            return understood_index(records, how_to_name(table.table))
        if table is RemovalRow:
            return understood_removals(records, self.removals)
        if table is not SurveyRow:
            return records, ()
        return understood_surveys(records, self.units.biomass, how=how_to_name(table.table))

    def surveys(self, stock: Stock[Self], sheet: Worksheet) -> Sequence[Survey]:
        """In tonnes, from the survey table. A subclass that estimates them fills in `sheet`."""
        rows = stock.rows(SurveyRow)
        surveys, findings = surveys_in(rows, Place(rows[0].place.file) if rows else stock.place)
        sheet.findings += findings
        return surveys

    def _in_own_unit(self, stock: Stock[Self], sheet: Worksheet) -> list[Survey]:
        per_tonne = kilograms_in("t") / kilograms_in(self.units.biomass)
        return [replace(one, biomass=one.biomass * per_tonne) for one in self.surveys(stock, sheet)]

    def check(self, stock: Stock[Self]) -> None:
        try:
            kilograms_in(self.units.biomass)
        except ValueError as failure:
            raise stock.fault("units.biomass", str(failure)) from None
        removals = Removals(stock, self.removals)
        if self.advice.bycatch:
            removals.bycatch(self.advice.bycatch)
        if removals.total and self.removals.years_to_fishery > self.advice.years_to_mating:
            raise stock.fault("removals.years_to_fishery", "is after advice.years_to_mating")

    def doubts_about_data(self, stock: Stock[Self]) -> Sequence[Finding]:
        sheet = Worksheet()
        relative = index_in(stock.rows(RelativeIndexRow))
        series = prepared(self._in_own_unit(stock, sheet), self.smoother, stock.place, relative)
        return [*sheet.findings, *series.findings, *misspelt_rates(stock, self.removals)]

    def parameter_meanings(self) -> dict[str, Meaning]:
        return meanings(self.smoother)

    def yearly_inputs(self, stock: Stock[Self]) -> tuple[YearlyInput, ...]:
        return surveys_as_inputs(stock, self._in_own_unit(stock, Worksheet()), self.smoother)

    def assess(self, stock: Stock[Self], starts: Starts | None, fit: bool) -> Assessment:
        sheet = Worksheet(notes=list(self.notes))
        surveys = self._in_own_unit(stock, sheet)
        # Every assessment reports `doubts_about_data`, which has these.
        sheet.findings.clear()
        removals = Removals(stock, self.removals)
        return assess_surveys(
            stock,
            surveys,
            sheet,
            self.smoother,
            self.advice,
            removals=removals,
            starts=starts,
            fit=fit,
        )

    def further_tables(self, stock: Stock[Self], result: Assessment) -> Iterator[Table]:
        if self.advice.b_msy_at != "mating":
            return
        removals, years = Removals(stock, self.removals), [one.year for one in result.mmb]
        smoothed = np.array([one.value for one in result.mmb])
        values = at_mating(smoothed, killed_in(years, removals), self.advice, removals).tolist()
        # The catch is taken as known.
        errors = np.array([one.se for one in result.mmb])
        errors = at_mating(errors, np.zeros_like(errors), self.advice, removals)
        about = "Smoothed MMB, carried to mating less that year's catch."
        rows = map(YearEstimate, years, values, errors.tolist())
        yield yearly("mmb_at_mating", about, rows, Column("MMB at mating", self.units.biomass))
