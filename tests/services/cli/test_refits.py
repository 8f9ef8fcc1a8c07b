import json
import os
import subprocess
import sys
from unittest.mock import Mock

import pytest
from tests.support.processes import LITHODES, lithodes, lithodes_json
from tests.support.refits import YEARS, draft, two_minima
from typer.testing import CliRunner

from lithodes.stocks.stock_folder import write_folder
from lithodes_services.cli import app

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    target = tmp_path_factory.mktemp("refits") / "stock"
    rows = [
        {"series": "survey", "year": year, "observed": 2400 - 20 * (year % 7)} for year in YEARS
    ]
    sizes = [{"series": "survey", "year": year, "90": 4, "105": 3, "120": 3} for year in YEARS]
    write_folder(draft(indices=rows, compositions=sizes), target)
    return target


def test_json_has_the_fields_of_the_contract(folder):
    retro = lithodes_json("retro", folder, "--peels", 2, "--workers", 1)
    assert isinstance(retro["mohns_rho"], float)
    assert [(one["peel"], one["mmb"][-1]["year"]) for one in retro["peels"]] == [
        (1, 2010),
        (2, 2009),
    ]
    assert retro["peels"][0]["mmb"][0]["value"] > 0
    jitter = lithodes_json("jitter", folder, "--runs", 2, "--workers", 1)
    assert [(one["converged"], one["objective"]) for one in jitter["runs"]] == [
        (True, pytest.approx(retro["base"]["objective"]))
    ] * 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["retro", "--peels", 1], ["Mohn's rho: ", "OFL"]),
        (["jitter", "--runs", 2], ["2 of 2 runs converged", "(the base fit)"]),
        (
            ["profile", "male.natural_mortality.rate", "--values", "0.1,0.3"],
            ["fixed at 0.2", "size"],
        ),
        (
            ["simulate", "--runs", 2],
            ["SIMULATED DATA", "95% coverage", "OFL 2012", "too few to judge"],
        ),
    ],
)
def test_a_person_gets_tables(folder, arguments, words):
    finished = lithodes(arguments[0], folder, *arguments[1:], "--workers", 1)
    assert (finished.returncode, finished.stderr) == (0, "")
    assert [word for word in words if word not in finished.stdout] == []


def test_bad_input_exits_with_2_and_one_line(folder):
    finished = lithodes("profile", folder, "--values", "900,lots")
    assert (finished.returncode, finished.stdout) == (2, "")
    assert finished.stderr.startswith("lithodes: profile, values[2]: ")
    assert finished.stderr.count("\n") == 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_a_bar_and_the_json_stays_clean(folder):
    ours, theirs = os.openpty()
    command = [LITHODES, "jitter", folder, "--runs", "2", "--workers", "1", "--json"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80"}
    shown = b""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env=environment) as run:
        os.close(theirs)
        with open(ours, "rb", buffering=0) as terminal:  # noqa: PTH123
            while b"2/2" not in shown:
                shown += terminal.read(1024)
            printed = run.stdout.read()
    assert b"Jitters" in shown
    assert len(json.loads(printed)["runs"]) == 2


def test_a_base_fit_that_did_not_converge_exits_with_3_and_still_prints(folder, monkeypatch):
    monkeypatch.setattr("lithodes.fitting.fit.GRADIENT_TOLERANCE", 0.0)
    finished = CliRunner().invoke(app, ["retro", str(folder), "--peels", "1", "--workers", "1"])
    assert finished.exit_code == 3
    assert "The base fit DID NOT CONVERGE" in finished.stdout
    assert "Mohn's rho" in finished.stdout


@pytest.mark.parametrize("as_json", [False, True])
def test_a_better_minimum_is_shown_to_a_person_even_beside_json(as_json, monkeypatch):
    monkeypatch.setattr(
        "lithodes.assessment.sources.read_draft", lambda *_: Mock(validated=lambda: stock)
    )
    stock = two_minima(start=1.0)
    command = ["jitter", "nsrkc", "--runs", "12", "--sd", "1", "--workers", "1"]
    finished = CliRunner().invoke(app, command + ["--json"] * as_json)
    assert finished.exit_code == 0
    assert "THE BASE FIT IS NOT THE BEST" in (finished.stderr if as_json else finished.stdout)
