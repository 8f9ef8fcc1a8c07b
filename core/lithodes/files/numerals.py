"""Numbers as people write them, and how a table shows which mark is its decimal one."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

Cell: TypeAlias = str | float
"""Text, empty if the value is missing, or a fraction that a spreadsheet stored as a number."""

POINT, COMMA = ".", ","
EITHER = "?"

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_TO_ASCII = _FULL_WIDTH | {0x2212: ord("-"), 0x2013: ord("-"), 0x2019: ord("'")}
# With four digits before it, a comma may be a slip in a grouped number, as in 4011,112.
_DOUBTFUL = re.compile(r"[+-]?([1-9][0-9]{0,2}\.|[1-9][0-9]*,)[0-9]{3}")
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?[0-9])"
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other} '])[0-9]{{3}}((?P=gap)[0-9]{{3}})*)"
        rf"([{mark}][0-9]*)?([eE][+-]?[0-9]+)?"
    )
    for mark, other in ((POINT, COMMA), (COMMA, POINT))
}
_PLAIN_LINES = re.compile(r"(?:(?:-?[0-9]{1,99}+(?:\.[0-9]++)?)?\n)*+")
_SURE_POINT = re.compile(r"\.(?![0-9]{3}\n)|\n-?0\.")
_TO_PLAIN = {POINT: str.maketrans("", "", ", '"), COMMA: str.maketrans(",", ".", ". '")}


def in_ascii(text: str) -> str:
    return text if text.isascii() else text.translate(_TO_ASCII)


def are_plain(cells: Sequence[Cell]) -> bool:
    """Whether a column is only blanks and numbers like -12.5, with no doubt about its point.

    Most columns are, and one pass over the whole is much quicker than a look at each cell.
    """
    lines = "\n".join(["", *map(str, cells), ""])
    if lines.count("\n") != len(cells) + 1 or not _PLAIN_LINES.fullmatch(lines):
        return False
    return POINT not in lines or _SURE_POINT.search(lines) is not None


def plain_number(cell: Cell, mark: str) -> str | None:
    """The number as Python spells it, or None if it is not one under this decimal mark."""
    if isinstance(cell, float):
        return repr(cell)
    text = in_ascii(cell)
    if text.isascii() and text.isdigit():
        return text
    return text.translate(_TO_PLAIN[mark]) if _SPELLINGS[mark].fullmatch(text) else None


def mark_shown(cell: Cell) -> str | None:
    """POINT, COMMA, EITHER if that changes its value, "" if it does not, or None for no number."""
    if isinstance(cell, float) or (cell.isascii() and cell.isdigit()):
        return ""
    text = in_ascii(cell)
    if _DOUBTFUL.fullmatch(text):
        return EITHER
    marks = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]
    return None if not marks else marks[0] if len(marks) == 1 else ""


@dataclass(frozen=True)
class Evidence:
    """The distinct cells of a column, by the decimal mark that each shows."""

    cells: dict[str | None, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Evidence":
        found = cls()
        for cell in cells:
            if cell != "":
                found.cells.setdefault(mark_shown(cell), []).append(str(cell))
        return found

    def showing(self, mark: str | None) -> list[str]:
        return self.cells.get(mark, [])

    @property
    def is_numeric(self) -> bool:
        """Mostly numbers. One slip must not turn a column into text."""
        return 2 * len(self.showing(None)) <= sum(map(len, self.cells.values()))

    def if_whole(self) -> "Evidence":
        """In a column of counts, 1,234 and 1.234 can only be thousands."""
        settled = Evidence(
            {mark: list(self.showing(mark)) for mark in self.cells.keys() - {EITHER}}
        )
        for cell in self.showing(EITHER):
            mark = POINT if COMMA in cell else COMMA
            # 5.000 is also five, to three decimals.
            is_sure = not cell.endswith("000") and plain_number(cell, mark) is not None
            settled.cells.setdefault(mark if is_sure else EITHER, []).append(cell)
        return settled


def settled_mark(column: Evidence, file: Iterable[Evidence], comma_separated: bool) -> str | None:
    """The decimal mark of a column that holds cells like 1,234, or None if nothing settles it."""
    shown: Counter[str] = Counter()
    for other in file:
        if other.is_numeric:
            shown.update({mark: len(other.showing(mark)) for mark in (POINT, COMMA)})
    doubtful = column.showing(EITHER)
    if not shown[COMMA]:
        # Programs that put commas between fields do so because their decimal mark is the point.
        return POINT if shown[POINT] or comma_separated else None
    if shown[POINT]:
        is_plain = column.showing(POINT) and not any(COMMA in cell for cell in doubtful)
        return POINT if is_plain else None
    # Between commas, a few cells like 1,23 among many like 1,234 are more likely slips.
    is_doubted = shown[COMMA] <= len(doubtful) or any(POINT in cell for cell in doubtful)
    return None if comma_separated and is_doubted else COMMA
