"""Reads the table in an xlsx workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from itertools import islice
from pathlib import PurePath

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from lithodes.errors import InputError, Place
from lithodes.files import limits
from lithodes.files.numerals import Cell
from lithodes.files.text import plain

_MAX_PARTS = 1_000
_FILLED = rb"<(?:\w+:)?c\s(?:[^<>]*?\s)?r\s*=\s*[\"']%s[\"'][^<>]*(?<!/)>(?!\s*</)"
_FILLED_COLUMN = re.compile(_FILLED % rb"([A-Za-z]+)[0-9]+")
_FILLED_ROW = re.compile(_FILLED % rb"[A-Za-z]+([0-9]+)")
# Any cell but those from A1 to Z999999, which are within the limits.
_UNUSUAL = re.compile(rb'<(?:\w++:c|c(?! r="[A-Z][0-9]{1,6}"))[\s>/]')
_UNADDRESSED = re.compile(rb"<(?:\w+:)?c(?=[\s>/])(?![^<>]*\sr\s*=)")
_ROW = re.compile(rb"<(?:\w+:)?row\b(?:[^<>]*?\sr\s*=\s*[\"']([0-9]{1,12}))?")
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s>/]")
_SHARED_USE = re.compile(rb"\st=[\"']s[\"'][^<>]*>\s*<(?:\w+:)?v>([0-9]{1,9})<")
_DECLARED_COUNT = re.compile(rb"\suniqueCount\s*=\s*[\"'][0-9]*[\"']")
_ERROR_TYPE = re.compile(rb"t=[\"']e[\"'](?=[^<>]*>)")
_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


def _require_compact(sheet: bytes, place: Place) -> None:
    """Calamine sets memory aside for the whole rectangle that the cells span."""
    if not _UNUSUAL.search(sheet):
        return
    width = 0
    for letters in {found[1] for found in _FILLED_COLUMN.finditer(sheet)}:
        digits = reversed(letters.upper()[:8])
        width = max(width, sum((one - ord("@")) * 26**at for at, one in enumerate(digits)))
    height = max((int(found[1][:12]) for found in _FILLED_ROW.finditer(sheet)), default=0)
    if _UNADDRESSED.search(sheet):
        # Such a cell follows the one before it.
        rows = _ROW.split(sheet)
        height = max(height, *(int(number or 0) for number in rows[1::2]), 0) + len(rows) // 2
        width += max(len(_UNADDRESSED.findall(row)) for row in rows[::2])
    limits.require_within(width, limits.MAX_COLUMNS, "columns", place)
    limits.require_within(height, limits.MAX_ROWS, "rows", place)
    limits.require_within(width * height, limits.MAX_CELLS, "cells", place)


def _require_little_text(parts: dict[str, bytes], place: Place) -> None:
    """A long text is stored once, but unpacked for every cell that shows it."""
    shared = b"".join(part for name, part in parts.items() if "sharedstrings" in name.lower())
    lengths = dict(enumerate(map(len, _SHARED_TEXT.split(shared)[1:])))
    uses = (found for part in parts.values() for found in _SHARED_USE.finditer(part))
    size = sum(lengths.get(int(found[1]), 0) for found in uses)
    limits.require_within(size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked", place)


def _checked(content: bytes, place: Place) -> io.BytesIO:
    """The workbook packed afresh, so that calamine sees only what has been measured."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [one for one in archive.infolist() if one.filename.endswith((".xml", ".rels"))]
        limits.require_within(len(members), _MAX_PARTS, "parts", place)
        size = sum(one.file_size for one in members)
        limits.require_within(size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked", place)
        parts = {}
        for member in members:
            with archive.open(member) as stream:
                parts[member.filename] = stream.read(member.file_size)
    if not any(name.lower().endswith("workbook.xml") for name in parts):
        raise zipfile.BadZipFile("it holds no Excel workbook")
    _require_little_text(parts, place)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            if b"sheetData" in part:
                _require_compact(part, place)
                # Calamine gives both of these as blanks, which would pass for missing values.
                part = _ERROR_TYPE.sub(b't="str"', part)
                if b"<f" in part:
                    part = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>', part)
            else:
                part = _DECLARED_COUNT.sub(b"", part)
            archive.writestr(name, part)
    packed.seek(0)
    return packed


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        # Excel shows 15 digits, and a formula's result is often off in the 16th.
        whole = round(value) if abs(value) < 1e15 else 0
        return str(whole) if abs(value - whole) <= 1e-15 * abs(whole) else value
    return value.isoformat() if isinstance(value, date) else plain(str(value))


def _rows(sheet: CalamineSheet) -> Iterator[tuple[int, list[Cell]]]:
    for line, values in enumerate(sheet.iter_rows() if sheet.start else (), start=1):
        row = [_cell(value) for value in values]
        if any(isinstance(cell, float) or cell.strip() for cell in row):
            yield line, row


def _holds_table(sheet: CalamineSheet) -> bool:
    return sum(len(row) - row.count("") > 1 for _, row in islice(_rows(sheet), 50)) > 1


def _the_sheet(book: CalamineWorkbook, file: str) -> CalamineSheet | None:
    names = [
        one.name
        for one in book.sheets_metadata
        if one.typ == SheetTypeEnum.WorkSheet and one.visible == SheetVisibleEnum.Visible
    ]
    stem = PurePath(file).stem
    named = [name for name in names if name.strip().lower() == stem.lower()]
    chosen, is_table = None, False
    for name in named or names:
        sheet = book.get_sheet_by_name(name)
        if not _holds_table(sheet):
            chosen = chosen or (sheet if sheet.start else None)
        elif chosen and is_table:
            problem = f"the sheets {chosen.name!r} and {name!r} both hold tables"
            raise InputError(f"{problem}; name the one to read {stem!r}", Place(file))
        else:
            chosen, is_table = sheet, True
    return chosen


@contextmanager
def _opened(content: bytes, file: str) -> Iterator[CalamineWorkbook]:
    try:
        yield CalamineWorkbook.from_filelike(_checked(content, Place(file)))
    except (
        zipfile.BadZipFile,
        zlib.error,
        CalamineError,
        EOFError,
        RuntimeError,
        ValueError,
    ) as why:
        raise InputError(f"this cannot be read as an xlsx file: {why}", Place(file)) from None


def first_rows_by_sheet(
    content: bytes, file: str, unread: bool
) -> dict[str, list[tuple[int, list[Cell]]]]:
    """With `unread`, less the sheet that `workbook_rows` gives."""
    with _opened(content, file) as book:
        names = [one.name for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        if unread and len(names) < 2:
            return {}
        if unread and (read := _the_sheet(book, file)):
            names.remove(read.name)
        return {name: list(islice(_rows(book.get_sheet_by_name(name)), 50)) for name in names}


def workbook_rows(content: bytes, file: str) -> tuple[Iterator[tuple[int, list[Cell]]], list[int]]:
    """The rows that are not empty, by number, and the rows where tall merged cells start."""
    with _opened(content, file) as book:
        sheet = _the_sheet(book, file)
    if sheet is None:
        return iter(()), []
    merged = sheet.merged_cell_ranges or []
    return _rows(sheet), sorted(first[0] + 1 for first, last in merged if last[0] > first[0])
