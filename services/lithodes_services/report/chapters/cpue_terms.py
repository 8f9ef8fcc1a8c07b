"""Figures of a CPUE model's smooths, and of the parts of a delta model.

None shows a pot or a vessel: curves have no rug, and a random effect has only its SD in a table.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from lithodes.maths import Array
from lithodes.records.cpue.results.index import IndexYear
from lithodes.records.cpue.results.smooths import SmoothTerm
from lithodes.results import YearEstimate
from lithodes.results.intervals import Z_95
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Figure


def _fields(smooth: SmoothTerm, *names: str) -> list[Array]:
    return [plot.floats([getattr(one, name) for one in smooth.effects]) for name in names]


def _labelled(axes: Axes, smooth: SmoothTerm) -> str:
    """Titles the panel, and returns what its effect is on."""
    plot.title(axes, f"{smooth.term}, {smooth.part} part" if smooth.part else smooth.term)
    axes.set_xlabel(plot.named(smooth.columns[0]))
    return "Effect on log odds" if smooth.part == "encounter" else "Effect on log CPUE"


def _side(values: Array) -> tuple[Array, NDArray[np.intp]]:
    """A grid's even steps, with any that have no point, and each point's place among them."""
    step = np.diff(np.unique(values)).min(initial=np.ptp(values) or 1)
    places = np.rint((values - values.min()) / step).astype(np.intp)
    return values.min() + step * np.arange(places.max() + 1), places


def _surface(smooth: SmoothTerm) -> Figure:
    canvas, axes = plot.panel()
    x, y, values = _fields(smooth, "x", "y", "value")
    (across, column), (up, row) = _side(x), _side(y)
    grid, reach = np.full((len(up), len(across)), np.nan), max(np.abs(values).max(), 0.01)
    grid[row, column] = values
    cells = axes.pcolormesh(across, up, grid, cmap="RdBu_r", vmin=-reach, vmax=reach)
    axes.set_facecolor(plot.PALE)
    canvas.colorbar(cells, label=_labelled(axes, smooth))
    axes.set_ylabel(plot.named(smooth.columns[1]))
    caption = "A smooth of two covariates. It is grey where it is less well known than at the rows."
    return Figure("cpue surface", caption, canvas)


def smooths(every: Sequence[SmoothTerm]) -> Iterator[Figure]:
    drawn = [one for one in every if one.sd is None and one.effects]
    for page in plot.pages([one for one in drawn if len(one.columns) == 1], 8):
        canvas, panels = plot.panels(len(page))
        for axes, smooth in zip(panels, page, strict=True):
            x, values, errors = _fields(smooth, "x", "value", "se")
            limits = values - Z_95 * errors, values + Z_95 * errors
            axes.axhline(0, color=plot.GREY, linewidth=0.8)
            axes.fill_between(x, *limits, color=plot.BLUE, alpha=0.2, linewidth=0)
            axes.plot(x, values, color=plot.BLUE)
            axes.set_ylabel(_labelled(axes, smooth))
        caption = "Each smooth over the middle 99% of the rows, with its 95% interval."
        yield Figure("cpue smooths", caption, canvas)
    yield from (_surface(one) for one in drawn if len(one.columns) == 2)


def delta_parts(years: Sequence[IndexYear]) -> Figure:
    canvas, panels = plot.panels(2)
    labels = {
        "share_with_catch": "Share of rows with catch",
        "positive": "Index of rows with catch",
    }
    for axes, (field, label) in zip(panels, labels.items(), strict=True):
        values = [YearEstimate(one.year, getattr(one, field)) for one in years]
        axes.plot(*plot.every_year(values)[:2], "o-", color=plot.BLUE)
        plot.whole_numbers(axes)
        plot.from_zero(axes, label)
    caption = "How often anything was caught, as observed, and the standardized catch when it was."
    return Figure("cpue parts", caption, canvas)
