"""Pearson and one-step-ahead residuals of every data series, and whether they look normal."""

import math
from collections.abc import Iterable
from dataclasses import replace

import casadi as ca
import numpy as np
from scipy import special

from lithodes.assessment.fits.predictions import fits_to_data, part_of
from lithodes.assessment.fits.samples import sampled_series
from lithodes.assessment.fits.series import FittedValue, SeriesFit
from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.sources import AnyStock
from lithodes.assessment.start_files import Start
from lithodes.diagnostics.base_fit import fit_base, length_based
from lithodes.diagnostics.residuals.growth import increment_residuals
from lithodes.diagnostics.residuals.results import (
    Residual,
    Residuals,
    ResidualSettings,
    ResidualSummary,
    SeriesResiduals,
)
from lithodes.diagnostics.residuals.sizes import (
    composition_residuals,
    distribution_of,
    tag_residuals,
)
from lithodes.diagnostics.residuals.verdict import doubts_about_residuals
from lithodes.engine import predictions
from lithodes.engine.tape import column
from lithodes.errors import Place
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds.validation import validate
from lithodes.stocks.length_based.tables import IncrementRow


def residuals(
    stock: AnyStock,
    *,
    seed: int = 0,
    start: Start = None,
    fit: bool = True,
    progress: Progress = quietly,
) -> Residuals:
    """Fit a length-based stock, and give its fits to the data and their residuals.

    The one-step-ahead residuals of counts are randomized, by `seed`.
    """
    settings = validate(ResidualSettings, {"seed": seed}, Place("residuals"))
    fitted = fit_base(length_based(stock, "residuals"), start, fit)
    return residuals_of(fitted, settings, progress)


def residuals_of(
    fitted: FittedStock, settings: ResidualSettings, progress: Progress = quietly
) -> Residuals:
    x, sampled = fitted.fit.point.x, sampled_series(fitted.model)
    fits = fits_to_data(fitted, sampled)

    def random_for(name: str) -> np.random.Generator:
        # A stream for each name, so that adding a series does not change the others' residuals.
        return np.random.default_rng([settings.seed, *name.encode()])

    found = [
        *(_positive_series(fitted, "catch", one) for one in fits.catches if one.likelihood),
        *(_positive_series(fitted, "indices", one) for one in fits.indices),
        *(
            replace(_positive_series(fitted, "catch", implied), table="effort")
            for one in fits.catches
            if (implied := _implied_by_effort(fitted, one))
        ),
    ]
    for done, one in enumerate(sampled):
        progress("Residuals", done, len(sampled))
        rows = composition_residuals(one, x, random_for(f"compositions.{one.name}"))
        distribution = distribution_of(one.sampling(x))
        found.append(_series("compositions", one.name, distribution, one.is_assumed, rows))
        progress("Residuals", done + 1, len(sampled))
    if fits.tags:
        rows = tag_residuals(fits, random_for("tags"))
        found.append(_series("tags", "tags", "multinomial", False, rows))
    increments = fitted.model.stock.settings.increments
    if fitted.model.stock.rows(IncrementRow):
        rows = increment_residuals(fitted.model, x)
        found.append(_series("increments", "increments", increments.likelihood, False, rows))
    known = [f"catch.{one.series}" for one in fits.catches if not one.likelihood]
    findings = tuple(doubts_about_residuals(fitted, found, known))
    return Residuals(fitted.result, settings.seed, fits, tuple(found), findings=findings)


def summary(values: Iterable[float | None]) -> ResidualSummary | None:
    known = [value for value in values if value is not None]
    if len(known) < 2:
        return None
    freedom = len(known) - 1
    chi_squares = 2 * special.gammaincinv(freedom / 2, [0.025, 0.975])
    lower, upper = np.sqrt(chi_squares / freedom).tolist()
    mean, sdnr = float(np.mean(known)), float(np.std(known, ddof=1))
    return ResidualSummary(len(known), mean, sdnr, lower, upper)


def _series(
    table: str, name: str, distribution: str, assumed: bool, found: Iterable[Residual]
) -> SeriesResiduals:
    rows = tuple(found)
    pearson, ahead = summary(one.pearson for one in rows), summary(o.one_step_ahead for o in rows)
    return SeriesResiduals(table, name, distribution, assumed, pearson, ahead, rows)


def _positive_series(fitted: FittedStock, table: str, series: SeriesFit) -> SeriesResiduals:
    """The observations are independent, so the two kinds of residual are the same."""
    model, rows = fitted.model, series.values
    likelihood = model.tape.resolved(getattr(model.stock.settings, table)[series.series].likelihood)
    observed, predicted = column([o.observed for o in rows]), column([o.predicted for o in rows])
    variance = column([math.log1p((one.effective_cv or 0.0) ** 2) for one in rows])
    stated = likelihood.residuals(observed, predicted, variance)
    normal = ca.log(observed / predicted) / ca.sqrt(variance) if stated is None else stated
    values = model.compiled(normal)(fitted.fit.point.x).tolist()
    finite = [value if math.isfinite(value) else None for value in values]
    found = (Residual(row.year, row.part, one, one) for row, one in zip(rows, finite, strict=True))
    distribution = "lognormal" if stated is None else series.likelihood
    return _series(table, series.series, distribution, stated is None, found)


def _implied_by_effort(fitted: FittedStock, catch: SeriesFit) -> SeriesFit | None:
    """Where a catch is blank, the one that its effort implies stands in for the observation."""
    if (gaps := predictions.catches_from_effort(fitted.model.history, catch.series)) is None:
        return None
    rows, *both = gaps
    pairs = fitted.model.compiled(ca.vertcat(*both))(fitted.fit.point.x).reshape(2, -1).tolist()
    values = (
        FittedValue(row.year, row.season, row.fleet, part_of(row), "", implied, own, row.cv, row.cv)
        for row, implied, own in zip(rows, *pairs, strict=True)
    )
    return replace(catch, values=tuple(values))
