"""Puts a report's contents in the order of a SAFE chapter, or of a plain appendix."""

import io
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, time

from lithodes_services.report.labels import in_words, printable
from lithodes_services.report.parts import Exhibit, Fact, Filed, Notice, Page, Section, stamp_of
from lithodes_services.report.provenance import byline, today
from lithodes_services.report.seal import sealed
from lithodes_services.report.word.body import Body, kind_of
from lithodes_services.report.word.outline import OPENING, Placed, outline, placed

_HOW_TO_EDIT = (
    "Your name and agency go here. Each blue note like this one marks a place for your "
    "own text: press Enter at its end, write, and delete the note. After you add or remove a table "
    "or figure, press Ctrl+A and F9 to number them again."
)
_LAST_FIGURES = (
    "Insert the map of the management area, and any figures of your own. References > Insert "
    "Caption numbers them with the rest."
)
_LONGEST_PROPERTY = 255


def word_of(
    page: Page, sections: Sequence[Section], facts: Sequence[Fact | Notice] | None, folder: str
) -> bytes:
    if facts is None:
        body = _appendix(page, sections, folder)
    else:
        body = _chapter(page, sections, facts, folder)
    body.frame(page.title)
    about = body.document.core_properties
    about.title, about.author = printable(page.title)[:_LONGEST_PROPERTY], "Lithodes"
    about.comments = stamp_of(page, sections)
    about.created = about.modified = datetime.combine(today(), time(12))
    body.document.save(file := io.BytesIO())
    return sealed(file.getvalue())


def _is_only_a_file(one: Placed) -> bool:
    item = one.item
    return isinstance(item, Filed) and isinstance(item.item, Exhibit) and not item.item.on_page


def _numbered(every: Iterable[Placed]) -> list[Filed]:
    return [o.item for o in every if isinstance(o.item, Filed) and not _is_only_a_file(o)]


def _begun(page: Page, sections: Sequence[Section], in_order: Iterable[Placed]) -> Body:
    body = Body(_numbered(in_order), stamp_of(page, sections))
    body.say(page.title, "Title")
    if page.subtitle:
        body.say(page.subtitle, "Subtitle")
    body.say(f"{byline()}.")
    if page.simulated:
        simulated = Notice("bad", "SIMULATED DATA: this is a demonstration, not advice.")
        body.show(Placed(sections[0].chapter, simulated))
    return body


def _name_files(body: Body, every: Iterable[Placed], folder: str) -> None:
    if files := [o.item for o in every if isinstance(o.item, Filed) and _is_only_a_file(o)]:
        body.say(f"These tables are too long to print, and are in the folder {folder}:")
    for one in files:
        body.say(f"{one.stem}.csv. {in_words(one.item.caption)}", "List Bullet")


def _appendix(page: Page, sections: Sequence[Section], folder: str) -> Body:
    each = [[Placed(chapter, one) for one in items] for chapter, items in sections]
    body = _begun(page, sections, (one for own in each for one in own))
    for own in each:
        body.heading(own[0].chapter.title, 1)
        for one in own:
            if not _is_only_a_file(one):
                body.show(one)
        _name_files(body, own, folder)
    return body


def _is_repeated(one: Placed, sentences: Collection[str], first: Section) -> bool:
    """The text gives the status tests, and the whole stock has the findings of its parts."""
    if not isinstance(notice := one.item, Notice):
        return False
    if not one.chapter.part:
        return notice.heading in sentences
    known = {line for own in first.items if isinstance(own, Notice) for line in own.lines}
    lines = {f"{one.chapter.part}: {line}" for line in notice.lines}
    return bool(lines) and lines <= known and notice.tone != "bad"


def _chapter(
    page: Page, sections: Sequence[Section], facts: Sequence[Fact | Notice], folder: str
) -> Body:
    found, places = placed(sections), [one for point in outline() for one in point.places]
    in_text = [one for place in places if place.in_text for one in found[place]]
    at_back = [one for place in places if not place.in_text for one in found[place]]
    body = _begun(page, sections, [*in_text, *at_back])
    body.ask(_HOW_TO_EDIT)
    failures = [Placed(sections[0].chapter, one) for one in facts if isinstance(one, Notice)]
    for one in sorted([*found[OPENING], *failures], key=lambda o: not isinstance(o.item, Notice)):
        body.show(one)
    sentences = {one.sentence for one in facts if isinstance(one, Fact)}
    for point in outline():
        body.heading(point.heading, point.level)
        said = [
            o for topic in point.facts for o in facts if isinstance(o, Fact) and o.topic == topic
        ]
        cited = [(place.lead, own) for place in point.places if (own := _numbered(found[place]))]
        body.cite([*((one.sentence, []) for one in said), *cited])
        for place in point.places:
            for one in sorted(found[place], key=lambda own: not isinstance(own.item, Filed)):
                if _is_repeated(one, sentences, sections[0]):
                    continue
                if not isinstance(one.item, Filed) or (place.in_text and not _is_only_a_file(one)):
                    body.show(one)
        lacking = (place.otherwise for place in point.places if not _numbered(found[place]))
        if prompt := " ".join(filter(None, (point.asks, *lacking))):
            body.ask(prompt)
    for kind in ("Table", "Figure"):
        alike = [one for one in at_back if kind in map(kind_of, _numbered([one]))]
        body.heading(f"{kind}s", 1, on_new_page=bool(alike))
        for one in alike:
            body.show(one)
        if kind == "Table":
            _name_files(body, [*in_text, *at_back], folder)
    body.ask(_LAST_FIGURES)
    return body
