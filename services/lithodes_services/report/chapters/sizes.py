"""The fits to size compositions and tag returns."""

from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib.axes import Axes

from lithodes.maths import Array
from lithodes.results import Table
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters.fits import predictions
from lithodes_services.report.chapters.population import size_breaks
from lithodes_services.report.chapters.sizes_by_year import by_year
from lithodes_services.report.parts import Exhibit, Figure, Item
from lithodes_services.report.subject import Subject

_MEAN_SIZE = ("observed_mean_size", "predicted_mean_size", "mean_size_lower", "mean_size_upper")


def fits_to_sizes(subject: Subject, fits: Mapping[str, Table]) -> Iterator[Item]:
    shares, samples = fits["composition_fits"], fits["composition_samples"]
    weights, tags = fits["composition_weights"], fits["tag_fits"]
    if not (sizes := sorted({*shares.cells("size"), *tags.cells("size")})):
        return
    breaks = np.array(size_breaks(subject)) if subject.details else _breaks_about(np.array(sizes))
    yield from _pooled(fits["pooled_compositions"], weights.where(weight=0).cells("series"), breaks)
    yield from _mean_sizes(samples)
    weights = weights.reworded(likelihood=lambda name: name.replace("_", " "))
    yield Exhibit(weights.without("weight", "sample_size_factor"))
    caption = "Each sample's size: as input, as weighted in the fit, and as its misfit implies."
    yield Exhibit(samples.without(*_MEAN_SIZE), "sample sizes", caption)
    for series, own in shares.groups("series").items():
        yield from by_year(own, samples.where(series=series), breaks)
    yield Exhibit(
        shares.without("row", "sex", "maturity", "shell"), "size compositions", on_page=False
    )
    yield from _tags(tags, breaks)


def _breaks_about(sizes: Array) -> Array:
    padded = np.pad(sizes, 1, mode="reflect", reflect_type="odd")
    return (padded[1:] + padded[:-1]) / 2


def _histogram(axes: Axes, fits: Table, breaks: Array) -> None:
    """Adds up the rows of each size."""
    by_size = fits.groups("size")
    observed, predicted = (
        [sum(one.cells(name)) for one in by_size.values()] for name in ("observed", "predicted")
    )
    axes.stairs(observed, breaks, fill=True, color=plot.PALE, label="Observed")
    axes.plot(list(by_size), predicted, "o-", color=plot.RED, markersize=2, label="Predicted")
    axes.set_xlabel("Size (mm)")


def _pooled(pooled: Table, not_fitted: list[str], breaks: Array) -> Iterator[Figure]:
    parts = pooled.groups("series", "crab")
    for page in plot.pages(list(parts)):
        canvas, every = plot.panels(len(page), 2 if len(page) <= 4 else 3, 1.9)
        for axes, (series, crab) in zip(every, page, strict=True):
            _histogram(axes, parts[series, crab], breaks)
            name = f"{series}, {crab}" if sum(key[0] == series for key in parts) > 1 else series
            plot.title(axes, name + (" (not fitted)" if series in not_fitted else ""))
            plot.from_zero(axes, "Proportion")
        plot.legend(canvas)
        yield Figure("pooled sizes", pooled.about, canvas)


def _mean_sizes(samples: Table) -> Iterator[Figure]:
    for page in plot.pages(list(samples.groups("series").items()), 8):
        canvas, every = plot.panels(len(page))
        for axes, (series, own) in zip(every, page, strict=True):
            years, observed, predicted, lower, upper = plot.arrays(
                own.sorted_by("year"), "year", *_MEAN_SIZE
            )
            plot.whiskers(axes, years, observed, lower, upper, label="Observed")
            predictions(axes, years, predicted)
            plot.title(axes, series)
            plot.whole_numbers(axes)
            axes.set_ylabel("Mean size (mm)")
        plot.legend(canvas)
        caption = "Mean size, with 95% intervals from the effective sample sizes."
        yield Figure("mean size", caption, canvas)


def _tags(tags: Table, breaks: Array) -> Iterator[Figure]:
    alike = tags.groups("sex", "years_at_liberty")
    for page in plot.pages(sorted(alike)):
        canvas, every = plot.panels(len(page), 3, 1.9)
        for axes, (sex, years) in zip(every, page, strict=True):
            _histogram(axes, alike[sex, years], breaks)
            plot.title(axes, f"{sex.capitalize()}s, {years} year{'s' * (years > 1)} out")
            plot.from_zero(axes, "Recaptures (crab)")
        plot.legend(canvas)
        yield Figure("tags", "Sizes of tagged crab at recapture, by years at liberty.", canvas)
