"""Pearson and one-step-ahead (OSA) residuals."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np
from matplotlib.axes import Axes

from lithodes.diagnostics.residuals.results import Residuals, SeriesResiduals
from lithodes.maths import Array
from lithodes.results.intervals import Z_95
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters import notices
from lithodes_services.report.parts import Exhibit, Figure, Item
from lithodes_services.report.subject import Subject

_KINDS = {"pearson": "Pearson", "one_step_ahead": "OSA"}
_LARGEST_BUBBLE = 4.0
_FACE_AND_EDGE = {1: (plot.BLUE, "none"), -1: ("none", plot.RED)}
_KEYS = {-4: "-4 or less", -2: "-2", -1: "-1", 1: "+1", 2: "+2", 4: "+4 or more"}


def residuals(subject: Subject, found: Residuals) -> Iterator[Item]:
    yield from notices.remarks(subject.confidential, subject.news(found.findings))
    yield _summaries(found)
    each = [_shown(subject, found, one) for one in found.series]
    yield from _quantiles([one for one in each if one.table != "catch" and one.one_step_ahead])
    yield from _by_year([one for one in each if one.table == "indices" and one.residuals])
    for series in each:
        if series.table == "compositions" and series.residuals:
            yield _bubbles(series, found.fits.sizes)
    every = replace(found, series=tuple(each)).table("residuals")
    yield subject.table(every.without("release_size", "years_at_liberty"), on_page=False)


def _shown(subject: Subject, found: Residuals, series: SeriesResiduals) -> SeriesResiduals:
    fits = {"catch": found.fits.catches, "indices": found.fits.indices}.get(series.table, ())
    values = (value for one in fits if one.series == series.series for value in one.values)
    masked = {one.year for one in values if subject.hides(series.table, one.fleet, one.year)}
    masked |= subject.confidential.years if series.table == "effort" else set()
    return replace(series, residuals=tuple(r for r in series.residuals if r.year not in masked))


def _summaries(found: Residuals) -> Exhibit:
    judged = found.table("series").where(lambda row: row["count"])
    caption = f"{judged.about} Their seed is {found.seed}."
    shown = judged.without("distribution", "assumed", "pearson_mean")
    return Exhibit(shown, "residual summaries", caption)


def quantile_plot(axes: Axes, normal: Array, observed: Array) -> None:
    axes.axline((0, 0), slope=1, color=plot.INK, linewidth=0.8)
    axes.plot(normal, observed, "o", color=plot.BLUE, markersize=2.5, rasterized=len(normal) > 200)
    axes.set_xlabel("Normal quantile")


def _quantiles(each: Sequence[SeriesResiduals]) -> Iterator[Figure]:
    for page in plot.pages(each):
        canvas, every = plot.panels(len(page), 3, 2.0)
        for axes, series in zip(every, page, strict=True):
            values = plot.floats([one.one_step_ahead for one in series.residuals])
            values = np.sort(values[np.isfinite(values)])
            chances = (np.arange(len(values)) + 0.5) / len(values)
            quantile_plot(axes, np.array([NormalDist().inv_cdf(one) for one in chances]), values)
            kind = {"indices": " (index)", "compositions": " (sizes)"}.get(series.table, "")
            plot.title(axes, series.series + kind)
            axes.set_ylabel("OSA residual (SD)")
        caption = (
            "QQ plots of one-step-ahead residuals, which lie on the line if the model is right."
        )
        yield Figure("qq plots", caption, canvas)


def _by_year(each: Sequence[SeriesResiduals]) -> Iterator[Figure]:
    parts = {one.series: list(dict.fromkeys(r.part for r in one.residuals)) for one in each}
    for page in plot.pages([(one, part) for one in each for part in parts[one.series]], 8):
        canvas, every = plot.panels(len(page), height=1.9)
        for axes, (series, part) in zip(every, page, strict=True):
            own = [one for one in series.residuals if one.part == part]
            years = plot.floats([one.year for one in own])
            values = plot.floats([one.one_step_ahead for one in own])
            axes.axhspan(-Z_95, Z_95, color="#EEEEEE")
            axes.axhline(0, color=plot.GREY, linewidth=0.8)
            plot.whiskers(axes, years, values, np.zeros_like(values), values, plot.BLUE)
            plot.title(axes, series.series + f", {part}" * (len(parts[series.series]) > 1))
            plot.whole_numbers(axes)
            axes.set_ylabel("OSA residual (SD)")
        caption = "Residuals of the indices by year. The grey band should hold 95% of them."
        yield Figure("index residuals", caption, canvas)


def _bubbles(series: SeriesResiduals, sizes: Sequence[float]) -> Figure:
    parts = list(dict.fromkeys(one.part for one in series.residuals))
    canvas, every = plot.panels(2 * len(parts), height=2.7 if len(parts) == 1 else 2.2)
    years = [one.year for one in series.residuals]
    # In points: bubbles of the largest size overlap their neighbours only a little.
    widest = min(1.5 * min(225 / (max(years) - min(years) + 2), 140 / len(sizes)), 13)
    area, margin = widest**2 / _LARGEST_BUBBLE, 0.06 * (sizes[-1] - sizes[0]) or 1.0
    panels = [(part, field) for part in parts for field in _KINDS]
    for axes, (part, field) in zip(every, panels, strict=True):
        own = [one for one in series.residuals if one.part == part]
        x, y = plot.floats([one.year for one in own]), plot.floats([one.size for one in own])
        values = plot.floats([getattr(one, field) for one in own])
        areas = area * np.minimum(np.abs(values), _LARGEST_BUBBLE)
        for sign, (face, edge) in _FACE_AND_EDGE.items():
            chosen = np.sign(values) == sign
            axes.scatter(
                *(x[chosen], y[chosen], areas[chosen]),
                facecolors=face,
                edgecolors=edge,
                linewidths=0.6,
                alpha=0.85,
                rasterized=True,
            )
        crab = f", {part}" if len(parts) > 1 else ""
        plot.title(axes, f"{_KINDS[field]}: {series.series}{crab}")
        plot.whole_numbers(axes)
        axes.set(xlim=(min(years) - 1, max(years) + 1), ylabel="Size (mm)")
        axes.set_ylim(sizes[0] - margin, sizes[-1] + margin)
    for value, label in _KEYS.items():
        face, edge = _FACE_AND_EDGE[value // abs(value)]
        every[0].scatter([], [], area * abs(value), facecolors=face, edgecolors=edge, label=label)
    plot.legend(canvas)
    caption = (
        f"Pearson and one-step-ahead residuals of {series.series}. A filled bubble is more crab "
        "than predicted, and an open one fewer."
    )
    return Figure(f"residuals of {series.series}", caption, canvas)
