"""Selectivity, retention and life history, and the order of the year."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from lithodes.results import Column, Table
from lithodes.results.intervals import Z_95
from lithodes.results.tables import SIZE, year_spans
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Exhibit, Figure, Item
from lithodes_services.report.subject import Subject

_MOST_NAMED_PERIODS = 4
_LIFE_HISTORY = {
    "molting": "Molting",
    "maturing": "Maturing",
    "growth": "Growth",
    "natural_mortality": "Natural mortality",
    "recruit_sizes": "Recruits",
}


class _Period(NamedTuple):
    """A curve as it stood in some years, which need not be consecutive."""

    years: tuple[int, ...]
    sizes: tuple[float, ...]
    values: tuple[float, ...]
    se: tuple[float | None, ...]


class _Panel(NamedTuple):
    of: str
    crab: str
    axis: str
    periods: tuple[_Period, ...]

    @property
    def title(self) -> str:
        return f"{self.of}, {self.crab}"


def biology(subject: Subject) -> Iterator[Item]:
    if not (details := subject.details):
        return
    gear = {
        name.capitalize(): [
            panel
            for fleet, own in details[name].groups("fleet").items()
            for panel in _panels(fleet, own, "sex")
        ]
        for name in ("selectivity", "retention")
    }
    life = {name: _panels(title, details[name], "crab") for name, title in _LIFE_HISTORY.items()}
    figures = {**gear, "Life history": [panel for each in life.values() for panel in each]}
    for name, panels in figures.items():
        for page in plot.pages(panels, 8):
            canvas, every = plot.panels(len(page))
            for axes, one in zip(every, page, strict=True):
                _draw(axes, one)
            caption = f"{name} by size, with 95% intervals where a curve is estimated."
            if name == "Life history":
                caption += " Growth is between the model's classes, so it ends at the largest."
            yield Figure(name, caption, canvas)
    yield from _increments(details["increment_fits"])
    yield from _mortality_by_year(life["natural_mortality"])
    points = (
        {"curve": one.axis, "of": one.title, "years": year_spans(period.years)}
        | {"size": size, "value": value, "se": se}
        for panels in figures.values()
        for one in panels
        for period in one.periods
        for size, value, se in zip(period.sizes, period.values, period.se, strict=True)
    )
    columns = {name: Column(name.capitalize()) for name in ("curve", "of", "years")}
    columns |= {"size": SIZE, "value": Column("Value"), "se": Column("SE")}
    yield Exhibit(
        Table.of(
            "curves", "The curves of selectivity, retention and life history.", points, **columns
        ),
        on_page=False,
    )
    yield Exhibit(details["calendar"])


def _panels(of: str, curves: Table, crab: str) -> list[_Panel]:
    """A curve that several kinds of crab share is drawn once."""
    alike: dict[tuple[_Period, ...], list[str]] = {}
    for name, curve in curves.groups(crab).items():
        alike.setdefault(_periods(curve), []).append(name)
    axis = curves.columns["value"].heading
    return [_Panel(of, " and ".join(names), axis, periods) for periods, names in alike.items()]


def _periods(curve: Table) -> tuple[_Period, ...]:
    found: dict[tuple[float, ...], _Period] = {}
    for year, one in curve.groups("year").items():
        sizes, values, se = (tuple(one.cells(name)) for name in ("size", "value", "se"))
        period = found.get(values, _Period((), sizes, values, se))
        found[values] = period._replace(years=(*period.years, year))
    return tuple(found.values())


def _draw(axes: Axes, panel: _Panel) -> None:
    periods, sizes = panel.periods, panel.periods[0].sizes
    marker = "o" if len(sizes) <= 10 else ""
    if len(periods) > _MOST_NAMED_PERIODS:
        first = [period.years[0] for period in periods]
        by_year = ScalarMappable(Normalize(min(first), max(first)), colormaps["viridis"])
        for period, colour in zip(periods, by_year.to_rgba(np.array(first)), strict=True):
            axes.plot(sizes, period.values, color=colour, linewidth=0.8)
        axes.figure.colorbar(by_year, ax=axes, label="From year", format="{x:.0f}")
    else:
        for at, period in enumerate(periods):
            values, reach = np.array(period.values), Z_95 * plot.floats(period.se)
            # A share cannot pass one, though a normal interval about it can.
            ceiling = 1.0 if panel.axis.startswith(("Chance", "Share")) else np.inf
            limits = np.clip([values - reach, values + reach], 0, ceiling)
            style, label = plot.line_style(at), plot.named(year_spans(period.years), 24)
            axes.fill_between(sizes, *limits, color=style["color"], alpha=0.2, linewidth=0)
            axes.plot(sizes, values, marker=marker, label=label, **style)
        if len(periods) > 1:
            axes.legend(fontsize=7.5, frameon=True, edgecolor="none", framealpha=0.7)
    plot.title(axes, panel.title)
    axes.set_xlabel("Size (mm)")
    plot.from_zero(axes, panel.axis, [value for period in periods for value in period.values])


def _increments(molts: Table) -> Iterator[Figure]:
    if not (sexes := molts.sorted_by("premolt_size").groups("sex")):
        return
    canvas, every = plot.panels(len(sexes), height=2.6)
    for axes, sex in zip(every, molts.groups("sex"), strict=True):
        sizes, observed, predicted = plot.arrays(
            sexes[sex], "premolt_size", "observed", "predicted"
        )
        axes.plot(sizes, observed, "o", color=plot.GREY, markersize=2.5, label="Observed")
        axes.plot(sizes, predicted, color=plot.RED, label="Predicted")
        plot.title(axes, f"{sex.capitalize()}s")
        axes.set_xlabel("Size before the molt (mm)")
        plot.from_zero(axes, "Gain (mm)")
    plot.legend(canvas)
    yield Figure("growth increments", "The fit to measured molt increments.", canvas)


def _mortality_by_year(curves: Sequence[_Panel]) -> Iterator[Figure]:
    if all(len(one.periods) == 1 for one in curves):
        return
    canvas, axes = plot.panel()
    for at, curve in enumerate(curves):
        of_year = {year: period for period in curve.periods for year in period.years}
        years = sorted(of_year)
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
