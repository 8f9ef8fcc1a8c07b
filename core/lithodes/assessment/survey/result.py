"""From survey estimates to a result: smooth, advise, and say what was done."""

from collections.abc import Sequence
from dataclasses import replace

from lithodes.advice.determination import is_overfished
from lithodes.advice.doubts import abc_above_maximum
from lithodes.assessment.survey.options import SurveyAdvice
from lithodes.assessment.survey.removals import Removals, RemovalSettings
from lithodes.assessment.survey.tier4 import SurveyTier4
from lithodes.errors import NoAdviceError
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.kinds.strategy import Worksheet
from lithodes.kinds.yearly_inputs import YearlyInput
from lithodes.results import (
    Assessment,
    Determination,
    Likelihood,
    LikelihoodTerm,
    Step,
    YearEstimate,
)
from lithodes.survey.fit import fit_series
from lithodes.survey.relative_index import RelativeIndexRow, index_in
from lithodes.survey.series import Series, SmootherSettings, Survey, prepared

_INDEX = "Relative index"
_P_STAR_NOTE = (
    "The maximum ABC allows only for the survey's own uncertainty. That the plan asks for no more "
    "is unconfirmed; max_abc.extra_sd adds more."
)


def surveys_as_inputs(
    stock: Stock[AssessmentModel], surveys: Sequence[Survey], smoother: SmootherSettings
) -> tuple[YearlyInput, ...]:
    """The surveys that the smoother sees, as a series for each stratum."""
    series = _series(stock, surveys, smoother)
    return tuple(
        YearlyInput(
            (stratum or "Survey") if is_survey else ", ".join(filter(None, (_INDEX, stratum))),
            is_biomass=is_survey,
            is_catch=False,
            values=tuple(YearEstimate(one.year, one.biomass, one.biomass * one.cv) for one in own),
        )
        for is_survey, seen in ((True, series.observed), (False, series.relative))
        for stratum in series.strata
        if (own := [one for one in seen if one.stratum == stratum])
    )


def _series(
    stock: Stock[AssessmentModel], surveys: Sequence[Survey], smoother: SmootherSettings
) -> Series:
    return prepared(surveys, smoother, stock.place, index_in(stock.rows(RelativeIndexRow)))


def assess_surveys(
    stock: Stock[AssessmentModel],
    surveys: Sequence[Survey],
    sheet: Worksheet,
    smoother: SmootherSettings,
    rules: SurveyAdvice,
    *,
    removals: Removals | None = None,
    advice_setting: str = "advice",
    starts: Starts | None = None,
    fit: bool = True,
) -> Assessment:
    """`surveys` are in the stock's unit. Errors in `rules` are blamed on `advice_setting`."""
    settings, unit = stock.settings, stock.settings.units.biomass
    series = _series(stock, surveys, smoother)
    fitted = fit_series(series, smoother, stock.place, starts, fit)
    removals = removals or Removals(stock, RemovalSettings())
    try:
        tier4 = SurveyTier4(fitted, rules, unit, removals)
        advice = tier4.advice()
    except NoAdviceError as failure:
        raise stock.fault(advice_setting, str(failure)) from None
    seen = [Step(f"Survey MMB, {o}", o.biomass, unit, f"CV {o.cv:.3g}") for o in series.observed]
    mmb, errors = fitted.walk.total, fitted.walk.total * fitted.walk.total_log_se
    prior = [LikelihoodTerm("priors", "sigma", fitted.prior)] if smoother.prior else []
    is_within_model = getattr(rules.max_abc, "extra_sd", None) == 0
    last_year, tests = advice.year - 1, None
    if rules.b_msy_at == "mating" or removals.total:
        overfished = is_overfished(tier4.last_mmb(), advice.msst, settings.management)
        tests = Determination(last_year, overfished, total_catch=removals.total.get(last_year))
    return Assessment(
        determination=tests,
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
        advice=replace(advice, steps=(*sheet.steps, *seen, *advice.steps)),
        mmb=tuple(map(YearEstimate, series.years, mmb.tolist(), errors.tolist())),
        recruitment=(),
        parameters=(*(() if smoother.sigma else fitted.sigmas), *fitted.catchabilities),
        findings=(
            *settings.demonstration(),
            *fitted.findings,
            *sheet.findings,
            *tier4.findings(),
            *abc_above_maximum(advice),
        ),
        notes=(
            *sheet.notes,
            *series.notes,
            *([f"Sigma is held at {smoother.sigma:g}."] if smoother.sigma else []),
            *([_P_STAR_NOTE] if is_within_model else []),
        ),
    )
