"""Estimates the random walk's process error, sigma."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.fitting.differences import hessian
from lithodes.fitting.fit import Fit, examine, findings_about
from lithodes.fitting.optimizer import Point, minimize
from lithodes.fitting.space import Space
from lithodes.kinds.starts import Declared, Starts
from lithodes.maths import HALF_LOG_TWO_PI, Array
from lithodes.results import Finding, ParameterEstimate, listed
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
    sigmas: tuple[ParameterEstimate, ...]
    """One that the strata share, or one for each."""
    collapsed: bool
    likelihood: float
    prior: float
    """The two parts of the objective."""
    findings: tuple[Finding, ...]


def _random_walk(series: Series) -> RandomWalk:
    log_survey, precision = np.zeros((2, len(series.years), len(series.strata)))
    columns = {stratum: column for column, stratum in enumerate(series.strata)}
    for one in series.fitted:
        cell = series.years.index(one.year), columns[one.stratum]
        log_survey[cell], precision[cell] = math.log(one.biomass), 1 / math.log1p(one.cv**2)
    return RandomWalk(log_survey, precision)


def _prior(prior: LogSigmaPrior | None, log_sigma: Array) -> tuple[Array, Array]:
    """The negative log density and its slope."""
    if prior is None:
        return np.zeros_like(log_sigma), np.zeros_like(log_sigma)
    score = (log_sigma - prior.mean) / prior.sd
    return HALF_LOG_TWO_PI + math.log(prior.sd) + 0.5 * score**2, score / prior.sd


def _require_two_surveys(series: Series, is_shared: bool, place: Place) -> None:
    single = [
        name for name, count in Counter(o.stratum for o in series.fitted).items() if count < 2
    ]
    if len(single) == len(series.strata):
        problem = "sigma needs two surveys of one stratum; otherwise fix it or give a prior"
        raise InputError(problem, place, "year")
    if single and not is_shared:
        problem = f"a sigma for {listed(single)} needs two surveys; share sigma, or give a prior"
        raise InputError(problem, place, "year")


def _collapse(sigma: float, stratum: str | None) -> Finding:
    message = (
        f"Process error has collapsed{f' in {stratum}' if stratum else ''} (sigma = {sigma:.2g}): "
        "the surveys vary no more than their CVs explain, so the fit is a flat line that cannot "
        "follow a trend, and its intervals are too narrow. Add years, or give sigma a prior."
    )
    return Finding("sigma_collapsed", "doubt", message, series=stratum)


def fit_series(
    series: Series,
    settings: SmootherSettings,
    place: Place,
    starts: Starts | None = None,
    fit: bool = True,
) -> SurveyFit:
    is_fixed = settings.sigma is not None
    is_shared = settings.process_error == "shared" or len(series.strata) == 1
    if not is_fixed and not settings.prior:
        _require_two_surveys(series, is_shared, place)
    walk, start = _random_walk(series), math.log(settings.sigma or _START_SIGMA)
    lower, upper = map(math.log, SIGMA_BOUNDS)
    owners = (None,) if is_shared else series.strata
    names = [f"sigma.{stratum}" if stratum else "sigma" for stratum in owners]
    space = Space([Declared(name, start, lower, upper, log=True, fixed=is_fixed) for name in names])
    # Strata by sigmas.
    has = np.ones((len(series.strata), 1)) if is_shared else np.eye(len(names))

    def by_sigma(log_sigma: Array) -> Array:
        """Each sigma's part of the objective, and its slope. No part depends on another sigma."""
        likelihood = np.array(walk.negative_log_likelihood(has @ log_sigma))
        return np.add(likelihood @ has, _prior(settings.prior, log_sigma))

    def log_sigma_at(x: Array) -> Array:
        return np.array([start]) if is_fixed else x

    def objective(x: Array) -> tuple[float, Array]:
        values, slopes = by_sigma(log_sigma_at(x))
        return float(values.sum()), slopes[: len(x)]

    x, about_starts = space.start_from(starts) if starts else (space.start, [])
    point = Point(x, *objective(x))
    if fit and not is_fixed:
        # There can be a minimum at zero and another above it, so the whole range is searched.
        trials = np.vstack([x, np.linspace(space.lower, space.upper, _TRIAL_SIGMAS)])
        x = trials[np.argmin([by_sigma(one)[0] for one in trials], axis=0), np.arange(len(x))]
        point = minimize(objective, Point(x, *objective(x)), space.lower, space.upper)
    examined = examine(objective, point, space)
    log_sigma, log_se = log_sigma_at(point.x), np.zeros(len(names))
    # As in the published fits, sigma's uncertainty counts even where it has run down to zero.
    curvatures = np.diag(hessian(objective, point.x, space.lower, space.upper))
    log_se[np.flatnonzero(curvatures > 0)] = curvatures[curvatures > 0] ** -0.5
    on_bound = examined.verdict.on_bound
    sigmas = tuple(
        ParameterEstimate(name, sigma, sigma * se if se and name not in on_bound else None)
        for name, sigma, se in zip(names, np.exp(log_sigma).tolist(), log_se.tolist(), strict=True)
    )
    collapses = {
        one.name: _collapse(one.value, stratum)
        for one, stratum in zip(sigmas, owners, strict=True)
        if fit and not is_fixed and one.value < _COLLAPSED_SIGMA
    }
    # A collapse explains the bound and the flat likelihood better than the usual words do.
    doubted = {*on_bound, *examined.verdict.not_identified}
    is_explained = collapses and examined.converged and doubted <= collapses.keys()
    return SurveyFit(
        series,
        walk.smoothed(has @ log_sigma, has * log_se),
        examined,
        sigmas,
        collapsed=bool(collapses),
        likelihood=float(walk.negative_log_likelihood(has @ log_sigma)[0].sum()),
        prior=float(_prior(settings.prior, log_sigma)[0].sum()),
        findings=(
            *collapses.values(),
            *([] if is_explained else findings_about(examined, fit)),
            *series.findings,
            *about_starts,
        ),
    )
