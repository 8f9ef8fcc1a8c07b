"""Turns a page into HTML, and its tables and figures into files."""

import base64
import io
import re
import warnings
from collections import Counter
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import jinja2
import matplotlib.style

from lithodes.errors import InputError, NoAdviceError
from lithodes_services.report import cells, plotting
from lithodes_services.report.destination import CONTENTS
from lithodes_services.report.parts import Chapter, Figure, Headlines, Item, Notice, Page, Table

_LONGEST_NAME = 60
_ROWS_IN_VIEW = 22


def _of_part(item: Item, part: str) -> Item:
    if part and isinstance(item, Table | Figure):
        return replace(item, name=f"{part} {item.name}", caption=f"({part}) {item.caption}")
    return item


@dataclass
class Rendering:
    folder: str
    files: dict[str, bytes] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    _contents: list[tuple[str, str]] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)

    def html(self, page: Page) -> bytes:
        # A user's own matplotlibrc could turn on TeX, which would run their names as code.
        with matplotlib.style.context(["default", plotting.STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            chapters = [(one.title, items) for one in page.chapters if (items := self._items(one))]
        contents = Table("", "", ("File", "Caption"), self._contents)
        self.files[CONTENTS] = cells.csv_bytes(contents, "SIMULATED DATA." * page.simulated)
        environment = jinja2.Environment(
            autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        template = environment.from_string((files(__package__) / "page.html").read_text("utf-8"))
        html = template.render(
            page=page, chapters=chapters, folder=self.folder, version=version("lithodes")
        )
        return html.encode("utf-8", "replace")

    def _items(self, chapter: Chapter) -> list[dict[str, Any]]:
        found = []
        try:
            for item in chapter.items:
                if not isinstance(item, Table) or item.rows:
                    found.append(self._item(_of_part(item, chapter.part), chapter.stamp))
        except (ArithmeticError, LookupError, ValueError, InputError, NoAdviceError) as failure:
            # A wild fit can defeat one figure, and is just when the other chapters are needed.
            self.problems.append(f'"{chapter.title}" is incomplete: {failure}')
            found.append(self._item(Notice("bad", self.problems[-1]), ""))
        return found

    def _item(self, item: Item, stamp: str) -> dict[str, Any]:
        if isinstance(item, Notice | Headlines):
            return {"kind": type(item).__name__, "it": item}
        kind = type(item).__name__
        own = self._table(item, stamp) if isinstance(item, Table) else self._figure(item, stamp)
        self._counts[kind] += 1
        slug = "-".join(re.findall("[a-z0-9]+", item.name.lower()))[:_LONGEST_NAME]
        stem = f"{kind.lower()}-{self._counts[kind]:02}-{slug}"
        for ending, content in own.pop("files").items():
            self.files[f"{stem}.{ending}"] = content
            self._contents.append((f"{stem}.{ending}", item.caption))
        return {"kind": kind, "it": item, "number": self._counts[kind], "stem": stem, **own}

    def _table(self, table: Table, stamp: str) -> dict[str, Any]:
        return {
            "files": {"csv": cells.csv_bytes(table, stamp)},
            "rows": cells.rounded_rows(table) if table.on_page else [],
            "numeric": cells.numeric_columns(table),
            "is_long": len(table.rows) > _ROWS_IN_VIEW,
        }

    def _figure(self, figure: Figure, stamp: str) -> dict[str, Any]:
        canvas = figure.canvas
        if stamp:
            canvas.suptitle(stamp, x=0.995, ha="right", size=8, weight="bold", color="#A33F00")
        # Laying out takes as long as drawing, so it is done once for both formats.
        if engine := canvas.get_layout_engine():
            engine.execute(canvas)
        canvas.set_layout_engine(None)
        svg, png = io.BytesIO(), io.BytesIO()
        canvas.savefig(
            svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
        canvas.savefig(png, format="png", metadata={"Software": None, "Comment": stamp or None})
        return {
            "files": {"svg": svg.getvalue(), "png": png.getvalue()},
            "image": base64.b64encode(svg.getvalue()).decode(),
        }
