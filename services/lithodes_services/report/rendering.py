"""Turns a page into HTML, and its tables and figures into files."""

import base64
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import jinja2

from lithodes.errors import InputError, NoAdviceError
from lithodes.fitting.batches import Failure
from lithodes.results import Column, Table
from lithodes_services.report import cells
from lithodes_services.report.destination import CONTENTS
from lithodes_services.report.drawers import Drawers
from lithodes_services.report.drawing import Drawn, Stamped, our_style
from lithodes_services.report.parts import Chapter, Exhibit, Figure, Item, Notice, Page

_LONGEST_NAME = 60
_ROWS_IN_VIEW = 22


@dataclass
class Rendering:
    folder: str
    drawers: Drawers
    files: dict[str, bytes] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    _contents: list[dict[str, str]] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)

    def html(self, page: Page) -> bytes:
        chapters: list[tuple[Chapter, list[Item]]] = []

        def figures() -> Iterator[Stamped]:
            for chapter in page.chapters:
                items = self._items(chapter)
                yield from ((one.canvas, chapter.stamp) for one in items if isinstance(one, Figure))
                if items:
                    chapters.append((chapter, items))

        with our_style():
            drawn = iter(self.drawers.draw_all(figures()))

        def shown(item: Item, stamp: str) -> dict[str, Any]:
            if isinstance(item, Figure):
                return self._figure(item, next(drawn))
            return self._table(item, stamp) if isinstance(item, Exhibit) else _plain(item)

        sections = [(c.title, [shown(one, c.stamp) for one in items]) for c, items in chapters]
        contents = Table.of("", "", self._contents, file=Column("File"), caption=Column("Caption"))
        stamp = "SIMULATED DATA." * page.simulated
        self.files[CONTENTS] = cells.exhibit_file(Exhibit(contents), stamp)
        environment = jinja2.Environment(
            autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        template = environment.from_string((files(__package__) / "page.html").read_text("utf-8"))
        html = template.render(
            page=page, chapters=sections, folder=self.folder, version=version("lithodes")
        )
        return html.encode("utf-8", "replace")

    def _items(self, chapter: Chapter) -> list[Item]:
        found = []
        try:
            for item in chapter.items:
                if not isinstance(item, Exhibit) or item.table.rows:
                    found.append(_of_part(item, chapter.part))
        except (ArithmeticError, LookupError, ValueError, InputError, NoAdviceError) as failure:
            # A wild fit can defeat one figure, and is just when the other chapters are needed.
            found.append(self._problem(f'"{chapter.title}" is incomplete: {failure}'))
        return sorted(found, key=lambda one: not (isinstance(one, Notice) and one.leads))

    def _problem(self, problem: str) -> Notice:
        self.problems.append(problem)
        return Notice("bad", problem)

    def _filed(self, item: Exhibit | Figure, **contents: bytes) -> dict[str, Any]:
        kind = "figure" if isinstance(item, Figure) else "table"
        self._counts[kind] += 1
        slug = "-".join(re.findall("[a-z0-9]+", item.name.lower()))[:_LONGEST_NAME]
        stem = f"{kind}-{self._counts[kind]:02}-{slug}"
        for ending, content in contents.items():
            self.files[f"{stem}.{ending}"] = content
            self._contents.append({"file": f"{stem}.{ending}", "caption": item.caption})
        return {**_plain(item), "number": self._counts[kind], "stem": stem}

    def _table(self, exhibit: Exhibit, stamp: str) -> dict[str, Any]:
        return self._filed(exhibit, csv=cells.exhibit_file(exhibit, stamp)) | {
            "rows": cells.rounded_rows(exhibit) if exhibit.on_page else [],
            "numeric": cells.numeric_columns(exhibit.table),
            "is_long": len(exhibit.table.rows) > _ROWS_IN_VIEW,
        }

    def _figure(self, figure: Figure, drawn: Drawn | Failure) -> dict[str, Any]:
        if isinstance(drawn, Failure):
            return _plain(self._problem(f'"{figure.name}" was not drawn: {drawn.problem}'))
        image = base64.b64encode(drawn.svg).decode()
        return self._filed(figure, svg=drawn.svg, png=drawn.png) | {"image": image}


def _plain(item: Item) -> dict[str, Any]:
    return {"kind": type(item).__name__, "it": item}


def _of_part(item: Item, part: str) -> Item:
    if part and isinstance(item, Exhibit | Figure):
        return replace(item, name=f"{part} {item.name}", caption=f"({part}) {item.caption}")
    return item
