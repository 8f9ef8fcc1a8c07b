"""The OFL and ABC from smoothed survey biomass."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from lithodes.errors import NoAdviceError
from lithodes.kinds import AbcRule, ControlRule
from lithodes.kinds.advice import MSST_SHARE_OF_B_MSY
from lithodes.kinds.settings import Settings, Share, Year
from lithodes.kinds.solving import solve_f_msy
from lithodes.maths import Array
from lithodes.results import Advice, Finding, Step
from lithodes.stocks.slips.biology import unusual_mortality
from lithodes.survey.fit import SurveyFit

_BUFFER_STEP = 0.05
_RELATIVE_STEP = 1e-6


class SurveyAdviceOptions(Settings):
    """What a fallback may say. It takes what is left out from its stock."""

    natural_mortality: Annotated[float, Field(gt=0, le=5)] | None = None
    rule: ControlRule | None = None
    """The default is Tier 4, with B_MSY over every year from the first survey to the last."""
    ofl: Literal["at_mating", "linear", "survey_mean"] = "at_mating"
    """B (1 - exp(-F_OFL)) with B at mating; F_OFL x the last MMB; or F_MSY x the mean survey."""
    years_to_mating: Share = 0.625
    """From the survey on 1 July to 15 February."""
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
        return self


class SurveyAdvice(SurveyAdviceOptions):
    natural_mortality: Annotated[float, Field(gt=0, le=5)]

    @model_validator(mode="after")
    def _has_an_abc(self) -> Self:
        if self.abc is None and not self.buffer_from_cv:
            raise ValueError('give abc, such as { type = "buffer", buffer = 0.25 }')
        return self


@dataclass(frozen=True)
class _Outlook:
    """What a survey can tell a control rule."""

    years: range
    mmb: Array
    m: float

    def natural_mortality(self) -> float:
        return self.m

    def mean_mmb(self, years: tuple[int, int]) -> float:
        if years[0] not in self.years or years[1] not in self.years:
            smoothed = f"{self.years[0]} to {self.years[-1]}"
            raise NoAdviceError(f"the years of B_MSY must lie within the smoothed {smoothed}")
        return float(self.mmb[self.years.index(years[0]) : self.years.index(years[1]) + 1].mean())

    def unfished_mmb(self) -> float:
        raise NoAdviceError("a survey alone gives no equilibrium; use a Tier 4 rule")

    def equilibrium_mmb(self, f: float) -> float:
        return self.unfished_mmb()


class SurveyTier4:
    def __init__(self, fit: SurveyFit, settings: SurveyAdvice, unit: str) -> None:
        self._fit, self._settings, self._unit = fit, settings, unit
        years, surveyed = fit.series.years, [one.year for one in fit.series.observed]
        self._last_survey = fit.series.last_seen
        self._year = settings.year or max(self._last_survey + 1, years[-1])
        tier4 = {"type": "tier4", "b_msy_years": (min(surveyed), self._last_survey)}
        self._rule = settings.rule or ControlRule.model_validate(tier4)
        self._outlook = outlook = _Outlook(years, fit.walk.total, settings.natural_mortality)
        self._f_msy = solve_f_msy(lambda f: self._rule.f_msy_condition(outlook, f))

    def advice(self) -> Advice:
        settings = self._settings
        if self._year < self._last_survey:
            raise NoAdviceError(f"the year is before the last survey, {self._last_survey}")
        advice = self._from_mean() if settings.ofl == "survey_mean" else self._from_smoothed()
        rule, steps = settings.abc, advice.steps
        if settings.buffer_from_cv or rule is None:
            cv = float(self._fit.walk.total_log_se[self._outlook.years.index(self._last_survey)])
            buffer = _BUFFER_STEP * math.floor(cv / _BUFFER_STEP + 0.5)
            if buffer >= 1:
                raise NoAdviceError(f"the last CV, {cv:.2f}, is too large to serve as a buffer")
            how = f"the smoothed CV of {self._last_survey}, {cv:.3f}, to the nearest 5%"
            rule = AbcRule.model_validate({"type": "buffer", "buffer": buffer})
            steps = (*steps, Step("ABC buffer", buffer, how=how))
        return replace(
            advice,
            abc=rule.abc(advice.ofl, advice.ofl_se),
            max_abc=settings.max_abc.abc(advice.ofl, advice.ofl_se),
            steps=steps,
        )

    def _from_smoothed(self) -> Advice:
        settings, rule, f_msy, unit = self._settings, self._rule, self._f_msy, self._unit
        is_linear, smoothed = settings.ofl == "linear", self._outlook.mmb
        elapsed = 0.0 if is_linear else settings.years_to_mating
        survival = math.exp(-elapsed * settings.natural_mortality)
        # No catch is taken from B, so F_OFL needs no iteration. After the last survey B is flat.
        mmb = float(smoothed[-1]) * survival
        level = rule.level(mmb / rule.b_msy(self._outlook, f_msy))

        def results(biomass: Array) -> Array:
            b_msy = rule.b_msy(replace(self._outlook, mmb=biomass), f_msy)
            status = biomass[-1] * survival / b_msy
            f_ofl = f_msy * rule.share_of_f_msy(level, status)
            taken = f_ofl if is_linear else -math.expm1(-f_ofl)
            return np.array([b_msy, status, f_ofl, biomass[-1] * survival * taken])

        b_msy, status, f_ofl, ofl = results(smoothed).tolist()
        slopes = np.array(
            [
                (results(smoothed + step) - results(smoothed - step)) / (2 * step.sum())
                for step in np.diag(_RELATIVE_STEP * smoothed)
            ]
        )
        b_msy_se, status_se, _, ofl_se = map(self._fit.walk.standard_error, slopes.T)
        years = getattr(rule, "b_msy_years", None)
        averaged = f"mean smoothed MMB, {years[0]}-{years[1]}" if years else ""
        projected = Step("MMB at mating", mmb, unit, f"smoothed MMB x exp(-{elapsed:g} M)")
        formula = "F_OFL x smoothed MMB" if is_linear else "MMB at mating x (1 - exp(-F_OFL))"
        return Advice(
            year=self._year,
            tier=f"{rule.tier}{level}",
            ofl=ofl,
            abc=None,
            b_msy=b_msy,
            msst=MSST_SHARE_OF_B_MSY * b_msy,
            mmb=mmb,
            status=status,
            f_msy=f_msy,
            f_ofl=f_ofl,
            ofl_se=ofl_se,
            b_msy_se=b_msy_se,
            status_se=status_se,
            steps=(
                Step("M", settings.natural_mortality, "per year"),
                Step("B_MSY", b_msy, unit, averaged),
                Step("Smoothed MMB", float(smoothed[-1]), unit, f"in {self._last_survey}"),
                *(() if is_linear else (projected,)),
                Step("F_OFL", f_ofl, "per year", f"level {level}, at a status of {status:.4f}"),
                Step("OFL", ofl, unit, formula),
            ),
        )

    def _from_mean(self) -> Advice:
        """The plain mean of the surveys, zeros included. There is no status."""
        by_stratum = defaultdict(list)
        for one in self._fit.series.observed:
            by_stratum[one.stratum].append(one)
        shares = [(o.biomass / len(alike), o.cv) for alike in by_stratum.values() for o in alike]
        mean, f_msy = sum(share for share, _ in shares), self._f_msy
        return Advice(
            year=self._year,
            tier=self._rule.tier,
            ofl=f_msy * mean,
            abc=None,
            mmb=mean,
            f_msy=f_msy,
            f_ofl=f_msy,
            ofl_se=f_msy * math.hypot(*(share * cv for share, cv in shares)),
            steps=(
                Step("M", self._settings.natural_mortality, "per year"),
                Step("Mean survey MMB", mean, self._unit, "not smoothed"),
                Step("OFL", f_msy * mean, self._unit, "F_MSY x mean survey MMB"),
            ),
        )
