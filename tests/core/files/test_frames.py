import datetime as dt
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lithodes
from lithodes import InputError
from lithodes.assessment.stock_files import StockFiles
from lithodes.files.columns import read_columns
from lithodes.files.given import as_file
from lithodes.kinds import load_columns
from lithodes.records.cpue.lookups import block_weights, code_map


def cells(column):
    return load_columns(pd.DataFrame({"year": 2020, "x": column})).text("x", blanks=True).tolist()


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ([7, None, 10], ["7", "", "10"]),
        (pd.array([2**60 + 1, pd.NA], "Int64"), ["1152921504606846977", ""]),
        (np.array([1.234, np.nan], np.float32), ["1.234", ""]),
        (pd.array([1.234, None], "Float32"), ["1.234", ""]),
        ([Decimal("1.25"), Decimal("3.0")], ["1.25", "3"]),
        ([True, False], ["True", "False"]),
        (pd.array([True, None], "boolean"), ["True", ""]),
        (pd.Categorical([5.0, None, 1.5], [9.0, 5.0, 1.5]), ["5", "", "1.5"]),
        (pd.to_datetime(["2024-02-01", None]), ["2024-02-01", ""]),
        ([dt.date(2024, 2, 1), pd.NaT], ["2024-02-01", ""]),
        (["007", " a;b|c ", 'say "x",\ny', "NA"], ["007", "a;b|c", 'say "x",\ny', ""]),
    ],
)
def test_each_kind_of_cell_reads_as_in_a_clean_file(column, expected):
    assert cells(column) == expected


def test_real_numbers_are_never_guessed_at():
    values = [1.234, 12.345, 0.1 + 0.2, 1e-300, 1e22]
    table = load_columns(pd.DataFrame({"x": values, "crab": 1.234, "gear": "1,5"}))
    assert table.numbers("x").tolist() == values
    assert table.with_counts(["crab"]).numbers("crab").tolist() == [1.234] * 5


def test_a_timestamp_is_the_day_on_its_own_clock():
    late = pd.to_datetime(["2024-02-01 23:30:00.5"]).tz_localize("America/Anchorage")
    assert load_columns(pd.DataFrame({"day": late})).dates("day").tolist() == [dt.date(2024, 2, 1)]


def test_the_names_are_those_of_the_named_index_and_the_columns():
    frame = pd.DataFrame({"Year": [2020, 2020], "gear": "pot", 100.0: 1, 102.5: 2})
    assert load_columns(frame.set_index("Year", drop=False)).names == load_columns(frame).names
    summed = frame.groupby(["Year", "gear"]).sum()
    assert load_columns(summed).names == ("year", "gear", "100", "102.5")
    assert load_columns(summed[102.5]).numbers("102.5").tolist() == [4]
    assert load_columns(pd.DataFrame([["a", "b"], ["c", "d"]])).text("0").tolist() == ["a", "c"]


def test_an_error_gives_the_position_of_its_row_here_and_on_a_server():
    frame = pd.DataFrame({"note": ["a\nb", None, "c"], "crab": [1, None, -2]}, index=[9, 5, 7])
    name, content = as_file(load_columns(frame, "tickets"))
    with pytest.raises(InputError, match=r"^tickets \(data frame\), line 4 \(.iloc\[2\]\), crab: "):
        read_columns(content, name).amounts("crab")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([{"year": 2020}], "a path or a pandas data frame, not a list"),
        (pd.DataFrame({"x": [[1], [2]]}), "x: each cell should hold one value"),
        (pd.DataFrame({("a", "sum"): [1]}), "several levels"),
        (pd.DataFrame([[1, 2]], columns=["a", "A"]), "two columns have this name"),
        (pd.DataFrame({"x": [np.inf]}), "should be a number, not 'inf'"),
        (pd.DataFrame(), "empty"),
    ],
)
def test_what_is_no_table_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        load_columns(table).numbers("x")


def test_a_frame_gives_the_result_of_its_file(tmp_path):
    random = np.random.default_rng(3)
    pots = pd.DataFrame(
        {
            "year": random.integers(2010, 2014, 200),
            "gear": pd.array(random.choice([1, 2, 10, None], 200), "Int64"),
            "soak": random.uniform(1, 9, 200),
            "crab": random.poisson(9, 200),
        }
    )
    pots.to_csv(path := tmp_path / "pots.csv", index=False)
    options = {"count": "crab", "force": "gear, ns(soak, 2)", "row_residuals": True}
    found = lithodes.standardize(pots.astype({"gear": float}), **options)
    assert found == lithodes.standardize(path, **options)

    survey = pd.DataFrame({"year": [2001, 2002, 2004], "biomass_t": [1.234, 5.678, 2.5], "cv": 0.2})
    survey.to_csv(path, index=False)
    assert lithodes.smooth(survey.set_index("year")) == lithodes.smooth(path)


def test_lookups_take_frames():
    codes = pd.DataFrame({"gear": [1, 2, 3], "kind": [5, None, 6]})
    assert code_map(codes)["codes"] == {"1": "5", "3": "6"}
    areas = pd.Series({1: 1.234, 2: 2.5}, name="area").rename_axis("block")
    assert block_weights(areas)["weights"] == {"1": 1.234, "2": 2.5}


STOCK = Path(__file__).parents[3] / "examples" / "small-stock"


@pytest.fixture
def catch():
    return pd.read_csv(STOCK / "catch.csv")


def test_frames_replace_a_stocks_tables_and_start_its_fit(catch, tmp_path):
    catch["observed"] *= 1.1
    catch.to_csv(path := tmp_path / "catch.csv", index=False)
    sent = StockFiles().gathered(STOCK, {"catch": catch}).draft().validated()
    stocks = [lithodes.read_stock(STOCK, data=one) for one in (tmp_path, {"catch": path}, None)]
    *changed, usual = (lithodes.assess(one, fit=False) for one in (sent, *stocks))
    assert changed[0].objective == changed[1].objective == changed[2].objective != usual.objective

    starts = usual.tables["parameters"]
    starts.loc[0, "value"] *= 1.001
    started = lithodes.assess(STOCK, start=starts, fit=False)
    assert [one.value for one in started.parameters] == pytest.approx(starts["value"].tolist())


def test_a_frame_that_a_stock_cannot_use_is_refused(catch):
    for name in ("cacth", "east/catch"):
        with pytest.raises(InputError, match="not one of this stock's tables"):
            lithodes.read_stock(STOCK, data={"catch": catch, name: catch})
    with pytest.raises(InputError, match="tables by name"):
        lithodes.read_stock(STOCK, data=catch)
    catch.loc[3, "observed"] = -1
    with pytest.raises(InputError, match=r"catch \(data frame\), line 5 \(.iloc\[3\]\), observed"):
        lithodes.read_stock(STOCK, data={"catch": catch})


def test_a_lookup_may_have_notes_but_no_total():
    codes = pd.DataFrame({"notes": ["old", ""], "gear": [1, 2], "group": [5, 5]})
    assert code_map(codes)["codes"] == {"1": "5", "2": "5"}
    with pytest.raises(lithodes.InputError, match=r"line 4.*this is a total"):
        block_weights(pd.DataFrame({"block": ["A", "B", "Total"], "area": [1, 2, 3]}))
