"""Fits that converge on a slip. The right values are those of the same stock without the slip."""

import csv
import re
import shutil
from pathlib import Path

import pandas
import pytest
from tests.support.gmacs import SHARED, needs_shared

import lithodes

FAULTS = Path(__file__).parents[2] / "faults"
EXAMPLE = Path(__file__).parents[3] / "examples/small-stock"


def by_code(result):
    return {one.code: one for one in result.findings}


def copy_with(source, folder, file, old, new):
    shutil.copytree(source, folder := folder / "stock")
    text = (folder / file).read_text()
    assert old in text
    (folder / file).write_text(text.replace(old, new))
    return folder


@pytest.mark.parametrize("tiny", ["1e-9", "0.001", "0.01", "0.1"])
def test_a_tiny_catch_gives_the_advice_of_a_closed_year(tmp_path, tiny):
    folder = copy_with(FAULTS / "placeholder-catch", tmp_path, "catch.csv", ",0.001", f",{tiny}")
    result = lithodes.assess(folder)
    assert (result.advice.ofl, result.advice.mmb) == pytest.approx((662.1, 3739.2), abs=0.15)
    assert not result.determination.overfished
    assert by_code(result)["far_from_series"].year == 2024


def test_a_penalty_on_f_does_not_let_a_placeholder_empty_the_stock(tmp_path):
    old = 'type = "squared_mean"\non = "fleets.pot.f_deviations"\nweight = 1000'
    new = 'type = "sum_of_squares"\non = "fleets.pot.f_deviations"\nweight = 2'
    folder = copy_with(FAULTS / "placeholder-catch", tmp_path, "stock.toml", old, new)
    with_placeholder = lithodes.assess(folder).advice.ofl
    rows = (folder / "catch.csv").read_text().splitlines()
    (folder / "catch.csv").write_text("\n".join(rows[:-1]))
    assert with_placeholder == pytest.approx(lithodes.assess(folder).advice.ofl, rel=0.01)


@pytest.mark.parametrize(
    ("case", "fleet", "severity"),
    [("closed-two-years", "pot", "serious"), ("bycatch-lags-two-years", "trawl", "doubt")],
)
def test_a_fleet_that_drops_out_of_the_advice_is_named(case, fleet, severity):
    finding = by_code(lithodes.check(FAULTS / case))["fleet_left_out"]
    assert (finding.severity, finding.year) == (severity, 2023)
    assert fleet in finding.message
    assert "advice.f_years" in finding.message


def test_the_shares_of_the_open_years_mend_a_closure(tmp_path):
    years = "[advice]\nf_years = [2018, 2022]"
    folder = copy_with(FAULTS / "closed-two-years", tmp_path, "stock.toml", "[advice]", years)
    result = lithodes.assess(folder)
    assert [one.ofl for one in result.advice.fleets] == pytest.approx([706.8, 32.3], abs=0.05)
    assert not result.serious_findings


def test_crab_where_retention_is_zero_are_named():
    finding = by_code(lithodes.check(FAULTS / "crab-in-impossible-class"))[
        "crab_in_impossible_class"
    ]
    assert finding.series == "dock"
    assert "from 120" in finding.message


def with_value(folder, table, year, times):
    shutil.copytree(EXAMPLE, folder := folder / "stock")
    rows = list(csv.reader((folder / f"{table}.csv").read_text().splitlines()))
    next(row for row in rows if row[1] == str(year))[2] += f"e{times}"
    (folder / f"{table}.csv").write_text("\n".join(map(",".join, rows)))
    return by_code(lithodes.assess(folder))


def test_a_missed_observation_is_named(tmp_path):
    one = with_value(tmp_path, "indices", 2015, 2)["observation_missed"]
    assert (one.severity, one.table, one.series, one.year) == ("serious", "indices", "survey", 2015)


def test_a_catch_that_is_met_by_an_absurd_f_is_named(tmp_path):
    one = with_value(tmp_path, "catch", 2024, 3)["absurd_f"]
    assert (one.severity, one.table, one.series, one.year) == ("serious", "catch", "landed", 2024)


def test_advice_far_outside_history_names_the_observation_behind_it(tmp_path):
    one = with_value(tmp_path, "indices", 2024, -3)["advice_outside_history"]
    assert (one.table, one.year) == ("indices", 2024)
    assert "scale rests on indices.survey.catchability = " in one.message


@pytest.mark.parametrize(("table", "side"), [("indices", "smaller"), ("catch", "larger")])
def test_a_whole_series_in_thousand_lb_disputes_the_scale(table, side):
    rows = pandas.read_csv(EXAMPLE / f"{table}.csv")
    stock = lithodes.read_stock(EXAMPLE, data={table: rows.assign(observed=2.2 * rows.observed)})
    assert f"far {side} stock" in by_code(lithodes.assess(stock))["scale_disputed"].message


def with_rows(table, change):
    """The small stock's result, with a table changed as a data frame."""
    rows = change(pandas.read_csv(EXAMPLE / f"{table}.csv"))
    return lithodes.assess(lithodes.read_stock(EXAMPLE, data={table: rows}), search="none")


def times(column, factor, *years):
    def change(rows):
        is_slip = rows.year.isin(years) & (rows.series != "pot")
        return rows.assign(**{column: rows[column].where(~is_slip, rows[column] * factor)})

    return change


@pytest.mark.parametrize(
    ("table", "column", "factor", "year"),
    [
        ("indices", "observed", 2.2, 2018),
        ("indices", "observed", 8546 / 5846, 2024),
        ("compositions", "90", 10, 2016),
        ("catch", "observed", 1 / 2.2, 2024),
    ],
)
def test_an_odd_row_that_the_ofl_leans_on_is_named_with_what_a_refit_gives(
    table, column, factor, year
):
    slip = times(column, factor, year)
    result = with_rows(table, slip)
    one = by_code(result)["advice_leans_on_observation"]
    assert (one.severity, one.table, one.year) == ("doubt", table, year)

    def mended(rows):
        if table == "catch":
            before = rows.observed[rows.year.between(year - 3, year - 1)].median()
            return rows.assign(observed=rows.observed.where(rows.year != year, before))
        return rows[(rows.year != year) | (rows.series == "pot")]

    assert said_shift(one) == pytest.approx(
        with_rows(table, mended).advice.ofl / result.advice.ofl - 1, rel=0.3
    )


def said_shift(finding):
    percent, side = re.search(r"about (\d+)% (\w+)", finding.message).groups()
    return int(percent) / (100 if side == "higher" else -100)


def test_a_directed_fishery_that_takes_next_to_nothing_is_named():
    result = with_rows("catch", lambda rows: rows.assign(observed=rows.observed / 1000))
    assert "never needs an F" in by_code(result)["absurd_f"].message


def test_a_bound_that_carries_the_data_names_what_pulls_on_it(tmp_path):
    # The catch of 2020 alone needs an F that these bounds keep from it.
    bounds = "fishing.deviations.bounds = [-1, 1]\nfishing.log_mean_f"
    folder = copy_with(EXAMPLE, tmp_path, "stock.toml", "fishing.log_mean_f", bounds)
    rows = (folder / "catch.csv").read_text().splitlines()
    (folder / "catch.csv").write_text(
        "\n".join("landed,2020,60" if "2020," in one else one for one in rows)
    )
    one = next(one for one in lithodes.assess(folder).findings if one.code == "bound_carries_data")
    assert (one.severity, one.series, one.year) == ("serious", "landed", 2020)
    assert "deviations[2020] is held by its lower bound" in one.message


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "most_doubts"),
    {"eag-2025": 0, "wag-2025": 1, "nsrkc-2024": 5, "smbkc-2024": 3, "bbrkc-2025": 2}.items(),
)
def test_an_accepted_assessment_raises_no_alarm(case, most_doubts):
    result = lithodes.assess(SHARED / case, start=SHARED / case / "gmacs.par", fit=False)
    doubts = [
        one
        for one in result.findings
        if one.severity == "doubt" and one.code != "not_fitted"
        # The next test shows this one to be true.
        if (case, one.series, one.year) != ("smbkc-2024", "ADFG_Pot", 2018)
    ]
    assert not result.serious_findings
    assert len(doubts) <= most_doubts


@needs_shared
@pytest.mark.slow
def test_st_matthews_ofl_does_lean_on_the_pot_survey_of_2018(tmp_path):
    lithodes.import_gmacs(SHARED / "smbkc-2024", folder := tmp_path / "stock")
    result, rows = lithodes.assess(folder, search="none"), pandas.read_csv(folder / "indices.csv")
    one = by_code(result)["advice_leans_on_observation"]
    assert (one.series, one.year) == ("ADFG_Pot", 2018)
    rows = rows[(rows.series != one.series) | (rows.year != one.year)]
    without = lithodes.assess(lithodes.read_stock(folder, data={"indices": rows}), search="none")
    assert said_shift(one) == pytest.approx(without.advice.ofl / result.advice.ofl - 1, rel=0.3)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(("factor", "side"), [(2.2, "smaller"), (1 / 2.2, "larger")])
def test_the_main_one_of_several_indices_has_its_scale_disputed(tmp_path, factor, side):
    lithodes.import_gmacs(SHARED / "smbkc-2024", folder := tmp_path / "stock")
    rows = pandas.read_csv(folder / "indices.csv")
    rows.loc[rows.series == "NMFS_Trawl", "observed"] *= factor
    result = lithodes.assess(lithodes.read_stock(folder, data={"indices": rows}), search="none")
    assert f"far {side} stock" in by_code(result)["scale_disputed"].message
