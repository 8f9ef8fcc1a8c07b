"""Figures are laid out as matplotlib would, and are the same whichever process draws them."""

import io

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from lithodes_services.report import plotting as plot
from lithodes_services.report.drawers import Drawers
from lithodes_services.report.drawing import draw, our_style
from lithodes_services.report.layout import lay_out


def figure(scale=1e6):
    canvas, every = plot.panels(3)
    for at, axes in enumerate(every):
        axes.plot([1990, 2020], [0, scale / 100**at], label="Estimate")
        plot.title(axes, "A series with a name that is long enough to need two lines"[: 25 * at])
        plot.whole_numbers(axes)
        plot.from_zero(axes, "Tonnes")
    canvas.colorbar(every[0].scatter([2000], [1], c=[3]), label="Year")
    plot.legend(canvas)
    return canvas


def places(canvas):
    canvas.draw_without_rendering()
    parts = ((one, one.xaxis.label, one.yaxis.label) for one in canvas.axes)
    return np.array([part.get_window_extent().get_points() for own in parts for part in own])


def test_panels_and_labels_are_within_a_pixel_of_where_matplotlib_puts_them():
    with our_style():
        usual, quick = figure(), figure()
        FigureCanvasAgg(usual)
        lay_out(quick)
        assert places(quick) == pytest.approx(places(usual), abs=1)


@pytest.mark.slow
def test_figures_come_back_in_order_and_alike_from_any_process():
    def figures(drawers):
        yield figure(1), ""
        # Once the other process has come back for the second task, it has drawn the first.
        drawers._threads.submit(int).result()
        yield from ((figure(10**at), "SIMULATED") for at in (1, 2))

    with our_style(), Drawers(1) as alone, Drawers(2) as shared:
        drawn = alone.draw_all(figures(alone))
        assert shared.draw_all(figures(shared)) == drawn
    assert len({one.png for one in drawn}) == 3


def test_the_png_has_the_pixels_that_matplotlib_would_save():
    with our_style():
        canvas, usual = figure(), io.BytesIO()
        ours = Image.open(io.BytesIO(draw((canvas, "SIMULATED")).png))
        canvas.savefig(usual, format="png")
    assert np.array_equal(ours, Image.open(usual))
    assert ours.info == {"Comment": "SIMULATED", "dpi": Image.open(usual).info["dpi"]}
