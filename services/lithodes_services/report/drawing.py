"""Draws figures as SVG and PNG, which is most of a report's time."""

import io
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import matplotlib.style
from matplotlib.figure import Figure as Canvas

from lithodes.fitting.batches import Batch, BatchSettings, Failure
from lithodes_services.report.plotting import STYLE

# A worker takes about as long to start as a few figures take to draw.
_WORTH_WORKERS = 16
_MOST_WORKERS = 6
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))


class Drawn(NamedTuple):
    svg: bytes
    png: bytes


@contextmanager
def our_style() -> Iterator[None]:
    # A user's own matplotlibrc could turn on TeX, which would run their names as code.
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def _draw(task: tuple[Canvas, str]) -> Drawn | Failure:
    (canvas, stamp), svg, png = task, io.BytesIO(), io.BytesIO()
    with our_style():
        if stamp:
            canvas.suptitle(stamp, x=0.995, ha="right", size=8, weight="bold", color="#A33F00")
        try:
            # Laying out takes as long as drawing, so it is done once for both formats.
            if engine := canvas.get_layout_engine():
                engine.execute(canvas)
            canvas.set_layout_engine(None)
            canvas.savefig(svg, format="svg", metadata=_NO_METADATA)
            canvas.savefig(png, format="png", metadata={"Software": None, "Comment": stamp or None})
        except (ArithmeticError, ValueError) as failure:
            return Failure(str(failure))
    # Each canvas would otherwise keep megabytes of pixels.
    canvas.clear()
    return Drawn(svg.getvalue(), png.getvalue())


def _drawer() -> Callable[[tuple[Canvas, str]], Drawn | Failure]:
    return _draw


def draw_all(tasks: Sequence[tuple[Canvas, str]], workers: int | None) -> list[Drawn | Failure]:
    """Each task is a figure and its stamp."""
    count = workers or (
        min(os.cpu_count() or 1, _MOST_WORKERS) if len(tasks) >= _WORTH_WORKERS else 1
    )
    if count == 1:
        return list(map(_draw, tasks))
    with Batch(_drawer, BatchSettings(workers=count)) as batch:
        return batch.run(tasks, "Figures")
