"""The OFL and ABC from smoothed survey biomass."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from statistics import fmean, stdev

import numpy as np

from lithodes.assessment.survey.options import SurveyAdvice
from lithodes.assessment.survey.removals import RemovalRow, Removals
from lithodes.errors import NoAdviceError
from lithodes.kinds import AbcRule, ControlRule
from lithodes.kinds.advice import MSST_SHARE_OF_B_MSY
from lithodes.kinds.settings import each_span, each_year
from lithodes.kinds.solving import solve_f_msy
from lithodes.maths import Array
from lithodes.results import Advice, Case, Finding, Step, about_cases
from lithodes.survey.fit import SurveyFit

_BUFFER_STEP = 0.05
_RELATIVE_STEP = 1e-6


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


def at_mating(mmb: Array, killed: Array, settings: SurveyAdvice, removals: Removals) -> Array:
    """From MMB at the survey, and the mature males that fishing killed."""
    m, elapsed = settings.natural_mortality, settings.years_to_mating
    after_fishery = max(elapsed - removals.settings.years_to_fishery, 0.0)
    return mmb * math.exp(-elapsed * m) - killed * math.exp(-after_fishery * m)


def killed_in(years: Iterable[int], removals: Removals) -> Array:
    killed = removals.of_mature_males
    return np.array([killed.get(year, 0.0) for year in years])


class SurveyTier4:
    def __init__(
        self, fit: SurveyFit, settings: SurveyAdvice, unit: str, removals: Removals
    ) -> None:
        self._fit, self._settings, self._unit, self._removals = fit, settings, unit, removals
        years, surveyed = fit.series.years, [one.year for one in fit.series.observed]
        self._last_survey = fit.series.last_seen
        self._year = settings.year or max(self._last_survey + 1, years[-1])
        tier4 = {"type": "tier4", "b_msy_years": (min(surveyed), self._last_survey)}
        self._rule = settings.rule or ControlRule.model_validate(tier4)
        self._outlook = outlook = _Outlook(years, fit.walk.total, settings.natural_mortality)
        self._f_msy = solve_f_msy(lambda f: self._rule.f_msy_condition(outlook, f))
        years_of_rule = getattr(self._rule, "b_msy_years", None)
        self._spans = each_span(years_of_rule) if years_of_rule else ()
        self._is_at_mating = settings.b_msy_at == "mating"
        self._killed = killed_in(years, removals)

    def _reference(self, smoothed: Array) -> _Outlook:
        """The yearly MMB that B_MSY is a mean of."""
        if self._is_at_mating:
            smoothed = at_mating(smoothed, self._killed, self._settings, self._removals)
        return replace(self._outlook, mmb=smoothed)

    def last_mmb(self) -> float | None:
        """In the year before the advice, on the terms of B_MSY."""
        by_year = zip(self._outlook.years, self._reference(self._outlook.mmb).mmb, strict=True)
        return next((float(mmb) for year, mmb in by_year if year == self._year - 1), None)

    def findings(self) -> Iterator[Finding]:
        averaged = [year for span in self._spans for year in each_year(span)]
        yield from self._removals.gaps(averaged * self._is_at_mating, self._settings.bycatch)
        years, mmb = self._outlook.years, self._reference(self._outlook.mmb).mmb
        gone = (
            Case(str(y), RemovalRow.table, None, y)
            for y, left in zip(years, mmb, strict=True)
            if left < 0
        )
        lead = f"The catch is more than the smoothed MMB. Check that it is in {self._unit}"
        yield from about_cases("catch_above_stock", "serious", lead, gone)

    def advice(self) -> Advice:
        settings = self._settings
        if self._year < self._last_survey:
            raise NoAdviceError(f"the year is before the last survey, {self._last_survey}")
        advice = self._from_mean() if settings.ofl == "survey_mean" else self._from_smoothed()
        advice = self._from_bycatch(advice)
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
        recent = self._removals.recent_of_mature_males(self._year) * self._is_at_mating
        lost = -float(at_mating(np.zeros(1), np.array([recent]), settings, self._removals)[0])
        # No directed catch is taken from B, so F_OFL needs no iteration. After the last survey B
        # is flat.
        mmb = max(float(smoothed[-1]) * survival - lost, 0.0)
        if (b_msy := rule.b_msy(self._reference(smoothed), f_msy)) <= 0:
            raise NoAdviceError(f"the catch leaves no B_MSY; check that the removals are in {unit}")
        level = rule.level(mmb / b_msy)

        def results(biomass: Array) -> Array:
            b_msy = rule.b_msy(self._reference(biomass), f_msy)
            current = max(biomass[-1] * survival - lost, 0.0)
            status = current / b_msy
            f_ofl = f_msy * rule.share_of_f_msy(level, status)
            taken = f_ofl if is_linear else -math.expm1(-f_ofl)
            return np.array([b_msy, status, f_ofl, current * taken])

        b_msy, status, f_ofl, ofl = results(smoothed).tolist()
        slopes = np.array(
            [
                (results(smoothed + step) - results(smoothed - step)) / (2 * step.sum())
                for step in np.diag(_RELATIVE_STEP * smoothed)
            ]
        )
        b_msy_se, status_se, _, ofl_se = map(self._fit.walk.standard_error, slopes.T)
        what = "MMB at mating, after the catch" if self._is_at_mating else "smoothed MMB"
        spans = " and ".join(f"{first}-{last}" for first, last in self._spans)
        share = getattr(rule, "b_msy_share", 1)
        averaged = f"{f'{share:g} x ' * (share != 1)}mean {what}, {spans}" if spans else ""
        how = f"smoothed MMB x exp(-{elapsed:g} M){', less recent bycatch' if lost else ''}"
        projected = Step("MMB at mating", mmb, unit, how)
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

    def _from_bycatch(self, advice: Advice) -> Advice:
        """The status stays that of the rule."""
        if (rule := self._settings.bycatch) is None:
            return advice
        dead = self._removals.bycatch(rule)
        if advice.f_ofl and rule.applies == "when_closed":
            return advice
        ofl, how = fmean(dead), "mean dead bycatch, {}-{}".format(*rule.years)
        if rates := ", ".join(f"{name} {one:g}" for name, one in rule.handling_mortality.items()):
            how += f", with handling mortality of {rates}"
        return replace(
            advice,
            ofl=ofl,
            retained_ofl=0.0,
            ofl_se=stdev(dead) / math.sqrt(len(dead)) if len(dead) > 1 else None,
            steps=(*advice.steps[:-1], Step("OFL", ofl, self._unit, how)),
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
