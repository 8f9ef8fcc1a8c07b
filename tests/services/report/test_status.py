"""The status table and its companions, as a report prints them."""

import shutil
from pathlib import Path

import pytest
from tests.support.stocks import small_stock

import lithodes
from lithodes_services.operations.run_inputs import has_confidential_catch

SMALL = Path(__file__).parents[3] / "examples/small-stock"


def test_a_masked_season_is_in_no_table_or_figure_and_a_blank_is_named(undrawn, tmp_path):
    folder = shutil.copytree(SMALL, tmp_path / "stock")
    (folder / "risk.csv").write_text("season,concern,level,reason\n2024/25,fishery,3,Last year's\n")
    (folder / "history.csv").write_text(
        "season,tac_t,retained_t,total_catch_t,ofl_t,abc_t,vessels,pot_lifts,reason\n"
        "2022/23,680,671,749,1050,788,10,12600,<b>Retrospective</b>\n"
        "2023/24,880,871,972.25,1320,990,2,17531,\n"
        "2024/25,620,conf.,conf.,930,698,,,\n"
    )
    stock = lithodes.read_stock(folder)
    report = undrawn(lithodes.assess(stock), stock=stock)
    assert has_confidential_catch(stock)
    landed = report.column("status-in-t", "Retained catch (t)", "Season")
    assert list(landed.values()) == ["581", "758", "671", "confidential", "confidential", ""]
    assert report.column("status-in-t", "TAC (t)", "Season")["2023/24"] == "880"
    for table in ("past-fishery", "fishery-history"):
        lifts = report.column(table, "Pot lifts", "Year")
        assert (lifts["2022"], lifts["2023"]) == ("12600", "confidential")
    assert not any("972.25" in file.read_text() for file in report.files("*.csv"))
    bars = report.canvases["catch-and-tac"].axes[0].patches
    assert max(round(bar.get_center()[0]) for bar in bars) == 2022
    assert "TAC, Total catch, OFL, ABC: 2020/21, 2021/22." in report.text
    assert report.column("buffers", "Buffer", "Season")["2022/23"] == "25%"
    assert "<b>Retrospective</b>" in report.text
    assert {row["Fishery performance"] for row in report.table("risk-table")} == {
        "[author to fill in]",
        "Level [author to fill in]",
    }


def test_a_stock_of_calendar_years_has_no_split_season(undrawn):
    stock = lithodes.read_stock("pigkc-tier5")
    report = undrawn(lithodes.assess(stock), stock=stock)
    assert "OFL for 2023 92.78 t" in report.text
    assert "2022/23" not in report.text
    assert "MSST" not in report.text.partition("lacks these figures")[2].partition("Put them")[0]


def test_a_closed_fishery_s_bycatch_gives_no_decimals_to_biomass(undrawn, tmp_path):
    folder = shutil.copytree(SMALL, tmp_path / "stock")
    (folder / "history.csv").write_text(
        "season,mmb_t,total_catch_t,ofl_t,abc_t\n2020/21,3350.4321,0.9071,900,720\n"
    )
    stock = lithodes.read_stock(folder)
    report = undrawn(lithodes.assess(stock), stock=stock)
    assert "2020/21 3,350 581.00 0.91 900.00 720.00" in " ".join(report.text.split())
    assert "is 1 - ABC / OFL" in report.text


def test_landings_and_the_basis_are_given_without_a_history(undrawn):
    stock = small_stock()
    result = lithodes.assess(stock)
    report = undrawn(result, stock=stock)
    assert set(report.column("past-fishery", "Retained catch (t)", "Year").values()) == {"300"}
    basis = {
        (row["Quantity"], row["Unit"]): row["Value"] for row in report.table("basis-for-the-ofl")
    }
    assert float(basis["B_MSY", "t"]) == pytest.approx(result.advice.b_msy)
    assert float(basis["MMB", "million lb"]) == pytest.approx(result.advice.mmb / 453.59237)
