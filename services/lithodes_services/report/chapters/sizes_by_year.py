"""A size composition's fit in every year.

The small panels share one set of axes, which draws dozens of times as fast as a set for each.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from lithodes.assessment.fits.results import CompositionFit, SampleFit
from lithodes.maths import Array
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Figure

_MOST_ROWS = 12
_FILLS = (plot.PALE, "#9CCFEE", "#F2CD7A", "#8FD3BF")
# Shares of a small panel that hold its bars. The rest parts it from the next, and holds its year.
_ACROSS, _UP = 0.9, 0.74


def by_year(series: CompositionFit, sizes: Array, breaks: Array) -> Iterator[Figure]:
    samples = sorted(series.samples, key=lambda one: (one.year, one.sample))
    for page in plot.pages(samples, _MOST_ROWS * _most_columns(series)):
        caption = f"Size compositions of {series.series} by year, with effective sample sizes (n)."
        if len(series.pooled) > 1:
            caption += " The parts of each sample stand side by side, and add up to one."
        yield Figure(f"sizes of {series.series}", caption, _sheet(series, page, sizes, breaks))


def _most_columns(series: CompositionFit) -> int:
    return {1: 6, 2: 4, 3: 3}.get(len(series.pooled), 2)


def _ticks(low: float, high: float, most: int) -> list[float]:
    found = MaxNLocator(most, steps=[1, 2, 2.5, 3, 4, 5, 10], min_n_ticks=2).tick_values(low, high)
    return [one for one in found if low <= one <= high]


def _sheet(
    series: CompositionFit, samples: Sequence[SampleFit], sizes: Array, breaks: Array
) -> Canvas:
    parts = [one.part for one in series.pooled]
    columns = min(_most_columns(series), math.ceil(math.sqrt(len(samples))))
    rows = math.ceil(len(samples) / columns)
    top = max(max(*part.observed, *part.predicted) for one in samples for part in one.parts) or 1.0

    def across(column: int, part: int, size: Array) -> Array:
        within: Array = (size - breaks[0]) / (breaks[-1] - breaks[0])
        return column + _ACROSS * (part + 0.96 * within) / len(parts)

    canvas, axes = plot.panel()
    canvas.set_figheight(0.9 + rows * min(max(3.0 / rows, 0.68), 1.6))
    bars: list[list[Array]] = [[] for _ in parts]
    lines, floors = [], []
    for at, sample in enumerate(samples):
        row, column = divmod(at, columns)
        for part in sample.parts:
            place = parts.index(part.part)
            steps = np.pad(np.repeat(part.observed, 2), 1) * _UP / top - row
            bars[place].append(np.c_[across(column, place, np.repeat(breaks, 2)), steps])
            predicted = np.array(part.predicted) * _UP / top - row
            lines.append(np.c_[across(column, place, sizes), predicted])
        floors.append([(column, _UP - row), (column, -row), (column + _ACROSS, -row)])
        is_one_of_several = sum(one.year == sample.year for one in samples) > 1
        name = f"{sample.year} ({sample.sample})" if is_one_of_several else str(sample.year)
        label = f"{name}, n = {sample.effective_sample_size:,.0f}"
        axes.text(column + _ACROSS, _UP - row, label, ha="right", va="bottom", size=7.5)
    for at, part_name in enumerate(parts):
        label = f"Observed, {part_name}" if len(parts) > 1 else "Observed"
        fill = _FILLS[at % len(_FILLS)]
        axes.add_collection(PolyCollection(bars[at], color=fill, linewidth=0, label=label))
    axes.add_collection(LineCollection(floors, color=plot.GREY, linewidth=0.5))
    axes.add_collection(LineCollection(lines, color=plot.RED, linewidth=1.0, label="Predicted"))
    marks = _ticks(
        breaks[0], breaks[-1] - 0.1 * np.ptp(breaks), 3 if columns * len(parts) > 4 else 5
    )
    places = [
        across(at, part, np.array(marks)) for at in range(columns) for part in range(len(parts))
    ]
    axes.set_xticks(np.ravel(places), [f"{one:g}" for one in marks] * len(places), size=7)
    shares = _ticks(0, top, 3)
    heights = [share * _UP / top - row for row in range(rows) for share in shares]
    axes.set_yticks(heights, [f"{one:g}" for one in shares] * rows, size=7)
    axes.set(xlim=(-0.005, columns - 0.08), ylim=(0.995 - rows, 0.98))
    axes.set(xlabel="Size (mm)", ylabel="Proportion")
    axes.spines[:].set_visible(False)
    plot.title(axes, series.series)
    plot.legend(canvas)
    return canvas
