"""Scales yearly abundance to a geometric mean of one, and carries the errors through."""

import numpy as np

from lithodes.kinds.cpue.covariates import Floats
from lithodes.kinds.cpue.glm import Abundance, Sample
from lithodes.records.cpue.results.index import IndexYear

UNKNOWN_SE = 20.0
"""An error this large means that the data say nothing. A larger one would overflow the limits."""
_LARGEST_LOG = 300


def can_be_scaled(log_values: Floats) -> bool:
    """Where the terms set rows with no catch apart, years can run off past what a float holds."""
    return bool(np.all(np.abs(log_values - log_values.mean()) <= _LARGEST_LOG))


def _canonical(log_values: Floats) -> Floats:
    scaled: Floats = np.exp(log_values - log_values.mean())
    return scaled


def _se(slopes: Floats, covariance: Floats) -> Floats:
    variances: Floats = np.sum(slopes @ covariance * slopes, axis=1)
    se: Floats = np.sqrt(np.maximum(variances, 0))
    return se


def index_years(
    sample: Sample,
    abundance: Abundance,
    covariance: Floats,
    log_year_only: Floats,
    log_positive: Floats | None,
) -> tuple[IndexYear, ...]:
    """The covariance is that of the strata."""
    years, slopes, corrected = sample.years, abundance.slopes, abundance.log_bias_corrected
    if corrected is not None and not can_be_scaled(corrected):
        corrected = None
    value = _canonical(abundance.log_values)
    se = _se(slopes - slopes.mean(axis=0), covariance)
    first_se = _se(slopes - slopes[0], covariance)
    spread = np.minimum(se, UNKNOWN_SE)
    nominal = _canonical(np.log(years.means(sample.count / sample.effort)))
    year_only, rows = _canonical(log_year_only), np.bincount(years.codes)
    shares = years.means((sample.count > 0).astype(float))
    positive = None
    if log_positive is not None and can_be_scaled(log_positive):
        positive = _canonical(log_positive)
    return tuple(
        IndexYear(
            year=int(year),
            value=float(value[at]),
            se=float(se[at]),
            cv=float(np.sqrt(np.expm1(spread[at] ** 2))),
            lower=float(value[at] * np.exp(-2 * spread[at])),
            upper=float(value[at] * np.exp(2 * spread[at])),
            relative_to_first=float(value[at] / value[0]),
            relative_to_first_se=float(first_se[at]),
            nominal=float(nominal[at]),
            year_only=float(year_only[at]),
            rows=int(rows[at]),
            bias_corrected=None if corrected is None else float(_canonical(corrected)[at]),
            share_with_catch=None if positive is None else float(shares[at]),
            positive=None if positive is None else float(positive[at]),
        )
        for at, year in enumerate(years.levels)
    )
