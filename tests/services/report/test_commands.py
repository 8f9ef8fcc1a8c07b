"""The --report option."""

import errno
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from tests.support.cpue import csv_text, only, pots
from tests.support.processes import lithodes, serving
from tests.support.reports import Written
from tests.support.windows import hold_open
from typer.testing import CliRunner

from lithodes import InputError, smooth, standardize
from lithodes_services.cli import app
from lithodes_services.report import write_report


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


@pytest.mark.parametrize(
    "command",
    [
        "assess",
        "tac",
        "project",
        "residuals",
        "reweight",
        "retro",
        "jitter",
        "profile",
        "simulate",
        "mcmc",
        "review",
    ],
)
def test_an_input_folder_is_refused_before_the_fit(command, stock_folder, monkeypatch):
    monkeypatch.delattr("lithodes.assessment.length_based.Model")
    folder = stock_folder()
    before = set(folder.iterdir())
    failure = run(command, folder, "--report", folder / "r.html").exception
    assert isinstance(failure, InputError)
    assert "never written to" in str(failure)
    assert set(folder.iterdir()) == before


def test_the_folder_of_a_scenarios_base_is_an_input_too(stock_folder, tmp_path):
    base, scenario = stock_folder(), tmp_path / "scenario"
    scenario.mkdir()
    (scenario / "stock.toml").write_text(f'format = 1\nbase = "../{base.name}"\n')
    for arguments in (("assess", scenario), ("compare", "pigkc-tier5", scenario)):
        assert "never written to" in str(run(*arguments, "--report", base / "r.html").exception)


def test_a_full_disk_does_not_lose_the_result(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    finished = run("assess", "pigkc-tier5", "--json", "--report", tmp_path / "r.html")
    assert finished.exit_code == 1
    assert json.loads(finished.stdout)["advice"]["ofl"] == pytest.approx(92.78, abs=0.01)
    assert "No space left" in finished.stderr
    assert not any(tmp_path.iterdir())


def test_a_table_that_excel_holds_leaves_the_earlier_report_whole(tmp_path, monkeypatch):
    def files():
        return {one: one.read_bytes() for one in tmp_path.rglob("*") if one.is_file()}

    run("assess", "pigkc-tier5", "--report", tmp_path / "r.html")
    earlier, held = files(), max(tmp_path.glob("r-files/table-*.csv"))
    hold_open(monkeypatch, held)
    finished = run("assess", "aigkc-tier5", "--report", tmp_path / "r.html")
    assert (finished.exit_code, files()) == (1, earlier)
    assert f"{held.name} is open in another program" in finished.stderr


def test_smooth_and_cpue_write_beside_their_tables(tmp_path):
    (tmp_path / "s.csv").write_text("year,biomass_t,cv\n2000,100,0.1\n2002,200,0.1\n2003,90,0.1\n")
    assert run("smooth", tmp_path / "s.csv", "--report", tmp_path / "s.html").exit_code == 0
    surveys = Written(tmp_path / "s.html").column("smoothed-biomass", "Survey (t)", "Year")
    assert surveys == {"2000": "100", "2001": "", "2002": "200", "2003": "90"}
    columns = pots()
    few = only(columns, (columns["year"] != 2010) | (columns["vessel"] != "V2"))
    (tmp_path / "c.csv").write_text(csv_text(few))
    finished = run("cpue", tmp_path / "c.csv", "--count", "crab", "--report", tmp_path / "c.html")
    assert finished.exit_code == 0
    assert Written(tmp_path / "c.html").table("cpue-index")[0]["Index"] == "confidential"


def test_the_table_may_be_a_frame_and_a_serious_finding_is_marked(tmp_path):
    data = pd.DataFrame(pots(300))
    data.loc[data["year"] == 2012, "vessel"] = "alone"
    result = standardize(data, count="crab", force="vessel")
    page = write_report(tmp_path / "c.html", result, table=data, workers=1).page.read_text()
    assert "From table (data frame)" in page
    assert page.index("SERIOUS") < page.index("2012 cannot be compared")
    survey = pd.DataFrame({"year": [2000, 2002], "biomass_t": [100, 200], "cv": 0.1})
    report = write_report(tmp_path / "s.html", smooth(survey), table=survey, workers=1)
    assert not report.problems


@pytest.mark.slow
def test_only_a_report_imports_its_libraries():
    program = (
        "import sys; from lithodes_services.cli import app; "
        "app(['assess', 'pigkc-tier5'], standalone_mode=False); "
        "assert not {'matplotlib', 'jinja2'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


@pytest.mark.slow
def test_a_servers_result_has_the_same_details(stock_folder, tmp_path):
    page = tmp_path / "r.html"
    with serving(tmp_path / "runs.duckdb") as (_, address):
        options = ("--f", 0.1, "--paths", 20, "--draws", 0, "--server", address)
        finished = lithodes("project", stock_folder(), *options, "--json", "--report", page)
    assert finished.returncode == 0, finished.stderr
    assert finished.stderr.count("Stored as") == 1
    report, median = Written(page), json.loads(finished.stdout)["years"][0]["mmb"]["median"]
    assert float(report.table("projection")[0]["MMB (t)"]) == pytest.approx(median)
    assert float(report.table("catches")[0]["Predicted"]) == pytest.approx(300, abs=0.5)
