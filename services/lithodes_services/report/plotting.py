"""The look that all figures share."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, MaxNLocator

from lithodes.maths import Array
from lithodes.results import Table, YearEstimate
from lithodes.results.intervals import Z_95
from lithodes_services.report.labels import in_words, printable

# Okabe and Ito's colours, which colour-blind readers can tell apart. Yellow is too faint for lines.
BLUE, ORANGE, GREEN, RED, PINK, SKY = (
    *("#0072B2", "#E69F00", "#009E73"),
    *("#D55E00", "#CC79A7", "#56B4E9"),
)
INK, GREY, PALE = "#222222", "#777777", "#C4C4C4"
COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY, INK)
DASHES = ("-", "--", "-.", ":")
WIDTH = 7.5

STYLE: dict[str, Any] = {
    "text.parse_math": False,
    # Fitting letters to pixels is slow, and does little at this resolution.
    "text.hinting": "no_hinting",
    "svg.fonttype": "none",
    "svg.hashsalt": "lithodes",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.xmargin": 0.02,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.5,
    "lines.markersize": 3.5,
    "savefig.dpi": 170,
}

_MOST_PANELS = 12
# Of a legend, in letters.
_LINE_WIDTH, _KEY_WIDTH = 112, 10
_MOST_TIMES_THE_ESTIMATES = 3.0
Thing = TypeVar("Thing")


def named(name: str, width: int = 40, lines: int = 2) -> str:
    """A user's name, in words and made to fit. Legends skip "_name"."""
    # A line ends at the name's end, or else at a space, dot or underscore, or else when it is full.
    line = rf".{{1,{width}}}$|.{{1,{width - 1}}}[ ._]|.{{{width}}}"
    wrapped = re.findall(line, in_words(printable(name)))
    if len(wrapped) > lines:
        # Names of series often differ only in how they end.
        wrapped[lines - 1 :] = ["…" + "".join(wrapped[lines - 1 :])[1 - width :]]
    text = "\n".join(one.strip() for one in wrapped)
    return f" {text}" if text.startswith("_") else text


def line_style(position: int) -> dict[str, Any]:
    """Lines differ in their dashes too, for a page printed in grey."""
    return {"color": COLOURS[position % len(COLOURS)], "linestyle": DASHES[position % len(DASHES)]}


def pages(things: Sequence[Thing], most: int = _MOST_PANELS) -> Iterator[Sequence[Thing]]:
    """As few figures as will hold them, about equally full."""
    size = math.ceil(len(things) / math.ceil(len(things) / most)) if things else 1
    return (things[at : at + size] for at in range(0, len(things), size))


def _with_commas(value: float, _position: int) -> str:
    return f"{value:z,.10g}"


def panels(count: int, columns: int = 2, height: float = 2.2) -> tuple[Canvas, list[Axes]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    tall = 3.4 if count == 1 else 0.6 + rows * height
    canvas = Canvas(figsize=(WIDTH, tall), layout="constrained")
    grid = canvas.add_gridspec(rows, columns)
    every = [canvas.add_subplot(grid[at]) for at in range(count)]
    for axes in every:
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        axes.xaxis.set_major_locator(MaxNLocator(max(10 // columns + 1, 5), steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(_with_commas))
        axes.xaxis.set_major_formatter(FuncFormatter(_with_commas))
    return canvas, every


def panel() -> tuple[Canvas, Axes]:
    canvas, (axes,) = panels(1)
    return canvas, axes


def title(axes: Axes, name: str) -> None:
    grid = axes.get_gridspec()
    axes.set_title(named(name, 66 // (grid.ncols if grid else 1), 3))


def whole_numbers(axes: Axes, label: str = "Year") -> None:
    grid = axes.get_gridspec()
    most = 10 // (grid.ncols if grid else 1) + 1
    locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter("{x:.0f}")
    axes.set_xlabel(label)
    if axes.dataLim.x0 == axes.dataLim.x1:
        axes.set_xlim(axes.dataLim.x0 - 1, axes.dataLim.x0 + 1)


def from_zero(axes: Axes, label: str, estimates: Sequence[float] = ()) -> None:
    """With `estimates`, a vast interval runs off the top and does not flatten them."""
    top = axes.dataLim.y1 if math.isfinite(axes.dataLim.y1) else 0.0
    if largest := max(filter(math.isfinite, estimates), default=0.0):
        top = min(top, _MOST_TIMES_THE_ESTIMATES * largest)
    axes.set_ylim(0, 1.06 * top if top > 0 else 1.0)
    axes.set_ylabel(label)


def legend(canvas: Canvas) -> None:
    """One for all the panels, beneath them, where it hides nothing."""
    entries = {
        label: handle
        for axes in canvas.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return
    widths = [_KEY_WIDTH + max(map(len, label.split("\n"))) for label in entries]
    columns = len(widths) if sum(widths) <= _LINE_WIDTH else max(_LINE_WIDTH // max(widths), 1)
    canvas.set_figheight(canvas.get_figheight() + 0.2 * math.ceil(len(entries) / columns))
    canvas.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def floats(values: Sequence[float | None]) -> Array:
    """A missing value becomes a gap."""
    return np.array(values, dtype=float)


def lognormal_limits(values: Array, errors: Array) -> tuple[Array, Array]:
    """The 95% limits of positive estimates, from standard errors."""
    with np.errstate(all="ignore"):
        reach = np.exp(np.minimum(Z_95 * errors / values, 10.0))
    return values / reach, values * reach


def estimates_in(table: Table) -> list[YearEstimate]:
    return [YearEstimate(row["year"], row["value"], row["se"]) for row in table.rows]


def series(table: Table, *keys: str) -> dict[Any, list[YearEstimate]]:
    """A tidy table's yearly estimates, for each fleet or whatever else its `keys` tell apart."""
    return {key: estimates_in(one) for key, one in table.groups(*keys).items()}


def arrays(table: Table, *names: str) -> list[Array]:
    return [floats(table.cells(name)) for name in names]


def every_year(estimates: Sequence[YearEstimate]) -> tuple[Array, Array, Array]:
    """Years, values and errors, with a gap for any year between that has none."""
    found = {one.year: one for one in estimates}
    years = range(min(found, default=0), max(found, default=-1) + 1)
    values = [found[year].value if year in found else None for year in years]
    errors = [found[year].se if year in found else None for year in years]
    return floats(years), floats(values), floats(errors)


def band(axes: Axes, estimates: Sequence[YearEstimate], label: str = "", **style: Any) -> None:
    """A line of positive estimates within their 95% interval."""
    years, values, errors = every_year(estimates)
    style = {"color": BLUE, **style}
    lower, upper = lognormal_limits(values, errors)
    axes.fill_between(years, lower, upper, color=style["color"], alpha=0.2, linewidth=0)
    axes.plot(years, values, label=label, **style)
    gaps = np.pad(np.isnan(values), 1, constant_values=True)
    if (alone := gaps[:-2] & gaps[2:] & ~gaps[1:-1]).any():
        whiskers(axes, years[alone], values[alone], lower[alone], upper[alone], style["color"])


def whiskers(
    axes: Axes, x: Array, y: Array, lower: Array, upper: Array, colour: str = INK, label: str = ""
) -> None:
    axes.vlines(x, lower, upper, color=colour, linewidth=0.8)
    axes.plot(x, y, "o", color=colour, label=label)


def level(axes: Axes, value: float | None, label: str, colour: str, dashes: str = "--") -> None:
    if value is not None:
        axes.axhline(value, color=colour, linestyle=dashes, linewidth=1.1, label=label)
