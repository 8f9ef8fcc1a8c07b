"""The fits to size compositions and tag returns."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes

from lithodes.assessment.fits.results import CompositionFit, Fits, PartFit
from lithodes.maths import Array
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters.fits import predictions
from lithodes_services.report.chapters.sizes_by_year import by_year
from lithodes_services.report.parts import Figure, Item, Table
from lithodes_services.report.subject import Subject


def fits_to_sizes(subject: Subject, fits: Fits) -> Iterator[Item]:
    each, sizes = fits.compositions, np.array(fits.sizes)
    breaks = np.array(subject.details.size_breaks) if subject.details else _breaks_about(sizes)
    yield from _pooled(each, sizes, breaks)
    yield from _mean_sizes(each)
    yield from _sample_sizes(each)
    for series in each:
        yield from by_year(series, sizes, breaks)
    yield Table(
        "size compositions",
        "Observed and predicted proportions at size.",
        ("Series", "Year", "Sample", "Crab", "Size (mm)", "Observed", "Predicted"),
        [
            (series.series, sample.year, sample.sample, part.part or "all", *cells)
            for series in each
            for sample in series.samples
            for part in sample.parts
            for cells in zip(fits.sizes, part.observed, part.predicted, strict=True)
        ],
        on_page=False,
    )
    yield from _tags(fits, sizes, breaks)


def _breaks_about(sizes: Array) -> Array:
    padded = np.pad(sizes, 1, mode="reflect", reflect_type="odd")
    return (padded[1:] + padded[:-1]) / 2


def _named(series: CompositionFit, part: PartFit) -> str:
    name = f"{series.series}, {part.part}" if len(series.pooled) > 1 else series.series
    return name + ("" if series.weight else " (not fitted)")


def _histogram(axes: Axes, observed: Array, predicted: Array, sizes: Array, breaks: Array) -> None:
    axes.stairs(observed, breaks, fill=True, color=plot.PALE, label="Observed")
    axes.plot(sizes, predicted, "o-", color=plot.RED, markersize=2, label="Predicted")
    axes.set_xlabel("Size (mm)")


def _pooled(each: Sequence[CompositionFit], sizes: Array, breaks: Array) -> Iterator[Figure]:
    for page in plot.pages([(series, part) for series in each for part in series.pooled]):
        canvas, every = plot.panels(len(page), 2 if len(page) <= 4 else 3, 1.9)
        for axes, (series, part) in zip(every, page, strict=True):
            _histogram(axes, np.array(part.observed), np.array(part.predicted), sizes, breaks)
            plot.title(axes, _named(series, part))
            plot.from_zero(axes, "Proportion")
        plot.legend(canvas)
        caption = "Size compositions, pooled over years by their effective sample sizes."
        yield Figure("pooled sizes", caption, canvas)


def _mean_sizes(each: Sequence[CompositionFit]) -> Iterator[Figure]:
    for page in plot.pages(each, 8):
        canvas, every = plot.panels(len(page))
        for axes, series in zip(every, page, strict=True):
            samples = sorted(series.samples, key=lambda one: one.year)
            years = plot.floats([one.year for one in samples])
            observed, predicted, lower, upper = (
                plot.floats([getattr(one.mean_size, field) for one in samples])
                for field in ("observed", "predicted", "lower", "upper")
            )
            plot.whiskers(axes, years, observed, lower, upper, label="Observed")
            predictions(axes, years, predicted)
            plot.title(axes, series.series)
            plot.whole_numbers(axes)
            axes.set_ylabel("Mean size (mm)")
        plot.legend(canvas)
        caption = "Mean size, with 95% intervals from the effective sample sizes."
        yield Figure("mean size", caption, canvas)


def _sample_sizes(each: Sequence[CompositionFit]) -> Iterator[Table]:
    yield Table(
        "composition weights",
        "Mean sample sizes, and the multipliers of the input sizes that this fit suggests.",
        (
            *("Series", "Likelihood", "Samples", "Input size", "Effective size"),
            *("Francis weight", "Harmonic mean weight"),
        ),
        [
            (
                *(one.series, one.likelihood.replace("_", " "), len(one.samples)),
                fmean(sample.input_sample_size for sample in one.samples),
                fmean(sample.effective_sample_size for sample in one.samples),
                *(one.francis_weight, one.harmonic_mean_weight),
            )
            for one in each
        ],
    )
    yield Table(
        "sample sizes",
        "Each sample's size: as input, as weighted in the fit, and as its misfit implies.",
        ("Series", "Year", "Sample", "Input size", "Effective size", "Implied size"),
        [
            (
                *(series.series, one.year, one.sample),
                *(one.input_sample_size, one.effective_sample_size, one.implied_sample_size),
            )
            for series in each
            for one in series.samples
        ],
    )


def _tags(fits: Fits, sizes: Array, breaks: Array) -> Iterator[Figure]:
    totals: dict[tuple[str, int], Array] = defaultdict(lambda: np.zeros((2, len(sizes))))
    for one in fits.tags:
        totals[one.sex, one.years_at_liberty] += [one.observed, one.predicted]
    for page in plot.pages(sorted(totals)):
        canvas, every = plot.panels(len(page), 3, 1.9)
        for axes, (sex, years) in zip(every, page, strict=True):
            observed, predicted = totals[sex, years]
            _histogram(axes, observed, predicted, sizes, breaks)
            plot.title(axes, f"{sex.capitalize()}s, {years} year{'s' * (years > 1)} out")
            plot.from_zero(axes, "Recaptures (crab)")
        plot.legend(canvas)
        yield Figure("tags", "Sizes of tagged crab at recapture, by years at liberty.", canvas)
