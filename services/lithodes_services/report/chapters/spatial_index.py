"""A spatio-temporal index and its maps. No figure shows a pot or a vessel."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import EllipseCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import LogLocator
from scipy.spatial import KDTree

from lithodes.results import Finding, YearEstimate
from lithodes.results.tables import figure
from lithodes.survey.spatial.results import DensityMap, SpatialIndex
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters import cpue_terms, notices
from lithodes_services.report.chapters.cpue import residual_figure, rows_dropped
from lithodes_services.report.confidential import Confidential
from lithodes_services.report.parts import Exhibit, Figure, Headline, Headlines, Item
from lithodes_services.report.scale import Scale

# Colours run over this range below the densest cells, so that empty ground does not take them all.
_TIMES = 300.0


def index(found: SpatialIndex, confidential: Confidential) -> Iterator[Item]:
    shown = [one for one in found.index if one.year not in confidential.years]
    yield Headlines(
        [
            *(
                Headline(f"Index in {one.year}", figure(one.value, 4), f"CV {figure(one.cv, 2)}")
                for one in shown[-1:]
            ),
            *(Headline("Corrected for bias", figure(one.bias_corrected, 4)) for one in shown[-1:]),
            Headline("Rows fitted", f"{found.rows_fitted:,}", f"of {found.rows_read:,} read"),
        ]
    )
    model = f"The model: {found.family}, {' + '.join(found.terms)} + the two fields."
    yield notices.convergence(found.converged, model)
    # The notes name only terms. As bare sentences they would be masked with any year.
    notes = (Finding("column_understood", "note", one) for one in found.notes)
    yield from notices.remarks(confidential, (*found.findings, *notes))
    yield from notices.about_units_and_masks(Scale("", ""), confidential)
    canvas, axes = plot.panel()
    years, values, lower, upper, corrected, nominal = (
        plot.floats([getattr(one, field) for one in shown])
        for field in ("year", "value", "lower", "upper", "bias_corrected", "nominal")
    )
    plot.whiskers(axes, years, values, lower, upper, plot.BLUE, "Index")
    axes.plot(years, corrected, "_", color=plot.INK, markersize=9, label="Corrected for bias")
    axes.plot(years, nominal, "x", color=plot.ORANGE, label="Nominal")
    plot.whole_numbers(axes)
    plot.from_zero(axes, "Catch rate times area", [*values, *corrected, *nominal])
    plot.legend(canvas)
    yield Figure("spatial index", "The index with its 95% limits.", canvas)
    yield Exhibit(confidential.table(found.table("index")), "spatial index")


def maps(found: SpatialIndex, confidential: Confidential) -> Iterator[Item]:
    if not (shown := [one for one in found.maps if one.year not in confidential.years]):
        return
    densities = np.concatenate([one.density for one in shown])
    high = float(np.quantile(densities, 0.995))
    scale = LogNorm(min(max(densities.min(), high / _TIMES), high / 2), high)
    yield from _by_year(shown, "density", scale, "Fitted catch per unit of effort", "viridis")
    scale_of_errors = Normalize(0, max(max(one.log_se) for one in shown))
    yield from _by_year(shown, "log_se", scale_of_errors, "SE of its logarithm", "magma_r")


def _by_year(
    every: Sequence[DensityMap], field: str, scale: Normalize, label: str, colours: str
) -> Iterator[Figure]:
    shape = float(np.clip(np.ptp(every[0].y) / max(np.ptp(every[0].x), 1e-300), 0.15, 1.5))
    columns = 2 if shape < 0.5 or len(every) <= 4 else 3
    for page in plot.pages(every, 4 * columns):
        canvas, panels = plot.panels(len(page), columns, 0.6 + 5 * shape / columns)
        for axes, one in zip(panels, page, strict=True):
            cells = _cells(axes, one)
            cells.set(array=getattr(one, field), norm=scale, cmap=colours)
            plot.title(axes, str(one.year))
        key = canvas.colorbar(ScalarMappable(scale, colours), ax=panels, label=label, shrink=0.6)
        if isinstance(scale, LogNorm):
            key.set_ticks(LogLocator(subs=(1, 2, 5)))
            key.ax.yaxis.set_major_formatter("{x:,g}")
            key.minorticks_off()
        caption = {"density": "Density over the grid.", "log_se": "How well that density is known."}
        yield Figure(f"map of {field.replace('_', ' ')}", caption[field], canvas)


def _cells(axes: Axes, year: DensityMap) -> EllipseCollection:
    """Discs that just cover a square grid, and serve for any other."""
    places = np.column_stack([year.x, year.y])
    gap = float(np.median(KDTree(places).query(places, [2])[0])) if len(places) > 1 else 1.0
    cells = EllipseCollection(
        1.5 * gap, 1.5 * gap, 0, units="xy", offsets=places, offset_transform=axes.transData
    )
    cells.set(linewidth=0, rasterized=True, antialiased=False)
    axes.add_collection(cells, autolim=False)
    low, high = places.min(axis=0) - gap, places.max(axis=0) + gap
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.locator_params(nbins=3)
    return cells


def model(found: SpatialIndex, confidential: Confidential) -> Iterator[Item]:
    yield Exhibit(found.table("parameters"), "spatial parameters")
    yield Exhibit(found.table("summary"), "spatial fit")
    if found.smooths:
        yield Exhibit(found.table("smooths").without("part"), "spatial smooths")
    if confidential.shown(YearEstimate(one.year, one.value) for one in found.index):
        yield from cpue_terms.smooths(found.smooths)
    yield from residual_figure(found.residuals)
    yield rows_dropped(found)
