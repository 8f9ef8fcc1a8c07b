"""Ordinary hauls and Tier 5 tables, and slips in them."""

import tomllib
from pathlib import Path

import pandas as pd
import pytest
from tests.support.surveys import assess_folder

import lithodes
import lithodes_plugins

FAULTS = Path(__file__).parents[2] / "faults"
FAILED = FAULTS / "failed-hauls-counted" / "stock"
PIGKC = Path(lithodes_plugins.__file__).parent / "stocks" / "pigkc"
# By dense generalized least squares.
OFL = pytest.approx(109.63, abs=0.005)


def said(result):
    return {one.code: one for one in result.findings}


@pytest.mark.parametrize(
    ("case", "code"),
    [
        ("failed-hauls-counted", "failed_left_out"),
        ("specimen-blank", "unusable_specimens"),
        ("survey-year-with-no-crab", "year_without_specimens"),
    ],
)
def test_ordinary_hauls(case, code):
    result = lithodes.assess(FAULTS / case / "stock")
    assert result.advice.ofl == OFL
    assert not result.serious_findings
    assert said(lithodes.check(FAULTS / case / "stock"))[code] == said(result)[code]


def with_rows(table, *rows):
    return pd.concat([table, pd.DataFrame(rows, columns=table.columns)], ignore_index=True)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        (
            "hauls",
            lambda t: t.assign(stratum=t["stratum"].str.lower(), haul="0" + t["haul"].map(str)),
        ),
        ("hauls", lambda t: t.assign(area_swept_km2=t["area_swept_km2"].where(t["haul"] < 7))),
        ("hauls", lambda t: with_rows(t, (2022, 9, "A", -9, 0))),
        (
            "hauls",
            lambda t: t.assign(
                abundance_haul=(t.pop("performance") < 0).map({False: "Y", True: "N"})
            ),
        ),
        (
            "hauls",
            lambda t: t.assign(
                performance=(t["performance"] < 0).map({False: "ok", True: "Failed"})
            ),
        ),
        ("hauls", lambda t: t.assign(haul=t["haul"].map("{}.0".format))),
        (
            "hauls",
            lambda t: t.astype({"performance": str}).replace({"-5.1": "(5.1)", "-1.2": "1.2-"}),
        ),
        ("strata", lambda t: with_rows(t, ("Total", 4000))),
        ("specimens", lambda t: t.assign(sex="Male")),
        ("specimens", lambda t: with_rows(t, (2024, 7, 1, 130, 5), (2024, 1, -9, -9, 1))),
        ("specimens", lambda t: with_rows(t, (2024, 2, None, None, None))),
    ],
)
def test_other_forms_of_the_same_hauls(name, change):
    data = {name: change(pd.read_csv(FAILED / f"{name}.csv"))}
    result = lithodes.assess(lithodes.read_stock(FAILED, data=data))
    assert result.advice.ofl == OFL
    assert not result.serious_findings
    assert "records_without_haul" not in said(result)


@pytest.mark.parametrize(
    ("name", "column", "rows", "times", "code", "year"),
    [
        ("strata", "area_km2", "stratum == 12", 100, "stratum_area_unlike", None),
        ("hauls", "distance_km", "year == 2016", 1 / 1.852, "haul_size_unlike", 2016),
        ("hauls", "distance_km", "year == 2012 and haul == 13", 0.1, "haul_size_unlike", 2012),
        ("hauls", "net_width_m", "year == 2016", 0.001, "haul_size_unlike", 2016),
        (
            "specimens",
            "sampling_factor",
            "year == 2008 and haul == 16",
            100,
            "sampling_factor_unlike",
            2008,
        ),
        ("specimens", "sampling_factor", "year == 2010", 2, "specimens_unlike_catch", 2010),
    ],
)
def test_a_slip_in_the_hauls_is_found_by_check(name, column, rows, times, code, year):
    tables = {one.stem: pd.read_csv(one) for one in PIGKC.glob("*.csv")}
    table = tables[name] = tables[name].astype({column: float})
    table.loc[table.eval(rows), column] *= times
    found = said(lithodes.check(lithodes.read_stock("pigkc", data=tables)))[code]
    assert (found.table, found.year) == (name, year)


@pytest.mark.parametrize("times", [10, 0.1])
def test_a_year_of_lengths_in_another_unit_is_named(times):
    crab = pd.read_csv(FAILED / "specimens.csv").astype({"length_mm": float})
    crab.loc[crab["year"] == 2022, "length_mm"] *= times
    with pytest.raises(lithodes.InputError, match=r"2022 is zero.* in mm\?"):
        lithodes.check(lithodes.read_stock(FAILED, data={"specimens": crab}))


def test_the_sound_hauls_have_no_doubt():
    assert {one.severity for one in lithodes.check("pigkc").findings} == {"note"}


TIER5 = tomllib.loads("""
type = "average_catch"
title = "Invented"
units.biomass = "t"
retained.years = [2001, 2004]
discards = { years = [2001, 2004], handling_mortality = 0.5 }
bycatch.pots = { years = [2001, 2002], mortality = { snow_crab = 0.5 }, areas = ["East", "West"] }
advice = { year = 2020, abc = { type = "buffer", buffer = 0.25 } }
""")
CATCH = [(2001, 80, 16), (2002, 120, 24), (2003, 90, 18), (2004, 110, 22)]
BYCATCH = [
    (2001, "snow_crab", "East", 4),
    (2001, "snow_crab", "West", 6),
    (2002, "snow_crab", "East", 10),
]


def tier5(folder, catch=CATCH, bycatch=BYCATCH):
    return assess_folder(
        folder,
        TIER5,
        catch=[dict(zip(("year", "retained", "discarded"), row, strict=True)) for row in catch],
        bycatch=[
            dict(zip(("year", "fishery", "area", "bycatch"), r, strict=True)) for r in bycatch
        ],
    )


@pytest.mark.parametrize(
    ("tables", "code"),
    [
        ({"catch": [*CATCH, ("Average", 100, 20)]}, "total_left_out"),
        ({"catch": [*CATCH[:3], (2004, 110, -9)]}, "missing_value_code"),
        ({"bycatch": [*BYCATCH[:2], (2002, "Snow Crab", "east", 10)]}, "labels_merged"),
        ({"bycatch": [*BYCATCH[:2], (2002, "snow.crab", "East.", 10)]}, "labels_merged"),
        ({"bycatch": [*BYCATCH, (2001, "snow_crab", "All areas", 10)]}, "total_left_out"),
        ({"bycatch": [*BYCATCH, (2001, "Total", "", 10)]}, "total_left_out"),
        ({"bycatch": [*BYCATCH, (2001, "snow_crab", "North", 7)]}, "areas_left_out"),
    ],
)
def test_other_forms_of_a_tier_5_stock(tmp_path, tables, code):
    result = tier5(tmp_path, **tables)
    assert result.advice.ofl == pytest.approx(1.1 * 100 + 5)
    assert code in said(result)


@pytest.mark.parametrize(
    ("tables", "code"),
    [
        ({"catch": [(2001, 80, 16_000), *CATCH[1:]]}, "discards_dwarf_catch"),
        ({"bycatch": [(*row[:3], 1000 * row[3]) for row in BYCATCH]}, "bycatch_dwarfs_catch"),
        ({"bycatch": [*BYCATCH, (2001, "snow_crab", "", 10)]}, "total_among_parts"),
    ],
)
def test_a_slip_in_a_tier_5_stock_is_found_by_check(tmp_path, tables, code):
    tier5(tmp_path, **tables)
    assert said(lithodes.check(tmp_path))[code].severity != "note"


@pytest.mark.parametrize(
    ("stock", "tonnes", "factor", "code"),
    [
        ("aigkc-tier5", 4000, 0.001, "bycatch_dwarfs_catch"),
        ("pigkc-tier5", 80, 1000, "far_from_assumed"),
    ],
)
def test_a_whole_tier_5_catch_table_in_another_unit(stock, tonnes, factor, code):
    def serious(retained):
        catch = pd.DataFrame({"year": range(1985, 1999), "retained": retained})
        checked = lithodes.check(lithodes.read_stock(stock, data={"catch": catch}))
        return [(one.code, one.table) for one in checked.serious_findings]

    assert serious(tonnes) == []
    assert serious(tonnes * factor) == [(code, "catch")]
