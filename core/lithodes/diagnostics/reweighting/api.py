"""Reweights size compositions: Francis's method, the harmonic mean or the Dirichlet-multinomial."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lithodes.assessment.fits.samples import SampledSeries, sampled_series
from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.sources import AnyStock
from lithodes.assessment.start_files import Start
from lithodes.diagnostics.base_fit import fit_base, length_based
from lithodes.diagnostics.reweighting.results import (
    Reweighting,
    ReweightSettings,
    Round,
    RoundWeight,
    SeriesWeight,
)
from lithodes.diagnostics.reweighting.rounds import rounded, tune, weight_of
from lithodes.diagnostics.reweighting.stock_lines import Changes, stock_toml
from lithodes.diagnostics.reweighting.verdict import about_the_outcome, doubts, from_own_starts
from lithodes.errors import InputError, Place
from lithodes.fitting.progress import Progress, quietly
from lithodes.gmacs.weight_lines import weight_lines
from lithodes.kinds import CompositionLikelihood
from lithodes.kinds.starts import Starts
from lithodes.kinds.validation import validate
from lithodes.maths import Array
from lithodes.spelling import not_among
from lithodes.stocks.length_based.lookups import composition_samples
from lithodes.stocks.length_based.settings import LengthBasedStock

_PLACE = Place("reweight")
_OVERDISPERSED = "dirichlet_multinomial"
_LOG_THETA_BOUNDS = (-10.0, 7.0)
_LEAST_SAMPLES = 3


def reweight(
    stock: AnyStock,
    *,
    method: str = "francis",
    series: Sequence[str] = (),
    tolerance: float = 0.001,
    max_rounds: int = 50,
    max_weight: float | None = None,
    start: Start = None,
    progress: Progress = quietly,
) -> Reweighting:
    """Fit a length-based stock, then refit it until the weights of its compositions settle.

    `method` is francis (as GMACS reports it), francis_unbiased, harmonic_mean or
    dirichlet_multinomial. `series` names the compositions to reweight, if not all.
    """
    asked = {"method": method, "series": [series] if isinstance(series, str) else series}
    limits = {"tolerance": tolerance, "max_rounds": max_rounds, "max_weight": max_weight}
    settings = validate(ReweightSettings, asked | limits, _PLACE)
    read = length_based(stock, "reweight")
    check_reweighting(read, settings)
    return reweight_fitted(fit_base(read, start), settings, progress)


def check_reweighting(stock: LengthBasedStock, settings: ReweightSettings) -> None:
    """Refuse before the fit."""
    names = composition_samples(stock)
    if not names:
        raise stock.fault("compositions", "there are no size compositions to reweight")
    for name in settings.series:
        if name not in names:
            problem = not_among(name, names, "the stock's compositions")
            raise InputError(problem, _PLACE, "series")
    if settings.max_weight and settings.method == _OVERDISPERSED:
        problem = "does not apply to the Dirichlet-multinomial, whose weights are at most one"
        raise InputError(problem, _PLACE, "max_weight")


def reweight_fitted(
    fitted: FittedStock, settings: ReweightSettings, progress: Progress = quietly
) -> Reweighting:
    stock, x = fitted.model.stock, fitted.fit.point.x
    check_reweighting(stock, settings)
    every = sampled_series(fitted.model)
    asked = [one for one in every if not settings.series or one.name in settings.series]
    left = {one.name: why for one in asked if (why := _why_left(one, settings))}
    chosen = [one for one in asked if one.name not in left]
    if settings.method == _OVERDISPERSED:
        changes = {one.name: _overdispersed(_first_log_theta(one, x)) for one in chosen}
        progress("Reweighting", 0, 1)
        final = _refitted(fitted, changes, x)
        progress("Reweighting", 1, 1)
        estimates = {one.name: one.value for one in final.result.parameters}
        changes = {name: _overdispersed(estimates[_log_theta(name)]) for name in changes}
        rounds = [_round(at, one, list(changes)) for at, one in enumerate((fitted, final))]
        settled = True
    else:
        tuning = tune(fitted, chosen, settings, progress)
        changes = {name: {"sample_size_factor": one} for name, one in tuning.factors.items()}
        final = _refitted(fitted, changes, tuning.point.x)
        rounds, settled = tuning.rounds, tuning.settled
    weights = tuple(
        _series_weight(after, final, weight_of(before, x), after.name in changes)
        for before, after in zip(every, sampled_series(final.model), strict=True)
    )
    return Reweighting(
        base=fitted.result,
        method=settings.method,
        converged=settled and final.result.converged,
        weights=weights,
        rounds=tuple(rounds),
        reweighted=final.result,
        stock_toml=stock_toml(changes),
        gmacs_control=weight_lines(stock, changes),
        findings=(
            *about_the_outcome(settled, rounds[-1], final.result, left),
            *(from_own_starts(final, list(map(_log_theta, changes))) if changes else ()),
            *doubts(settings, chosen, weights, rounds),
        ),
    )


def _why_left(series: SampledSeries, settings: ReweightSettings) -> str | None:
    if not series.settings.weight:
        return "it is switched off"
    if settings.method == _OVERDISPERSED:
        is_already = series.settings.likelihood.name == _OVERDISPERSED
        return "it is Dirichlet-multinomial already" if is_already else None
    if series.estimates_weight:
        return "its likelihood estimates its own weight"
    if settings.method != "harmonic_mean" and len(series.samples) < _LEAST_SAMPLES:
        return f"Francis's method needs {_LEAST_SAMPLES} samples or more"
    return None


def _log_theta(series: str) -> str:
    return f"compositions.{series}.likelihood.log_theta"


def _first_log_theta(series: SampledSeries, x: Array) -> float:
    """A large sample's weight is theta / (1 + theta)."""
    weight = series.proportions(x).harmonic_mean_weight(series.input_sizes) or 1.0
    weight = min(max(weight, 0.01), 0.9)
    return math.log(weight / (1 - weight))


def _overdispersed(log_theta: float) -> dict[str, Any]:
    # This likelihood can only lower a sample size, so an earlier tuning must not cap it.
    theta = {"start": rounded(log_theta), "bounds": list(_LOG_THETA_BOUNDS)}
    return {"sample_size_factor": 1.0, "likelihood": {"type": _OVERDISPERSED, "log_theta": theta}}


def _refitted(fitted: FittedStock, changes: Changes, x: Array) -> FittedStock:
    """The stock with the printed settings, so that its result is one that `assess` gives."""
    if not changes:
        return fitted
    stock, space = fitted.model.stock, fitted.model.space
    starts = dict(zip(space.names, space.natural(x).tolist(), strict=True))
    compositions = dict(stock.settings.compositions)
    for name, changed in changes.items():
        update = dict(changed)
        if "likelihood" in changed:
            update["likelihood"] = validate(CompositionLikelihood, changed["likelihood"], _PLACE)
            replaced = f"compositions.{name}.likelihood."
            starts = {key: one for key, one in starts.items() if not key.startswith(replaced)}
            starts[_log_theta(name)] = changed["likelihood"]["log_theta"]["start"]
        compositions[name] = compositions[name].model_copy(update=update)
    settings = stock.settings.model_copy(update={"compositions": compositions})
    return fit_base(replace(stock, settings=settings), Starts(_PLACE, starts))


def _round(number: int, fitted: FittedStock, names: Sequence[str]) -> Round:
    result, x = fitted.result, fitted.fit.point.x
    weights = tuple(
        RoundWeight(one.name, weight_of(one, x), None)
        for one in sampled_series(fitted.model)
        if one.name in names
    )
    ofl = result.advice.ofl if result.advice else None
    return Round(number, weights, result.converged, result.objective, result.mmb[-1].value, ofl)


def _series_weight(
    series: SampledSeries, fitted: FittedStock, base_weight: float, reweighted: bool
) -> SeriesWeight:
    effective = series.effective_sizes(fitted.fit.point.x)
    theta = next((o for o in fitted.result.parameters if o.name == _log_theta(series.name)), None)
    return SeriesWeight(
        series=series.name,
        reweighted=reweighted,
        samples=len(series.samples),
        base_weight=base_weight,
        weight=float(effective.sum() / series.input_sizes.sum()),
        sample_size_factor=series.settings.sample_size_factor,
        mean_input_sample_size=float(series.input_sizes.mean()),
        mean_effective_sample_size=float(effective.mean()),
        log_theta=theta.value if theta else None,
        log_theta_se=theta.se if theta else None,
    )
