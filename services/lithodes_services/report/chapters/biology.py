"""Selectivity, retention and life history, and the order of the year."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from lithodes.assessment.details.results import Curve, Details, Increment
from lithodes.maths import Array
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Figure, Item, Table
from lithodes_services.report.subject import Subject

_MOST_NAMED_PERIODS = 4


class _Panel(NamedTuple):
    title: str
    axis: str
    curve: Curve


def biology(subject: Subject) -> Iterator[Item]:
    if (details := subject.details) is None:
        return
    curves, breaks = details.curves, np.array(details.size_breaks)
    sizes = (breaks[:-1] + breaks[1:]) / 2
    life_history = (
        ("Molting", "Chance of molting", curves.molting),
        ("Maturing", "Chance at a molt", curves.maturing),
        ("Growth", "Mean gain at a molt (mm)", curves.growth),
        ("Natural mortality", "M (per year)", curves.natural_mortality),
        ("Recruits", "Share of recruits", curves.recruit_sizes),
    )
    figures = {
        "Selectivity": [
            _Panel(f"{c.fleet}, {c.crab}", "Selectivity", c) for c in _merged(curves.selectivity)
        ],
        "Retention": [
            _Panel(f"{c.fleet}, {c.crab}", "Share retained", c) for c in _merged(curves.retention)
        ],
        "Life history": [
            _Panel(f"{name}, {one.crab}", axis, one)
            for name, axis, each in life_history
            for one in _merged(each)
        ],
    }
    for name, panels in figures.items():
        for page in plot.pages(panels, 8):
            canvas, every = plot.panels(len(page))
            for axes, one in zip(every, page, strict=True):
                _draw(axes, one, sizes[: len(one.curve.periods[0].values)])
            caption = f"{name} by size, with 95% intervals where a curve is estimated."
            if name == "Life history":
                caption += " Growth is between the model's classes, so it ends at the largest."
            yield Figure(name, caption, canvas)
    yield from _increments(details.increments)
    yield from _mortality_by_year(_merged(curves.natural_mortality), details.years)
    yield Table(
        "curves",
        "The values of these curves.",
        ("Curve", "Of", "Years", "Size (mm)", "Value", "SE"),
        [
            (one.axis, one.title, plot.spans(period.years), *cells)
            for panels in figures.values()
            for one in panels
            for period in one.curve.periods
            for cells in zip(sizes.tolist(), period.values, period.se, strict=False)
        ],
        on_page=False,
    )
    yield _calendar(details)


def _merged(curves: Sequence[Curve]) -> list[Curve]:
    """A curve that several kinds of crab share is drawn once."""
    alike: dict[Curve, list[str]] = {}
    for one in curves:
        alike.setdefault(replace(one, crab=""), []).append(one.crab)
    return [replace(one, crab=" and ".join(crab)) for one, crab in alike.items()]


def _draw(axes: Axes, panel: _Panel, sizes: Array) -> None:
    periods, marker = panel.curve.periods, "o" if len(sizes) <= 10 else ""
    if len(periods) > _MOST_NAMED_PERIODS:
        first = [period.years[0] for period in periods]
        by_year = ScalarMappable(Normalize(min(first), max(first)), colormaps["viridis"])
        for period, colour in zip(periods, by_year.to_rgba(np.array(first)), strict=True):
            axes.plot(sizes, period.values, color=colour, linewidth=0.8)
        axes.figure.colorbar(by_year, ax=axes, label="From year", format="{x:.0f}")
    else:
        for at, period in enumerate(periods):
            values, reach = np.array(period.values), plot.Z_95 * plot.floats(period.se)
            # A share cannot pass one, though a normal interval about it can.
            ceiling = 1.0 if panel.axis.startswith(("Chance", "Share")) else np.inf
            limits = np.clip([values - reach, values + reach], 0, ceiling)
            style, label = plot.line_style(at), plot.named(plot.spans(period.years), 24)
            axes.fill_between(sizes, *limits, color=style["color"], alpha=0.2, linewidth=0)
            axes.plot(sizes, values, marker=marker, label=label, **style)
        if len(periods) > 1:
            axes.legend(fontsize=7.5, frameon=True, edgecolor="none", framealpha=0.7)
    plot.title(axes, panel.title)
    axes.set_xlabel("Size (mm)")
    plot.from_zero(axes, panel.axis, [value for period in periods for value in period.values])


def _increments(molts: Sequence[Increment]) -> Iterator[Figure]:
    if not (sexes := list(dict.fromkeys(one.sex for one in molts))):
        return
    canvas, every = plot.panels(len(sexes), height=2.6)
    for axes, sex in zip(every, sexes, strict=True):
        own = sorted((m.premolt_size, m.observed, m.predicted) for m in molts if m.sex == sex)
        sizes, observed, predicted = np.transpose(own)
        axes.plot(sizes, observed, "o", color=plot.GREY, markersize=2.5, label="Observed")
        axes.plot(sizes, predicted, color=plot.RED, label="Predicted")
        plot.title(axes, f"{sex.capitalize()}s")
        axes.set_xlabel("Size before the molt (mm)")
        plot.from_zero(axes, "Gain (mm)")
    plot.legend(canvas)
    yield Figure("growth increments", "The fit to measured molt increments.", canvas)


def _mortality_by_year(curves: Sequence[Curve], years: Sequence[int]) -> Iterator[Figure]:
    if all(len(one.periods) == 1 for one in curves):
        return
    canvas, axes = plot.panel()
    for at, curve in enumerate(curves):
        of_year = {year: period for period in curve.periods for year in period.years}
        m = plot.floats([of_year[year].values[0] for year in years])
        limits = plot.lognormal_limits(m, plot.floats([of_year[year].se[0] for year in years]))
        style = plot.line_style(at)
        axes.fill_between(years, *limits, step="mid", color=style["color"], alpha=0.2, linewidth=0)
        axes.step(years, m, where="mid", label=curve.crab.capitalize(), **style)
    plot.whole_numbers(axes)
    plot.from_zero(axes, "M (per year)")
    plot.legend(canvas)
    caption = "Natural mortality of the smallest size class by year, with 95% intervals."
    yield Figure("natural mortality by year", caption, canvas)


def _calendar(details: Details) -> Table:
    return Table(
        "calendar",
        "The seasons of the model's year, in order.",
        ("Season", "Least share of M", "Most share of M", "Fleets", "Removals", "Events"),
        [
            (
                *(one.name, one.least_share_of_m, one.most_share_of_m, ", ".join(one.fleets)),
                one.removals.replace("_", " ") if one.fleets else "",
                "; ".join(one.events),
            )
            for one in details.calendar
        ],
    )
