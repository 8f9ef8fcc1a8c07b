"""A report as one HTML page."""

import base64
from collections.abc import Sequence
from functools import partial
from importlib.resources import files

import jinja2
from markupsafe import Markup, escape

from lithodes_services.report.grid import PrintedColumn, blocks_of
from lithodes_services.report.labels import SYMBOL, in_words
from lithodes_services.report.parts import MASKED, Page, Section, stamp_of
from lithodes_services.report.provenance import byline

# In digits, across letter or A4 paper in the size that tables are printed in.
_WIDTH = 112


def _typeset(text: str) -> Markup:
    return Markup(SYMBOL.sub(r"\1<sub>\2</sub>", str(escape(text))))


def _classes(column: PrintedColumn, cell: str = "") -> Markup:
    each = {"n": column.is_numeric, "breaks": column.breaks_words, "masked": cell == MASKED}
    names = " ".join(name for name, applies in each.items() if applies)
    return Markup(f' class="{names}"' if names else "")


def html_of(page: Page, sections: Sequence[Section], folder: str) -> bytes:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(
        typeset=_typeset,
        in_words=in_words,
        blocks=partial(blocks_of, width=_WIDTH),
        base64=lambda content: base64.b64encode(content).decode(),
        kind=lambda item: type(item).__name__,
    )
    template = environment.from_string((files(__package__) / "page.html").read_text("utf-8"))
    html = template.render(
        page=page,
        sections=sections,
        stamp=stamp_of(page, sections),
        folder=folder,
        classes=_classes,
        byline=byline(),
    )
    return html.encode("utf-8", "replace")
