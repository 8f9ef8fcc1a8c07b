import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.refits import YEARS, Q, draft, index_rows

import lithodes
from lithodes.assessment.sources import named_draft
from lithodes.engine.model import Model
from lithodes.files.columns import read_columns
from lithodes.kinds import ControlRule, Years
from lithodes.stocks.draft import RawFile
from lithodes.stocks.next_year.edited_files import raw_content
from lithodes.stocks.next_year.in_memory import a_year_on
from lithodes.stocks.next_year.opening import opened, with_next_season
from lithodes.stocks.snapshot import read_snapshot, write_snapshot
from lithodes.stocks.stock_folder import write_folder

SMALL = Path(__file__).parents[3] / "examples/small-stock"
LANDED = "series,year,observed\n{},2025,500\n"


def files(folder, **texts):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / ("stock.toml" if name == "stock" else f"{name}.csv")).write_text(text)
    return folder


def contents(folder):
    return {one: one.read_bytes() for one in folder.rglob("*") if one.is_file()}


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def said(result, code):
    return " ".join(one.message for one in result.findings if one.code == code)


def moved(changes, **tables):
    old = draft(changes, **tables)
    return opened(old, old.validated(), 2011).draft.validated()


def blocks(*spans):
    each = [{"years": years, "start": 1.0} for years in spans]
    return {"indices": {"survey": {"catchability": {"blocks": each}}}}


@pytest.fixture
def landed():
    return LANDED.format(next(iter(lithodes.read_stock(SMALL).settings.catch)))


@pytest.mark.parametrize(
    ("setting", "was", "now", "in_season"),
    [
        ("f_years", (2007, 2011), (2008, 2012), (2007, 2012)),
        ("f_years", (2002, 2011), (2002, 2012), (2002, 2012)),
        ("f_years", (2006, 2010), (2007, 2011), (2006, 2010)),
        ("season_years", (2011, 2011), (2012, 2012), (2012, 2012)),
        ("mortality_years", (2000, 2009), (2000, 2009), (2000, 2009)),
        ("recruitment_years", (2003, 2007), (2003, 2008), (2003, 2007)),
        ("recruitment_years", (2000, 2003), (2000, 2003), (2000, 2003)),
        ("growth_year", 2011, 2012, 2012),
        ("growth_year", 2009, 2009, 2009),
    ],
)
def test_ranges_roll_grow_keep_their_lag_or_stay(setting, was, now, in_season):
    changes = {"advice": {setting: was}}
    assert getattr(moved(changes).settings.advice, setting) == now
    season = with_next_season(draft(changes), 2011)[0].validated()
    assert getattr(season.settings.advice, setting) == in_season


@pytest.mark.parametrize(
    ("surveyed_to", "was", "now"),
    [
        (2011, [[2001, 2004], [2005, 2011]], [(2001, 2004), (2005, 2012)]),
        (2011, [[2005, 2100]], [(2005, 2100)]),
        (2012, [[2005, 2012]], [(2005, 2013)]),
        (2012, [[2005, 2011], [2012, 2012]], [(2005, 2011), (2012, 2013)]),
        # To carry this one would change what the survey of 2012 was fitted with.
        (2012, [[2005, 2011]], [(2005, 2011)]),
    ],
)
def test_blocks_that_ran_to_the_end_go_on(surveyed_to, was, now):
    stock = moved(blocks(*was), indices=index_rows("survey", range(2000, surveyed_to + 1)))
    assert [one.years for one in stock.settings.indices["survey"].catchability.blocks] == now


def test_links_follow_a_renamed_block():
    penalty = {"type": "normal", "on": f"{Q}[2005-2011]"}
    stock = moved(blocks([2005, 2011]) | {"penalties": [penalty]})
    assert stock.settings.penalties[0].on == f"{Q}[2005-2012]"
    assert f"{Q}[2005-2012]" in Model(stock).space.names


def test_a_plugins_years_move_by_their_type():
    class Recent(ControlRule):
        name = "recent"
        good_years: Years = (2001, 2011)

    old = draft({"advice": {"rule": Recent()}})
    longer = opened(old, old.validated(), 2011)
    assert longer.edits["advice", "rule", "good_years"] == [2001, 2012]


def test_only_what_moved_is_rewritten_and_the_input_is_untouched(tmp_path, landed):
    stock = shutil.copytree(SMALL, tmp_path / "old")
    header, *rows = (stock / "catch.csv").read_text().splitlines()
    noted = "\n".join(
        ["# From fish tickets", f"{header},note", f'{rows[0]},"late, wet"', *rows[1:]]
    )
    before = contents(files(stock, catch=noted))
    data = files(tmp_path / "rows", catch=landed)
    result = lithodes.next_year(stock, out := tmp_path / "new", data=data, fit=False)
    assert contents(stock) == before
    assert (result.year, result.simulated) == (2025, True)
    assert (out / "catch.csv").read_text() == f"{noted}\n{landed.split()[1]},\n"
    expected = (stock / "stock.toml").read_text().replace("[2005, 2024]", "[2005, 2025]", 2)
    assert (out / "stock.toml").read_text() == expected
    assert "management.strategy.reference_years" in [one.name for one in result.to_decide]
    lacking = {(one.table, one.year) for one in result.findings if one.code == "rows_missing"}
    assert lacking == {("indices", 2025), ("compositions", 2025)}


def test_a_whole_table_with_a_revision_in_another_format(tmp_path):
    catch = pd.read_csv(SMALL / "catch.csv", comment="#")
    catch.loc[len(catch)] = catch.iloc[-1].to_dict() | {"year": 2025}
    catch.loc[catch.year == 2020, "observed"] = 777
    (data := tmp_path / "rows").mkdir()
    given = catch[catch.year != 2010].rename(columns={"observed": "tonnes"})
    given.to_excel(data / "Catch.xlsx", index=False)
    columns = {"catch": {"observed": "tonnes"}}
    result = lithodes.next_year(SMALL, tmp_path / "new", data=data, columns=columns, fit=False)
    rows = lithodes.read_stock(tmp_path / "new").tables["catch"]
    assert [row.observed for row in rows] == catch.observed.tolist()
    about = {one.code: one.year for one in result.findings if one.table == "catch"}
    assert (about["rows_replaced"], about["rows_not_given"]) == (2020, 2010)


def test_the_authors_own_headings_stay(tmp_path, landed):
    stock = shutil.copytree(SMALL, tmp_path / "old")
    edit(stock / "catch.csv", "observed", "Tonnes")
    edit(stock / "stock.toml", "[population]", '[columns.catch]\nobserved = "Tonnes"\n[population]')
    lithodes.next_year(stock, tmp_path / "new", data=files(tmp_path / "d", catch=landed), fit=False)
    assert (tmp_path / "new/catch.csv").read_text().startswith((stock / "catch.csv").read_text())
    assert lithodes.read_stock(tmp_path / "new").tables["catch"][-1].observed == 500


def test_files_from_r_and_windows_merge_and_stay_as_they_were_saved(tmp_path):
    stock = shutil.copytree(SMALL, tmp_path / "old")
    edit(stock / "compositions.csv", "90,105,120,135,150", "X90,X105,X120,X135,X150")
    edit(stock / "catch.csv", "observed", "Tonnes")
    edit(stock / "catch.csv", "landed,2010", ",,\nLanded,2010")
    edit(stock / "stock.toml", "[population]", '[columns.catch]\nobserved = "Tonnes"\n[population]')
    for file in stock.iterdir():
        file.write_text(file.read_text(), "utf-8-sig", newline="\r\n")
    data = files(
        tmp_path / "rows",
        catch="series;year;tonnes\nLANDED;2010;0\nlanded;2025/26;700,5\n",
        indices='"","series","year","observed"\n"1","Survey",2023,NaN\n"2","Survey",2025,5500\n',
        compositions="series,year,150+,90-104,105-119,120-134,135-149\n"
        "Pot,2025,5,NA,2,3,4\nSurvey,2025,NA,NA,NA,NA,NA\n",
    )
    lithodes.next_year(stock, out := tmp_path / "new", data=data, fit=False)
    tables = lithodes.read_stock(out).tables
    landed = {row.year: row.observed for row in tables["catch"]}
    assert (landed.get(2010), landed[2025]) == (None, 700.5)
    assert [row.year for row in tables["indices"][-3:]] == [2022, 2024, 2025]
    assert tables["compositions"][-1].by_size == (0, 2, 3, 4, 5)
    for content in contents(out).values():
        assert content.startswith(b"\xef\xbb\xbf")
        assert content.count(b"\n") == content.count(b"\r\n")


def test_a_copied_row_and_a_correction_that_replaces_nothing(tmp_path):
    rows = "series,year,observed,sex\nsurvey,2023,4500,male\nsurvey,2025,5846,\n"
    data = files(tmp_path / "rows", indices=rows, catch=LANDED.format("landed"))
    result = lithodes.next_year(SMALL, tmp_path / "new", data=data, fit=False)
    assert said(result, "rows_doubled").endswith(": survey 2023.")
    assert said(result, "rows_repeated").endswith(": survey 2025.")


def test_a_row_replaces_its_like_however_its_size_or_year_is_given(tmp_path):
    data = files(tmp_path / "a", sizes="size,weight,mature,legal\n157.5,2.5,1,1\n")
    lithodes.next_year(SMALL, tmp_path / "new", data=data, fit=False)
    weights = [row.weight for row in lithodes.read_stock(tmp_path / "new").tables["sizes"]]
    assert weights == [0.6, 0.9, 1.3, 1.8, 2.5]
    data = files(tmp_path / "b", catch="Season,Retained\n1995/96,3000\n2016/17,2500\n")
    lithodes.next_year("aigkc-tier5", tmp_path / "tier5", data=data, fit=False)
    rows = lithodes.read_stock(tmp_path / "tier5").tables["catch"][-2:]
    assert [(row.year, row.retained) for row in rows] == [(1995, 3000), (2016, 2500)]


def test_given_conditions_win_and_sizes_may_be_headed_otherwise(tmp_path):
    rates = [{"fleet": "pot", "year": year, "handling_mortality": 0.3} for year in YEARS]
    write_folder(draft(handling_mortality=rates), tmp_path / "old")
    data = files(
        tmp_path / "rows",
        handling_mortality="fleet,year,handling_mortality\npot,2012,0.5\n",
        compositions="series,year,X122,X92,X107\nSurvey,2012,3,1,2\n",
    )
    lithodes.next_year(tmp_path / "old", tmp_path / "new", data=data, simulated=True, fit=False)
    stock = lithodes.read_stock(tmp_path / "new")
    assert [row.handling_mortality for row in stock.tables["handling_mortality"][-2:]] == [0.3, 0.5]
    assert stock.tables["compositions"][-1].by_size == (1, 2, 3)
    assert stock.settings.simulated == ("compositions", "handling_mortality")


@pytest.mark.parametrize(
    ("file", "text", "fault"),
    [
        ("catches.csv", "series,year,observed\n", "catches.csv"),
        ("indices.txt", "series,year,observed\nsurvey,2025,9\n", "indices.txt"),
        ("indices.csv", "series,year,observed\nsurvey,2052,9\n", r"rows.indices.csv, line 2"),
        ("indices.csv", "series,year,observed\nsurvey,2025,9\nsurvey,2025,8\n", "repeats line 2"),
        ("compositions.csv", "series,year,105,120,135,150,165\npot,2025,1,2,3,4,5\n", "165 is out"),
        ("compositions.csv", "series,year,90,95,100,105,110\npot,2025,1,2,3,4,5\n", "same size"),
    ],
)
def test_bad_rows_are_refused_and_nothing_is_written(tmp_path, landed, file, text, fault):
    (files(tmp_path / "rows", catch=landed) / file).write_text(text)
    with pytest.raises(lithodes.InputError, match=fault):
        lithodes.next_year(SMALL, tmp_path / "new", data=tmp_path / "rows", fit=False)
    assert not (tmp_path / "new").exists()


def test_nothing_is_written_over_or_into_the_input(tmp_path):
    stock = shutil.copytree(SMALL, tmp_path / "old")
    for out, fault in ((stock, "already exists"), (stock / "next", "never written to")):
        with pytest.raises(lithodes.InputError, match=fault):
            lithodes.next_year(stock, out)


def test_a_misnamed_table_of_the_old_stock_is_still_noticed(tmp_path):
    tags = "fleet,year,release_size,recapture_size,years_at_liberty,count\npot,2010,95,110,1,2\n"
    stock = files(shutil.copytree(SMALL, tmp_path / "old"), tagging=tags)
    lithodes.next_year(stock, tmp_path / "new", fit=False)
    assert "tagging.csv" in said(lithodes.check(tmp_path / "new"), "table_not_read")


def test_scenarios_and_parts_stand_on_their_own_year_after_year(tmp_path, landed):
    old = tmp_path / "old"
    shutil.copytree(SMALL, old / "a")
    files(old / "b", stock='# Cautious\nformat = 1\nbase = "../a"\nadvice.f_years = [2020, 2024]\n')
    whole = 'format = 1\ntype = "combined"\ntitle = "Both"\nunits.biomass = "t"\n'
    files(old / "whole", stock=whole + 'parts = { east = "../a", west = "../b" }\n')
    files(tmp_path / "rows/west", catch=landed)
    lithodes.next_year(old / "whole", tmp_path / "one", data=tmp_path / "rows", fit=False)
    shutil.rmtree(old)
    lithodes.next_year(tmp_path / "one", tmp_path / "two", fit=False)
    shutil.rmtree(tmp_path / "one")
    east, west = lithodes.read_stock(tmp_path / "two").parts.values()
    assert east.settings.years[-1] == west.settings.years[-1] == 2026
    assert west.settings.advice.f_years == (2022, 2026)
    assert [one.tables["catch"][-1].year for one in (east, west)] == [2024, 2025]
    assert west.settings.simulated == east.settings.simulated != ()
    assert (tmp_path / "two/west/stock.toml").read_text().startswith("# Cautious")


@pytest.mark.parametrize("years", [[2025], range(2005, 2026)])
def test_raw_records_are_added_or_replaced(tmp_path, landed, years):
    def tickets(years):
        return "year,retained,retained_lb\n" + "".join(f"{y},400000,1000000\n" for y in years)

    series = landed.split()[1].partition(",")[0]
    raw = f'raw.{series} = {{ type = "landings", tables.tickets = "../tickets.csv" }}\n'
    files(tmp_path / "old", tickets=tickets(range(2005, 2025)))
    stock = files(
        tmp_path / "old/stock", stock=f"format = 1\nbase = {json.dumps(str(SMALL))}\n{raw}"
    )
    lithodes.next_year(stock, tmp_path / "same", fit=False)
    shutil.rmtree(tmp_path / "old")
    edit(tmp_path / "same/base/stock.toml", "[2005, 2025]", "[2005, 2024]")
    files(tmp_path / "rows/raw", tickets=tickets(years))
    lithodes.next_year(tmp_path / "same", tmp_path / "new", data=tmp_path / "rows", fit=False)
    rows = lithodes.read_stock(tmp_path / "new").tables["catch"]
    assert [row.year for row in rows] == list(range(2005, 2026))
    assert [row.observed for row in rows] == pytest.approx([453.59237] * 21)


def test_raw_records_keep_their_values_whatever_each_files_decimal_mark():
    def merged(new):
        old = RawFile(b"year,crab,pounds\n2024,900,-2.5\n", "old.csv")
        table = read_columns(raw_content(old, RawFile(new, "new.csv"))[0], "both.csv")
        return table.numbers("crab").tolist(), table.numbers("pounds").tolist()

    assert merged(b"year;crab;pounds\n2025;2.268;1.234,5\n") == ([900, 2268], [-2.5, 1234.5])
    # Among commas, this would be read as two crab and a bit.
    with pytest.raises(lithodes.InputError, match=r"new.csv.*could be 2268 or 2.268"):
        merged(b"year;crab;pounds\n2025;2.268;5000\n")


def test_a_scenarios_base_keeps_the_rows_that_the_scenario_removes(tmp_path):
    base = shutil.copytree(SMALL, tmp_path / "old")
    with (base / "stock.toml").open("a") as file:
        file.write('[indices.early]\nfleet = "survey"\nseason = "fishery"\ntiming = 0\n')
        file.write('measure = "biomass"\ncv = 0.2\ncatchability = 1.0\n')
    edit(base / "indices.csv", "survey,2005", "Early,2005")
    scenario = 'format = 1\nbase = "../old"\nremove = ["indices.early", "history"]\n'
    rows = {"indices": LANDED.format("survey"), "history": "season,ofl_t\n2025/26,999\n"}
    stock, data = files(tmp_path / "less", stock=scenario), files(tmp_path / "rows", **rows)
    lithodes.next_year(stock, out := tmp_path / "new", data=data, fit=False)
    new, its_base = lithodes.read_stock(out), lithodes.read_stock(out / "base")
    seen = [[(row.series, row.year) for row in one.tables["indices"]] for one in (new, its_base)]
    assert seen[0] == [("survey", year) for year in range(2006, 2026)]
    assert seen[1] == [("early", 2005), *seen[0]]
    assert [(one.season, one.ofl) for one in new.history.seasons] == [(2025, 999)]
    assert (out / "base/history.csv").read_bytes() == (base / "history.csv").read_bytes()


@pytest.mark.parametrize("stock", ["aigkc-tier5", "pigkc", "pigkc-2020a"])
def test_a_simple_stock_advises_for_the_next_year_from_the_same_history(tmp_path, stock):
    lithodes.next_year(stock, tmp_path / "new")
    old, new = lithodes.assess(stock), lithodes.assess(tmp_path / "new")
    assert new.advice.year == old.advice.year + 1
    assert new.advice.ofl == pytest.approx(old.advice.ofl)
    assert new.simulated == old.simulated


@pytest.mark.slow
def test_last_years_estimates_start_the_fit_until_the_author_edits_a_start(tmp_path, landed):
    def starts():
        result = lithodes.assess(out, fit=False)
        assert not said(result, "starts_differ")
        return {one.name: one.value for one in result.parameters}

    stock, out = shutil.copytree(SMALL, tmp_path / "old"), tmp_path / "new"
    with (stock / "stock.toml").open("a") as file:
        file.write("[parameters]\n")
        for name in ("a", "b", "c"):
            prior = 'prior = { type = "normal", mean = 3, sd = 1 }'
            block = f"blocks = [{{ years = [2010, 2024], start = 1, {prior} }}]"
            file.write(f"{name} = {{ start = 1, bounds = [0, 5], {prior}, {block} }}\n")
    old = lithodes.assess(stock)
    result = lithodes.next_year(stock, out, data=files(tmp_path / "rows", catch=landed))
    reminders = {one.name: one.why for one in result.to_decide}
    assert f"{old.advice.ofl:.6g}" in reminders["management.previous_ofl.2025"]
    assert not lithodes.read_stock(out).settings.management.previous_ofl
    estimates = {one.name.replace("-2024]", "-2025]"): one.value for one in old.parameters}
    f = "fleets.pot.fishing.deviations"
    estimates |= {f"{f}[2025]": estimates[f"{f}[2024]"], "recruitment.deviations[2025]": 0}
    assert starts() == pytest.approx(estimates)
    stored = read_snapshot(write_snapshot(named_draft(out, None, None, None)))
    assert stored.starts == lithodes.read_stock(out).starts

    edit(out / "stock.toml", "a = { start = 1,", "a = { start = 2,")
    edit(out / "stock.toml", "b = { start = 1, bounds = [0, 5]", "b = { start = 1, bounds = [0, 2]")
    assert starts() == pytest.approx(estimates | {"parameters.a": 2, "parameters.b": 1})


@needs_shared
def test_an_import_has_telling_names_its_strategy_and_answers_to_the_old_names(tmp_path):
    lithodes.import_gmacs(SHARED / "eag-2025", tmp_path / "eag")
    with (tmp_path / "eag/indices.csv").open("a") as file:
        file.write("Directed_Fishery_3,1999,1.05,0.028\n")
    changes = 'title = "Mine"\nindices.Directed_Fishery_2.weight = 2\n'
    stock = lithodes.read_stock(
        files(tmp_path / "s", stock=f'format = 1\nbase = "../eag"\n{changes}')
    )
    names = [f"Directed_Fishery_cpue_from_{year}" for year in (1995, 2005, 1985)]
    assert list(stock.settings.indices) == names
    assert stock.settings.indices[names[1]].weight == 2
    assert stock.tables["indices"][-1].series == names[2]
    assert stock.settings.management.strategy.name == "aleutian_east"
    start = pd.DataFrame({"name": ["indices.Directed_Fishery_2.catchability"], "value": [0.001]})
    values = {
        one.name: one.value for one in lithodes.assess(stock, start=start, fit=False).parameters
    }
    assert values[f"indices.{names[1]}.catchability"] == 0.001
    assert "Directed_Fishery_2" in lithodes.read_stock(SHARED / "eag-2025").settings.indices


@needs_shared
@pytest.mark.slow
def test_a_real_stock_gives_the_ofl_of_nineteen_edits_by_hand(tmp_path):
    lithodes.import_gmacs(case := SHARED / "eag-2025", tmp_path / "eag")
    sizes = pd.read_csv(tmp_path / "eag/compositions.csv").query("year == 2024").assign(year=2025)
    data = files(
        tmp_path / "rows",
        catch="series,year,measure,observed,cv\n"
        "Directed_Fishery_retained,2025,biomass,1500,0.0316\n"
        "Directed_Fishery_total,2025,,1950,0.151\nGF_Bycatch_discarded,2025,,6,1.3108\n",
        indices="series,year,observed,cv\nDirected_Fishery_2,2025,1.05,0.028\n",
        compositions=sizes.to_csv(index=False),
    )
    opening = lithodes.next_year(case, tmp_path / "new", data=data, start=case / "gmacs.par")
    assert not said(opening, "rows_missing")
    result = lithodes.assess(tmp_path / "new")
    assert result.advice.ofl == pytest.approx(2348.4, abs=0.05)
    assert not said(result, "starts_differ")


@pytest.mark.parametrize(
    "name", ["aigkc-east", "nsrkc", pytest.param(SHARED / "bbrkc-2024", marks=needs_shared)]
)
def test_a_stock_in_memory_opens_as_its_files_do(name):
    draft = named_draft(name, None, None, None)
    stock = draft.validated()
    files = opened(draft, stock, stock.settings.years[-1])
    (found, renamed), expected = a_year_on(stock), files.draft.validated()
    assert (found.settings, renamed) == (expected.settings, files.renamed)
    assert found.tables == expected.tables
