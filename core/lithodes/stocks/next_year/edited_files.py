"""Changes a stock's files, and leaves the rest of each as its author wrote it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import compress
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.column_names import found_among
from lithodes.files.columns import read_columns
from lithodes.files.sheet import Sheet, is_workbook, read_sheet
from lithodes.files.size_headings import size_span
from lithodes.files.table import Record, plain_cells, read_table, table_text
from lithodes.files.text import decode, saved_like
from lithodes.stocks.draft import RawFile
from lithodes.stocks.next_year.opening import with_setting
from lithodes.stocks.stock_folder import inline
from lithodes.stocks.years import Keys


def has_setting(node: Any, keys: Keys) -> bool:
    for key in keys:
        if not (isinstance(node, list) if isinstance(key, int) else isinstance(node, dict)):
            return False
        if key not in (range(len(node)) if isinstance(key, int) else node):
            return False
        node = node[key]
    return True


def set_setting(document: Any, keys: Keys, value: Any) -> None:
    """In a tomlkit document."""
    depth = max(at for at in range(len(keys) + 1) if has_setting(document, keys[:at]))
    parent = node = document
    for key in keys[:depth]:
        parent, node = node, node[key]
    if depth == len(keys) and isinstance(node, list) and len(node) == len(value):
        for at in (at for at, one in enumerate(value) if node[at] != one):
            node[at] = value[at]
    elif depth < len(keys) and isinstance(node, dict):
        node[keys[depth]] = inline(with_setting(None, keys[depth + 1 :], value))
    else:
        parent[keys[depth - 1]] = inline(with_setting(node.unwrap(), keys[depth:], value))


def table_content(
    original: RawFile | None, records: Sequence[Record], headings: Mapping[str, str]
) -> bytes:
    """A CSV file of the records. `headings` are the author's own for our columns."""
    sheet = read_sheet(*original) if original else None
    if sheet:
        headings = {k: own for k, own in headings.items() if found_among(own, sheet.columns)}
    # A blank cell may mean a zero, so its column must be there.
    each = ({**one.cells, **{k: None for k in one.blank if size_span(k)}} for one in records)
    plain = table_text([{headings.get(k, k): row[k] for k in row} for row in each]).encode()
    if not (original and sheet) or is_workbook(original.content):
        return plain
    lines = decode(*original).split("\n")
    above = "".join(f"{line}\n" for line in lines[: (sheet.header_line or 1) - 1]).encode()
    wanted = [one.cells for one in read_table(plain, original.label)]
    # Semicolons, decimal commas or a new column can each spoil the closer copy.
    for content in (_with_lines_changed(original, lines, wanted, sheet.header_line), above + plain):
        with suppress(InputError):
            if [one.cells for one in read_table(content, original.label)] == wanted:
                return saved_like(original.content, content)
    return saved_like(original.content, plain)


def _with_lines_changed(
    original: RawFile, lines: list[str], wanted: list[dict[str, Any]], header_line: int | None
) -> bytes:
    old, lines = read_table(*original), list(lines)
    header = lines[(header_line or 1) - 1]
    width = header.count(",") + 1
    try:
        (numbered,) = read_table(f"{header}\n{','.join(map(str, range(width)))}".encode(), "")
    except (InputError, ValueError):
        return b""
    columns = {int(at): name for name, at in numbered.cells.items()}

    def line_of(cells: dict[str, Any]) -> str:
        row = {str(at): cells.get(columns.get(at, "")) for at in range(width)}
        return table_text([row]).partition("\n")[2].removesuffix("\n")

    for was, cells in zip(old, wanted, strict=False):
        if was.cells != cells and was.place.line:
            lines[was.place.line - 1] = line_of(cells)
    added = "".join(f"{line_of(cells)}\n" for cells in wanted[len(old) :])
    return ("\n".join(lines).rstrip("\n") + "\n" + added).encode()


def raw_content(old: RawFile, given: RawFile) -> tuple[bytes, list[int] | None]:
    """Given records replace those of the same years, which are returned, or else all (None)."""
    before, after = read_columns(*old), read_columns(*given)
    sheets = before.sheet, after.sheet
    if not all("year" in sheet.columns for sheet in sheets):
        if 2 * len(sheets[1].lines) <= len(sheets[0].lines):
            problem = "records with no year column are replaced whole, and this is far shorter"
            raise InputError(problem, Place(given.label))
        return given.content, None
    years, new_years = before.years().tolist(), set(after.years().tolist())
    if not any(kept := [year not in new_years for year in years]):
        return given.content, None
    if unlike := sheets[0].columns.keys() ^ sheets[1].columns.keys():
        problem = f"to be added to {old.label}, this needs the same columns"
        raise InputError(problem, Place(given.label), min(unlike))
    rows = [*compress(_plain_rows(before.sheet), kept), *_plain_rows(after.sheet)]
    return table_text(rows).encode(), sorted(new_years.intersection(years))


def _plain_rows(sheet: Sheet) -> list[dict[str, str]]:
    """Only its own file shows whether 2.268 has a decimal point."""
    columns = (plain_cells(sheet, name) for name in sheet.columns)
    return [dict(zip(sheet.columns, row, strict=True)) for row in zip(*columns, strict=True)]
