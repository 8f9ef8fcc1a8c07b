"""The Council's outline of a SAFE chapter, and where each table, figure and notice stands in it."""

import tomllib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from lithodes_services.report.labels import in_words
from lithodes_services.report.parts import Chapter, Filed, Headlines, Notice, Section, Shown


class Placed(NamedTuple):
    chapter: Chapter
    item: Shown


@dataclass(frozen=True, eq=False)
class Place:
    """outline.toml explains these fields."""

    lead: str
    items: Sequence[str] = ()
    chapters: Sequence[str] = ()
    in_text: bool = False
    titled: bool = False
    otherwise: str = ""


@dataclass(frozen=True)
class Point:
    heading: str
    level: int = 2
    facts: Sequence[str] = ()
    places: Sequence[Place] = ()
    asks: str = ""


OPENING = Place("")


@cache
def outline() -> list[Point]:
    points = tomllib.loads((files(__package__) / "outline.toml").read_text("utf-8"))["point"]
    return [
        Point(**one | {"places": [Place(**p) for p in one.get("places", ())]}) for one in points
    ]


def _closest(name: str, patterns: Iterable[tuple[str, Place]]) -> Place | None:
    """The longest pattern wins, so "*" takes only what has no other place."""
    matching = [one for one in patterns if fnmatchcase(name.lower(), one[0])]
    return max(matching, key=lambda one: len(one[0]))[1] if matching else None


def _place_of(chapter: Chapter, item: Shown, is_first: bool) -> Place:
    if is_first and (
        isinstance(item, Headlines) or (isinstance(item, Notice) and item.tone == "bad")
    ):
        return OPENING
    places = [place for point in outline() for place in point.places]
    by_item = [(pattern, place) for place in places for pattern in place.items]
    by_chapter = [(pattern, place) for place in places for pattern in place.chapters]
    title = chapter.title.removeprefix(f"{chapter.part}: ")
    about = item.about if isinstance(item, Notice) else ""
    name = item.item.name if isinstance(item, Filed) else about or f"notice of {title}"
    found = _closest(name, by_item) or _closest(title, by_chapter)
    assert found
    is_fallback = chapter.part.rpartition(", ")[2].lower() == "fallback"
    # The summary is of the whole stock.
    if is_fallback or (chapter.part and (found.in_text or title == "Advice")):
        return _closest("fallback" if is_fallback else "part", by_chapter) or found
    return found


def _titled(item: Shown, title: str) -> Shown:
    if isinstance(item, Notice):
        return replace(item, heading=f"{in_words(title)}: {item.heading}")
    if isinstance(item, Filed) and title.lower() not in (caption := item.item.caption).lower():
        return replace(item, item=replace(item.item, caption=f"{title}: {caption}"))
    return item


def placed(sections: Sequence[Section]) -> dict[Place, list[Placed]]:
    found = defaultdict(list)
    for at, (chapter, items) in enumerate(sections):
        for item in items:
            place = _place_of(chapter, item, at == 0)
            is_titled = place.titled and at > 0
            found[place].append(
                Placed(chapter, _titled(item, chapter.title) if is_titled else item)
            )
    return found
