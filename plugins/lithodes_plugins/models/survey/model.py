"""A stock that is assessed from its survey alone."""

from dataclasses import replace
from typing import ClassVar, Self

from pydantic import Field

from lithodes.errors import Place
from lithodes.kinds import AssessmentModel
from lithodes.kinds.model import Stock
from lithodes.kinds.starts import Starts
from lithodes.kinds.validation import Row
from lithodes.kinds.yearly_inputs import YearlyInput
from lithodes.results import Assessment, Finding
from lithodes.survey.series import SmootherSettings, SurveyRow, surveys_in
from lithodes.units import kilograms_in
from lithodes_plugins.models.survey.area_swept import AreaSwept
from lithodes_plugins.models.survey.assessment import Estimates, assess_surveys, surveys_as_inputs
from lithodes_plugins.models.survey.protocol import AreaSweptSettings
from lithodes_plugins.models.survey.tables import HaulCatchRow, HaulRow, SpecimenRow, StratumRow
from lithodes_plugins.models.survey.tier4 import SurveyAdvice


class SurveySmoother(AssessmentModel):
    """Tier 4 from a random walk through survey biomass, given as a series or as hauls."""

    name = "survey_smoother"
    tables: ClassVar[tuple[type[Row], ...]] = (
        SurveyRow,
        StratumRow,
        HaulRow,
        HaulCatchRow,
        SpecimenRow,
    )

    area_swept: AreaSweptSettings | None = None
    smoother: SmootherSettings = Field(default_factory=SmootherSettings)
    advice: SurveyAdvice

    def check(self, stock: Stock[Self]) -> None:
        try:
            kilograms_in(self.units.biomass)
        except ValueError as failure:
            raise stock.fault("units.biomass", str(failure)) from None
        if stock.rows(SurveyRow):
            return
        if self.area_swept is None:
            raise stock.fault("area_swept", "give this and tables of hauls, or a survey table")
        for table in (StratumRow, HaulRow, SpecimenRow):
            if not stock.rows(table):
                raise stock.fault("area_swept", f"this needs rows in a {table.table} table")

    def _estimates(self, stock: Stock[Self]) -> Estimates:
        if self.area_swept and not stock.rows(SurveyRow):
            estimates = AreaSwept(stock, self.area_swept, self.smoother).estimates()
        else:
            estimates = _given_series(stock)
        per_tonne = kilograms_in("t") / kilograms_in(self.units.biomass)
        surveys = [replace(one, biomass=one.biomass * per_tonne) for one in estimates.surveys]
        return replace(estimates, surveys=surveys)

    def yearly_inputs(self, stock: Stock[Self]) -> tuple[YearlyInput, ...]:
        return surveys_as_inputs(stock, self._estimates(stock), self.smoother)

    def assess(self, stock: Stock[Self], starts: Starts | None, fit: bool) -> Assessment:
        is_given = bool(stock.rows(SurveyRow))
        # A real series is no demonstration for lying beside simulated hauls that it replaces.
        used = tuple(name for name in self.simulated if (name == SurveyRow.table) == is_given)
        result = assess_surveys(
            replace(stock, settings=self.model_copy(update={"simulated": used})),
            self._estimates(stock),
            self.smoother,
            self.advice,
            starts=starts,
            fit=fit,
        )
        return replace(result, notes=(*self.notes, *result.notes))


def _given_series(stock: Stock[SurveySmoother]) -> Estimates:
    rows = stock.rows(SurveyRow)
    surveys, findings = surveys_in(rows, Place(rows[0].place.file))
    if stock.rows(HaulRow):
        message = "The survey table is smoothed as it is. The hauls are not used."
        findings.append(Finding("hauls_unused", "note", message, HaulRow.table))
    return Estimates(surveys, findings=findings)
