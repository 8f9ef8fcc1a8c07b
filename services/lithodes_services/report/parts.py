"""What a report is made of. Every string here is plain text, whoever wrote it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from lithodes.results import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

MASKED = "confidential"
TO_FILL_IN = "[author to fill in]"


@dataclass(frozen=True)
class Exhibit:
    """A tidy table as a report shows it. By default it keeps its own name and description."""

    table: Table
    name: str = ""
    caption: str = ""
    mixed: bool = False
    """A column holds unlike quantities, so each cell is rounded on its own."""
    on_page: bool = True
    """If false, it is too long to read and comes only as a file."""
    remark: str = ""
    """Goes wherever the table goes, so its file has it too."""
    by_season: bool = False
    """Its years are fishing seasons, and are printed as 2025/26."""
    season_in_file: bool = False
    """Its file has the season too, after the other columns."""
    looks_ahead: bool = False
    """Its years are to come, so they are printed in order. Otherwise recent ones come first."""

    def __post_init__(self) -> None:
        name, caption = self.name or self.table.name, self.caption or self.table.about
        vars(self).update(name=name, caption=caption)


@dataclass(frozen=True)
class Figure:
    name: str
    caption: str
    canvas: "Canvas"


@dataclass(frozen=True)
class Notice:
    tone: Literal["good", "bad", "warning", "note"]
    heading: str
    lines: Sequence[str] = ()
    leads: bool = False
    """It stands first in its chapter, above every number."""
    about: str = ""
    """The name of what it belongs with in a SAFE chapter, if that is not its own chapter."""


class Headline(NamedTuple):
    label: str
    value: str
    beneath: str = ""


@dataclass(frozen=True)
class Headlines:
    each: Sequence[Headline]


Item: TypeAlias = Exhibit | Figure | Notice | Headlines


@dataclass(frozen=True)
class Chapter:
    title: str
    items: Iterable[Item]
    """Usually a generator, so that a failure spoils no other chapter."""
    stamp: str = ""
    """Marks each of its figures and table files, which travel without the page."""
    part: str = ""
    """The part of a stock, or its fallback, that it is about."""


class Fact(NamedTuple):
    """A sentence for the text of a SAFE chapter."""

    topic: str
    sentence: str


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    simulated: bool
    chapters: Iterable[Chapter]
    facts: Iterable[Fact] | None = None
    """Only an assessment has them. In Word, any other page is an appendix."""


@dataclass(frozen=True)
class Filed:
    """A table or figure that has been made into files."""

    item: Exhibit | Figure
    number: int
    stem: str
    files: Mapping[str, bytes]
    """By their endings."""


Shown: TypeAlias = Filed | Notice | Headlines


class Section(NamedTuple):
    """A chapter that has been worked out."""

    chapter: Chapter
    items: Sequence[Shown]


def stamp_of(page: Page, sections: Sequence[Section]) -> str:
    """What each printed page must say."""
    own = sections[0].chapter.stamp if sections else ""
    return own or "SIMULATED DATA: not advice." * page.simulated
