"""Fishery records as they are ordinarily kept, and what the results say of them."""

from pathlib import Path

import pandas as pd
import pytest
from tests.support.cpue import pots, values

import lithodes
from lithodes import InputError

FAULTS = Path(__file__).parents[2] / "faults"
POOLED = {
    "size_breaks": (130, 140, 150, 160),
    "weighting": "pooled",
    "sample_size": "crab_measured",
}


def said(result):
    return {one.code: one.severity for one in result.findings}


def test_a_code_for_a_missing_soak_is_not_fitted():
    table = FAULTS / "missing-code-in-covariate" / "pots.csv"
    result = lithodes.standardize(table, count="crab", force="ns(soak, 3)")
    # From R's glm.nb, without those rows.
    assert values(result) == pytest.approx([0.9321, 1.0015, 1.0515, 1.0459, 0.9741], abs=5e-5)
    assert said(result)["missing_value_code"] == "doubt"


def test_a_season_across_the_new_year():
    table = FAULTS / "leslie-across-new-year" / "tickets.csv"
    result = lithodes.estimate_depletion(table, count="crab", effort="pots", time="week")
    (season,) = result.seasons
    assert (season.catchability, season.initial_abundance) == pytest.approx((2e-5, 1e6), rel=1e-4)


@pytest.mark.parametrize(
    ("family", "code"),
    [("lognormal", "cells_without_catch"), ("delta_lognormal", "levels_without_catch")],
)
def test_a_cell_fished_with_no_catch_is_zero(family, code):
    folder = FAULTS / "yearblock-lognormal-zero-cell"
    index = lithodes.block_weights(folder / "blocks.csv")
    result = lithodes.standardize(folder / "pots.csv", count="crab", family=family, index=index)
    assert values(result) == pytest.approx([1.4513, 1.112, 0.5035, 1.0561, 1.1653], abs=5e-5)
    assert code in said(result)
    assert not result.serious_findings


def test_weights_with_more_zeros_each_year():
    delta, lognormal, negbin = (
        lithodes.standardize(FAULTS / "zeros-with-weights" / "pots.csv", count="pounds", family=one)
        for one in ("delta_lognormal", "lognormal", "negbin")
    )
    assert values(delta) == pytest.approx([1.8663, 1.2537, 0.8469, 0.5046], abs=5e-5)
    assert "delta_lognormal" in lognormal.serious_findings[0].message
    assert "delta_lognormal" in " ".join(negbin.warnings)


POTS = pd.DataFrame(pots(200))[["year", "vessel", "pots", "crab"]]


def index_of(table, **options):
    return lithodes.standardize(table, count="crab", effort="pots", force="vessel", **options)


def with_rows(table, *rows):
    return pd.concat([table, pd.DataFrame(rows, columns=table.columns)], ignore_index=True)


@pytest.mark.parametrize(
    ("table", "code"),
    [
        (POTS.assign(vessel=["v" + POTS["vessel"][0][1:], *POTS["vessel"][1:]]), "labels_merged"),
        (with_rows(POTS, ("Total", "", 400, 4000), (2012, "All vessels", 80, 9)), "total_left_out"),
        (with_rows(POTS, (2012, "V1", 1, -9), (2013, "V2", 999, 4)), "missing_value_code"),
        (with_rows(POTS.assign(performance=0), (2012, "V1", 3, 0, -2.1)), "failed_left_out"),
        (with_rows(POTS.assign(pot_status="ok"), (2012, "V1", 3, 0, "Lost")), "failed_left_out"),
        (POTS.assign(species=[921, 923] * 100), "unused_column_matters"),
        (POTS.rename(columns={"year": "season"}), "column_understood"),
    ],
)
def test_other_forms_of_the_same_pots(table, code):
    result = index_of(table)
    assert values(result) == pytest.approx(values(index_of(POTS)))
    assert (result.rows_read, result.rows_fitted) == (len(table), 200)
    assert code in said(result)


@pytest.mark.parametrize(("term", "code"), [("ns(soak, 2)", -1), ("block", -9), ("block", 999)])
def test_a_code_in_any_term_is_a_blank(term, code):
    table = pd.DataFrame(pots(200))
    coded = table.copy()
    coded.loc[:9, "block" if term == "block" else "soak"] = code
    results = (lithodes.standardize(one, count="crab", force=term) for one in (coded, table[10:]))
    assert values(next(results)) == pytest.approx(values(next(results)))


def test_columns_can_be_named_and_unused_ones_are():
    table = POTS.rename(columns={"year": "opening", "vessel": "adfg"}).assign(depth=1)
    result = index_of(table, columns={"year": "opening", "vessel": "ADFG"})
    assert values(result) == pytest.approx(values(index_of(POTS)))
    assert result.warnings == ("These columns were not used: depth.",)
    assert (
        said(index_of(POTS.assign(units=["lb", "kg"] * 100)))["unused_column_matters"] == "serious"
    )
    without_effort = lithodes.standardize(POTS, count="crab", force="vessel")
    assert said(without_effort)["unused_column_matters"] == "doubt"


SIZES = pd.read_csv(FAULTS / "size-counts-ignored" / "sizes.csv")


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        (FAULTS / "size-counts-ignored" / "sizes.csv", {}),
        (
            FAULTS / "size-table-without-vessel" / "sizes.csv",
            {"count": "total", "year": "opening_year"},
        ),
        (with_rows(SIZES, (2021, "fleet", "Total", 190), (2021, "All", 142, 90)), {}),
        (SIZES.assign(vessel=None), {}),
        (with_rows(SIZES, (2021, "fleet", 999, 3), (2021, "fleet", None, 2)), {}),
    ],
)
def test_a_table_of_counts_at_size(table, columns):
    (year,) = lithodes.estimate_catch_at_size(table, columns=columns, **POOLED).years
    assert year.proportions == pytest.approx((16 / 190, 151 / 190, 23 / 190))
    assert year.crab_measured == 190


@pytest.mark.parametrize("column", [{"total": 6}, {"number": range(1, 7)}])
def test_a_samples_total_or_a_crabs_number_is_no_count(column):
    result = lithodes.estimate_catch_at_size(SIZES.drop(columns="total").assign(**column), **POOLED)
    assert result.years[0].crab_measured == 6


def test_counts_under_a_doubtful_name_and_a_total_among_the_catches():
    catches = pd.DataFrame({"year": 2021, "boat": ["Fleet", "B", "Total"], "catch": [7, 3, 10]})
    samples = SIZES.rename(columns={"total": "legal_count"})
    result = lithodes.estimate_catch_at_size(samples, catches, columns={"vessel": "boat"}, **POOLED)
    assert result.years[0].total == 10
    assert said(result)["unused_column_matters"] == "doubt"
    assert result.notes == ("Used 6 of the 6 rows of samples.", "Used 2 of the 3 rows of catches.")
    with pytest.raises(InputError, match=r"columns\.boat: name one of year, vessel"):
        lithodes.estimate_catch_at_size(samples, columns={"boat": "vessel"}, **POOLED)


def test_a_years_blank_costs_only_the_methods_that_need_it():
    observer = pd.DataFrame(
        {"year": [2020, 2021], "pot_lifts": 10, "discarded_lb": [None, 45], "retained_lb": 150}
    )
    tickets = pd.DataFrame({"year": [2020, 2021, 2022], "pot_lifts": 100, "retained_lb": 1500})
    result = lithodes.estimate_discards(
        observer, tickets, methods=["LNR.lb"], approaches=["average"]
    )
    assert [(one.year, one.discards_lb) for one in result.estimates] == [(2021, 450)]
    assert result.without_observers[0].discards_lb == 450
    assert "LNR.lb has no estimate for 2020" in result.warnings[0]


def test_observed_pots_that_failed_or_went_uncounted_are_left_out():
    observer = pd.DataFrame(
        [(2020, 4, 9, "no"), (2020, 8, 7, "no"), (2020, 0, 0, "yes"), (2020, -9, 5, "no")],
        columns=["year", "tossed", "retained_lb", "failed"],
    )
    tickets = pd.DataFrame({"opening": [2020, "Total"], "pot_lifts": 100, "retained_lb": 800})
    columns = {"discarded_lb": "tossed", "tickets.year": "opening"}
    result = lithodes.estimate_discards(observer, tickets, methods=["LNR.lb"], columns=columns)
    assert result.estimates[0].discards_lb == pytest.approx(6 * 100)
    assert result.notes == ("Used 2 of the 4 rows of observer.", "Used 1 of the 2 rows of tickets.")
