"""The catch-survey example, installed apart from Lithodes and used through the real commands."""

import os
import runpy
import subprocess
import sys
from math import exp
from pathlib import Path

import pytest
from tests.support.processes import lithodes_json

pytestmark = pytest.mark.slow

PACKAGE = Path(__file__).parents[2] / "examples/catch-survey"
# A stock at rest, in thousands: 1,000 prerecruits and a catch of 400 a year, with M = 0.2.
SURVIVAL, TO_MATING = exp(-0.2), exp(-0.2 * 0.625)
LEGAL = (1000 - 400) * SURVIVAL / (1 - SURVIVAL)
MMB = (1.2 * 1000 + 2 * (LEGAL - 400)) * TO_MATING


def mmb_at(f, legal=LEGAL):
    return (1.2 * 1000 + 2 * legal * exp(-f)) * TO_MATING


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check")
    install = [sys.executable, "-m", "pip", "--isolated", "install", *offline]
    subprocess.run([*install, "--target", site, PACKAGE], check=True, capture_output=True)
    there = os.environ | {"PYTHONPATH": str(site)}
    return lambda command, *more: lithodes_json(command, "catch-survey-demo", *more, env=there)


def with_years(demo, folder, last_prerecruits=1000):
    rows = [f"{year},1000,{LEGAL},0.1,400" for year in range(2005, 2024)]
    rows.append(f"2024,{last_prerecruits},{LEGAL},0.1,400")
    (folder / "years.csv").write_text("\n".join(["year,prerecruits,legal,cv,catch", *rows]))
    return lambda command, *more: demo(command, "--data", str(folder), *more)


@pytest.fixture
def at_rest(demo, tmp_path):
    return with_years(demo, tmp_path)


@pytest.fixture(scope="module")
def f_ofl():
    f = 0.2
    for _ in range(50):
        f = 0.2 * (mmb_at(f) / MMB - 0.1) / 0.9
    return f


def test_the_bundled_stock_recovers_its_truth_and_is_labelled(demo):
    text, truth = runpy.run_path(str(PACKAGE / "simulate.py"))["simulated"]()
    assert (PACKAGE / "catch_survey/stock/years.csv").read_text() == text
    result = demo("assess")
    assert (result["converged"], result["simulated"]) == (True, True)
    assert [one["code"] for one in result["findings"]] == ["simulated_data"]
    assert [one["year"] for one in result["mmb"]] == list(truth)
    for one in result["mmb"]:
        assert abs(one["value"] - truth[one["year"]]) < 3 * one["se"] < 0.3 * one["value"]


def test_the_advice_is_that_worked_by_hand(at_rest, f_ofl):
    advice = at_rest("assess")["advice"]
    assert (advice["year"], advice["tier"]) == (2025, "4b")
    assert (advice["b_msy"], advice["f_ofl"]) == pytest.approx((MMB, f_ofl))
    assert advice["ofl"] == pytest.approx(2 * LEGAL * (1 - exp(-f_ofl)))


def test_a_built_in_strategy_sets_its_tac_under_the_abc(at_rest):
    tac = at_rest("tac")
    assert tac["tac"] == pytest.approx(0.1 * (1.2 * 1000 + 2 * LEGAL))
    assert tac["tac_lb"] == pytest.approx(tac["tac"] * 2204.6226)
    capped = at_rest("tac", "--set", "rate=0.2")
    assert capped["uncapped_tac"] == pytest.approx(2 * tac["tac"])
    assert capped["tac"] == pytest.approx(0.75 * capped["ofl"])
    assert [one["code"] for one in capped["findings"]] == ["tac_capped"]


@pytest.mark.parametrize("policy", ["f", "catch", "ofl", "strategy"])
def test_every_policy_projects_as_worked_by_hand(at_rest, f_ofl, policy):
    def ofl(legal):
        f = f_ofl
        for _ in range(50):
            f = 0.2 * min((mmb_at(f, legal) / MMB - 0.1) / 0.9, 1)
        return 2 * legal * (1 - exp(-f))

    options, landed = {
        "f": (("--f", "0.5"), lambda legal: 2 * legal * (1 - exp(-0.5))),
        "catch": (("--catch", "1000"), lambda legal: 1000),
        "ofl": ((), ofl),
        "strategy": (("--policy", "strategy"), lambda legal: 0.1 * (1.2 * 1000 + 2 * legal)),
    }[policy]
    years, legal = at_rest("project", "--years", "4", "--paths", "5", *options)["years"], LEGAL
    assert [one["year"] for one in years] == [2025, 2026, 2027, 2028]
    for year in years:
        left = legal - landed(legal) / 2
        assert year["retained"]["mean"] == pytest.approx(landed(legal), rel=1e-5)
        assert year["mmb"]["mean"] == pytest.approx(mmb_at(0, left), rel=1e-5)
        legal = (1000 + left) * SURVIVAL


def test_a_peel_is_the_assessment_of_the_earlier_years(demo, tmp_path):
    retro = with_years(demo, tmp_path, 3000)("retro", "--peels", "2", "--workers", "2")
    assert retro["base"]["mmb"][-1]["value"] == pytest.approx(MMB + 1.2 * 2000 * TO_MATING)
    assert [one["last_year"] for one in retro["peels"]] == [2023, 2022]
    assert [one["mmb"][-1]["value"] for one in retro["peels"]] == pytest.approx([MMB, MMB])
    assert [one["advice"]["year"] for one in retro["peels"]] == [2024, 2023]
    assert retro["mohns_rho"] == pytest.approx(0, abs=1e-6)
