"""The history table: how it is read, the slips that are caught, and the status table from it."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from tests.support.stocks import small_draft, small_stock

import lithodes
from lithodes import InputError
from lithodes.assessment.status.earlier import earlier_of, with_earlier
from lithodes.assessment.status.seasons import Seasons
from lithodes.assessment.status.tables import status
from lithodes.results import Advice
from lithodes.stocks.history.as_set import has_calendar_years
from lithodes.stocks.snapshot import read_snapshot, write_snapshot
from lithodes.stocks.stock_folder import write_folder

SMALL = Path(__file__).parents[3] / "examples/small-stock"
AMOUNTS = ("msst", "mmb", "tac", "retained_catch", "total_catch", "ofl", "abc")
# The table in million lb of the Aleutian Islands Golden King Crab SAFE, May 2023.
PUBLISHED = {
    "2019/20": (13.041, 36.124, 7.180, 7.317, 8.221, 11.572, 8.679),
    "2020/21": (13.259, 34.043, 6.610, 6.614, 7.758, 10.579, 7.934),
    "2021/22": (12.598, 29.940, 5.930, 5.951, 6.746, 10.620, 7.434),
    "2022/23": (12.857, 29.984, 5.050, 5.223, 5.758, 8.291, 6.219),
}


@pytest.fixture
def read(tmp_path):
    """The three-class stock, whose landings are 300 t in each of 2000 to 2002, with a history."""

    def with_table(text, changes=None, name="history"):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        write_folder(small_draft(changes or {}), folder)
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        return lithodes.read_stock(folder)

    return with_table


@pytest.fixture(scope="module")
def fit():
    return lithodes.assess(small_stock())


def in_tonnes(result):
    return {row["season"]: row for row in result.table("status").where(unit="t").rows}


def test_the_aleutian_table_in_tonnes_gives_the_published_one_in_pounds(fit):
    stock = lithodes.read_stock("aigkc")
    seasons = Seasons(replace(fit, mmb=()), Advice(2023, "3a", 4182, 3137), stock)
    rows = {row["season"]: row for row in status(seasons, {"": 1 / 453.59237}).rows}
    for season, figures in PUBLISHED.items():
        assert [rows[season][name] for name in AMOUNTS] == pytest.approx(figures, abs=0.002)
    assert (rows["2023/24"]["ofl"], rows["2023/24"]["abc"]) == pytest.approx(
        (9.220, 6.916), abs=1e-3
    )
    assert [round(seasons.buffer(year), 2) for year in (2020, 2021)] == [0.25, 0.30]
    # The areas' TACs of 3.856 and 2.5 million lb. No OFL is made up for that season.
    assert (rows["2018/19"]["tac"], rows["2018/19"]["ofl"]) == (
        pytest.approx(6.356, abs=1e-3),
        None,
    )
    for one in (stock, *stock.parts.values()):
        assert not [own for own in one.findings if own.table == "history"]


def test_without_a_history_no_estimate_stands_for_what_was_set(fit):
    rows = in_tonnes(fit)
    assert [rows["2001/02"][name] for name in AMOUNTS] == [None, None, None, 300, None, None, None]
    assert rows["2002/03"]["mmb"] == fit.mmb[-1].value
    assert "this fit" in rows["2002/03"]["source"]
    assert (rows["2003/04"]["ofl"], rows["2003/04"]["msst"]) == (fit.advice.ofl, None)


@pytest.mark.parametrize(
    ("landed", "expected"),
    [
        ({2000: 300, 2002: 300}, {2000: 300, 2001: 0, 2002: 300}),
        ({2000: 300, 2001: 300}, {2000: 300, 2001: 300}),
        ({2000: 300}, {2000: 300}),
    ],
)
def test_a_year_with_no_rows_is_closed_only_if_later_ones_have_some(landed, expected):
    rows = [{"series": "landed", "year": year, "observed": one} for year, one in landed.items()]
    stock = small_stock({"management": {"previous_ofl": {"2002": 250}}}, catch=rows)
    assert stock.settings.landed_catch(stock) == expected
    result = lithodes.assess(stock, fit=False)
    assert in_tonnes(result)["2002/03"]["retained_catch"] == expected.get(2002)
    assert (result.determination.overfishing is None) == (2002 not in landed)


def test_bycatch_alone_does_not_show_that_an_open_fishery_has_closed():
    trawl = {"selectivity": {"type": "by_class", "values": [1, 1, 1]}, "handling_mortality": 0.8}
    trawl["fishing"] = {"log_mean_f": -5}
    series = {"fleet": "trawl", "season": "fishery", "component": "discarded", "cv": 0.1}
    changes = {"fleets": {"trawl": trawl}, "catch": {"lost": series | {"measure": "biomass"}}}
    rows = [{"series": "lost", "year": year, "observed": 5} for year in (2000, 2001, 2002)]
    for year, expected in ((2000, {2000: 300, 2001: 0, 2002: 0}), (2001, {2001: 300})):
        landed = {"series": "landed", "year": year, "observed": 300}
        stock = small_stock(changes, catch=[*rows, landed])
        assert stock.settings.landed_catch(stock) == expected


def test_the_fishery_s_record_passes_over_no_season(read):
    stock = read("season,tac_t\n1998,0\n2002,300", {"catch": {"landed": {"measure": "numbers"}}})
    table = lithodes.assess(stock, fit=False).table("past_fishery")
    assert table.cells("tac") == [0, None, None, None, 300]


def test_a_catch_in_numbers_is_not_given_as_a_weight():
    stock = small_stock({"catch": {"landed": {"measure": "numbers"}}})
    assert stock.settings.landed_catch(stock) == {}


@pytest.mark.parametrize(
    "text",
    [
        "season,tac_t,ofl_t,abc_t,buffer\n2002/03,300,500,375,0.25\n",
        "Year,GHL (million lb),OFL (1000 t),ABC (kg),Buffer (%)\n2002,0.661387,0.5,375000,25\n",
        "season;tac;ofl;abc;unit;buffer\n2002-2003;0,3;0,5;0,375;1,000 t;25%\n",
    ],
)
def test_any_units_give_the_same_history(read, text):
    stock = read(text)
    (row,) = stock.history.seasons
    assert (row.season, row.tac, row.ofl, row.abc, row.buffer) == pytest.approx(
        (2002, 300, 500, 375, 0.25)
    )
    assert stock.findings == ()


@pytest.mark.parametrize(
    "text", ["year,TAC,harvest\n2002,1.5,1.4", "when,landings\nlast year,lots"]
)
def test_a_table_with_no_units_is_left_out_so_that_an_older_folder_opens(read, text):
    stock = read(text)
    (doubt,) = stock.findings
    assert (stock.history.seasons, doubt.code, doubt.severity) == ((), "history_not_used", "doubt")
    assert "Put it in the heading" in doubt.message


def test_a_table_that_is_left_out_still_masks_its_seasons(read):
    rows = "1999,1,1,yes\n2000,1.4,5,\n2001,confidential,,\n2002/03,1.4,2,\nall,2.8,7,"
    history = read(f"season,retained catch,vessels,simulated\n{rows}").history
    assert (history.confidential_years(3), history.by_year("retained_catch")) == ({2001, 2002}, {})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("season,ofl_t,abc_t\n2002/03,375,500", "line 2, abc: the ABC is above the OFL"),
        ("season,retained_t,total_catch_t\n2002,300,30", "retained catch is above the total"),
        ("season,ofl,abc_t\n2002/03,500,375", "no unit"),
        ("season,ofl_short_tons\n2002/03,500", "unit in this heading"),
        ("season,ofl,unit\n2002/03,500,baskets", "'baskets' is not one of"),
        ("season,ofl_t\n2002/04,500", "a season such as 2023/24"),
        ("season,ofl_t\n2002/03,500\n2002,400", "repeats line 2"),
        ("season,ofl_t\n2002/03,500c", "no footnote mark"),
        ("season,ofl_t\n2002/03,-9", "zero or more"),
        ("season,buffer\n2002/03,25", "0.25 or 25%"),
        ("when,ofl_t\n2002/03,500", "season"),
    ],
)
def test_what_cannot_be_so_is_refused_with_its_place(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("season,retained_t\n2001,661\n2002,661", "history_unit", "2.2 times above the catch"),
        ("season,tac_t\n2002,0.3", "history_unit", "1,000 times below"),
        ("season,ofl_t\n2001,0.5\n2002,0.5", "history_unit", "below the catch that was landed"),
        ("season,mmb_kt\n2002,1200", "history_unit", "this fit's for the same years"),
        ("season,retained_t\n2000,300\n2001,300\n2002,200", "history_disagrees", "in: 2002"),
        ("season,tac_t,abc_t\n2002,300,250", "history_disagrees", "TAC is above the ABC"),
        ("season,ofl_t,abc_t,buffer\n2002,400,300,0.75", "history_disagrees", "buffer is not"),
    ],
)
def test_a_likely_slip_is_a_finding(read, text, code, words):
    found = next(one for one in lithodes.assess(read(text)).findings if one.table == "history")
    assert found.code == code
    assert words in found.message


@pytest.mark.parametrize("column", ["mmb", "msst", "ofl"])
def test_one_slipped_decimal_point_is_a_finding(read, fit, column):
    lines = ["season,mmb_t,msst_t,ofl_t,abc_t"]
    for one in fit.mmb:
        row = {"mmb": one.value, "msst": fit.advice.msst, "ofl": 400, "abc": 300}
        row[column] *= 10 if one.year == 2001 else 1
        lines.append(",".join(map(str, (one.year, *row.values()))))
    findings = lithodes.assess(read("\n".join(lines))).findings
    (found,) = (one for one in findings if one.table == "history")
    assert (found.code, found.year) == ("history_disagrees", 2001)


def test_overfishing_is_judged_by_the_history_unless_the_old_key_has_the_year(read):
    text = "season,total_catch_t,ofl_t\n2002/03,340,330\n"
    tests = lithodes.assess(read(text), fit=False).determination
    assert (tests.overfishing, tests.total_catch, tests.ofl) == (True, 340, 330)
    result = lithodes.assess(read(text, {"management": {"previous_ofl": {"2002": 350}}}), fit=False)
    assert (result.determination.overfishing, in_tonnes(result)["2002/03"]["ofl"]) == (False, 350)
    assert any("differs from management.previous_ofl" in one for one in result.warnings)


def test_a_history_is_not_converted_to_a_unit_that_is_in_doubt(read):
    units = {"biomass": "kt", "numbers": "thousands", "unchecked": True}
    stock = read("season,ofl_t,vessels\n2002,500,2\n", {"remove": ["units"], "units": units})
    assert stock.history.by_year("ofl") == {}
    assert stock.history.confidential_years(3) == {2002}
    assert "history_not_used" in [one.code for one in stock.findings]


def test_an_invented_history_never_goes_with_real_data(read):
    stock = read("season,ofl_t,simulated\n2002,500,yes\n")
    assert (stock.history.seasons, stock.findings[0].code) == ((), "history_not_used")


def test_some_other_file_of_that_name_is_left_alone(read):
    stock = read("year,model,objective\n2001,19.1,2000\n2002,21.1,2100\n")
    assert (stock.history.seasons, stock.findings[0].code) == ((), "unused_files")


def test_seasons_are_written_as_each_stock_writes_them():
    stocks = ("nsrkc", "pigkc", "pigkc-tier5", "aigkc-tier5", "wairkc")
    written = [has_calendar_years(lithodes.read_stock(one)) for one in stocks]
    assert written == [True, True, True, False, False]


def test_the_history_survives_a_snapshot_and_the_next_year(tmp_path):
    (data := tmp_path / "new").mkdir()
    (data / "history.csv").write_text("season,ofl_kt,abc_kt\n2025/26,0.512,0.384\n")
    lithodes.next_year(SMALL, tmp_path / "next", data=data, fit=False)
    was, now = (lithodes.read_stock(one).history for one in (SMALL, tmp_path / "next"))
    assert now.by_year("ofl") == was.by_year("ofl") | {2025: pytest.approx(512)}
    assert len(now.risks) == 4
    draft = lithodes.assessment.sources.named_draft(SMALL, None, None, None)
    assert read_snapshot(write_snapshot(draft)).validated().history == was


def test_a_seasons_catch_joins_the_limits_that_were_given_a_year_earlier(tmp_path):
    shutil.copytree(SMALL, old := tmp_path / "old")
    (old / "history.csv").write_text("season,ofl,abc,vessels,unit\n2024/25,0.93,0.7,2,1000 t\n")
    (data := tmp_path / "new").mkdir()
    (data / "history.csv").write_text("year,total catch,ABC,unit\n2024,688,698,t\n")
    lithodes.next_year(old, tmp_path / "next", data=data, fit=False)
    (row,) = lithodes.read_stock(tmp_path / "next").history.seasons
    assert (row.ofl, row.abc, row.total_catch, row.vessels) == pytest.approx((930, 698, 688, 2))


def test_a_scenario_inherits_the_history_or_removes_it(tmp_path):
    shutil.copytree(SMALL, tmp_path / "base")
    for removed, count in (("[]", 6), ('["history"]', 0)):
        (tmp_path / "stock.toml").write_text(f'format = 1\nbase = "./base"\nremove = {removed}\n')
        assert len(lithodes.read_stock(tmp_path).history.seasons) == count


def test_a_gmacs_folder_takes_a_history_from_beside_it_or_within_it(tmp_path):
    lithodes.export_gmacs(SMALL, gmacs := tmp_path / "gmacs")
    (file := tmp_path / "history.csv").write_text("season,ofl_kt\n2024/25,0.93\n")
    assert lithodes.read_stock(gmacs, data={"history": file}).history.by_year("ofl") == {2024: 930}
    shutil.copy(file, gmacs)
    assert lithodes.import_gmacs(gmacs, tmp_path / "out").history.by_year("ofl") == {2024: 930}


def test_earlier_results_fill_only_what_the_history_lacks(read, fit):
    result = lithodes.assess(read("season,ofl_t\n2002/03,500\n"))
    advice = replace(fit.advice, year=2002, ofl=0.4, abc=0.3, msst=0.7)
    mmb = tuple(replace(one, value=1.5) for one in fit.mmb[:-1])
    earlier = earlier_of("last.json", replace(fit, biomass_unit="kt", advice=advice, mmb=mmb))
    result = with_earlier(result, [earlier])
    rows = in_tonnes(result)
    assert (rows["2002/03"]["ofl"], rows["2002/03"]["abc"]) == (500, 300)
    assert (rows["2001/02"]["msst"], rows["2001/02"]["mmb"]) == (700, 1500)
    assert "last.json" in rows["2001/02"]["source"]
    assert result.table("buffers").where(year=2002).cells("buffer") == [None]
    assert result.table("earlier_mmb").cells("value") == [1500, 1500]


@pytest.mark.parametrize(
    "change",
    [{"year": 2003}, {"converged": False}, {"simulated": True}, {"biomass_unit": "kt"}],
)
def test_a_result_that_cannot_be_an_earlier_assessment_is_left_out(fit, change):
    earlier = replace(earlier_of("last.json", fit), **{"year": 2002} | change)
    result = with_earlier(fit, [earlier])
    assert (result.table("earlier_mmb").rows, result.findings[-1].code) == ((), "earlier_left_out")


def test_an_earlier_results_serious_finding_goes_with_its_figures(fit):
    doubted = replace(fit, findings=(lithodes.Finding("rival_minima", "serious", "Two OFLs."),))
    assert earlier_of("last.json", doubted).label == "last.json, which has a serious finding"
