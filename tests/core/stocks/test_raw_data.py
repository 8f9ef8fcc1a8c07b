"""A stock that names its raw records, against the same stock with the results typed in."""

import math

import numpy as np
import pandas as pd
import pytest
from tests.support.cpue import grounds
from tests.support.spatial import COLUMNS, simulated
from tests.support.stocks import SETTINGS, small_draft

import lithodes
from lithodes import InputError
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow
from lithodes.stocks.stock_folder import write_folder

TONNES = 0.45359237e-3
YEARS = (2000, 2001, 2002)
WHERE = {"fleet": "pot", "season": "fishery"}
SERIES = {
    "catch": {"thrown": {**SETTINGS["catch"]["landed"], "component": "discarded", "cv": 0.3}},
    "indices": {"cpue": {**WHERE, "measure": "numbers", "catchability": 0.001}},
    "compositions": {"sizes": {**WHERE, "component": "retained"}},
}
RAW = {
    "landed": {"type": "landings", "tables": {"tickets": "raw/tickets.csv"}},
    "cpue": {
        "type": "cpue",
        "tables": {"records": "raw/tickets.csv"},
        "options": {"family": "lognormal", "count": "retained", "effort": "pot_lifts"},
    },
    "thrown": {
        "type": "discards",
        "method": "Ratio.lb",
        "tables": {"observer": "raw/observer.csv", "tickets": "raw/yearly.csv"},
    },
    "sizes": {
        "type": "catch_at_size",
        "tables": {"samples": "raw/dockside.csv", "catches": "raw/vessels.csv"},
    },
}
# Each year's two tickets have geometric mean CPUEs of 20, 10 and 5.
FILES = {
    "tickets.csv": "year,pot_lifts,retained,retained_lb\n"
    + "".join(
        f"{year},1000,{crab},{pounds}\n"
        for year, cpue in zip(YEARS, (20, 10, 5), strict=True)
        for crab, pounds in ((2000 * cpue, 400_000), (500 * cpue, 200_000))
    ),
    "yearly.csv": "year,pot_lifts,retained,retained_lb\n"
    + "".join(f"{year},2000,150000,600000\n" for year in YEARS),
    "observer.csv": "year,pot_lifts,sublegal,legal_discarded,legal_retained,discarded_lb,"
    "retained_lb\n2000,20,500,0,1000,1000,4000\n2001,20,250,0,1000,500,4000\n",
    "dockside.csv": "year,vessel,date,size,count\n"
    "2001,A,2001-09-01,110,10\n2001,B,2001-09-01,110,5\n2001,B,2001-09-02,140,15\n",
    "vessels.csv": "year,vessel,catch\n2001,A,100\n2001,B,300\n",
}


def raw_stock(folder, raw=None, changes=None, **tables):
    entries = {name: RAW[name] | (raw or {}).get(name, {}) for name in RAW}
    write_folder(small_draft({**SERIES, **(changes or {}), "raw": entries}, **tables), folder)
    (folder / "raw").mkdir()
    for name, text in FILES.items():
        (folder / "raw" / name).write_text(text)
    return folder


def observed(stock, table, series):
    return {row.year: row.observed for row in stock.rows(table) if row.series == series}


def test_one_run_goes_from_fish_tickets_to_the_ofl(tmp_path):
    # The residuals are ln 2 either way, on 3 degrees of freedom; a year is set against the mean.
    cv = math.sqrt(math.expm1(2 * math.log(2) ** 2 / 2 * (1 - 1 / 3)))
    typed = small_draft(
        SERIES,
        catch=[
            *({"series": "landed", "year": year, "observed": 600_000 * TONNES} for year in YEARS),
            {"series": "thrown", "year": 2000, "observed": 150_000 * TONNES},
            {"series": "thrown", "year": 2001, "observed": 75_000 * TONNES},
        ],
        indices=[
            {"series": "cpue", "year": year, "observed": value, "cv": cv}
            for year, value in zip(YEARS, (2, 1, 0.5), strict=True)
        ],
        compositions=[
            {"series": "sizes", "year": 2001, "sample_size": 3, "90": 0, "105": 7, "120": 9}
        ],
    )
    result, expected = lithodes.assess(raw_stock(tmp_path)), lithodes.assess(typed.validated())
    assert (result.objective, result.advice.ofl) == pytest.approx(
        (expected.objective, expected.advice.ofl), rel=1e-6
    )
    assert (
        "cpue is from raw/tickets.csv: a lognormal model with year, on 6 of 6 rows." in result.notes
    )
    assert "Rows from raw records replace 3 of the catch table." in result.notes


def test_a_gam_with_its_knots_feeds_the_stock(tmp_path):
    options = {"family": "tweedie", "count": "kg", "force": "s(soak), s(vessel, bs = 're')"}
    tables = {"records": "raw/pots.csv", "knots": "raw/knots.csv"}
    raw_stock(tmp_path, {"cpue": {"tables": tables, "options": options}})
    pots = pd.DataFrame(grounds()).eval("year = year - 10").query("year in @YEARS")
    pots.to_csv(tmp_path / tables["records"], index=False)
    (tmp_path / tables["knots"]).write_text("soak\n1\n7\n14\n20\n")
    alone = lithodes.standardize(pots, knots={"soak": [1, 7, 14, 20]}, **options)
    assert alone.smooths[0].coefficients == 3
    rows = [row for row in lithodes.read_stock(tmp_path).rows(IndexRow) if row.series == "cpue"]
    assert [(row.observed, row.cv) for row in rows] == [(one.value, one.cv) for one in alone.index]


def test_an_index_is_replaced_whole_and_a_catch_by_year(tmp_path):
    earlier = {"series": "cpue", "year": 2003, "observed": 9, "cv": 1}
    kept = {"series": "thrown", "year": 2002, "observed": 9}
    stock = lithodes.read_stock(raw_stock(tmp_path, indices=[earlier], catch=[kept]))
    assert list(observed(stock, IndexRow, "cpue")) == list(YEARS)
    assert observed(stock, CatchRow, "thrown")[2002] == 9


def test_a_scenario_changes_the_method_and_keeps_the_files(tmp_path):
    raw_stock(tmp_path / "base")
    (tmp_path / "stock.toml").write_text(
        'format = 1\nbase = "base"\nraw.thrown.approach = "average_lb"\n'
    )
    thrown = observed(lithodes.read_stock(tmp_path), CatchRow, "thrown")
    assert thrown[2002] == pytest.approx(600_000 * (0.25 + 0.125) / 2 * TONNES)


def test_sizes_can_give_the_catch_in_numbers(tmp_path):
    changes = {"catch": {**SERIES["catch"], "crab": SETTINGS["catch"]["landed"]}}
    stock = lithodes.read_stock(raw_stock(tmp_path, {"sizes": {"catch_series": "crab"}}, changes))
    assert observed(stock, CatchRow, "crab") == {2001: pytest.approx(0.4)}
    assert np.array(stock.rows(CompositionRow)[0].by_size) * 16 == pytest.approx([0, 7, 9])


def test_simulated_records_are_labelled_until_data_replaces_them(tmp_path):
    folder = raw_stock(tmp_path / "stock", {"cpue": {"simulated": True}})
    assert lithodes.read_stock(folder).settings.simulated == ("indices",)
    (tmp_path / "own/raw").mkdir(parents=True)
    (tmp_path / "own/raw/tickets.csv").write_text(FILES["tickets.csv"].replace("400000", "100000"))
    stock = lithodes.read_stock(folder, data=tmp_path / "own")
    assert not stock.settings.simulated
    assert observed(stock, CatchRow, "landed")[2000] == pytest.approx(300_000 * TONNES)


def test_warnings_about_the_records_reach_the_result(tmp_path):
    folder = raw_stock(tmp_path, {"sizes": {"options": {"above": "drop"}}})
    result = lithodes.assess(folder)
    assert "sizes: Left out 56.25% of 2001's catch" in " ".join(result.warnings)
    (found,) = (one for one in result.findings if one.code == "tail_left_out")
    assert (found.severity, found.series, found.year) == ("note", "sizes", 2001)


def test_a_frame_replaces_raw_records_and_is_named_in_their_faults(tmp_path):
    folder = raw_stock(tmp_path)
    tickets = pd.read_csv(folder / "raw/tickets.csv").assign(retained_lb=100_000)
    stock = lithodes.read_stock(folder, data={"raw/tickets": tickets})
    assert observed(stock, CatchRow, "landed")[2000] == pytest.approx(200_000 * TONNES)
    tickets.loc[1, "retained_lb"] = -1
    with pytest.raises(InputError, match=r"raw/tickets \(data frame\), line 3 \(.iloc\[1\]\)"):
        lithodes.read_stock(folder, data={"raw/tickets": tickets})


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        ({"thrown": {"method": "Sub.lb"}}, "raw.thrown.method: Sub.lb gives negative discards"),
        ({"thrown": {"series": "landed"}}, 'needs .catch.landed. with component = "discarded"'),
        ({"cpue": {"options": {"cuont": "crab"}}}, "stock.toml, raw.cpue.cuont: this name is not"),
        ({"cpue": {"series": "other"}}, "raw.cpue, series: 'other' is not one of"),
        ({"landed": {"pounds": "weight"}}, "tickets.csv, line 1, weight: there is no such column"),
        ({"landed": {"tables": {"tickets": "lost.csv"}}}, "lost.csv: there is no such file"),
        ({"thrown": {"options": {"unobserved": "a.csv"}}}, "unobserved: this name is not known"),
        ({"landed": {"tables": {}}}, "tables must name tickets"),
    ],
)
def test_faults_name_their_cause(tmp_path, raw, message):
    with pytest.raises(InputError, match=message):
        lithodes.read_stock(raw_stock(tmp_path, raw))


def test_a_label_beside_the_entry_is_kept(tmp_path):
    folder = raw_stock(tmp_path, changes={"simulated": ["indices"]})
    assert lithodes.read_stock(folder).settings.simulated == ("indices",)


def test_a_misnamed_raw_table_in_data_is_refused(tmp_path):
    (tmp_path / "own/raw").mkdir(parents=True)
    for name in ("observer.csv", "ticket.csv"):
        (tmp_path / "own/raw" / name).write_text(FILES["observer.csv"])
    with pytest.raises(InputError, match=r"ticket\.csv: the stock reads no such file"):
        lithodes.read_stock(raw_stock(tmp_path / "stock"), data=tmp_path / "own")


def test_discards_of_males_do_not_fill_a_series_of_both_sexes(tmp_path):
    with pytest.raises(InputError, match="these methods count males"):
        lithodes.read_stock(raw_stock(tmp_path, changes={"female": SETTINGS["male"]}))


def test_a_spatial_index_and_bootstrapped_sample_sizes_feed_a_stock(tmp_path):
    placed, options = simulated(240, 3, seed=1), COLUMNS | {"family": "negbin", "mesh_size": 20}
    pots = placed["simulated_pots"].assign(year=lambda rows: rows.year - 5)
    tables = {"records": "raw/pots.csv", "grid": "raw/grid.csv"}
    raw = {
        "cpue": {"type": "spatial_index", "tables": tables, "options": options},
        "sizes": {"options": {"sample_size": "bootstrap", "columns": {"trip": "date"}}},
    }
    folder = raw_stock(tmp_path / "stock", raw)
    pots.assign(simulated=True).to_csv(folder / "raw/pots.csv", index=False)
    placed["grid"].to_csv(folder / "raw/grid.csv", index=False)
    stock = lithodes.read_stock(folder)
    assert stock.settings.simulated == ("indices",)
    index = lithodes.spatial_index(pots, placed["grid"], **options).tables["index"]
    relative = index.bias_corrected / np.exp(np.log(index.bias_corrected).mean())
    assert observed(stock, IndexRow, "cpue") == pytest.approx(
        dict(zip(YEARS, relative, strict=True))
    )
    # Three trips, each of one size, are worth about three crab and not the 30 that were measured.
    assert 1.5 < stock.rows(CompositionRow)[0].sample_size < 4
