"""A pandas data frame as the bytes of a file, so that it is read, sent and stored as one.

The file is CSV under a first line that marks it. Only fractions stand outside quotation marks, so
nothing about it is guessed: not the separator, the row of names or a number's decimal mark.
"""

import csv
import io
import math
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.numerals import Cell
from lithodes.files.text import decode

MARK = b"# data frame\n"


def is_frame(table: object) -> bool:
    """A series is a frame of one column. Importing pandas to ask would slow every other caller."""
    return hasattr(type(table), "iloc")


def _cell(value: object) -> Cell:
    if isinstance(value, Real | Decimal) and not isinstance(value, Integral):
        # By way of its text, a 32-bit 1.234 stays 1.234.
        number = float(str(value))
        # One blank turns a column of codes into floats.
        if number.is_integer() and abs(number) < 2**53:
            return str(int(number))
        return number if math.isfinite(number) else str(number)
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime) else str(value)


def _cells(name: object, column: Any, file: str) -> list[Cell]:
    try:
        codes, distinct = column.factorize()
    except TypeError:
        raise InputError("each cell should hold one value", Place(file), str(name)) from None
    # Every kind of missing value has the code -1.
    cells = [*map(_cell, distinct.array), ""]
    return [str(_cell(name)), *map(cells.__getitem__, codes.tolist())]


def frame_content(frame: Any, file: str) -> bytes:
    """The levels of the index that have names come first, as columns."""
    frame = frame.to_frame() if frame.ndim == 1 else frame
    if frame.columns.nlevels > 1:
        raise InputError("its columns have several levels; give each one name", Place(file))
    levels = [
        (name, frame.index.get_level_values(at))
        for at, name in enumerate(frame.index.names)
        if name is not None and name not in frame.columns
    ]
    columns = [_cells(name, column, file) for name, column in (*levels, *frame.items())]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(zip(*columns, strict=True))
    return MARK + text.getvalue().encode(errors="replace")


def frame_rows(content: bytes, file: str) -> Iterator[tuple[int, list[Any]]]:
    """Each row that is not empty, with its position plus two: its line in a plain CSV file."""
    text = io.StringIO(decode(content.removeprefix(MARK), file))
    try:
        for line, row in enumerate(csv.reader(text, quoting=csv.QUOTE_NONNUMERIC), start=1):
            if any(isinstance(cell, float) or cell.strip() for cell in row):
                yield line, row
    except (csv.Error, ValueError) as failure:
        problem = f"a cell is too long, or the file was edited under its first line ({failure})"
        raise InputError(problem, Place(file)) from None
