from pathlib import Path

import pytest
from tests.support.processes import lithodes, lithodes_json

pytestmark = pytest.mark.slow

STRATEGY = ("--strategy", "st_matthew", "--set", "reference_years=[2000, 2002]")


def test_tac_shows_its_arithmetic(stock_folder):
    result = lithodes_json("tac", stock_folder(), *STRATEGY, "--set", "rate=0.02")
    steps = {step["name"]: step["value"] for step in result["steps"]}
    assert result["unit"] == "t"
    assert result["tac"] == pytest.approx(steps["Harvest rate"] * steps["Mature male biomass"])
    assert "Mean mature males" in lithodes("tac", stock_folder(), *STRATEGY).stdout


def test_project_takes_a_policy_and_a_recruitment(stock_folder):
    options = ("--catch", "100", "--recruitment", "lognormal", "--recruitment-set", "sd=0.3")
    result = lithodes_json("project", stock_folder(), "--years", "3", *options)
    assert [year["year"] for year in result["years"]] == [2003, 2004, 2005]
    assert result["years"][2]["retained"]["median"] == pytest.approx(100)


@pytest.mark.parametrize(
    "command",
    [
        ("assess", "aigkc"),
        ("tac", "aigkc"),
        ("project", "aigkc-west", "--paths", "20"),
        ("season", "aigkc-east", Path(__file__).parents[3] / "examples/season"),
    ],
    ids=lambda command: command[0],
)
def test_every_view_says_when_data_are_simulated(command):
    assert "DEMONSTRATION, NOT ADVICE" in lithodes(*command).stdout.split("\n")[1]


def test_a_season_that_gives_no_advice_still_shows_its_catch():
    shown = lithodes("season", "pigkc-tier5", Path(__file__).parents[3] / "examples/season")
    assert (shown.returncode, "needs a length-based model" in shown.stderr) == (2, True)
    assert "1,898,300 lb landed" in shown.stdout
