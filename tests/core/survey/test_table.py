"""Survey tables as agencies write them. The faults' values are by generalized least squares."""

from pathlib import Path

import pandas as pd
import pytest
from tests.support.surveys import assess_folder

import lithodes
from lithodes import InputError

FAULTS = Path(__file__).parents[2] / "faults"
CLEAN = pd.read_csv(FAULTS / "stratum-counted-twice" / "survey.csv").query("stratum != 'Total'")
IN_TURN = pd.read_csv(FAULTS / "strata-header-ignored" / "survey.csv")
STOCK = {
    "type": "survey_smoother",
    "title": "Invented",
    "units": {"biomass": "t"},
    "advice": {"natural_mortality": 0.18, "abc": {"type": "buffer", "buffer": 0.25}},
}


def said(result):
    return {one.code: one.severity for one in result.findings}


@pytest.mark.parametrize(
    ("case", "options", "total", "code"),
    [
        ("strata-header-ignored", {}, 1186.8, "column_understood"),
        ("stratum-counted-twice", {}, 1186.8, "total_left_out"),
        ("survey-column-names", {}, 1186.8, "biomass_unit_assumed"),
        ("survey-column-names", {"columns": {"biomass_t": "biomass"}}, 1186.8, "column_understood"),
        ("stratum-with-nothing-left", {"zeros": "drop"}, 762.3, "strata_left_out"),
    ],
)
def test_ordinary_tables(case, options, total, code):
    result = lithodes.smooth(FAULTS / case / "survey.csv", **options)
    assert result.biomass[-1].value == pytest.approx(total, abs=0.05)
    assert code in said(result)
    assert not result.serious_findings


def test_a_sigma_for_each_stratum_alone_and_in_a_stock(tmp_path):
    table = FAULTS / "sigma-by-stratum" / "survey.csv"
    result = lithodes.smooth(table, sigma="by-stratum")
    assert [one.sigma for one in result.strata] == pytest.approx([0.0716, 1.2633], abs=5e-5)
    assert result.biomass[-1].value == pytest.approx(2689.6, abs=0.05)
    rows = pd.read_csv(table).to_dict("records")
    stock = assess_folder(tmp_path, STOCK | {"smoother": {"sigma": "by-stratum"}}, survey=rows)
    assert [one.name for one in stock.parameters] == ["sigma.calm", "sigma.wild"]
    assert stock.mmb[-1].value == pytest.approx(2689.6, abs=0.05)


def with_rows(*rows):
    return pd.concat([CLEAN, pd.DataFrame(rows, columns=CLEAN.columns)], ignore_index=True)


def headed(**columns):
    return CLEAN[["year", "stratum"]].assign(**columns)


TONNES, SUMS = CLEAN["biomass_t"], CLEAN.groupby("year")["biomass_t"].sum()


@pytest.mark.parametrize(
    ("table", "code", "severity"),
    [
        (CLEAN.assign(stratum=[*CLEAN["stratum"][:-2], "west", "WEST "]), "labels_merged", "note"),
        (with_rows(*((y, "EBS", t, 0.1) for y, t in SUMS.items())), "total_left_out", "doubt"),
        (with_rows(("Mean", "East", 790, 0.2)), "total_left_out", "note"),
        (
            with_rows((2015, "East", -9, -9), (2017, "West", 99999, "")),
            "missing_value_code",
            "doubt",
        ),
        (with_rows((2015, "East", None, 0.2)), "blank_surveys", "doubt"),
        (CLEAN.assign(cv=[None, -9, *CLEAN["cv"][2:]]), "cv_assumed", "doubt"),
        (CLEAN.rename(columns={"stratum": "district"}), "column_understood", "note"),
        (headed(mmb_kg=1000 * TONNES, cv_percent=20), "column_understood", "note"),
        (headed(BIOMASS_MT=TONNES, BIOMASS_VAR=(0.2 * TONNES) ** 2), "column_understood", "note"),
        (
            headed(biomass=TONNES / 1000, units="1000 t", se=TONNES / 5000),
            "column_understood",
            "note",
        ),
    ],
)
def test_other_forms_of_one_table(table, code, severity):
    result = lithodes.smooth(table)
    assert result.biomass[-1].value == pytest.approx(1186.8, abs=0.05)
    assert said(result)[code] == severity
    assert result.notes[-1] == f"Used 10 of the {len(table)} rows of survey."


@pytest.mark.parametrize(
    ("name", "severity"), [("region", "serious"), ("ground", "doubt"), ("ignored_region", None)]
)
def test_areas_surveyed_in_turn_under_another_name(name, severity):
    table = IN_TURN.assign(biomass_t=IN_TURN["biomass_t"] * (1 + (IN_TURN["strata"] == "east")))
    result = lithodes.smooth(table.rename(columns={"strata": name}))
    assert said(result).get("unused_column_matters") == severity


@pytest.mark.parametrize(
    ("names", "severity"),
    [(["Western"], "serious"), (["Wset"], "serious"), (["Adak"] * 2, "doubt")],
)
def test_a_stratum_whose_name_changes_is_named(names, severity):
    result = lithodes.smooth(CLEAN.assign(stratum=[*CLEAN["stratum"][: -len(names)], *names]))
    assert said(result)["stratum_under_two_names"] == severity


def test_a_full_stop_makes_no_new_stratum():
    result = lithodes.smooth(CLEAN.assign(stratum=[*CLEAN["stratum"][:-1], "West."]))
    assert result.biomass[-1].value == pytest.approx(1186.8, abs=0.05)
    assert said(result)["labels_merged"] == "note"


def test_rows_of_both_sexes_are_not_taken_for_strata():
    with pytest.raises(InputError, match="several rows, which differ in sex"):
        lithodes.smooth(CLEAN.rename(columns={"stratum": "sex"}))


def test_biomass_with_no_unit_is_serious_in_a_stock_of_pounds(tmp_path):
    rows = headed(biomass=TONNES, cv=0.2).to_dict("records")
    result = assess_folder(tmp_path, STOCK | {"units": {"biomass": "lb"}}, survey=rows)
    assert said(result)["biomass_unit_assumed"] == "serious"


def test_a_column_in_another_unit_is_never_taken_as_tonnes_for_being_given_our_name(tmp_path):
    table = headed(males_kg=1000 * TONNES, cv=CLEAN["cv"])
    smoothed = lithodes.smooth(table, columns={"biomass_t": "males_kg"})
    assert smoothed.biomass[-1].value == pytest.approx(1186.8, abs=0.05)
    stock = STOCK | {"columns": {"survey": {"biomass_t": "males_kg"}}}
    with pytest.raises(InputError, match="biomass_t is in t, and this column's name says kg"):
        assess_folder(tmp_path, stock, survey=table.to_dict("records"))


@pytest.mark.parametrize("name", ["MMB (1000s t)", "mmb_thousands_of_lb", "males_1000_kg"])
def test_a_multiple_before_a_unit_is_not_passed_over(name):
    with pytest.raises(InputError, match="is no unit known here"):
        lithodes.smooth(headed(**{name: TONNES}, cv=0.2), columns={"biomass_t": name})


def test_the_column_that_marks_simulated_rows_is_used_and_said_once(tmp_path):
    rows = CLEAN.assign(simulated=True).to_dict("records")
    result = assess_folder(tmp_path, STOCK, survey=rows)
    assert result.simulated
    assert len([one for one in result.warnings if "simulated" in one]) == 1
