"""The runs' fits to indices, catches and sizes, over the observations."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from lithodes.maths import Array
from lithodes.results import Table
from lithodes.results.tables import Row, year_spans
from lithodes_services.report import plotting as plot
from lithodes_services.report.common_names import renamed
from lithodes_services.report.overlay import Overlay, figures
from lithodes_services.report.parts import Item, Notice

_OTHER_DATA = "An open circle is an observation that a later run adds or changes."
# Pooled observations move a little with a run's sample sizes.
_SAME_SHARE = 0.01


def fits(overlay: Overlay) -> Iterator[Item]:
    yield from overlay.lacking("fits to data", "index_fits", "catch_fits", "composition_samples")
    yield from overlay.matches()
    if years := overlay.confidential.years:
        left_out = "Catch, CPUE and F are left out of every run in years that may be confidential."
        yield Notice("note", left_out, [year_spans(years)])
    indices = overlay.table("index_fits").where(lambda row: not overlay.hides(row, row["year"]))
    catches = overlay.table("catch_fits")
    catches = catches.where(lambda row: row["year"] not in overlay.confidential.years)
    for kind, label, table in (("indices", "Index", indices), ("catches", "Catch", catches)):
        panels = _panels(renamed(table, "series", overlay.series[table.name]))
        caption = f"Fits to {kind} by run. Bars are 95% intervals from the input CV. {_OTHER_DATA}"
        columns = 1 if kind == "indices" and len(panels) <= 3 else 2
        draw = partial(_series, overlay, label)
        yield from figures(f"fits to {kind} by run", caption, panels, draw, columns)
    names = overlay.series["composition_samples"]
    pooled = _with_edges(overlay.table("pooled_compositions"), overlay.table("size_classes"))
    caption = (
        "Size compositions by run, pooled over years. The grey bars are the first run's "
        "observations. Open circles are another's, where its classes, years or weights differ."
    )
    panels = _panels(renamed(pooled, "series", names))
    yield from figures("pooled sizes by run", caption, panels, partial(_pooled, overlay))
    samples = renamed(overlay.table("composition_samples"), "series", names).groups("series")
    caption = f"Mean size by run, with 95% intervals from the effective sample sizes. {_OTHER_DATA}"
    yield from figures("mean size by run", caption, samples, partial(_mean_size, overlay))


def _panels(table: Table) -> dict[str, Table]:
    """A series has one for each kind of crab and unit, and for each fishery within a year."""
    panels = {}
    for series, own in table.groups("series").items():
        keys = [key for key in ("crab", "unit") if key in own.columns]
        if "year" in own.columns and len(own.groups("run", "year", *keys)) < len(own.rows):
            keys += ["fleet", "season"]
        split = own.groups("series", *keys)
        for cells, rows in split.items():
            words = (one for at, one in enumerate(cells) if any(k[at] != one for k in split))
            panels[", ".join(filter(None, (series, *words)))] = rows
    return panels


def _by_year(overlay: Overlay, axes: Axes, panel: Table, observed: str, predicted: str) -> None:
    """`panel` has the observations' limits as `lower` and `upper`."""

    def point(row: Row) -> tuple[int, str]:
        return row["year"], f"{row[observed]:.3g}"

    drawn: set[tuple[int, str]] = set()
    for run, rows in panel.groups("run").items():
        own = rows.sorted_by("year")
        style, years, values = overlay.style(run), *plot.arrays(own, "year", predicted)
        new = own.where(lambda row: point(row) not in drawn)
        x, y, lower, upper = plot.arrays(new, "year", observed, "lower", "upper")
        if not drawn:
            plot.whiskers(axes, x, y, lower, upper, plot.GREY, "Observed")
        elif new.rows:
            axes.plot(x, y, "o", color=style["color"], markerfacecolor="none", markersize=4.5)
        drawn.update(map(point, new.rows))
        hidden = [y for y in overlay.confidential.years if overlay.hides(own.rows[0], y)]
        _line(axes, years, values, hidden, style)
    plot.whole_numbers(axes)


def _line(
    axes: Axes, years: Array, values: Array, hidden: list[int], style: dict[str, Any]
) -> None:
    """Broken at a hidden year, or where over three have no data. A year alone is a cross."""
    skips_hidden = np.diff(np.searchsorted(sorted(hidden), years)) > 0
    gaps = np.flatnonzero((np.diff(years) > 3) | skips_hidden) + 1
    x, y = np.insert(years, gaps, np.nan), np.insert(values, gaps, np.nan)
    axes.plot(x, y, linewidth=1.3, zorder=3, **style)
    missing = np.pad(np.isnan(x), 1, constant_values=True)
    alone = missing[:-2] & missing[2:]
    axes.plot(x[alone], y[alone], "x", color=style["color"], markersize=5, zorder=3)


def _series(overlay: Overlay, label: str, axes: Axes, panel: Table) -> None:
    observed, cv = plot.arrays(panel, "observed", "input_cv")
    limits = plot.lognormal_limits(observed, observed * np.sqrt(np.log1p(cv**2)))
    each = zip(panel.rows, *limits, strict=True)
    rows = tuple({**row, "lower": lower, "upper": upper} for row, lower, upper in each)
    _by_year(overlay, axes, replace(panel, rows=rows), "observed", "predicted")
    unit = panel.rows[0]["unit"] or "units of the data"
    plot.from_zero(axes, f"{label} ({unit})", [*observed, *panel.cells("predicted")])


def _mean_size(overlay: Overlay, axes: Axes, panel: Table) -> None:
    rows = tuple(
        {**row, "lower": row.get("mean_size_lower"), "upper": row.get("mean_size_upper")}
        for row in panel.rows
    )
    _by_year(overlay, axes, replace(panel, rows=rows), "observed_mean_size", "predicted_mean_size")
    axes.set_ylabel("Mean size (mm)")


def _with_edges(pooled: Table, classes: Table) -> Table:
    edges = {(row["run"], row["part"], row["size"]): row for row in classes.rows}
    each = ((row, edges.get((row["run"], row["part"], row["size"]))) for row in pooled.rows)
    return replace(pooled, rows=tuple({**own, **row} for row, own in each if own))


def _pooled(overlay: Overlay, axes: Axes, panel: Table) -> None:
    """Where the runs' classes differ in width, only shares per mm can be compared."""
    is_per_mm = len({round(row["size_to"] - row["size_from"], 6) for row in panel.rows}) > 1
    first: dict[float, float] = {}
    for run, own in panel.groups("run").items():
        sizes, lower, upper = plot.arrays(own, "size", "size_from", "size_to")
        widths = upper - lower if is_per_mm else 1.0
        observed, predicted = (one / widths for one in plot.arrays(own, "observed", "predicted"))
        style = overlay.style(run)
        if not first:
            first = dict(zip(sizes, observed, strict=True))
            axes.stairs(observed, [*lower, upper[-1]], fill=True, color="#DDDDDD", label="Observed")
        seen = plot.floats([first.get(size) for size in sizes])
        if not (np.abs(observed - seen) * widths < _SAME_SHARE).all():
            axes.plot(sizes, observed, "o", color=style["color"], markerfacecolor="none")
        axes.plot(sizes, predicted, linewidth=1.3, **style)
    axes.set_xlabel("Size (mm)")
    plot.from_zero(axes, "Proportion per mm" if is_per_mm else "Proportion")
