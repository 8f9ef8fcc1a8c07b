"""A fitted stock's predictions beside its catches, indices, size compositions and tags."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import casadi as ca
import numpy as np

from lithodes.assessment.fits.results import Fits
from lithodes.assessment.fits.samples import SampledSeries, mean_and_variance, sampled_series
from lithodes.assessment.fits.series import (
    CompositionFit,
    FittedValue,
    MeanSize,
    PartFit,
    SampleFit,
    SeriesFit,
    TagFit,
)
from lithodes.assessment.length_based import FittedStock
from lithodes.engine import predictions
from lithodes.engine.model import Model
from lithodes.maths import Array
from lithodes.results.intervals import Z_95
from lithodes.stocks.length_based.lookups import by_series, is_known
from lithodes.stocks.length_based.tables import (
    CatchRow,
    CompositionRow,
    IndexRow,
    Observation,
    TagRow,
)


def fits_to_data(fitted: FittedStock, sampled: Sequence[SampledSeries] | None = None) -> Fits:
    """`sampled` saves recording the compositions again, for a caller that has them."""
    model, x = fitted.model, fitted.fit.point.x
    return Fits(
        sizes=tuple(model.stock.settings.sizes.midpoints.tolist()),
        catches=tuple(_catches(model, x)),
        indices=tuple(_indices(model, x)),
        compositions=tuple(_composition(one, x) for one in sampled or sampled_series(model)),
        tags=tuple(_tags(model, x)),
    )


def part_of(row: Observation) -> str:
    words = [row.sex, getattr(row, "maturity", "all"), getattr(row, "shell", "all")]
    if words[-1] != "all":
        words.append("shell")
    return " ".join(word for word in words if word != "all")


def _value(row: CatchRow | IndexRow, predicted: float, log_variance: float | None) -> FittedValue:
    observed = row.observed or 0.0
    value = FittedValue(row.year, row.season, row.fleet, part_of(row), "", observed, predicted)
    if log_variance is None or row.cv is None:
        return value
    given, effective = (
        math.exp(Z_95 * math.sqrt(one)) for one in (math.log1p(row.cv**2), log_variance)
    )
    return replace(
        value,
        input_cv=row.cv,
        effective_cv=math.sqrt(math.expm1(log_variance)),
        input_lower=observed / given,
        input_upper=observed * given,
        effective_lower=observed / effective,
        effective_upper=observed * effective,
    )


def _catches(model: Model, x: Array) -> Iterator[SeriesFit]:
    settings = model.stock.settings
    units = {"biomass": settings.units.biomass, "numbers": settings.units.numbers}
    for name, (rows, predicted) in model.catches.items():
        series, known = settings.catch[name], is_known(model.stock, rows[0])
        values = tuple(
            replace(
                _value(row, value, None if known or not row.cv else math.log1p(row.cv**2)),
                unit=units[row.measure],
            )
            for row, value in zip(rows, model.compiled(predicted)(x).tolist(), strict=True)
        )
        yield SeriesFit(name, "" if known else str(series.likelihood.name), series.weight, values)


def _indices(model: Model, x: Array) -> Iterator[SeriesFit]:
    for name, rows in by_series(model.stock.rows(IndexRow)).items():
        series = model.stock.settings.indices[name]
        predicted = [predictions.index(model.history, row) for row in rows]
        extra_cvs = [model.tape.value(series.extra_cv, row.year) for row in rows]
        found = model.compiled(ca.vertcat(*predicted, *extra_cvs))(x).reshape(2, -1).tolist()
        values = tuple(
            _value(row, value, math.log1p(row.cv**2) / series.precision + math.log1p(extra_cv**2))
            for row, value, extra_cv in zip(rows, *found, strict=True)
        )
        yield SeriesFit(name, str(series.likelihood.name), series.weight, values)


def _mean_size(observed: Array, predicted: Array, sizes: Array, sample_size: float) -> MeanSize:
    mean, variance = map(float, mean_and_variance(predicted / (predicted.sum() or 1), sizes))
    seen = float(observed @ sizes / observed.sum())
    if not sample_size > 0:
        return MeanSize(seen, mean, None, None)
    reach = Z_95 * math.sqrt(variance / (sample_size * float(observed.sum())))
    return MeanSize(seen, mean, seen - reach, seen + reach)


def _part(
    row: CompositionRow, observed: Array, predicted: Array, sizes: Array, sample_size: float
) -> PartFit:
    has_crab = observed.any() and predicted.any()
    return PartFit(
        *(part_of(row), row.sex, row.maturity, row.shell),
        observed=tuple(observed.tolist()),
        predicted=tuple(predicted.tolist()),
        mean_size=_mean_size(observed, predicted, sizes, sample_size) if has_crab else None,
    )


def _composition(series: SampledSeries, x: Array) -> CompositionFit:
    shares, effective = series.proportions(x), series.effective_sizes(x)
    implied, samples = shares.implied_sizes(), []
    # By name and not by position, since samples need not list their rows in one order.
    pools: dict[str, tuple[CompositionRow, Array, Array, Array]] = {}
    pooling = effective / (effective.sum() or 1)
    for at, rows in enumerate(series.samples):
        whole, size = (
            (shares.observed[at], shares.predicted[at], shares.sizes),
            float(effective[at]),
        )
        parts = []
        for row, seen, expected, sizes in zip(
            rows, *(np.split(cells, len(rows)) for cells in whole), strict=True
        ):
            parts.append(_part(row, seen, expected, sizes, size))
            before = pools[part_of(row)][1:3] if part_of(row) in pools else (0.0, 0.0)
            seen, expected = before[0] + pooling[at] * seen, before[1] + pooling[at] * expected
            pools[part_of(row)] = (row, seen, expected, sizes)
        samples.append(
            SampleFit(
                year=rows[0].year,
                sample=rows[0].sample,
                input_sample_size=float(series.input_sizes[at]),
                effective_sample_size=float(size),
                implied_sample_size=float(implied[at]) if np.isfinite(implied[at]) else None,
                mean_size=_mean_size(*whole, size),
                parts=tuple(parts),
            )
        )
    return CompositionFit(
        series=series.name,
        likelihood=str(series.settings.likelihood.name),
        weight=series.settings.weight,
        sample_size_factor=series.settings.sample_size_factor,
        francis_weight=shares.francis_weight(series.input_sizes),
        harmonic_mean_weight=shares.harmonic_mean_weight(series.input_sizes),
        samples=tuple(samples),
        pooled=tuple(_part(*pool, float(effective.sum())) for pool in pools.values()),
    )


def _tags(model: Model, x: Array) -> Iterator[TagFit]:
    sizes, returns = model.stock.settings.sizes, predictions.TagReturns(model.history)
    first_year = model.stock.settings.years[0]
    releases: dict[tuple[str, int, str, float, int, int], list[TagRow]] = defaultdict(list)
    for row in model.stock.rows(TagRow):
        released = float(sizes.midpoints[sizes.holding(row.release_size)])
        release = (row.sex, released, row.years_at_liberty, row.growth_year or first_year)
        releases[row.fleet, row.year, *release].append(row)
    if not releases:
        return
    keys = sorted(releases)
    chances = model.compiled(ca.vertcat(*(returns.recapture_sizes(releases[k][0]) for k in keys)))
    for key, by_size in zip(keys, chances(x).reshape(len(keys), -1), strict=True):
        counts = np.zeros(len(sizes))
        for row in releases[key]:
            counts[sizes.holding(row.recapture_size)] += row.count
        yield TagFit(*key[:-1], tuple(counts.tolist()), tuple((counts.sum() * by_size).tolist()))
