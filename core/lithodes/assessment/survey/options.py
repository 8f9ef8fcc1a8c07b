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
    """M per year. The default is the stock's own, if that is fixed."""
    rule: ControlRule | None = None
    """The control rule. The default is `tier4`, with B_MSY the mean of every year from the first
    survey to the last."""
    ofl: Literal["at_mating", "linear", "survey_mean"] = "at_mating"
    """With `at_mating`, the OFL is B (1 - exp(-F_OFL)), where B is the last smoothed MMB times
    exp(-M x years_to_mating). With `linear`, it is F_OFL times the last smoothed MMB. With
    `survey_mean`, it is F_MSY times the plain mean of the surveys, zeros included, and there is no
    status."""
    years_to_mating: Share = 0.625
    """The time from the survey to mating, in years. The default is from 1 July to 15 February."""
    b_msy_at: Literal["survey", "mating"] = "survey"
    """Whether B_MSY averages MMB at the `survey` or at `mating`. With `mating`, each year's MMB
    loses its natural deaths and the mature males of the removals table, and the coming year's loses
    their mean bycatch of `management.recent_years`."""
    abc: AbcRule | None = None
    """How the ABC is set below the OFL. A fallback takes its stock's; any other needs this or
    `buffer_from_cv`."""
    buffer_from_cv: bool = False
    """In place of `abc`, a buffer equal to the smoothed MMB's log-scale standard error in the last
    survey year, to the nearest 5%."""
    max_abc: AbcRule = Field(default="p_star", validate_default=True)
    """The highest ABC that is allowed. The OFL's standard error takes M as known. A fallback takes
    its stock's."""
    year: Year | None = None
    """The year that the advice is for. The default is the one after the last survey, or the walk's
    last if that is later; for a fallback, that of its stock's advice."""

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
    """M per year. In Tier 4, F_MSY is gamma times this."""
    bycatch: BycatchOfl | None = None
    """An OFL for bycatch alone, for a stock that is closed to directed fishing."""

    @model_validator(mode="after")
    def _has_an_abc(self) -> Self:
        if self.abc is None and not self.buffer_from_cv:
            raise ValueError('give abc, such as { type = "buffer", buffer = 0.25 }')
        if self.bycatch and self.ofl == "survey_mean":
            raise ValueError("the survey_mean OFL has no status, so bycatch has no part in it")
        return self
