"""Estimates the random walk's process error, sigma."""

import math
from dataclasses import dataclass

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.fitting.differences import hessian
from lithodes.fitting.fit import Fit, examine, findings_about
from lithodes.fitting.optimizer import Point, minimize
from lithodes.fitting.space import Space
from lithodes.kinds.starts import Declared, Starts
from lithodes.maths import HALF_LOG_TWO_PI, Array
from lithodes.results import Finding
from lithodes.survey.random_walk import RandomWalk, SmoothedWalk
from lithodes.survey.series import SIGMA_BOUNDS, LogSigmaPrior, Series, SmootherSettings

_START_SIGMA = 0.2
# Under one percent a year, the fit is a flat line to any purpose.
_COLLAPSED_SIGMA = 0.01
_TRIAL_SIGMAS = 40


@dataclass(frozen=True)
class SurveyFit:
    series: Series
    walk: SmoothedWalk
    examined: Fit
    sigma_se: float | None
    collapsed: bool
    likelihood: float
    prior: float
    """The two parts of the objective."""
    findings: tuple[Finding, ...]

    @property
    def sigma(self) -> float:
        return math.exp(self.walk.log_sigma)


def _random_walk(series: Series) -> RandomWalk:
    log_survey, precision = np.zeros((2, len(series.years), len(series.strata)))
    columns = {stratum: column for column, stratum in enumerate(series.strata)}
    for one in series.fitted:
        cell = series.years.index(one.year), columns[one.stratum]
        log_survey[cell], precision[cell] = math.log(one.biomass), 1 / math.log1p(one.cv**2)
    return RandomWalk(log_survey, precision)


def _prior(prior: LogSigmaPrior | None, log_sigma: float) -> tuple[float, float]:
    """The negative log density and its slope."""
    if prior is None:
        return 0.0, 0.0
    score = (log_sigma - prior.mean) / prior.sd
    return HALF_LOG_TWO_PI + math.log(prior.sd) + 0.5 * score**2, score / prior.sd


def fit_series(
    series: Series,
    settings: SmootherSettings,
    place: Place,
    starts: Starts | None = None,
    fit: bool = True,
) -> SurveyFit:
    is_fixed = settings.sigma is not None
    if len(series.fitted) == len(series.strata) and not is_fixed and not settings.prior:
        problem = "sigma needs two surveys of one stratum; otherwise fix it or give a prior"
        raise InputError(problem, place, "year")
    walk, start = _random_walk(series), math.log(settings.sigma or _START_SIGMA)
    lower, upper = map(math.log, SIGMA_BOUNDS)
    space = Space([Declared("sigma", start, lower, upper, log=True, fixed=is_fixed)])

    def log_sigma_at(x: Array) -> float:
        return start if is_fixed else float(x[0])

    def objective(x: Array) -> tuple[float, Array]:
        at = log_sigma_at(x)
        value, slope = np.add(walk.negative_log_likelihood(at), _prior(settings.prior, at))
        return float(value), np.full(len(x), slope)

    x, about_starts = space.start_from(starts) if starts else (space.start, [])
    point = Point(x, *objective(x))
    if fit and not is_fixed:
        # There can be a minimum at zero and another above it, so the whole range is searched.
        trials = [Point(x, *objective(x)) for x in np.linspace([lower], [upper], _TRIAL_SIGMAS)]
        point = min([point, *trials], key=lambda one: one.value)
        point = minimize(objective, point, space.lower, space.upper)
    examined = examine(objective, point, space)
    log_sigma = log_sigma_at(point.x)
    sigma = math.exp(log_sigma)
    # As in the published fits, sigma's uncertainty counts even where it has run down to zero.
    curvature = float(hessian(objective, point.x, space.lower, space.upper).sum())
    log_se = curvature**-0.5 if curvature > 0 else 0.0
    collapsed = fit and not is_fixed and sigma < _COLLAPSED_SIGMA
    collapse = (
        f"Process error has collapsed (sigma = {sigma:.2g}): the surveys vary no more than their "
        "CVs explain, so the fit is a flat line that cannot follow a trend, and its intervals are "
        "too narrow. Add years, or give sigma a prior."
    )
    return SurveyFit(
        series,
        walk.smoothed(log_sigma, log_se),
        examined,
        sigma_se=sigma * log_se if log_se and not examined.verdict.on_bound else None,
        collapsed=collapsed,
        likelihood=walk.negative_log_likelihood(log_sigma)[0],
        prior=_prior(settings.prior, log_sigma)[0],
        findings=(
            *([Finding("sigma_collapsed", "doubt", collapse)] if collapsed else []),
            # A collapse explains the bound and the flat likelihood better than the usual words do.
            *([] if collapsed and examined.converged else findings_about(examined, fit)),
            *series.findings,
            *about_starts,
        ),
    )
