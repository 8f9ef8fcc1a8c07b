import math

import pytest
from tests.support.surveys import assess_folder, steps

import lithodes
from lithodes import InputError


def rows(columns, *cells):
    return [dict(zip(columns.split(), row, strict=True)) for row in cells]


# A crab weighs a kilogram for each 100 mm, and a haul sweeps 0.01 km2.
SETTINGS = {
    "base": "pigkc",
    "area_swept": {
        "male_weight": {"a": 10, "b": 1},
        "female_weight": {"a": 10, "b": 1},
        "mature_share_years": [2002],
        "decimals": 10,
    },
    "smoother": {"sigma": 0.1},
}
TOWS = [(1, 11, 0, 1), (2, 11, 0, 1), (3, 21, 5.1, 1), (4, 11, 0, 0)]
TABLES = {
    "strata": rows(
        "stratum subarea depth_stratum area_km2 district_area_km2",
        (11, 1, 1, 500, 100),
        (21, 2, 1, 200, 200),
    ),
    "hauls": rows(
        "year haul stratum performance in_district distance_km net_width_m",
        *((year, *tow, 1, 10) for year in (2002, 2008) for tow in TOWS),
    ),
    "catch": rows("year haul wt_kg", (2002, 1, 8), (2002, 2, ""), (2002, 3, 90), (2002, 4, 90)),
    "specimens": rows(
        "year haul sex length_mm sampling_factor",
        (2008, 1, 1, 107, 2),
        (2008, 1, 1, 106, 1),
        (2008, 2, 0, 0, 0),
        (2008, 3, 2, 108, 1),
        (2008, 3, 1, 999, 1),
        (2008, 4, 1, 150, 1),
    ),
}


def assess(folder, area_swept=None, **tables):
    settings = SETTINGS | {"area_swept": SETTINGS["area_swept"] | (area_swept or {})}
    return assess_folder(folder, settings, **(TABLES | tables))


def test_a_survey_worked_by_hand(tmp_path):
    result = assess(tmp_path)
    # 2008: 0.214, 0 and 0 t per km2 of mature males over 300 km2, and as much again of others.
    # 2002: the two good hauls in the district have 0.8 and 0 t per km2 of all crab.
    expected = {"Survey MMB, 2008": 21.4, "Mean mature share": 0.5, "Survey MMB, 2002": 60}
    assert {name: steps(result)[name] for name in expected} == pytest.approx(expected)
    assert {step.how for step in result.advice.steps if "Survey" in step.name} == {"CV 1"}
    assert result.warnings == ("Specimens with no sex or length are left out: lines 6.",)
    assert not result.simulated


def test_strata_by_subarea_and_their_gaps(tmp_path):
    result = assess(tmp_path, {"district_only": False, "pool_by_depth": False})
    assert steps(result)["Survey MMB, 2008"] == pytest.approx(500 * (0.214 + 0 + 0.15) / 3)
    assert "In 2002, strata with no haul add no biomass: 21." in result.warnings
    assert "In 2008, strata with one haul add no variance: 21." in result.warnings


def test_records_that_do_not_match_are_named(tmp_path):
    catch = rows("year haul wt_kg", (2002, 1, 8), (2002, 9, 1), (2008, 2, 3), (2010, 1, 1))
    warnings = " ".join(assess(tmp_path, catch=catch).warnings)
    for remark in ("out: 2002 haul 9", "empty: 2002 haul 2", "2008 haul 2 (3 kg)", "hauls: 2010"):
        assert remark in warnings


def without(table, name):
    return [{key: cell for key, cell in row.items() if key != name} for row in TABLES[table]]


@pytest.mark.parametrize(
    ("area_swept", "tables", "message"),
    [
        ({"mature_share_years": []}, {}, "mature_share_years: list 2002"),
        ({"share_variance": True}, {}, "needs 2 or more"),
        ({"subareas": [2, 7]}, {}, "subareas: no stratum is in 7"),
        ({}, {"catch": without("catch", "wt_kg")}, "no wt_kg in 2002"),
        ({}, {"hauls": without("hauls", "in_district")}, "hauls.csv, line 2, in_district"),
        ({}, {"hauls": without("hauls", "performance")}, "hauls.csv, line 2, performance"),
        ({}, {"hauls": without("hauls", "net_width_m")}, "hauls.csv, line 2: give distance_km"),
        ({}, {"hauls": TABLES["hauls"] * 2}, "repeats line 2"),
        ({}, {"strata": TABLES["strata"][:1]}, "line 8, stratum: '21' is not in the strata"),
        ({"mature_length_mm": 190}, {}, "is zero"),
    ],
)
def test_bad_input(tmp_path, area_swept, tables, message):
    with pytest.raises(InputError, match=message):
        assess(tmp_path, area_swept, **tables)


def test_the_bundled_survey_recovers_the_truth_behind_it():
    result = lithodes.assess("pigkc")
    assert result.simulated
    assert result.advice.b_msy == pytest.approx(504, abs=2 * result.advice.b_msy_se)
    in_2016 = next(one for one in result.mmb if one.year == 2016)
    assert abs(math.log(in_2016.value / 585)) < 2 * in_2016.se / in_2016.value
