"""Draws figures as SVG and PNG, which is most of a report's time."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

import matplotlib.style
from matplotlib.figure import Figure as Canvas

from lithodes.fitting.batches import Failure
from lithodes_services.report.layout import lay_out, pixels_of
from lithodes_services.report.plotting import STYLE
from lithodes_services.report.png import png_of

_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))

Stamped: TypeAlias = tuple[Canvas, str]


class Drawn(NamedTuple):
    svg: bytes
    png: bytes


@contextmanager
def our_style() -> Iterator[None]:
    # A user's own matplotlibrc could turn on TeX, which would run their names as code.
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def draw(figure: Stamped) -> Drawn | Failure:
    (canvas, stamp), svg, dpi = figure, io.BytesIO(), STYLE["savefig.dpi"]
    with our_style():
        if stamp:
            canvas.suptitle(stamp, x=0.995, ha="right", size=8, weight="bold", color="#A33F00")
        try:
            lay_out(canvas)
            canvas.savefig(svg, format="svg", metadata=_NO_METADATA)
            png = png_of(pixels_of(canvas, dpi), dpi, stamp)
        except (ArithmeticError, ValueError) as failure:
            return Failure(str(failure))
    return Drawn(svg.getvalue(), png)
