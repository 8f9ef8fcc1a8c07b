"""Splits delimited text into rows, whichever separator it uses."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from lithodes.errors import InputError, Place
from lithodes.files.limits import MAX_COLUMNS, MAX_ROWS, require_within
from lithodes.files.numerals import mark_shown

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_SAMPLE_LINES = 60
_MAX_LINE_LENGTH = 1_000_000


def _lines(text: str) -> Iterator[str]:
    return (found[0] for found in _LINE.finditer(text))


def _fit(lines: list[str], separator: str) -> tuple[bool, int]:
    """Whether all rows come out equally long, and how many cells as one number or name."""
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return False, 0
    cells = (cell.strip() for row in rows for cell in row[:MAX_COLUMNS])
    return len(set(map(len, rows))) == 1, sum(
        not any(mark in cell for mark in _SEPARATORS) or mark_shown(cell) is not None
        for cell in cells
        if cell
    )


def separator_of(text: str) -> str:
    if (declared := _DECLARED.match(text)) and declared[1] in _SEPARATORS:
        return declared[1]
    lines = (line for line in _lines(text[:_MAX_LINE_LENGTH]) if line.strip() and line[0] != "#")
    sample = list(islice(lines, _SAMPLE_LINES))
    used = [one for one in _SEPARATORS if any(one in line for line in sample)] or [","]
    return used[0] if len(used) == 1 else max(used, key=lambda one: _fit(sample, one))


def delimited_rows(text: str, separator: str, file: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with the line on which it starts."""
    require_within(text.count("\n") - 1, MAX_ROWS, "rows", Place(file))
    skipped = 0
    # Comments are not fields, so a quotation mark in one means nothing.
    for one in _lines(text):
        if one.strip() and not one.startswith("# ") and not _DECLARED.match(one):
            break
        skipped += 1
    line = skipped + 1

    def lines() -> Iterator[str]:
        for one in islice(_lines(text), skipped, None):
            if len(one) > _MAX_LINE_LENGTH:
                require_within(len(one), _MAX_LINE_LENGTH, "characters a line", Place(file, line))
            yield padding.sub('"', one) if '" ' in one else one

    padding = re.compile(rf'(?<!")" +(?=[{separator}]|$)')
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            if "".join(row).strip():
                yield line, row
            line = skipped + reader.line_num + 1
    except csv.Error as failure:
        problem = f"a quotation mark is unpaired or a cell is too long ({failure})"
        raise InputError(problem, Place(file, line)) from None
