"""GMACS files are a stream of values found by position. Here each keeps its line and its name."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from typing import TYPE_CHECKING, Self, TypeAlias, TypeVar

from lithodes.errors import InputError, Place, UnsupportedOptionError
from lithodes.files.numerals import in_ascii

END_MARK = 9999
MAX_VALUES = 1_000_000

_NUMBER = re.compile(r"[+-]?([0-9]++\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
# A spreadsheet puts quotes round a comment that holds a comma.
_COMMENT = re.compile(r'"?#')

Meaning = TypeVar("Meaning")


class Cell(float):
    """A number that remembers where it was read."""

    __slots__ = ("field", "place")

    place: Place
    field: str

    @classmethod
    def at(cls, value: float, place: Place, field: str) -> Self:
        cell = cls(value)
        cell.place, cell.field = place, field
        return cell

    # Spelt out so that type checkers let a cell be compared with a whole number.
    if TYPE_CHECKING:

        def __eq__(self, other: object) -> bool: ...

    def fault(self, problem: str) -> InputError:
        return InputError(problem, self.place, self.field)

    def unsupported(self, option: str) -> UnsupportedOptionError:
        return UnsupportedOptionError(f"Lithodes does not support {option}", self.place, self.field)

    def whole(self, least: float = -math.inf, most: float = math.inf) -> int:
        if not self.is_integer():
            raise self.fault(f"should be a whole number, not {self:g}")
        if not least <= self <= most:
            limits = f"at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
            raise self.fault(f"should be {limits}, not {self:g}")
        return int(self)

    def means(self, codes: Mapping[int, Meaning]) -> Meaning:
        if self.whole() not in codes:
            raise self.fault(f"should be one of {', '.join(map(str, codes))}, not {self:g}")
        return codes[int(self)]

    def positive(self) -> float:
        if self <= 0:
            raise self.fault(f"should be above zero, not {self:g}")
        return float(self)

    def not_negative(self) -> float:
        if self < 0:
            raise self.fault(f"should be zero or more, not {self:g}")
        return float(self)


Cells: TypeAlias = dict[str, Cell]


def number(word: str, place: Place, field: str) -> Cell:
    spelled = in_ascii(word)
    if not _NUMBER.fullmatch(spelled) or not math.isfinite(value := float(spelled)):
        raise InputError(f"should be a number, not {word[:40]!r}", place, field)
    return Cell.at(value, place, field)


class Reader:
    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self._words: list[tuple[str, Place]] = []
        self._next = 0
        self._uneven: InputError | None = None
        for line, content in enumerate(text.split("\n"), start=1):
            words, place = _COMMENT.split(content, maxsplit=1)[0].split(), Place(file, line)
            self._words += [(word, place) for word in words]
            if len(self._words) > MAX_VALUES:
                raise InputError(f"over the limit of {MAX_VALUES:,} values", place)

    @property
    def remaining(self) -> int:
        return len(self._words) - self._next

    def peek(self, count: int) -> list[str]:
        return [word for word, _ in self._words[self._next : self._next + count]]

    def from_start(self) -> "Reader":
        """Another reader of the same values, to try another layout."""
        again = copy(self)
        again._next, again._uneven = 0, None
        return again

    def left_on_line(self) -> int:
        """How many values the next one's line still holds, itself included."""
        end = self._next
        while end < len(self._words) and self._words[end][1] is self._words[self._next][1]:
            end += 1
        return end - self._next

    @property
    def place(self) -> Place:
        """Of the next value."""
        if not self._words:
            return Place(self.file, 1)
        return self._words[min(self._next, len(self._words) - 1)][1]

    def word(self, field: str) -> str:
        if not self.remaining:
            raise InputError("the file ends before this value", self.place, field)
        self._next += 1
        return self._words[self._next - 1][0]

    def cell(self, field: str) -> Cell:
        return number(self.word(field), self._words[self._next - 1][1], field)

    def code(self, field: str, codes: Mapping[str, int]) -> Cell:
        """A word that stands for a number."""
        place, word = self.place, self.word(field)
        code = codes.get(word, codes.get(word.lower()))
        if code is None:
            raise InputError(
                f"should be one of {', '.join(codes)}, not {word[:40]!r}", place, field
            )
        return Cell.at(code, place, field)

    def count(self, field: str, least: int = 0, most: float = math.inf) -> int:
        """How many things follow. The file must be long enough to hold them."""
        cell = self.cell(field)
        if cell.whole(least, most) > self.remaining:
            raise cell.fault(f"{cell:g} is more than the rest of the file can hold")
        return int(cell)

    def cells(self, field: str, count: int) -> list[Cell]:
        return [self.cell(f"{field}, value {at}") for at in range(1, count + 1)]

    def each(self, field: str, owners: Sequence[str]) -> list[Cell]:
        return [self.cell(f"{field} of {owner}") for owner in owners]

    def row(self, what: str, columns: Sequence[str]) -> Cells:
        """Values that people write on one line."""
        if self._uneven is None and self.remaining:
            starts_line = self._next == 0 or self._words[self._next - 1][1] is not self.place
            if starts_line and (found := self.left_on_line()) != len(columns):
                problem = f"this line has {found} values where {len(columns)} are expected"
                self._uneven = InputError(problem, self.place, what)
        return {column: self.cell(f"{what}, {column}") for column in columns}

    def end(self) -> None:
        mark = self.cell("end mark")
        if mark != END_MARK:
            raise mark.fault(
                f"should be {END_MARK}, not {mark:g}; a value above is extra or missing"
            )

    @contextmanager
    def tracing_faults(self) -> Iterator[None]:
        """A missing value shifts all that follow, so a fault shows far from its cause.

        Rows may legally run over lines, so an uneven one is named only once something has failed.
        """
        try:
            yield
        except UnsupportedOptionError:
            raise
        except InputError as failure:
            if self._uneven is None:
                raise
            later = (
                f"line {failure.place and failure.place.line}, {failure.field}: {failure.problem}"
            )
            problem = f"{self._uneven.problem}, and reading then failed at {later}"
            raise InputError(problem, self._uneven.place, self._uneven.field) from None
