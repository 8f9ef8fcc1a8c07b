"""The data, and the fits to catches and indices."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from lithodes.assessment.fits.results import Fits, FittedValue, SeriesFit
from lithodes.maths import Array
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Figure, Item, Table
from lithodes_services.report.subject import Subject


def fits_to_series(subject: Subject, fits: Fits) -> Iterator[Item]:
    yield from _coverage(fits)
    for kind, each in (("catches", fits.catches), ("indices", fits.indices)):
        yield from _figures(subject, kind, each)
        yield _table(subject, kind, each)


def _coverage(fits: Fits) -> Iterator[Figure]:
    kinds = {
        "Catch": {one.series: {value.year for value in one.values} for one in fits.catches},
        "Index": {one.series: {value.year for value in one.values} for one in fits.indices},
        "Sizes": {one.series: {each.year for each in one.samples} for one in fits.compositions},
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


def is_masked(subject: Subject, value: FittedValue, kind: str) -> bool:
    """A survey is never confidential. An index from a fleet that fishes is."""
    details = subject.details
    is_survey = kind == "indices" and details and all(f.fleet != value.fleet for f in details.f)
    return value.year in subject.confidential.years and not is_survey


def _unit(subject: Subject, value: FittedValue) -> str:
    if not value.unit:
        return "units of the data"
    is_biomass = value.unit == subject.result.biomass_unit
    return subject.scale.biomass if is_biomass else subject.scale.numbers


def _figures(subject: Subject, kind: str, each: Sequence[SeriesFit]) -> Iterator[Figure]:
    """A series has a panel for each kind of crab, season and unit that its rows have."""
    panels = []
    for series in each:
        split: dict[tuple[str, ...], list[FittedValue]] = defaultdict(list)
        for one in series.values:
            if not is_masked(subject, one, kind):
                split[one.fleet, one.season, one.part, one.unit].append(one)
        years = [one.year for values in split.values() for one in values]
        if len(set(years)) == len(years) and len({key[2:] for key in split}) == 1:
            split = {(): [one for values in split.values() for one in values]}
        for key, values in split.items():
            own = [word for at, word in enumerate(key[:3]) if any(k[at] != word for k in split)]
            name = ", ".join([series.series, *filter(None, own)])
            panels.append((name + ("" if series.weight else " (not fitted)"), values))
    for page in plot.pages(panels, 8):
        canvas, every = plot.panels(len(page), 1 if kind == "indices" and len(page) <= 3 else 2)
        for axes, (name, values) in zip(every, page, strict=True):
            _draw(axes, sorted(values, key=lambda one: one.year), kind == "indices")
            plot.title(axes, name)
            label = f"{'Index' if kind == 'indices' else 'Catch'} ({_unit(subject, values[0])})"
            plot.from_zero(axes, label, [max(one.observed, one.predicted) for one in values])
        plot.legend(canvas)
        intervals = {
            "catches": "Bars are 95% intervals; a catch that is taken as known has none.",
            "indices": "Bars are 95% intervals, from the input CV and from the effective CV.",
        }
        yield Figure(f"fits to {kind}", f"Fits to {kind}. {intervals[kind]}", canvas)


def _draw(axes: Axes, values: Sequence[FittedValue], with_effective: bool) -> None:
    def column(field: str) -> Array:
        return plot.floats([getattr(one, field) for one in values])

    years = column("year")
    if with_effective:
        limits = column("effective_lower"), column("effective_upper")
        axes.vlines(years, *limits, color=plot.PALE, linewidth=3, label="Effective CV")
    label = "Observed, with input CV" if with_effective else "Observed"
    limits = column("input_lower"), column("input_upper")
    plot.whiskers(axes, years, column("observed"), *limits, label=label)
    predictions(axes, years, column("predicted"))
    plot.whole_numbers(axes)


def predictions(axes: Axes, years: Array, values: Array) -> None:
    """A line through the years that have data, broken where over three years have none."""
    gaps = np.flatnonzero(np.diff(years) > 3) + 1
    x, y = np.insert(years, gaps, np.nan), np.insert(values, gaps, np.nan)
    axes.plot(x, y, "x-", color=plot.RED, linewidth=1.2, label="Predicted")


def _table(subject: Subject, kind: str, each: Sequence[SeriesFit]) -> Table:
    rows = []
    for series in each:
        for one in series.values:
            cells = (one.observed, one.predicted, one.input_cv, one.effective_cv)
            shown = subject.confidential.cells(one.year, *cells)
            rows.append(
                (
                    *(series.series, one.year, one.season, one.part or "all", _unit(subject, one)),
                    *(shown if is_masked(subject, one, kind) else cells),
                )
            )
    headers = ("Series", "Year", "Season", "Crab", "Unit", "Observed", "Predicted", "Input CV")
    caption = f"Observed and predicted {kind}, with CVs."
    return Table(kind, caption, (*headers, "Effective CV"), rows, mixed=True)
