"""What a report is made of. Every string here is plain text, whoever wrote it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

MASKED = "confidential"


class Fixed(NamedTuple):
    """A number whose decimals matter however large it is, as a likelihood's do."""

    value: float | None
    decimals: int = 3


Cell: TypeAlias = str | int | float | bool | Fixed | None


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    mixed: bool = False
    """A column holds unlike quantities, so each cell is rounded on its own."""
    on_page: bool = True
    """If false, it is too long to read and comes only as a file."""
    remark: str = ""
    """Goes wherever the table goes, so its file has it too."""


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


class Headline(NamedTuple):
    label: str
    value: str
    beneath: str = ""


@dataclass(frozen=True)
class Headlines:
    each: Sequence[Headline]


Item: TypeAlias = Table | Figure | Notice | Headlines


@dataclass(frozen=True)
class Chapter:
    title: str
    items: Iterable[Item]
    """Usually a generator, so that a failure spoils no other chapter."""
    stamp: str = ""
    """Marks each of its figures and table files, which travel without the page."""
    part: str = ""
    """The part of a stock, or its fallback, that it is about."""


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    simulated: bool
    chapters: Iterable[Chapter]
