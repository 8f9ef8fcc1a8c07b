"""How advice is set from a survey."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lithodes.assessment.survey.removals import BycatchOfl
from lithodes.kinds import AbcRule, ControlRule
from lithodes.kinds.settings import Settings, Share, Year
from lithodes.results import Finding
from lithodes.stocks.slips.biology import unusual_mortality


class SurveyAdviceOptions(Settings):
    """What a fallback may say. It takes what is left out from its stock."""

    natural_mortality: Annotated[float, Field(gt=0, le=5)] | None = None
    rule: ControlRule | None = None
    """The default is Tier 4, with B_MSY over every year from the first survey to the last."""
    ofl: Literal["at_mating", "linear", "survey_mean"] = "at_mating"
    """B (1 - exp(-F_OFL)) with B at mating; F_OFL x the last MMB; or F_MSY x the mean survey."""
    years_to_mating: Share = 0.625
    """From the survey on 1 July to 15 February."""
    b_msy_at: Literal["survey", "mating"] = "survey"
    """With `mating`, each year's MMB is carried to mating, less the catch of any removals table."""
    abc: AbcRule | None = None
    buffer_from_cv: bool = False
    """In place of `abc`, a buffer of the last survey year's smoothed CV, to the nearest 5%."""
    max_abc: AbcRule = Field(default="p_star", validate_default=True)
    year: Year | None = None
    """That the advice is for. The default is the year after the last survey, or the walk's end."""

    def doubts_about_options(self) -> Iterator[Finding]:
        if self.natural_mortality:
            yield from unusual_mortality(self.natural_mortality, "natural_mortality")

    @model_validator(mode="after")
    def _discounts_only_to_mating(self) -> Self:
        if self.ofl != "at_mating" and "years_to_mating" in self.model_fields_set:
            raise ValueError(f"years_to_mating has no part in the {self.ofl} OFL")
        if self.ofl != "at_mating" and self.b_msy_at == "mating":
            raise ValueError(f"the {self.ofl} OFL has no B_MSY at mating")
        return self


class SurveyAdvice(SurveyAdviceOptions):
    natural_mortality: Annotated[float, Field(gt=0, le=5)]
    bycatch: BycatchOfl | None = None

    @model_validator(mode="after")
    def _has_an_abc(self) -> Self:
        if self.abc is None and not self.buffer_from_cv:
            raise ValueError('give abc, such as { type = "buffer", buffer = 0.25 }')
        if self.bycatch and self.ofl == "survey_mean":
            raise ValueError("the survey_mean OFL has no status, so bycatch has no part in it")
        return self
