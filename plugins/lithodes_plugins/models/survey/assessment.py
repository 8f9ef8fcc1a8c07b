"""From survey estimates to a result: smooth, advise, and say what was done."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lithodes.errors import NoAdviceError
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.kinds.yearly_inputs import YearlyInput
from lithodes.results import (
    Assessment,
    Finding,
    Likelihood,
    LikelihoodTerm,
    ParameterEstimate,
    Step,
    YearEstimate,
)
from lithodes.survey.fit import fit_series
from lithodes.survey.series import SmootherSettings, Survey, prepared
from lithodes_plugins.abc_rules.rules import PStar
from lithodes_plugins.models.survey.tier4 import SurveyAdvice, SurveyTier4

_TOO_HIGH = "The ABC is above the maximum that P* allows."
_P_STAR_NOTE = (
    "The maximum ABC allows only for the survey's own uncertainty. That the plan asks for no more "
    "is unconfirmed; max_abc.extra_sd adds more."
)


@dataclass(frozen=True)
class Estimates:
    """Surveys, and what a reader should know of how they were made."""

    surveys: Sequence[Survey]
    steps: Sequence[Step] = ()
    findings: Sequence[Finding] = ()
    notes: Sequence[str] = ()


def surveys_as_inputs(
    stock: Stock[AssessmentModel], estimates: Estimates, smoother: SmootherSettings
) -> tuple[YearlyInput, ...]:
    """The surveys that the smoother sees, as a series for each stratum."""
    series = prepared(estimates.surveys, smoother, stock.place)
    return tuple(
        YearlyInput(
            stratum or "Survey",
            is_biomass=True,
            is_catch=False,
            values=tuple(
                YearEstimate(one.year, one.biomass, one.biomass * one.cv)
                for one in series.observed
                if one.stratum == stratum
            ),
        )
        for stratum in series.strata
    )


def assess_surveys(
    stock: Stock[AssessmentModel],
    estimates: Estimates,
    smoother: SmootherSettings,
    rules: SurveyAdvice,
    *,
    advice_setting: str = "advice",
    starts: Starts | None = None,
    fit: bool = True,
) -> Assessment:
    """`estimates` are in the stock's unit. Errors in `rules` are blamed on `advice_setting`."""
    settings, unit = stock.settings, stock.settings.units.biomass
    series = prepared(estimates.surveys, smoother, stock.place)
    fitted = fit_series(series, smoother, stock.place, starts, fit)
    try:
        advice = SurveyTier4(fitted, rules, unit).advice()
    except NoAdviceError as failure:
        raise stock.fault(advice_setting, str(failure)) from None
    surveys = [Step(f"Survey MMB, {o}", o.biomass, unit, f"CV {o.cv:.3g}") for o in series.observed]
    mmb, errors = fitted.walk.total, fitted.walk.total * fitted.walk.total_log_se
    prior = [LikelihoodTerm("priors", "sigma", fitted.prior)] if smoother.prior else []
    sigma = ParameterEstimate("sigma", fitted.sigma, fitted.sigma_se)
    is_too_high = (
        advice.abc is not None and advice.max_abc is not None and advice.abc > advice.max_abc
    )
    is_within_model = isinstance(rules.max_abc, PStar) and not rules.max_abc.extra_sd
    return Assessment(
        stock=settings.title,
        simulated=bool(settings.simulated),
        biomass_unit=unit,
        numbers_unit=settings.units.numbers,
        fitted=fit,
        converged=fitted.examined.converged,
        max_gradient=fitted.examined.max_gradient,
        objective=fitted.examined.point.value,
        likelihood=Likelihood(index=fitted.likelihood, priors=fitted.prior),
        likelihood_terms=(LikelihoodTerm("index", "survey", fitted.likelihood), *prior),
        verdict=fitted.examined.verdict,
        advice=replace(advice, steps=(*estimates.steps, *surveys, *advice.steps)),
        mmb=tuple(map(YearEstimate, series.years, mmb.tolist(), errors.tolist())),
        recruitment=(),
        parameters=() if smoother.sigma else (sigma,),
        findings=(
            *settings.demonstration(),
            *fitted.findings,
            *estimates.findings,
            *([Finding("abc_above_maximum", "doubt", _TOO_HIGH)] if is_too_high else []),
        ),
        notes=(
            *estimates.notes,
            *series.notes,
            *([f"Sigma is held at {smoother.sigma:g}."] if smoother.sigma else []),
            *([_P_STAR_NOTE] if is_within_model else []),
        ),
    )
