"""The survey smoother as a check on a length-based assessment."""

from dataclasses import replace

from pydantic import Field

from lithodes.advice.doubts import zero_ofl
from lithodes.assessment.survey.options import SurveyAdvice, SurveyAdviceOptions
from lithodes.assessment.survey.result import assess_surveys, surveys_as_inputs
from lithodes.kinds import AssessmentModel, Fallback, Meaning, Worksheet
from lithodes.kinds.model import Stock
from lithodes.kinds.settings import Name, Positive
from lithodes.kinds.yearly_inputs import YearlyInput
from lithodes.results import Assessment, Finding, listed
from lithodes.spelling import did_you_mean
from lithodes.stocks.length_based.settings import LengthBasedSettings, is_length_based
from lithodes.stocks.length_based.tables import IndexRow
from lithodes.stocks.slips.biology import fixed_value
from lithodes.survey.parameters import meanings
from lithodes.survey.series import SmootherSettings, Survey


class SurveyFallback(Fallback):
    """Tier 4 from one of a stock's indices, smoothed and taken as mature male biomass."""

    index: Name
    """The series of the indices table to smooth. Its rows of females and of immature crab are left
    out."""
    catchability: Positive = 1.0
    """The index is divided by this to give MMB."""
    mean_weight: Positive | None = None
    """For an index of numbers, the weight of one crab, in the unit of the stock's weights."""
    smoother: SmootherSettings = Field(default_factory=SmootherSettings)
    """How the random walk is fitted to the index."""
    advice: SurveyAdviceOptions = Field(default_factory=SurveyAdviceOptions)
    """How the OFL and ABC follow from it. M and the ABC rules are the stock's unless given here."""

    def assess(self, stock: Stock[AssessmentModel]) -> Assessment:
        settings, sheet = stock.settings, Worksheet()
        if not is_length_based(settings):
            raise stock.fault("fallback", "this needs a length-based stock, or one as a part")
        if self.index not in settings.indices:
            known = ", ".join(settings.indices)
            hint = did_you_mean(self.index, settings.indices)
            raise stock.fault("fallback.index", f"{self.index!r} is not one of: {known}{hint}")
        result = assess_surveys(
            stock,
            self._surveys(stock, settings, sheet),
            sheet,
            self.smoother,
            self._rules(stock, settings),
            advice_setting="fallback.advice",
        )
        return replace(
            result,
            findings=(*result.findings, *zero_ofl(result.advice)),
            stock=f"{settings.title}, from the index {self.index} alone",
        )

    def parameter_meanings(self) -> dict[str, Meaning]:
        return meanings(self.smoother)

    def yearly_inputs(self, stock: Stock[LengthBasedSettings]) -> tuple[YearlyInput, ...]:
        return surveys_as_inputs(
            stock, self._surveys(stock, stock.settings, Worksheet()), self.smoother
        )

    def _surveys(
        self, stock: Stock[AssessmentModel], settings: LengthBasedSettings, sheet: Worksheet
    ) -> list[Survey]:
        series = [row for row in stock.rows(IndexRow) if row.series == self.index]
        rows = [row for row in series if row.sex != "female" and row.maturity != "immature"]
        if not rows:
            raise stock.fault("fallback.index", f"{self.index!r} has no rows of mature males")
        surveys: dict[int, Survey] = {}
        for row in rows:
            if row.year in surveys:
                raise row.fault("year", "the fallback needs one survey of males in each year")
            biomass = row.observed * self._biomass_per_unit(stock, row) / self.catchability
            surveys[row.year] = Survey(row.year, biomass, row.cv, row.place)
        sheet.notes.append(
            f"The index is taken as MMB, with a catchability of {self.catchability:g}."
        )
        if len(rows) < len(series):
            sheet.notes.append("Its rows of females and of immature crab are left out.")
        place = IndexRow.table, self.index
        q = settings.indices[self.index].catchability
        is_the_same = fixed_value(q) == self.catchability and not getattr(q, "blocks", ())
        if not is_the_same and "catchability" not in self.model_fields_set:
            message = (
                f"The stock does not fix the catchability of {self.index} at 1, as the fallback "
                "does. Its OFL is off by the same factor; set fallback.catchability."
            )
            sheet.findings.append(Finding("fallback_catchability", "doubt", message, *place))
        if mixed := [row.year for row in rows if row.sex == "all" and settings.female]:
            message = f"The index counts females too, in {listed(mixed)}."
            sheet.findings.append(Finding("fallback_counts_females", "doubt", message, *place))
        if any(row.maturity == "all" for row in rows):
            sheet.notes.append("It is not declared as mature crab only, so it may differ from MMB.")
        return list(surveys.values())

    def _biomass_per_unit(self, stock: Stock[AssessmentModel], row: IndexRow) -> float:
        if (row.measure == "numbers") != (self.mean_weight is not None):
            need = "is needed" if row.measure == "numbers" else "has no use"
            problem = f"this {need}, since {self.index!r} is an index of {row.measure}"
            raise stock.fault("fallback.mean_weight", problem)
        return self.mean_weight * stock.settings.units.weight_factor if self.mean_weight else 1.0

    def _rules(self, stock: Stock[AssessmentModel], settings: LengthBasedSettings) -> SurveyAdvice:
        options, own = self.advice, settings.advice
        m = options.natural_mortality or fixed_value(settings.male.natural_mortality.rate)
        if not m:
            problem = "a value is needed, since the stock does not fix M"
            raise stock.fault("fallback.advice.natural_mortality", problem)
        abc = options.abc or (own.abc if own else None)
        if abc is None and not options.buffer_from_cv:
            raise stock.fault("fallback.advice.abc", "a value is needed, since the stock has none")
        inherited = {
            "natural_mortality": m,
            "abc": abc,
            "year": options.year or settings.years[-1] + 1,
        }
        if own and "max_abc" not in options.model_fields_set:
            inherited["max_abc"] = own.max_abc
        given = {name: getattr(options, name) for name in options.model_fields_set}
        return SurveyAdvice.model_validate(given | inherited)
