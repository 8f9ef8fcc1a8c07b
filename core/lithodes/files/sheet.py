"""The one parser behind both views of a table: bytes to named columns of tidy cells."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise
from typing import TypeAlias

from lithodes.errors import FRAME, InputError, Place
from lithodes.files import frames, limits
from lithodes.files.delimited import delimited_rows, separator_of
from lithodes.files.header import column_name, header_position, is_missing
from lithodes.files.numerals import COMMA, EITHER, POINT, Cell, Evidence, settled_mark
from lithodes.files.text import decode

FORMULA_STARTS = ("=", "+", "-", "@")

_Rows: TypeAlias = Iterator[tuple[int, Sequence[Cell]]]

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ROWS_SEARCHED = 50
_ROWS_AT_ONCE = 5_000
_SPLIT_NUMBER = re.compile(r"-?[0-9]+,[0-9]+(\.[0-9]+)?")


@dataclass(frozen=True)
class Sheet:
    file: str
    header_line: int | None = None
    lines: list[int] = field(default_factory=list)
    """Where each row starts in the file."""
    columns: dict[str, list[Cell]] = field(default_factory=dict)
    comma_separated: bool = False
    headings: dict[str, str] = field(default_factory=dict)
    """The file's own names of the columns that have been given others."""
    _evidence: dict[str, Evidence] = field(default_factory=dict, repr=False, compare=False)

    def fault(self, name: str, cell: Cell, problem: str) -> InputError:
        """An error at the first row that holds this cell."""
        line = self.lines[self.columns[name].index(cell)]
        return InputError(problem, Place(self.file, line), self.headings.get(name, name))

    def evidence(self, name: str) -> Evidence:
        if name not in self._evidence:
            self._evidence[name] = Evidence.of(dict.fromkeys(self.columns[name]))
        return self._evidence[name]

    def decimal_mark(self, name: str, counts: Collection[str] = ()) -> str:
        """The decimal mark of a column of numbers. `counts` are columns of whole numbers."""
        own = self.evidence(name)
        if own.showing(POINT) and own.showing(COMMA):
            usual, odd = sorted((own.showing(POINT), own.showing(COMMA)), key=len, reverse=True)
            problem = f"{odd[0]!r} and {usual[0]!r} do not use the same decimal mark"
            raise self.fault(name, odd[0], problem)
        if not own.showing(EITHER):
            return COMMA if own.showing(COMMA) else POINT
        file = [Evidence.of(name for name in self.columns if name[0].isdigit())]
        file += (self.evidence(other) for other in self.columns)
        mark = settled_mark(own, file, self.comma_separated)
        if mark is None:
            file += (self.evidence(other).if_whole() for other in counts if other in self.columns)
            mark = settled_mark(own, file, self.comma_separated)
        if mark is None:
            cell = own.showing(EITHER)[0]
            whole, fraction = re.sub("[.,]", "", cell), cell.replace(COMMA, POINT)
            problem = (
                f"{cell!r} could be {whole} or {fraction}, and the rest of the file does not "
                f"settle it; write {whole} or {fraction}0"
            )
            raise self.fault(name, cell, problem)
        return mark


def spreadsheet_safe(text: str) -> str:
    """With an apostrophe before text that a spreadsheet would run as a formula."""
    is_risky = text.lstrip().startswith(FORMULA_STARTS) or text.startswith(("\t", "\r"))
    return f"'{text}" if is_risky else text


class _Tidy(dict[Cell, Cell]):
    """Tidies each distinct cell once, and lets the rows that repeat it share one copy."""

    def __missing__(self, cell: Cell) -> Cell:
        tidy = cell
        if isinstance(cell, str):
            tidy = cell.strip()
            if is_missing(tidy):
                tidy = ""
            elif tidy[0] == "'" and tidy[1:].startswith(FORMULA_STARTS):
                tidy = tidy[1:]
        self[cell] = tidy
        return tidy


def _evened(rows: _Rows, width: int, file: str, comma_separated: bool) -> _Rows:
    """Rows of the header's width. What is cut off must be padding."""
    shifted, any_fits = None, False
    for line, row in rows:
        if len(row) <= width:
            any_fits = True
            yield line, row if len(row) == width else [*row, *[""] * (width - len(row))]
            continue
        limits.require_within(len(row), limits.MAX_COLUMNS, "columns", Place(file, line))
        pairs = (f"{left},{right}" for left, right in pairwise(row))
        is_split = comma_separated and any(map(_SPLIT_NUMBER.fullmatch, pairs))
        hint = "; a number with a comma in it needs quotation marks" if is_split else ""
        for position in range(width, len(row)):
            if not is_missing(cell := str(row[position]).strip()):
                problem = f"{cell!r:.60} is in a column with no name{hint}"
                raise InputError(problem, Place(file, line), f"column {position + 1}")
        # A number split at its comma pushes a blank last cell out, which looks like padding.
        if is_split and not shifted and str(row[width - 1]).strip():
            shifted = InputError(
                f"this row has more cells than the header{hint}", Place(file, line)
            )
        yield line, row[:width]
    if shifted and any_fits:
        raise shifted


def _are_row_numbers(cells: list[Cell]) -> bool:
    """R and pandas write these first, under no name."""
    if not all(isinstance(cell, str) and cell.isdecimal() and len(cell) < 9 for cell in cells):
        return False
    return len(set(cells)) == len(cells) and min(map(int, cells)) < 1000


def _named(sheet: Sheet, headings: Sequence[Cell], columns: list[list[Cell]]) -> Sheet:
    for position, (heading, cells) in enumerate(zip(headings, columns, strict=True)):
        name = column_name(str(heading))
        if name in sheet.columns:
            raise InputError(
                "two columns have this name", Place(sheet.file, sheet.header_line), name
            )
        if name:
            sheet.columns[name] = cells
        elif any(cells) and not (position == 0 and _are_row_numbers(cells)):
            line, cell = next(pair for pair in zip(sheet.lines, cells, strict=True) if pair[1])
            problem = f"{cell!r:.60} is in a column with no name"
            raise InputError(problem, Place(sheet.file, line), f"column {position + 1}")
    return sheet


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_sheet(content: bytes, file: str, max_rows: int = limits.MAX_ROWS) -> Sheet:
    """A table in CSV, TSV or xlsx, told apart by content. Titles and empty rows are left out."""
    limits.require_within(len(content), limits.MAX_FILE_BYTES, "bytes", Place(file))
    rows: _Rows
    separator, merged, is_frame = "", list[int](), content.startswith(frames.MARK)
    if content.startswith(_OLD_EXCEL):
        problem = "this is an .xls file or has a password; save it as plain .xlsx or CSV"
        raise InputError(problem, Place(file))
    if is_workbook(content):
        from lithodes.files.workbook import workbook_rows

        rows, merged = workbook_rows(content, file)
    elif is_frame:
        file = file if file.endswith(FRAME) else file.removesuffix(".csv") + FRAME
        rows, separator = frames.frame_rows(content, file), COMMA
    else:
        text = decode(content, file)
        separator = separator_of(text)
        rows = delimited_rows(text, separator, file)
    first: list[tuple[int, Sequence[Cell]]] = list(islice(rows, _ROWS_SEARCHED))
    if not first:
        raise InputError("the file is empty", Place(file))
    for line, row in first:
        limits.require_within(len(row), limits.MAX_COLUMNS, "columns", Place(file, line))
    position = 0 if is_frame else header_position(first, file)
    header_line, headings = first[position]
    if below := [line for line in merged if line > header_line]:
        problem = "cells are merged down from here; unmerge them and give each row its value"
        raise InputError(problem, Place(file, below[0]))

    sheet = Sheet(file, header_line, comma_separated=separator == COMMA)
    rows = _evened(chain(first[position + 1 :], rows), len(headings), file, sheet.comma_separated)
    columns: list[list[Cell]] = [[] for _ in headings]
    tidy = _Tidy()
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        sheet.lines.extend(line for line, _ in batch)
        limits.require_within(len(sheet.lines), max_rows, "rows", Place(file))
        limits.require_within(
            len(sheet.lines) * len(columns), limits.MAX_CELLS, "cells", Place(file)
        )
        for column, cells in zip(
            columns, zip(*(row for _, row in batch), strict=True), strict=True
        ):
            column.extend(map(tidy.__getitem__, cells))
    return _named(sheet, headings, columns)
