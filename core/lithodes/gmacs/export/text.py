"""The text of one GMACS file. Values are found by position, so users' words are made safe here."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from lithodes.gmacs.tokens import END_MARK

Row: TypeAlias = Mapping[str, float]

_COMMENT_WIDTH = 96
_LONGEST_WORD = 60


def _plain(text: str) -> str:
    """One line of printable ASCII."""
    letters = (one for one in unicodedata.normalize("NFKD", text) if not unicodedata.combining(one))
    return re.sub(r"[^ -~]", "?", " ".join("".join(letters).split()))


def word(text: str, fallback: str) -> str:
    """What GMACS can read as one name."""
    found = re.sub(r"[^A-Za-z0-9]+", "_", _plain(text))[:_LONGEST_WORD].strip("_")
    return found or fallback


def spelt(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value + 0.0:.15g}"


class Text:
    def __init__(self) -> None:
        self._lines: list[str] = []

    def comment(self, text: str) -> None:
        self._lines += (f"# {line}" for line in textwrap.wrap(_plain(text), _COMMENT_WIDTH))

    def heading(self, title: str) -> None:
        self._lines.append("")
        self.comment(f"==== {title} ====")

    def line(self, values: Iterable[float | str], remark: str = "") -> None:
        self._add(" ".join(map(spelt, values)), remark)

    def each(self, values: Row, names: Iterable[str] | None = None) -> None:
        """A line for each value, with its name."""
        for name in values if names is None else names:
            self.line([values[name]], name)

    def word(self, value: str, remark: str) -> None:
        self.comment(remark)
        self._lines.append(value)

    def table(
        self, columns: Sequence[str], rows: Sequence[Row], remarks: Iterable[str] = ()
    ) -> None:
        """In the order of the columns, which are named above it."""
        if rows:
            self.comment(", ".join(columns))
            self.matrix([[row[column] for column in columns] for row in rows], remarks)

    def matrix(self, rows: Iterable[Iterable[float]], remarks: Iterable[str] = ()) -> None:
        cells, beside = [list(map(spelt, row)) for row in rows], iter(remarks)
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for row in cells:
            self._add(" ".join(map(str.rjust, row, widths)), next(beside, ""))

    def _add(self, values: str, remark: str) -> None:
        if values:
            self._lines.append(f"{values}  # {_plain(remark)[:200]}" if remark else values)

    def extend(self, other: "Text") -> None:
        self._lines += other._lines

    def end(self) -> None:
        self.heading("End")
        self.line([END_MARK])

    def __str__(self) -> str:
        return "".join(f"{line}\n" for line in self._lines)
