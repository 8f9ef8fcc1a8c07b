"""Lays a figure out with one measuring of its ticks and labels, for both formats.

Left to itself, matplotlib measures each of them eight times for the two files.
"""

from copy import copy
from functools import lru_cache, partial
from threading import get_ident
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure as Canvas
from matplotlib.text import Text
from matplotlib.transforms import Bbox, offset_copy
from numpy.typing import NDArray

_MOST_LAYOUTS = 10_000
_layouts: dict[tuple[object, ...], Any] = {}


@lru_cache(16)
def _renderer(width: int, height: int, dpi: float, _thread: int) -> RendererAgg:
    """One holds megabytes of pixels and remembers the text it has measured, so figures share it."""
    return RendererAgg(width, height, dpi)  # type: ignore[no-untyped-call]


class _Measuring(FigureCanvasAgg):
    def get_renderer(self) -> RendererAgg:
        return _renderer(1, 1, self.figure.dpi, get_ident())


class _Painting(FigureCanvasAgg):
    def get_renderer(self) -> RendererAgg:
        return _renderer(*self.get_width_height(physical=True), self.figure.dpi, get_ident())


def lay_out(canvas: Canvas) -> None:
    """Afterwards nothing more may be added to the figure."""
    _Measuring(canvas)
    if len(_layouts) > _MOST_LAYOUTS:
        _layouts.clear()
    for axes in canvas.axes:
        # A colour bar's ticks depend on its length, which is not known yet.
        if axes.get_subplotspec():
            _measure_once(axes)
    if engine := canvas.get_layout_engine():
        engine.execute(canvas)
    canvas.set_layout_engine(None)
    _Painting(canvas)


def pixels_of(canvas: Canvas, dpi: float) -> NDArray[np.uint8]:
    """They last until the next figure of this size is painted."""
    canvas.set_dpi(dpi)
    painting = _Painting(canvas)
    painting.draw()  # type: ignore[no-untyped-call]
    return np.asarray(painting.renderer.buffer_rgba())


def _layout_of(text: Any, renderer: object) -> Any:
    """Where a text's lines stand about its anchor. Most words recur, in panel after panel."""
    place = text.get_ha(), text.get_va(), text.get_rotation(), text.get_rotation_mode()
    key = (
        type(renderer),
        text.figure.dpi,
        text.get_text(),
        hash(text.get_fontproperties()),
        *place,
    )
    if (layout := _layouts.get(key)) is None:
        layout = _layouts[key] = Text._get_layout(text, renderer)  # type: ignore[attr-defined]
    return layout


def _measure_once(axes: Any) -> None:
    """A panel has the same ticks and labels at any size, and so the same margins."""
    for axis in (axes.xaxis, axes.yaxis):
        copy_ticks(axis, len(axis.get_majorticklocs()))
        for text in (axis.label, *(tick.label1 for tick in axis.majorTicks)):
            text._get_layout = partial(_layout_of, text)
        if hasattr(axis, "_update_ticks"):
            axis._update_ticks = axis._update_ticks().copy
    margins = axes.get_tightbbox(for_layout_only=True).get_points() - axes.bbox.get_points()
    # Words at a place in the data may stick out further when the panel narrows.
    if any(one.get_in_layout() for one in axes.texts):
        return
    axes.get_tightbbox = lambda *_, **__: Bbox(axes.bbox.get_points() + margins)
    for axis in (axes.xaxis, axes.yaxis):
        _pin_label(axes, axis)
        for tick in axis.majorTicks:
            tick.label1.set_in_layout(False)


def copy_ticks(axis: Any, count: int) -> None:
    """Gives an axis this many, which is quicker than letting it make each afresh."""
    ticks = axis.majorTicks
    while len(ticks) < count:
        ticks.append(tick := copy(ticks[0]))
        for part in ("tick1line", "tick2line", "gridline", "label1", "label2"):
            setattr(tick, part, copy(getattr(tick, part)))


def _pin_label(axes: Any, axis: Any) -> None:
    """At its present distance from the panel, in inches."""
    (x, y), side = axis.label.get_position(), axis.get_label_position()
    edge = int(side in ("top", "right"))
    across, up = ((x, y) - axes.bbox.get_points()[edge]) / axes.figure.dpi
    at, offset = ((x, edge), (0, up)) if axis is axes.xaxis else ((edge, y), (across, 0))
    axis.set_label_coords(*at, offset_copy(axes.transAxes, axes.figure, *offset))
