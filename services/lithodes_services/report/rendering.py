"""Works out a report's chapters, draws its figures, and makes each table and figure a file."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeVar

from lithodes.errors import InputError, NoAdviceError
from lithodes.fitting.batches import Failure
from lithodes.results import Column, Table
from lithodes_services.report import cells
from lithodes_services.report.destination import CONTENTS
from lithodes_services.report.drawers import Drawers
from lithodes_services.report.drawing import Drawn, Stamped, our_style
from lithodes_services.report.parts import (
    Chapter,
    Exhibit,
    Figure,
    Filed,
    Item,
    Notice,
    Page,
    Section,
    Shown,
)

_LONGEST_NAME = 60
Thing = TypeVar("Thing")


def _told_apart(items: list[Item]) -> list[Item]:
    """Panels that do not fit in one figure go on in others, under the same caption."""
    counts = Counter(one.caption for one in items if isinstance(one, Figure))
    seen, found = Counter[str](), list(items)
    for at, one in enumerate(items):
        if isinstance(one, Figure) and (count := counts[one.caption]) > 1:
            seen[one.caption] += 1
            found[at] = replace(one, caption=f"{one.caption} ({seen[one.caption]} of {count})")
    return found


@dataclass
class Rendering:
    folder: str
    drawers: Drawers
    files: dict[str, bytes] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    _contents: list[dict[str, str]] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)

    def html(self, page: Page) -> bytes:
        from lithodes_services.report.html_page import html_of

        return html_of(page, self._sections(page), self.folder)

    def word(self, page: Page) -> bytes:
        from lithodes_services.report.word.document import word_of

        sections = self._sections(page)
        facts = None if page.facts is None else self._all_of("The text", page.facts)
        return word_of(page, sections, facts, self.folder)

    def _sections(self, page: Page) -> list[Section]:
        chapters: list[tuple[Chapter, list[Item]]] = []

        def figures() -> Iterator[Stamped]:
            for chapter in page.chapters:
                items = self._items(chapter)
                yield from ((one.canvas, chapter.stamp) for one in items if isinstance(one, Figure))
                if items:
                    chapters.append((chapter, items))

        with our_style():
            drawn = iter(self.drawers.draw_all(figures()))

        def shown(item: Item, chapter: Chapter) -> Shown:
            if isinstance(item, Figure):
                return self._figure(item, chapter.part, next(drawn))
            if isinstance(item, Exhibit):
                return self._filed(item, chapter.part, csv=cells.exhibit_file(item, chapter.stamp))
            return item

        sections = [Section(c, [shown(one, c) for one in items]) for c, items in chapters]
        contents = Table.of("", "", self._contents, file=Column("File"), caption=Column("Caption"))
        stamp = "SIMULATED DATA." * page.simulated
        self.files[CONTENTS] = cells.exhibit_file(Exhibit(contents), stamp)
        return sections

    def _items(self, chapter: Chapter) -> list[Item]:
        every = self._all_of(f'"{chapter.title}"', chapter.items)
        found = [one for one in every if not isinstance(one, Exhibit) or one.table.rows]
        found = _told_apart(found)
        return sorted(found, key=lambda one: not (isinstance(one, Notice) and one.leads))

    def _all_of(self, what: str, things: Iterable[Thing]) -> list[Thing | Notice]:
        found: list[Thing | Notice] = []
        try:
            found.extend(things)
        except (ArithmeticError, LookupError, ValueError, InputError, NoAdviceError) as failure:
            # A wild fit can defeat one figure, and is just when the other chapters are needed.
            found.append(self._problem(f"{what} is incomplete: {failure}"))
        return found

    def _problem(self, problem: str) -> Notice:
        self.problems.append(problem)
        return Notice("bad", problem)

    def _filed(self, item: Exhibit | Figure, part: str, **contents: bytes) -> Filed:
        kind = "figure" if isinstance(item, Figure) else "table"
        item = replace(item, caption=f"({part}) {item.caption}") if part else item
        self._counts[kind] += 1
        slug = "-".join(re.findall("[a-z0-9]+", f"{part} {item.name}".lower()))[:_LONGEST_NAME]
        stem = f"{kind}-{self._counts[kind]:02}-{slug}"
        for ending, content in contents.items():
            self.files[f"{stem}.{ending}"] = content
            self._contents.append({"file": f"{stem}.{ending}", "caption": item.caption})
        return Filed(item, self._counts[kind], stem, contents)

    def _figure(self, figure: Figure, part: str, drawn: Drawn | Failure) -> Shown:
        if isinstance(drawn, Failure):
            return self._problem(f'"{figure.name}" was not drawn: {drawn.problem}')
        return self._filed(figure, part, svg=drawn.svg, png=drawn.png)
