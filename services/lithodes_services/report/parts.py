"""What a report is made of. Every string here is plain text, whoever wrote it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from lithodes import results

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

    @classmethod
    def of(
        cls,
        tidy: results.Table,
        name: str = "",
        caption: str = "",
        *,
        words: Mapping[str, str] | None = None,
        on_page: bool = True,
        mixed: bool = False,
    ) -> "Table":
        """A result's table. `words` says some of its units as the report does."""
        columns = {
            key: replace(one, unit=(words or {}).get(one.unit, one.unit))
            for key, one in tidy.columns.items()
        }
        return cls(
            name or tidy.name.replace("_", " "),
            caption or tidy.about,
            [one.heading for one in columns.values()],
            [[_cell(row[key], one) for key, one in columns.items()] for row in tidy.rows],
            mixed=mixed,
            on_page=on_page,
        )


def _cell(cell: Cell, column: results.Column) -> Cell:
    fixed = re.search(r"\.(\d)([f%])$", str(column.form))
    if fixed and isinstance(cell, float):
        return Fixed(cell, int(fixed[1]) + 2 * (fixed[2] == "%"))
    return cell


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
