"""Tables as such, and those of assessments, TACs and projections."""

import pickle
import re
from dataclasses import asdict, replace

import pytest
from tests.support.stocks import small_draft, small_stock

import lithodes
from lithodes.assessment.details import fitted
from lithodes.results import YEAR, Column, Finding, Table
from lithodes.results.stacking import by_part
from lithodes.stocks.stock_folder import write_folder

TRAWL = {"fleet": "pot", "season": "fishery", "measure": "biomass", "catchability": 1, "cv": 0.2}
WITH_FALLBACK = {
    "indices": {"trawl": TRAWL},
    "fallback": {"type": "survey_smoother", "index": "trawl"},
}
SURVEYS = [
    {"series": "trawl", "year": y, "observed": 1300 + 90 * (y % 2)} for y in range(2000, 2003)
]
STRATEGY = {"type": "st_matthew", "reference_years": [2000, 2002]}


def catches(unit, **by_year):
    rows = [{"year": int(year[1:]), "value": value} for year, value in by_year.items()]
    return Table.of("catch", "Catches.", rows, year=YEAR, value=Column("Catch", unit))


def cells(table):
    return [tuple(row[name] for name in table.columns) for row in table.rows]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    managed = {"management": {"strategy": STRATEGY}}
    write_folder(small_draft({"title": "East"} | managed), folder / "east")
    heavier = {"title": "West", "fleets": {"pot": {"fishing": {"log_mean_f": -0.5}}}}
    write_folder(small_draft(heavier | managed | WITH_FALLBACK, indices=SURVEYS), folder / "west")
    (folder / "stock.toml").write_text(
        'format = 1\ntype = "combined"\ntitle = "Both"\nunits.biomass = "t"\n'
        'parts = { east = "./east", west = "./west" }\n'
    )
    return lithodes.read_stock(folder)


def test_parts_are_stacked_and_can_stand_side_by_side():
    (both,) = by_part(
        [("a", [catches("t", y2000=1.0, y2001=2.0)]), ("b", [catches("t", y2001=5.0)])]
    )
    assert (both.name, cells(both)) == (
        "part_catch",
        [("a", 2000, 1), ("a", 2001, 2), ("b", 2001, 5)],
    )
    wide = both.wide("part", "value")
    assert [one.heading for one in wide.columns.values()] == ["Year", "a (t)", "b (t)"]
    assert cells(wide) == [(2000, 1, None), (2001, 2, 5)]
    (outer,) = by_part([("all", [both])])
    assert (outer.name, outer.cells("part")) == ("part_catch", ["all, a", "all, a", "all, b"])


def test_parts_in_different_units_are_not_put_under_one():
    (both,) = by_part([("a", [catches("t", y2000=1.0)]), ("b", [catches("lb", y2000=5.0)])])
    assert both.columns["value"].unit == ""
    assert cells(both) == [("a", 2000, 1, "t"), ("b", 2000, 5, "lb")]


def test_a_stock_of_parts_gives_each_ones_details_and_fallback(whole):
    result = lithodes.assess(whole, fit=False)
    assert list(result.table("mmb").columns) == ["year", "value", "se"]
    f = {row["part"]: row["value"] for row in result.table("part_f").where(year=2000).rows}
    assert f == pytest.approx({"East": 0.4, "West": 0.60653066})
    assert sum(result.table("part_advice").cells("ofl")) == pytest.approx(result.advice.ofl)
    surveys = result.table("part_fallback_yearly_inputs").select("part", "value", "unit")
    assert cells(surveys) == [("West", 1300, "t"), ("West", 1390, "t"), ("West", 1300, "t")]


def test_every_table_has_a_plain_name_of_its_own_and_plain_cells(whole):
    for result in (
        lithodes.assess(whole),
        lithodes.assess("pigkc-tier5"),
        lithodes.tac(whole),
        lithodes.project(whole, years=2, paths=10, draws=0),
    ):
        tables = list(result.every_table())
        assert len({one.name for one in tables}) == len(tables)
        for table in tables:
            assert all(re.fullmatch("[a-z][a-z0-9_]*", one) for one in (table.name, *table.columns))
            kinds = {type(cell) for row in table.rows for cell in row.values()}
            assert kinds <= {str, int, float, bool, type(None)}, table.name


def test_the_tables_that_need_the_stock_are_made_once_and_only_when_asked_for(monkeypatch):
    calls, real = [], fitted.fitted_at
    monkeypatch.setattr(fitted, "fitted_at", lambda *given: calls.append(1) or real(*given))
    result = lithodes.assess(small_stock())
    assert len(result.tables["mmb"]) == 3
    assert "<table>" in result._repr_html_()
    assert not calls
    assert result.tables["catch_fits"]["observed"].tolist() == [300] * 3
    assert len(result.tables["f"]) == 3
    assert calls == [1]


def test_a_result_is_still_a_plain_value():
    result = lithodes.assess(small_stock(WITH_FALLBACK, indices=SURVEYS))
    assert "detail" not in asdict(result)
    unasked = pickle.loads(pickle.dumps(result))
    legal = result.table("legal_biomass")
    for copy in (unasked, pickle.loads(pickle.dumps(result)), replace(result)):
        assert copy == result
        assert copy.table("legal_biomass") == legal
        assert copy.table("fallback_yearly_inputs").cells("cv") == pytest.approx([0.2] * 3)


def test_a_tacs_allocation_is_in_pounds_too():
    tac = lithodes.tac(small_stock(), strategy=STRATEGY)
    pounds = tac.tac * 2204.62262
    assert tac.table("allocation").cells("catch_lb") == pytest.approx([0.9 * pounds, 0.1 * pounds])


def test_a_copy_has_the_warnings_or_the_findings_that_it_is_given():
    kept, gone = Finding("kept", "serious", "Kept."), Finding("gone", "doubt", "Gone.")
    result = replace(lithodes.assess("pigkc-tier5"), findings=(kept, gone))
    assert result.warnings == ("Kept.", "Gone.")
    mine = replace(result, warnings=("Kept.", "Mine."))
    assert mine.findings == (kept, Finding("unclassified", "doubt", "Mine."))
    assert replace(result, warnings=()).findings == ()
    assert replace(result, findings=(kept,)).warnings == ("Kept.",)


def test_parts_that_share_a_title_are_told_apart():
    part = lithodes.assess("pigkc-tier5")
    twins = replace(part, parts=(replace(part, stock="Twin"),) * 2)
    assert twins.table("part_advice").cells("part") == ["Twin (1)", "Twin (2)"]
