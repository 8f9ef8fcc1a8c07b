"""What a report says, for each tier and each kind of result."""

from dataclasses import replace

import numpy as np
import pytest
from tests.support.cpue import only, pots, table
from tests.support.refits import two_minima
from tests.support.stocks import in_parts, small_draft, small_stock

import lithodes
from lithodes import InputError
from lithodes.stocks.stock_folder import write_folder
from lithodes_services.report import write_report
from lithodes_services.report.chapters import fishery
from lithodes_services.report.confidential import confidential_years
from lithodes_services.report.vessels import years_with_few_vessels

POUNDS_IN_A_TONNE = 2204.62262
YEARS = (2000, 2001, 2002)
TRAWL = {"fleet": "pot", "season": "fishery", "measure": "biomass", "catchability": 1, "cv": 0.2}
SURVEYS = [{"series": "trawl", "year": y, "observed": 1300 + 90 * (y % 2)} for y in YEARS]


def report_of(undrawn, stock, *more, **options):
    return undrawn(lithodes.assess(stock), *more, stock=stock, **options)


def test_it_leads_with_the_advice_in_both_units_and_the_verdict(undrawn):
    stock = small_stock()
    ofl, report = lithodes.assess(stock).advice.ofl, report_of(undrawn, stock)
    lead = report.text.partition("Table 1.")[0]
    assert f"OFL for 2003/04 {ofl:.1f} t {ofl * POUNDS_IN_A_TONNE / 1e6:.4f} million lb" in lead
    assert "The fit converged." in lead
    assert "SIMULATED" not in report.text
    pounds = report.column("status-in-million-lb", "Retained catch (million lb)", "Year")
    assert float(pounds["2001"]) == pytest.approx(300 * POUNDS_IN_A_TONNE / 1e6, rel=1e-3)
    every = [axes for canvas in report.canvases.values() for axes in canvas.axes]
    amounts = [axes for axes in every if axes.get_ylabel().endswith(("(t)", "crab)"))]
    assert len(amounts) > 5
    assert {axes.get_ylim()[0] for axes in amounts} == {0}


def test_a_fit_that_did_not_converge_is_marked_on_its_tables(undrawn):
    stock = small_stock()
    report = undrawn(replace(lithodes.assess(stock), converged=False), stock=stock)
    assert "NOT at a converged fit" in report.text.partition("Table 1.")[0]
    assert report.table("advice")[0]["Note"] == "NOT A CONVERGED FIT."


@pytest.mark.parametrize(
    ("biomass", "numbers", "confirmed", "factor", "words"),
    [
        ("1000_lbs", "1000s", False, 0.45359237, "It agrees with the weights of the crab"),
        ("1000_lbs", "UNKNOWN", False, 0.45359237, "Nothing has checked it"),
        ("1000_mt", "1000s", False, None, "Nothing is converted"),
        ("1000_mt", "1000s", True, 1000, "one of the two is wrong"),
        ("baskets", "1000s", True, None, "not a known unit"),
    ],
)
def test_a_label_never_converts_quietly(undrawn, biomass, numbers, confirmed, factor, words):
    units = {"biomass": biomass, "numbers": numbers, "unchecked": True}
    stock = small_stock({"remove": ["units"], "units": units})
    result = lithodes.assess(stock)
    report = undrawn(result, stock=stock, unit_confirmed=confirmed)
    row = report.table("advice")[0]
    assert words in report.text.partition("Table 1.")[0]
    assert words in row["Note"]
    if factor:
        assert float(row["Value (t)"]) == pytest.approx(factor * result.advice.ofl)
    else:
        assert "million lb" not in report.text
        assert "(kt)" not in report.text


def test_a_result_without_its_stock_still_doubts_its_label(undrawn):
    stock = small_stock({"remove": ["units"], "units": {"biomass": "kt", "numbers": "thousands"}})
    report = undrawn(lithodes.assess(stock))
    assert "Nothing is converted" in report.text
    assert "Without the stock's files" in report.text


def test_the_catch_of_two_vessels_is_nowhere(undrawn):
    catches = [
        {"series": "landed", "year": year, "observed": tonnes}
        for year, tonnes in zip(YEARS, (300, 200, 137.5), strict=True)
    ]
    management = {"vessels": {"2001": 3, "2002": 2}, "previous_ofl": {"2002": 500}}
    stock = small_stock({"management": management}, catch=catches)
    report = report_of(undrawn, stock)
    assert "there was no overfishing." in report.text
    for name, header in (
        ("catches", "Observed"),
        ("catches", "Predicted"),
        ("status-in-t", "Retained catch (t)"),
        ("fishery-history", "pot, retained (t)"),
        ("f", "pot, male (per year)"),
        ("exploitation", "Legal males (share)"),
        ("legal-males", "Harvest rate (share)"),
    ):
        column = report.column(name, header, "Year")
        assert column["2002"] == "confidential"
        assert float(column["2001"]) > 0
    estimates = report.column("parameters", "Estimate", "Parameter")
    assert estimates["fleets.pot.fishing.deviations[2002]"] == "confidential"
    assert {row["Year"] for row in report.table("residuals")} == {"2000", "2001"}
    for name in ("catch-history", "f-by-fleet", "exploitation", "fits-to-catches"):
        axes = report.canvases[name].axes[0]
        drawn = [
            np.asarray(line.get_xdata()) for line in axes.lines if "OFL" not in line.get_label()
        ]
        drawn += [path.vertices[:, 0] for one in axes.collections for path in one.get_paths()]
        assert np.nanmax(np.concatenate(drawn)) < 2001.5
    assert len(report.canvases["kobe"].axes[0].collections[0].get_offsets()) == 2


def test_catch_from_raw_records_is_masked_until_its_vessels_are_given(tmp_path):
    raw = {"landed": {"type": "landings", "tables": {"tickets": "raw/tickets.csv"}}}
    write_folder(
        small_draft({"raw": raw, "management": {"vessels": {"2001": 5}}}, catch=[]), tmp_path
    )
    (tmp_path / "raw").mkdir()
    rows = "".join(f"{year},1000,150000,600000\n" for year in YEARS)
    (tmp_path / "raw/tickets.csv").write_text(f"year,pot_lifts,retained,retained_lb\n{rows}")
    assert confidential_years(lithodes.read_stock(tmp_path)) == {2000, 2002}


def test_a_marked_stock_is_masked_in_every_year_whose_vessels_are_not_given():
    management = {"confidential_catch": True, "vessels": {"2001": 5}}
    assert confidential_years(small_stock({"management": management})) == {2000, 2002}


def test_a_mark_reaches_the_catch_of_seasons_that_the_model_has_no_data_for():
    history = [{"season": 1975, "retained_catch_t": 80}, {"season": 1976, "tac_t": 90}]
    management = {"confidential_catch": True, "total_catch": {"1999": 310}}
    stock = small_stock({"management": management}, history=history)
    assert confidential_years(stock) == {1975, 1999, 2000, 2001, 2002}
    whole = in_parts(small_draft(), small_draft(), management={"total_catch": {"1999": 310}})
    assert confidential_years(whole, is_marked=True) == {1999, 2000, 2001, 2002}


def test_tier_5_shows_its_yearly_catches(undrawn):
    report = report_of(undrawn, lithodes.read_stock("aigkc-tier5"), confidential_years=[1990])
    column = report.column("average-catch", "Retained catch (t)", "Year")
    assert (column["1990"], column["N"]) == ("confidential", "11")
    # The SAFE's mean of 9.178 million lb.
    assert float(column["Mean"]) * POUNDS_IN_A_TONNE == pytest.approx(9.178e6, rel=1e-3)
    assert "Nothing is fitted" in report.text
    assert set(report.canvases) == {"average-catch", "ofl-distribution", "catch-and-tac"}


def test_a_survey_stock_shows_its_surveys(undrawn):
    report = report_of(undrawn, lithodes.read_stock("pigkc"))
    years = [row["Year"] for row in report.table("surveys")]
    assert years == ["2002", "2004", "2008", "2010", "2012", "2016"]


def test_a_fallback_stands_beside_its_stock(undrawn):
    fallback = {"type": "survey_smoother", "index": "trawl"}
    stock = small_stock({"indices": {"trawl": TRAWL}, "fallback": fallback}, indices=SURVEYS)
    report = report_of(undrawn, stock)
    assert list(report.column("advice-side-by-side", "Tier", "Assessment")) == [
        *("This assessment", "Fallback")
    ]
    seen = report.column("fallback-surveys", "Biomass (t)", "Year")
    assert seen == {"2000": "1300", "2001": "1390", "2002": "1300"}


def test_a_stock_of_parts_adds_their_catch_and_shares_their_masks(undrawn, tmp_path):
    write_folder(small_draft(), tmp_path / "whole/east")
    write_folder(small_draft({"management": {"vessels": {"2000": 1}}}), tmp_path / "whole/west")
    (tmp_path / "whole/stock.toml").write_text(
        'format = 1\ntype = "combined"\ntitle = "Both"\nunits.biomass = "t"\n'
        'parts = { east = "east", west = "west" }\n'
    )
    report = report_of(undrawn, tmp_path / "whole")
    retained = report.column("status-in-t", "Retained catch (t)", "Year")
    assert (retained["2000"], float(retained["2001"])) == (
        "confidential",
        pytest.approx(600, abs=1),
    )
    assert {"mmb", "east-kobe", "west-kobe"} <= report.canvases.keys()


def test_a_tac_and_a_projection_join_the_assessment(undrawn):
    stock = small_stock()
    tac = lithodes.tac(stock, strategy={"type": "st_matthew", "reference_years": [2000, 2002]})
    report = report_of(
        undrawn, stock, tac, lithodes.project(stock, f=0, years=1, paths=20, draws=0)
    )
    assert float(report.column("tac", "Catch (t)", "Quantity")["TAC"]) == pytest.approx(tac.tac)
    assert report.column("projection", "Retained (t)", "Year") == {"2003": "0"}


def test_a_comparison_names_what_differs(undrawn):
    stocks = [small_stock(), small_stock({"male": {"natural_mortality": {"rate": 0.3}}})]
    report = undrawn(lithodes.compare(*stocks, labels=["low", "_high"]), stock=stocks)
    (setting,) = report.table("settings-that-differ")
    assert list(setting.values()) == ["_high", "male.natural_mortality.rate", "0.2", "0.3"]
    change = report.column("reference-points", "_high, change (%)", "Quantity")
    assert float(change["F_MSY (per year)"]) == pytest.approx(50)
    assert len(report.canvases["mmb-by-run"].legends[0].texts) == 2


def test_cpue_of_two_vessels_is_masked(undrawn):
    columns = pots()
    columns = table(only(columns, (columns["year"] != 2010) | (columns["vessel"] != "V2")))
    few = years_with_few_vessels(columns, "vessel", {})
    assert few == {2010}
    alike = {"year": [2010] * 3, "vessel": ["1234", "01234", "1234.0"], "crab": [1, 2, 3]}
    assert years_with_few_vessels(table(alike), "vessel", {}) == {2010}
    assert years_with_few_vessels(columns, "boat", {}) == set()
    index = lithodes.standardize(columns, count="crab", effort="pots", terms="vessel, block")
    report = undrawn(index, confidential_years=few, simulated=True)
    values = report.column("cpue-index", "Index", "Year")
    assert values["2010"] == "confidential"
    assert float(values["2011"]) == pytest.approx(index.index[1].value)
    assert report.text.startswith("SIMULATED DATA")


def test_a_chapter_that_fails_is_named_and_the_rest_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(fishery, "_removals", lambda *_: 1 / 0)
    monkeypatch.setattr("lithodes_services.report.drawing.Canvas.savefig", lambda *_, **__: None)
    stock = small_stock()
    report = write_report(tmp_path / "r.html", lithodes.assess(stock), stock=stock, workers=1)
    assert report.problems == ('"Fishery" is incomplete: division by zero',)
    assert "is incomplete" in report.page.read_text()
    assert {"parameters.csv", "inputs.csv"} <= {one.name.split("-", 2)[-1] for one in report.files}


def test_results_of_different_stocks_are_not_mixed(tmp_path):
    page, result = tmp_path / "r.html", lithodes.assess("aigkc-tier5")
    with pytest.raises(InputError, match="not the stock that gave"):
        write_report(page, result, stock="pigkc-tier5")
    with pytest.raises(InputError, match="not all from one fit"):
        write_report(page, result, lithodes.assess("pigkc-tier5"))
    assert not any(tmp_path.iterdir())


def test_other_minima_have_a_table_and_the_verdict_says_how_they_were_found(undrawn):
    result = lithodes.assess(two_minima(start=1.0), search="full")
    report = undrawn(result)
    assert result.search.statement in report.text
    (table,) = report.files("*found-minima.csv")
    assert "parameters.well" in table.read_text(encoding="utf-8-sig")
