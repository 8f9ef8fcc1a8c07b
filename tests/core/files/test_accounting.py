"""Columns by other names, unused columns, labels, totals and missing-value codes."""

import pytest
from pydantic import ConfigDict

from lithodes.errors import InputError
from lithodes.files.columns import read_columns
from lithodes.files.labels import respellings
from lithodes.files.missing_codes import missing_codes
from lithodes.files.table import read_table
from lithodes.files.totals import totals_among
from lithodes.kinds.table_rows import validated_rows
from lithodes.kinds.validation import Row

SURVEY = b"Survey Year,Biomass (t),cv,year\n2021/22,10.5,0.2,1\n2022/23,x,0.3,2\n"
NAMES = {"year": "survey year", "biomass": "Biomass (t)"}


class Survey(Row):
    year: int
    biomass: float
    cv: float = 0.1


class LenientSurvey(Survey):
    model_config = ConfigDict(extra="ignore")


def test_both_readers_take_the_tables_own_names():
    table = read_columns(SURVEY, "s.csv").named(NAMES)
    assert table.years().tolist() == [2021, 2022]
    assert table.unused == ("biomass", "cv", "ignored_year")
    with pytest.raises(InputError, match="line 3, biomass_t: should be a number"):
        table.numbers("biomass")
    (row,), (note,) = validated_rows(Survey, read_table(SURVEY, "s.csv", columns=NAMES)[:1])
    assert (row.year, row.biomass, row.cv) == (2021, 10.5, 0.2)
    assert (note.code, note.message) == ("unused_columns", "These columns were not used: year.")


def test_two_columns_can_trade_names():
    (record,) = read_table(b"a,b\n1,2\n", "t.csv", columns={"a": "b", "b": "a"})
    assert record.cells == {"a": "2", "b": "1"}


def test_a_name_that_the_table_lacks_is_refused():
    with pytest.raises(InputError, match="tonnes: there is no such column among survey_year, "):
        read_table(SURVEY, "s.csv", columns={"biomass": "tonnes"})


@pytest.mark.parametrize(
    "read",
    [
        lambda content: read_columns(content, "s.csv").require_columns("year", "biomass"),
        lambda content: validated_rows(Survey, read_table(content, "s.csv")),
        lambda content: validated_rows(LenientSurvey, read_table(content, "s.csv")),
    ],
)
def test_a_missing_column_is_refused_with_those_found_and_wanted(read):
    words = "among year, mmb, cv. The columns wanted are year, biomass. .* --column biomass=YOURS"
    with pytest.raises(InputError, match=words):
        read(b"year,mmb,cv\n2020,5,0.1\n")


def test_a_blank_cell_is_not_a_missing_column():
    with pytest.raises(InputError, match="line 2, biomass: a value is needed"):
        validated_rows(Survey, read_table(b"year,biomass\n2020,\n", "s.csv"))


def test_a_column_that_rows_ignore_is_named():
    records = read_table(b"year,biomass,strata,empty\n2020,5,West,\n", "s.csv")
    assert validated_rows(LenientSurvey, records)[1][0].message.endswith(": strata.")
    with pytest.raises(InputError, match=r"strata: .* may have year, biomass, cv"):
        validated_rows(Survey, records)


def test_labels_that_differ_in_case_or_spacing_are_one():
    typed = ["west area", "West Area", "West Area", "WEST_AREA", "1 12", "11 2", "East"]
    assert respellings(typed) == {"west area": "West Area", "WEST_AREA": "West Area"}
    assert respellings(["Pot", "Pot", "pot"], known=["pot"]) == {"Pot": "pot"}
    assert respellings(["A", "a", "A_"], known=["A", "a"]) == {}
    assert respellings(["West", "West.", "N W", "N-W"]) == {"West.": "West", "N-W": "N W"}
    assert respellings(["513.0", "5130"], known=["513"]) == {"513.0": "513"}
    assert respellings(["1.5", "15", "-1", "1", ".1", "1-5", ".", ""]) == {}


def test_totals_are_known_by_name_or_by_their_values():
    parts = {"West": {1: 10.0, 2: 20.0, 3: 31.0}, "Allen Bay": {1: 5.0, 2: 7.0, 3: 2.0}}
    assert totals_among(parts) == []
    assert totals_among({**parts, "All areas": {1: 99.0}}) == ["All areas"]
    assert totals_among({**parts, "EBS": {1: 15.0, 2: 27.1, 3: 33.0}}) == ["EBS"]
    assert totals_among({**parts, "North": {1: 15.0, 2: 9.0, 3: 40.0}}) == []
    assert totals_among({"Total": {1: 15.0}}) == []


@pytest.mark.parametrize(
    ("values", "may_be_negative", "codes"),
    [
        ([24, -9], False, {-9}),
        ([24, 48, 96, -9, 9999], True, {-9, 9999}),
        ([400, 700, 850, 999], False, set()),
        ([-4.5, 3.0, 8.0, -9, -1], True, set()),
        ([-1.5, 0.3, 2.0, -99.9, float("nan")], True, {-99.9}),
    ],
)
def test_missing_value_codes(values, may_be_negative, codes):
    assert missing_codes(values, may_be_negative=may_be_negative) == codes
