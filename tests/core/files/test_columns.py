from datetime import date

import numpy as np
import pytest
from tests.support.tables import columns

from lithodes.errors import InputError


def test_columns_are_typed_on_request():
    table = columns('Season,Vessel,Soak.Days,PotLifts\n1999/00,007,1.5,"1,200"\n2022,B,NA,3\n')
    assert table.years("season").tolist() == [1999, 2022]
    assert table.text("VESSEL").tolist() == ["007", "B"]
    assert table.amounts("pot_lifts").tolist() == [1200, 3]
    np.testing.assert_array_equal(table.numbers("soak days", blanks=True), [1.5, np.nan])


@pytest.mark.parametrize(
    "text",
    [
        *("2024-01-31", "2024/1/31", "20240131", "31/01/2024", "1/31/24", "31.01.2024"),
        *("31-Jan-24", "31JAN2024", "January 31st, 2024", "Wed, 31 Jan 2024"),
        *("2024-01-31T23:59:00Z", "1/31/2024 11:30 PM"),
    ],
)
def test_usual_spellings_of_a_date(text):
    assert columns(f'n,day\n1,"{text}"\n').dates("day").tolist() == [date(2024, 1, 31)]


@pytest.mark.parametrize(
    ("other", "meant"), [("13/02/2024", date(2024, 2, 1)), ("02/13/2024", date(2024, 1, 2))]
)
def test_another_date_settles_the_order(other, meant):
    assert columns(f"n,day\n1,01/02/2024\n2,{other}\n").dates("day")[0] == meant


@pytest.mark.parametrize(
    ("read", "cells", "message"),
    [
        ("dates", "03/03/2024 01/02/2024", "'01/02/2024' could be 2024-02-01 or 2024-01-02"),
        ("dates", "02/13/2024 13/02/2024", "should have the month first"),
        ("dates", "2024-02-29 2023-02-29", "should be a date"),
        ("years", "2021/22 2022/24", "should be a year .* not '2022/24'"),
        ("years", "2021 22", "should be a year"),
        ("numbers", "1 NaN", "a value is needed"),
        ("numbers", "1 Inf", "should be a number, not 'Inf'"),
        ("numbers", "1 1e999", "should be a number"),
        ("numbers", "1 12%", "should be a number"),
        ("numbers", "1 NA", "a value is needed"),
        ("amounts", "1 -1", "should be zero or more, not '-1'"),
    ],
)
def test_a_bad_cell_gets_its_file_line_and_column(read, cells, message):
    table = columns("n,x\n" + "".join(f"1,{cell}\n" for cell in cells.split()))
    with pytest.raises(InputError, match=f"^table.csv, line 3, x: {message}"):
        getattr(table, read)("x")


def test_a_missing_column_is_named_with_those_that_are_there():
    with pytest.raises(
        InputError, match="line 1, effort: there is no such column among year, efort"
    ):
        columns("year,efort\n2020,1\n").numbers("effort")
