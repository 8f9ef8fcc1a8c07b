"""The data, and the fits to catches and indices."""

from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib.axes import Axes

from lithodes.maths import Array
from lithodes.results import Table
from lithodes.results.tables import Row
from lithodes_services.report import plotting as plot
from lithodes_services.report.confidential import masked_rows
from lithodes_services.report.parts import Exhibit, Figure, Item
from lithodes_services.report.subject import Subject

_FIGURES = ("observed", "predicted", "input_cv", "effective_cv")


def fits_to_series(subject: Subject, fits: Mapping[str, Table]) -> Iterator[Item]:
    yield from _coverage(fits)
    units = {"": "units of the data", **subject.scale.words(subject.result)}
    for kind, name in (("catches", "catch_fits"), ("indices", "index_fits")):
        yield from _series(subject, kind, fits[name].reworded(unit=units.get))


def _series(subject: Subject, kind: str, fits: Table) -> Iterator[Item]:
    def hides(row: Row) -> bool:
        return subject.hides(kind, row["fleet"], row["year"])

    yield from _figures(kind, fits.where(lambda row: not hides(row)))
    keys = ("series", "year", "season", "crab", "unit")
    shown = masked_rows(fits, hides, *_FIGURES).select(*keys, *_FIGURES)
    exhibit = Exhibit(shown, kind, f"Observed and predicted {kind}, with CVs.", mixed=True)
    # A survey is known by the year of its summer.
    yield subject.by_season(exhibit) if kind == "catches" else exhibit


def _coverage(fits: Mapping[str, Table]) -> Iterator[Figure]:
    tables = {"Catch": "catch_fits", "Index": "index_fits", "Sizes": "composition_samples"}
    kinds = {
        kind: {
            series: set(one.cells("year")) for series, one in fits[name].groups("series").items()
        }
        for kind, name in tables.items()
    }
    names = [name for series in kinds.values() for name in series]
    if not names:
        return
    canvas, axes = plot.panel()
    canvas.set_figheight(0.9 + 0.2 * len(names))
    first = 0
    for (kind, series), colour, marker in zip(kinds.items(), plot.COLOURS, "so^", strict=False):
        dots = [(year, at) for at, years in enumerate(series.values(), first) for year in years]
        if dots:
            axes.plot(*zip(*dots, strict=True), marker, color=colour, markersize=4.5, label=kind)
        first += len(series)
    axes.set_yticks(range(len(names)), [plot.named(name, 50, 1) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.grid(axis="y", color="#EEEEEE")
    plot.whole_numbers(axes)
    plot.legend(canvas)
    yield Figure("data coverage", "The years that each data series covers.", canvas)


def _figures(kind: str, fits: Table) -> Iterator[Figure]:
    """A series has a panel for each kind of crab, season and unit that its rows have."""
    panels = []
    for series, own in fits.groups("series").items():
        split = own.reworded(crab=lambda crab: "" if crab == "all" else crab).groups(
            "fleet", "season", "crab", "unit"
        )
        if len(own.groups("year")) == len(own.rows) and len(own.groups("crab", "unit")) == 1:
            split = {(): own}
        for key, values in split.items():
            words = [word for at, word in enumerate(key[:3]) if any(k[at] != word for k in split)]
            name = ", ".join([series, *filter(None, words)])
            panels.append((name + ("" if own.rows[0]["weight"] else " (not fitted)"), values))
    for page in plot.pages(panels, 8):
        canvas, every = plot.panels(len(page), 1 if kind == "indices" and len(page) <= 3 else 2)
        for axes, (name, values) in zip(every, page, strict=True):
            _draw(axes, values.sorted_by("year"), kind == "indices")
            plot.title(axes, name)
            label = f"{'Index' if kind == 'indices' else 'Catch'} ({values.rows[0]['unit']})"
            plot.from_zero(axes, label, [*values.cells("observed"), *values.cells("predicted")])
        plot.legend(canvas)
        intervals = {
            "catches": "Bars are 95% intervals; a catch that is taken as known has none.",
            "indices": "Bars are 95% intervals, from the input CV and from the effective CV.",
        }
        yield Figure(f"fits to {kind}", f"Fits to {kind}. {intervals[kind]}", canvas)


def _draw(axes: Axes, values: Table, with_effective: bool) -> None:
    years, observed, predicted = plot.arrays(values, "year", "observed", "predicted")
    if with_effective:
        lower, upper = plot.arrays(values, "effective_lower", "effective_upper")
        axes.vlines(years, lower, upper, color=plot.PALE, linewidth=3, label="Effective CV")
    label = "Observed, with input CV" if with_effective else "Observed"
    lower, upper = plot.arrays(values, "input_lower", "input_upper")
    plot.whiskers(axes, years, observed, lower, upper, label=label)
    predictions(axes, years, predicted)
    plot.whole_numbers(axes)


def predictions(axes: Axes, years: Array, values: Array) -> None:
    """A line through the years that have data, broken where over three years have none."""
    gaps = np.flatnonzero(np.diff(years) > 3) + 1
    x, y = np.insert(years, gaps, np.nan), np.insert(values, gaps, np.nan)
    axes.plot(x, y, "x-", color=plot.RED, linewidth=1.2, label="Predicted")
