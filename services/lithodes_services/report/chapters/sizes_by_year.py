"""A size composition's fit in every year.

The small panels share one set of axes, which draws dozens of times as fast as a set for each.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from lithodes.maths import Array
from lithodes.results import Table
from lithodes.results.tables import Row
from lithodes_services.report import plotting as plot
from lithodes_services.report.layout import copy_ticks
from lithodes_services.report.parts import Figure

_MOST_ROWS = 12
_FILLS = (plot.PALE, "#9CCFEE", "#F2CD7A", "#8FD3BF")
# Shares of a small panel that hold its bars. The rest parts it from the next, and holds its year.
_ACROSS, _UP = 0.9, 0.74


def by_year(shares: Table, samples: Table, breaks: Array) -> Iterator[Figure]:
    """Both tables hold one series."""
    series, parts = shares.rows[0]["series"], len(shares.groups("crab"))
    for page in plot.pages(
        samples.sorted_by("year", "sample").rows, _MOST_ROWS * _most_columns(parts)
    ):
        caption = f"Size compositions of {series} by year, with effective sample sizes (n)."
        if parts > 1:
            caption += " The parts of each sample stand side by side, and add up to one."
        yield Figure(f"sizes of {series}", caption, _sheet(shares, page, breaks))


def _most_columns(parts: int) -> int:
    return {1: 6, 2: 4, 3: 3}.get(parts, 2)


def _ticks(low: float, high: float, most: int) -> list[float]:
    found = MaxNLocator(most, steps=[1, 2, 2.5, 3, 4, 5, 10], min_n_ticks=2).tick_values(low, high)
    return [one for one in found if low <= one <= high]


def _sheet(fits: Table, samples: Sequence[Row], breaks: Array) -> Canvas:
    parts, by_sample = list(fits.groups("crab")), fits.groups("year", "sample")
    each = [by_sample[one["year"], one["sample"]] for one in samples]
    columns = min(_most_columns(len(parts)), math.ceil(math.sqrt(len(samples))))
    rows = math.ceil(len(samples) / columns)
    top = max(max(*one.cells("observed"), *one.cells("predicted")) for one in each) or 1.0

    def across(column: int, part: int, size: Array) -> Array:
        within: Array = (size - breaks[0]) / (breaks[-1] - breaks[0])
        return column + _ACROSS * (part + 0.96 * within) / len(parts)

    canvas, axes = plot.panel()
    canvas.set_figheight(0.9 + rows * min(max(3.0 / rows, 0.68), 1.6))
    bars: list[list[Array]] = [[] for _ in parts]
    lines, floors = [], []
    for at, sample in enumerate(samples):
        row, column = divmod(at, columns)
        for (_, crab), own in each[at].groups("row", "crab").items():
            place = parts.index(crab)
            sizes, observed, predicted = plot.arrays(own, "size", "observed", "predicted")
            steps = np.pad(np.repeat(observed, 2), 1) * _UP / top - row
            bars[place].append(np.c_[across(column, place, np.repeat(breaks, 2)), steps])
            lines.append(np.c_[across(column, place, sizes), predicted * _UP / top - row])
        floors.append([(column, _UP - row), (column, -row), (column + _ACROSS, -row)])
        year = sample["year"]
        is_one_of_several = sum(one["year"] == year for one in samples) > 1
        name = f"{year} ({sample['sample']})" if is_one_of_several else str(year)
        label = f"{name}, n = {sample['effective_sample_size']:,.0f}"
        axes.text(
            column + _ACROSS, _UP - row, label, ha="right", va="bottom", size=7.5, in_layout=False
        )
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
    copy_ticks(axes.xaxis, np.size(places))
    axes.set_xticks(np.ravel(places), [f"{one:g}" for one in marks] * len(places), size=7)
    shares = _ticks(0, top, 3)
    heights = [share * _UP / top - row for row in range(rows) for share in shares]
    copy_ticks(axes.yaxis, len(heights))
    axes.set_yticks(heights, [f"{one:g}" for one in shares] * rows, size=7)
    axes.set(xlim=(-0.005, columns - 0.08), ylim=(0.995 - rows, 0.98))
    axes.set(xlabel="Size (mm)", ylabel="Proportion")
    axes.spines[:].set_visible(False)
    plot.title(axes, samples[0]["series"])
    plot.legend(canvas)
    return canvas
