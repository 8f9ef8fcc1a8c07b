"""Finds the row that names the columns, below any titles."""

import re
from collections.abc import Sequence

from lithodes.errors import InputError, Place
from lithodes.files.numerals import Cell, in_ascii, mark_shown
from lithodes.files.text import plain

_MISSING = frozenset({"", "na", "n/a", "null"})
# Nan may be a vessel.
_NOT_A_NUMBER = frozenset({"NaN", "nan"})
_UNIT = re.compile(
    r"[(\[].*[)\]]|((1,?000|thousand|million)s?[ _]?)?"
    r"(m?t|tons?|tonnes?|k?g|lbs?|pounds|[mck]m|(km|nmi?)\^?[2²]|%|n|no\.?|numbers?|counts?|crabs?"
    r"|pots?|days?|h(ou)?rs?|y(ea)?rs?|yyyy|units?|-)?"
)
_NAME = re.compile(r"(?!inf$)[^\W\d](?!.* \d).+", re.IGNORECASE)
_LEAST_ROWS_OF_DATA = 3
_BETWEEN_WORDS = re.compile(r"[\s_.()\[\]-]+")
# As R's cut() and pandas label them.
_INTERVAL = re.compile(r"[\[(](\d[\d.]*) ?[,;] ?(\d[\d.]*|inf)[\])]")


def column_name(heading: str) -> str:
    """One name for `Retained (lb)`, `retained.lb` and `RETAINED_LB`. Sizes stay as they are."""
    name = in_ascii(plain(heading)).strip().lstrip("#'").strip().lower()
    if interval := _INTERVAL.fullmatch(name):
        return f"{interval[1]}+" if interval[2] == "inf" else f"{interval[1]}-{interval[2]}"
    return name if name[:1].isdigit() else _BETWEEN_WORDS.sub("_", name).strip("_")


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING or text in _NOT_A_NUMBER


def _filled(row: Sequence[Cell]) -> list[str]:
    return [text for cell in row if not is_missing(text := str(cell).strip())]


def _are_units(row: Sequence[Cell], below: Sequence[Cell]) -> bool:
    is_over_number = (
        _filled([cell]) and mark_shown(str(cell).strip()) is None and mark_shown(under) is not None
        for cell, other in zip(row, below, strict=False)
        for under in _filled([other])
    )
    return all(_UNIT.fullmatch(cell.lower()) for cell in _filled(row)) and any(is_over_number)


def _are_names(cells: Sequence[str]) -> bool:
    """A first row of data may be all words too: codes, or a number that is spoilt."""
    return len(set(cells)) == len(cells) and all(map(_NAME.fullmatch, cells))


def header_position(rows: Sequence[tuple[int, Sequence[Cell]]], file: str) -> int:
    """Among a table's first rows, the header is the first with the most words."""
    filled = [_filled(row) for _, row in rows]
    numbers = [sum(mark_shown(cell) is not None for cell in cells) for cells in filled]
    widest = max(map(len, filled))
    words = [
        0 if 2 * len(cells) < widest or not cells or cells[0].endswith(":") else len(cells) - count
        for cells, count in zip(filled, numbers, strict=True)
    ]
    best = words.index(max(words))
    for later in range(best + 1, len(rows) - 1):
        # A title can have as many words as a narrow table, and is then set off by an empty row.
        is_set_off = rows[later][0] > rows[later - 1][0] + 1
        if is_set_off and words[later] == words[best] > words[later + 1]:
            best = later
            break
    if best + 2 < len(rows) and _are_units(rows[best + 1][1], rows[best + 2][1]):
        problem = "this row looks like units. Check that they are the ones wanted, and delete it"
        raise InputError(problem, Place(file, rows[best + 1][0]))
    # The upper row of a narrow table's header can have as many words as the lower.
    below = words[best + 2 :]
    if (
        len(below) >= _LEAST_ROWS_OF_DATA
        and words[best] == words[best + 1] == widest > max(below)
        and _are_names(filled[best + 1])
    ):
        best += 1
    if not words[best]:
        raise InputError("the table needs a row of column names", Place(file, rows[0][0]))
    for above in range(best):
        if numbers[above] and len(filled[above]) >= max(2, 0.75 * len(filled[best])):
            problem = f"this row looks like data, but is above the names on line {rows[best][0]}"
            raise InputError(problem, Place(file, rows[above][0]))
    return best
