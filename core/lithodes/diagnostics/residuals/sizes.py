"""The residuals of size compositions and of tag returns."""

import math
from collections.abc import Iterator

import numpy as np

from lithodes.assessment.fits.predictions import part_of
from lithodes.assessment.fits.results import Fits
from lithodes.assessment.fits.samples import SampledSeries, effective_size
from lithodes.diagnostics.residuals.results import Residual
from lithodes.diagnostics.residuals.sequential import count_residuals, dirichlet_residuals
from lithodes.engine.compositions import tail_pooling
from lithodes.kinds import Sampling
from lithodes.maths import Array

MAX_BETA_BINOMIAL_COUNT = 1_000_000
# As the likelihoods' usual offset does, this makes no observed class impossible.
_LEAST_SHARE = 1e-8


def distribution_of(sampling: Sampling) -> str:
    if sampling.concentration is None:
        return "multinomial"
    return "dirichlet" if sampling.count is None else "dirichlet_multinomial"


def sample_residuals(
    observed: Array,
    predicted: Array,
    sampling: Sampling,
    random: np.random.Generator,
    least_observed: float = 0.0,
) -> Iterator[tuple[int, float | None, float | None]]:
    """The position, Pearson and one-step-ahead residual of each class that could hold crab."""
    cells = np.flatnonzero((predicted > 0) | (observed > 0))
    seen, shares = observed[cells], np.maximum(predicted[cells], _LEAST_SHARE)
    shares /= shares.sum()
    count, concentration = sampling
    if len(cells) < 2 or count == 0 or concentration == 0:
        return
    pearson = (seen - shares) / np.sqrt(shares * (1 - shares) / effective_size(sampling))
    if count is None:
        assert concentration is not None
        ahead = dirichlet_residuals(seen, shares, concentration, least_observed, random)
    else:
        ahead = count_residuals(seen * count, shares, concentration, random)
    for cell, *both in zip(cells.tolist(), pearson.tolist(), ahead.tolist(), strict=True):
        first, second = (one if math.isfinite(one) else None for one in both)
        yield cell, first, second


def _pooled(
    observed: Array, predicted: Array, rows: int, least_share: float
) -> tuple[Array, Array]:
    """Compress each row's tails where the predictions say.

    The likelihood does it where the observations say. That makes the end classes hold more than
    the least share by construction, so their residuals would be too high under a true model.
    """
    parts = zip(np.split(observed, rows), np.split(predicted, rows), strict=True)
    pooled = [
        tail_pooling(expected.tolist(), least_share) @ np.column_stack([seen, expected])
        for seen, expected in parts
    ]
    seen, expected = np.concatenate(pooled).T
    return seen, expected


def composition_residuals(
    series: SampledSeries, x: Array, random: np.random.Generator
) -> Iterator[Residual]:
    least_share = series.settings.tail_compression
    shares = series.proportions(x) if least_share is None else series.uncompressed(x)
    samplings = series.sampling(x)
    least_observed = float(shares.observed[shares.observed > 0].min())
    for at, rows in enumerate(series.samples):
        sampling = Sampling(*(None if one is None else float(one[at]) for one in samplings))
        if sampling.concentration and (sampling.count or 0) > MAX_BETA_BINOMIAL_COUNT:
            problem = (
                f"the limit for Dirichlet-multinomial residuals is {MAX_BETA_BINOMIAL_COUNT:,}"
            )
            raise rows[0].fault("sample_size", problem)
        observed, predicted = shares.observed[at], shares.predicted[at]
        if least_share is not None:
            observed, predicted = _pooled(observed, predicted, len(rows), least_share)
        names = [part_of(row) for row in rows for _ in range(len(observed) // len(rows))]
        for cell, *both in sample_residuals(observed, predicted, sampling, random, least_observed):
            size = float(shares.sizes[cell])
            yield Residual(rows[0].year, names[cell], both[0], both[1], size, rows[0].sample)


def tag_residuals(fits: Fits, random: np.random.Generator) -> Iterator[Residual]:
    """Given how many came back from a release, their sizes are multinomial."""
    for release in fits.tags:
        count = sum(release.observed)
        if not count:
            continue
        observed, predicted = np.array([release.observed, release.predicted]) / count
        for cell, pearson, ahead in sample_residuals(observed, predicted, Sampling(count), random):
            yield Residual(
                *(release.year, release.sex, pearson, ahead, fits.sizes[cell]),
                release_size=release.release_size,
                years_at_liberty=release.years_at_liberty,
            )
