"""Draws figures as SVG and PNG, which is most of a report's time."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

import matplotlib.style
from matplotlib.figure import Figure as Canvas

from lithodes.fitting.batches import Failure
from lithodes_services.report.labels import SYMBOL
from lithodes_services.report.layout import lay_out, pixels_of
from lithodes_services.report.plotting import STYLE
from lithodes_services.report.png import png_of

_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))
_PRINT_DPI = 300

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


def _set_subscripts(canvas: Canvas) -> None:
    texts = [text for legend in canvas.legends for text in legend.texts]
    for text in (*texts, *(axis.label for one in canvas.axes for axis in (one.xaxis, one.yaxis))):
        words = text.get_text()
        # A user's own dollar sign or backslash would be read as mathematics too.
        if SYMBOL.search(words) and not {"$", "\\"} & set(words):
            text.set(text=SYMBOL.sub(r"$\\mathregular{\1_{\2}}$", words), parse_math=True)


def draw(figure: Stamped, for_print: bool = False) -> Drawn | Failure:
    (canvas, stamp), svg = figure, io.BytesIO()
    dpi = _PRINT_DPI if for_print else STYLE["savefig.dpi"]
    with our_style():
        if stamp:
            canvas.suptitle(stamp, x=0.995, ha="right", size=8, weight="bold", color="#A33F00")
        try:
            _set_subscripts(canvas)
            lay_out(canvas)
            canvas.savefig(svg, format="svg", metadata=_NO_METADATA)
            png = png_of(pixels_of(canvas, dpi), dpi, stamp)
        except (ArithmeticError, ValueError) as failure:
            return Failure(str(failure))
    return Drawn(svg.getvalue(), png)
