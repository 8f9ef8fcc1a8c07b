"""Estimates the random walk's process error, sigma, and the catchability of a relative index."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.fitting.differences import equilibrated, hessian
from lithodes.fitting.fit import Fit, examine, findings_about
from lithodes.fitting.optimizer import Point, minimize
from lithodes.kinds.starts import Starts
from lithodes.maths import HALF_LOG_TWO_PI, Array
from lithodes.results import Finding, ParameterEstimate, listed
from lithodes.survey.parameters import Parameters
from lithodes.survey.random_walk import RandomWalk, Seen, SmoothedWalk
from lithodes.survey.series import LogSigmaPrior, Series, SmootherSettings, Survey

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
    catchabilities: tuple[ParameterEstimate, ...]
    """The same, of a relative index."""
    collapsed: bool
    likelihood: float
    prior: float
    """The two parts of the objective."""
    findings: tuple[Finding, ...]


def _seen(surveys: Sequence[Survey], series: Series) -> Seen:
    logs, precision = np.zeros((2, len(series.years), len(series.strata)))
    columns = {stratum: column for column, stratum in enumerate(series.strata)}
    for one in surveys:
        cell = series.years.index(one.year), columns[one.stratum]
        logs[cell], precision[cell] = math.log(one.biomass), 1 / math.log1p(one.cv**2)
    return Seen(logs, precision)


def _prior(prior: LogSigmaPrior | None, log_sigma: Array) -> tuple[Array, Array]:
    """The negative log density and its slope."""
    if prior is None:
        return np.zeros_like(log_sigma), np.zeros_like(log_sigma)
    score = (log_sigma - prior.mean) / prior.sd
    return HALF_LOG_TWO_PI + math.log(prior.sd) + 0.5 * score**2, score / prior.sd


def _require_two_surveys(series: Series, is_shared: bool, place: Place) -> None:
    surveys, index = (Counter(o.stratum for o in one) for one in (series.fitted, series.relative))
    single = [name for name in surveys if max(surveys[name], index[name]) < 2]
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


def _spread(curvature: Array) -> Array:
    """A root of the covariance. As in the published fits, a sigma near zero keeps its part."""
    scaled, scale = equilibrated(curvature)
    values, vectors = np.linalg.eigh(scaled)
    roots = np.divide(1, np.sqrt(np.abs(values)), out=np.zeros_like(values), where=values > 0)
    spread: Array = vectors * roots / scale[:, None]
    return spread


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
    walk = RandomWalk(_seen(series.fitted, series), _seen(series.relative, series))
    parameters = Parameters(series, settings)
    space, has, is_sigma = parameters.space, parameters.has, parameters.is_sigma

    def by_sigma(x: Array) -> tuple[Array, Array]:
        """Each sigma's part of the objective, which no other sigma changes, and all the slopes."""
        every = parameters.every(x)
        likelihood, slopes = walk.negative_log_likelihood(has @ every)
        prior, prior_slopes = np.array(_prior(settings.prior, every)) * is_sigma
        return likelihood @ has[0] + prior, np.einsum("ps,psn->n", slopes, has) + prior_slopes

    def objective(x: Array) -> tuple[float, Array]:
        values, slopes = by_sigma(x)
        return float(values.sum()), slopes[parameters.is_free]

    def descended(x: Array) -> Point:
        return minimize(objective, Point(x, *objective(x)), space.lower, space.upper)

    x, about_starts = space.start_from(starts) if starts else (space.start, [])
    point = descended(x) if fit and series.relative else Point(x, *objective(x))
    if fit and not is_fixed:
        # There can be a minimum at zero and another above it, so the whole range is searched.
        trials = np.vstack([point.x, np.linspace(space.lower, space.upper, _TRIAL_SIGMAS)])
        trials = np.where(is_sigma, trials, point.x)
        best = np.argmin([by_sigma(one)[0] for one in trials], axis=0)
        point = descended(trials[best, np.arange(len(x))])
    examined, every = examine(objective, point, space), parameters.every(point.x)
    spread = np.zeros((len(every), len(x)))
    spread[parameters.is_free] = _spread(hessian(objective, point.x, space.lower, space.upper))
    on_bound, log_se = examined.verdict.on_bound, np.linalg.norm(spread, axis=1).tolist()
    estimates = [
        ParameterEstimate(name, value, value * se if se and name not in on_bound else None)
        for name, value, se in zip(
            parameters.strata_of, np.exp(every).tolist(), log_se, strict=True
        )
    ]
    sigmas = tuple(estimates[: is_sigma.sum()])
    collapses = {
        one.name: _collapse(one.value, None if is_shared else parameters.strata_of[one.name][0])
        for one in sigmas
        if fit and not is_fixed and one.value < _COLLAPSED_SIGMA
    }
    # A collapse explains the bound and the flat likelihood better than the usual words do.
    doubted = {*on_bound, *examined.verdict.not_identified}
    is_explained = collapses and examined.converged and doubted <= collapses.keys()
    return SurveyFit(
        series,
        walk.smoothed(has @ every, has @ spread),
        examined,
        sigmas,
        catchabilities=tuple(estimates[len(sigmas) :]),
        collapsed=bool(collapses),
        likelihood=float(walk.negative_log_likelihood(has @ every)[0].sum()),
        prior=float(_prior(settings.prior, every[is_sigma])[0].sum()),
        findings=(
            *collapses.values(),
            *([] if is_explained else findings_about(examined, fit)),
            *series.findings,
            *about_starts,
        ),
    )
