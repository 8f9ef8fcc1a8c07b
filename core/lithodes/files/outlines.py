"""The headers of a file that nothing reads, which show what it may have been meant for.

A server is sent these in place of the file, whose rows may be confidential.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from pydantic import BaseModel, ValidationError

from lithodes.errors import InputError
from lithodes.files.delimited import delimited_rows, separator_of
from lithodes.files.folder import Folder
from lithodes.files.header import column_name, header_position
from lithodes.files.limits import MAX_FILE_BYTES
from lithodes.files.numerals import Cell, mark_shown
from lithodes.files.sheet import is_workbook
from lithodes.files.text import decode

_MARK = b"# only this file's headers were sent\n"
_TABLE_ENDINGS = (
    *(".csv", ".tsv", ".tab", ".xlsx", ".xls", ".xlsm", ".xlsb", ".ods", ".numbers"),
    *(".parquet", ".feather", ".dbf", ".rds", ".rda", ".rdata"),
)
_OTHER_ENDINGS = (
    *(".toml", ".json", ".md", ".rmd", ".qmd", ".html", ".htm", ".pdf", ".docx", ".pptx", ".zip"),
    *(".png", ".svg", ".jpg", ".py", ".pyc", ".r", ".sh", ".bat", ".ipynb", ".log", ".par", ".pin"),
)
_TEXT_BYTES, _WORKBOOK_BYTES = 64_000, 2_000_000
_ROWS_SEARCHED = 50
_WORD = re.compile(rb"[A-Za-z][A-Za-z_ ]+")

_Rows = Sequence[tuple[int, Sequence[Cell]]]


class Outline(BaseModel, frozen=True, defer_build=True):
    sheet: str = ""
    columns: tuple[str, ...] = ()
    """Empty if the file cannot be read."""
    series: tuple[str, ...] = ()


class _Outlines(BaseModel, defer_build=True):
    each: list[Outline]


def outlines_of(folder: Folder, file: str, words: Collection[str]) -> list[Outline]:
    """One for each table in a file. Of a format that we cannot read, the `words` seen in it."""
    name = file.rpartition("/")[2].lower()
    if name.startswith((".", "~")) or name.endswith(_OTHER_ENDINGS):
        return []
    content = folder.peek(file, _WORKBOOK_BYTES)
    if content.startswith(_MARK):
        with suppress(ValidationError):
            stand_in = folder.beginning(file, MAX_FILE_BYTES)
            return _Outlines.model_validate_json(stand_in.removeprefix(_MARK)).each
    try:
        found = sheet_outlines(content, file) if is_workbook(content) else _of_text(content, file)
    except InputError:
        seen = _words_in(content) if is_workbook(content) else ()
        columns = tuple(one for one in words if one in seen)
        found = [Outline(columns=columns)] if columns else []
    if not found and name.endswith(_TABLE_ENDINGS):
        found = [Outline()]
    if found:
        folder.stand_in(file, _MARK + _Outlines(each=found).model_dump_json().encode())
    return found


def sheet_outlines(content: bytes, file: str, *, unread: bool = False) -> list[Outline]:
    """Of a workbook's sheets, hidden or not: all, or those besides the one that is its table."""
    from lithodes.files.workbook import first_rows_by_sheet

    sheets = first_rows_by_sheet(content, file, unread)
    return [one for name, rows in sheets.items() for one in _outline(rows, file, name)]


def _of_text(content: bytes, file: str) -> list[Outline]:
    text = decode(content[:_TEXT_BYTES], file)
    rows: _Rows = []
    with suppress(InputError):
        rows = list(islice(delimited_rows(text, separator_of(text), file), _ROWS_SEARCHED))
    lines = enumerate(text.replace('"', "").splitlines()[:_ROWS_SEARCHED], start=1)
    spaced = [(line, words.lstrip("#").split()) for line, words in lines if words.strip()]
    return list(_outline(rows, file)) or list(_outline(spaced, file))


def _outline(rows: _Rows, file: str, sheet: str = "") -> Iterator[Outline]:
    """Nothing for prose: a table has two columns or more, and numbers in most rows."""
    counts = [sum(mark_shown(cell) is not None for cell in row if cell != "") for _, row in rows]
    filled = [sum(cell != "" for cell in row) for _, row in rows]
    numeric = sum(1 < width <= 4 * count for count, width in zip(counts, filled, strict=True))
    if not numeric or 3 * numeric < len(rows):
        return
    try:
        position = header_position(rows, file)
    except InputError:
        yield Outline(sheet=sheet)
        return
    names, series = [column_name(str(cell)) for cell in rows[position][1]], []
    if "series" in names:
        at = names.index("series")
        series = [str(row[at]).strip() for _, row in rows[position + 1 :] if len(row) > at]
    yield Outline(
        sheet=sheet, columns=tuple(filter(None, names)), series=tuple(dict.fromkeys(series))
    )


def _words_in(content: bytes) -> set[str]:
    """An .xls file holds its text as it is, and an .ods file in one packed part."""
    failures = (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, ValueError)
    with (
        suppress(*failures),
        zipfile.ZipFile(io.BytesIO(content)) as archive,
        archive.open("content.xml") as part,
    ):
        content = re.sub(rb"<[^<>]*>", b"\n", part.read(_WORKBOOK_BYTES))
    return {column_name(word.decode()) for word in set(_WORD.findall(content))}
