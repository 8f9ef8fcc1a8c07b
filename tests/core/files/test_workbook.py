import io
import zipfile
from datetime import date, datetime

import pytest
from tests.support.tables import workbook

from lithodes.errors import InputError
from lithodes.files import limits
from lithodes.files.columns import read_columns
from lithodes.files.table import read_table

ROWS = [["year", "lb"], [2021, 1.234], [2022, 5]]
SHEET = "xl/worksheets/sheet1.xml"


def pounds(content):
    return read_columns(content, "catch.xlsx").numbers("lb").tolist()


def edited(content, old, new):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(saved, "w") as target:
        assert old in source.read(SHEET)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return saved.getvalue()


def test_stored_numbers_and_dates_are_never_in_doubt():
    rows = [
        [],
        [None, "Landings"],
        [],
        [None, "Day", "lb", 100.5],
        [None, datetime(2024, 2, 1, 9), 1.234, 3],
    ]
    table = read_columns(workbook(rows), "t.xlsx")
    assert table.dates("day").tolist() == [date(2024, 2, 1)]
    (record,) = read_table(workbook(rows), "t.xlsx")
    assert (record.cells["lb"], record.cells["100.5"], record.place.line) == ("1.234", "3", 5)


@pytest.mark.parametrize(("cell", "shown"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "#UNCALCULATED!")])
def test_a_failed_formula_is_not_a_blank(cell, shown):
    table = read_columns(workbook([*ROWS, [2023, cell]]), "t.xlsx")
    with pytest.raises(InputError, match=f"line 4, lb: should be a number, not '{shown}'"):
        table.numbers("lb", blanks=True)


def test_a_formula_gives_its_saved_value():
    assert pounds(edited(workbook(ROWS), b"<v>5</v>", b"<f>2+3</f><v>5</v>")) == [1.234, 5]


def test_the_sheet_is_the_only_table_or_the_one_named_as_the_file():
    def add(name, rows):
        def change(book):
            sheet = book.create_sheet(name, 0)
            for row in rows:
                sheet.append(row)

        return workbook(ROWS, change)

    other = [["year", "lb"], [2021, 9]]
    assert pounds(add("Notes", [["From the fish tickets"]])) == [1.234, 5]
    assert pounds(add("Empty", [])) == [1.234, 5]
    assert pounds(add("Catch", other)) == [9]
    with pytest.raises(InputError, match="'West' and 'Sheet' both hold tables"):
        pounds(add("West", other))


def test_cells_merged_down_are_refused():
    with pytest.raises(InputError, match="line 2: cells are merged"):
        pounds(workbook(ROWS, lambda book: book.active.merge_cells("B2:B3")))


@pytest.mark.parametrize("ending", [b"/>", b"></c>", b">\n  </c>"])
def test_only_cells_with_values_count_toward_the_limits(ending):
    formatted = b'<row r="1048576"><c r="XFD1048576" s="0"%s</row></sheetData>' % ending
    assert pounds(edited(workbook(ROWS), b"</sheetData>", formatted)) == [1.234, 5]
    for corner, unit in (("XFD1048576", "columns"), ("ZZ1048576", "cells")):
        with pytest.raises(InputError, match=f"over the limit of .* {unit}"):
            pounds(edited(workbook(ROWS), b'r="B3"', f'r="{corner}"'.encode()))


def test_size_is_judged_as_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100_000)
    with pytest.raises(InputError, match="over the limit of 100,000 bytes when unpacked"):
        pounds(workbook([*ROWS, *[[2023, "x" * 10_000]] * 20]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(ROWS)[:900], "cannot be read as an xlsx file"),
        (edited(workbook(ROWS), b"</sheetData>", b"<row"), "cannot be read as an xlsx file"),
        (workbook([]), "the file is empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an .xls file or has a password"),
    ],
    ids=["cut short", "damaged", "empty", "xls"],
)
def test_a_workbook_that_cannot_be_read_is_named(content, message):
    with pytest.raises(InputError, match=f"^catch.xlsx: .*{message}"):
        pounds(content)
