import pytest
from tests.support.cpue import table

from lithodes import InputError
from lithodes.records.cpue.api import clean_cpue
from lithodes.records.cpue.lookups import code_map


def cleaned(rows, *steps):
    return clean_cpue(table(rows), cleaning=steps)


def test_lines_are_summed_within_a_year_and_a_blank_spoils_the_sum():
    rows = "year,ticket,crab\n2010,1,5\n2010,1,5\n2011,1,7\n2011,2,\n2011,2,3\n2011,,1\n2011,,2"
    result = cleaned(rows, {"type": "sum_lines", "by": ["ticket"], "sum": ["crab", "Crab"]})
    assert result.columns["crab"] == [10, 7, None, 1, 2]
    assert (result.dropped[0].rows, result.dropped[0].first_lines) == (2, (3, 6))


def test_a_column_left_out_of_the_sum_is_named():
    rows = "year,ticket,crab,pots\n2010,1,5,2\n2010,1,5,3"
    result = cleaned(rows, {"type": "sum_lines", "by": ["ticket"], "sum": ["crab"]})
    assert result.warnings[0].startswith("pots is not summed")


def test_gear_codes_are_mapped_as_in_table_b1():
    step = code_map(table("Gear code,gear\n5,5\n9,5\n10,6\n12,X"))
    result = cleaned("year,gear_code\n2010,09\n2010,12\n2010,10.0\n2010,80\n2010,\n2010,5", step)
    assert result.columns["gear"] == ["5", "6", "5"]
    assert [(one.reason, one.rows) for one in result.dropped] == [
        ("gear_code is blank", 1),
        ("gear_code is given no new code (12, 80)", 2),
    ]


def test_a_code_listed_twice_is_refused():
    with pytest.raises(InputError, match="line 3, old: this row repeats line 2"):
        code_map(table("old,new\n5,5\n5,6"))


def test_weeks_count_from_the_first_of_january():
    rows = "year,landed\n2020,2020-01-07\n2020,2020-01-08\n2020,2020-12-31\n2020,"
    result = cleaned(rows, {"type": "week_of_year", "date": "landed"})
    assert result.columns["week"] == [1, 2, 53, None]


@pytest.mark.parametrize(("keep", "tickets"), [("vessel_years", "abdefgk"), ("vessels", "defghk")])
def test_censoring_by_each_assessments_rule(keep, tickets):
    deliveries = {
        ("A", 2010): "ab",
        ("A", 2011): "cc",
        ("B", 2010): "de",
        ("B", 2011): "fg",
        ("B", 2012): "h",
        ("C", 2012): "ij",
        ("C", 2013): "k",
    }
    rows = [f"{key[0]},{key[1]},{one}" for key, made in deliveries.items() for one in made]
    rule = {"years": (2010, 2012), "least_years": 2, "least_deliveries": 2, "keep": keep}
    result = cleaned("\n".join(["vessel,year,ticket", *rows]), {"type": "censor", **rule})
    assert "".join(result.columns["ticket"]) == tickets
    assert sum(one.rows for one in result.dropped) == 12 - len(tickets)


def test_trimming_takes_all_percentiles_from_the_same_rows():
    rows = {"year": [2010] * 101, "soak": range(101), "depth": [(n + 50) % 101 for n in range(101)]}
    result = cleaned(rows, {"type": "trim", "percentiles": {"soak": (5, 95), "depth": (1, 99)}})
    assert [(one.reason, one.rows) for one in result.dropped] == [
        ("soak is outside 5 to 95, its percentiles 5 and 95", 10),
        ("depth is outside 1 to 99, its percentiles 1 and 99", 2),
    ]


def test_steps_cope_when_no_rows_are_left():
    result = cleaned(
        "year,vessel,ticket,crab,day\n2010,A,1,0,2010-07-01",
        {"type": "drop_empty", "columns": ["crab"]},
        {"type": "sum_lines", "by": ["ticket"], "sum": ["crab"]},
        {"type": "map_codes", "column": "vessel", "to": "fleet", "codes": {"A": "large"}},
        {"type": "week_of_year", "date": "day"},
        {"type": "censor", "years": (2010, 2011), "least_deliveries": 2},
        {"type": "trim", "percentiles": {"crab": (5, 95)}},
    )
    assert (result.rows_kept, len(result.dropped)) == (0, 1)
