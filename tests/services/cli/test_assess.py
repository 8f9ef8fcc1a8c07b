import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.processes import lithodes, lithodes_json, serving

pytestmark = pytest.mark.slow

SMALL = Path(__file__).parents[3] / "examples" / "small-stock"


def test_json_has_the_fields_of_the_contract(stock_folder):
    folder = stock_folder()
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = lithodes_json("assess", folder)
    assert result["converged"] is True
    assert result["max_gradient"] < 1e-4
    assert list(result["likelihood"]) == [
        "catch",
        "index",
        "size",
        "recruitment",
        "tagging",
        "penalties",
        "priors",
    ]
    assert sum(result["likelihood"].values()) == pytest.approx(result["objective"])
    assert list(result["mmb"][0]) == ["year", "value", "se"]
    assert {"tier", "b_msy", "mmb", "status", "f_ofl", "ofl", "ofl_se", "abc"} <= result[
        "advice"
    ].keys()
    assert result["biomass_unit"] == "t"
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@needs_shared
def test_a_gmacs_folder_prints_its_ofl():
    assert ["OFL", "2,821.5", "528", "t"] in [
        line.split() for line in lithodes("assess", SHARED / "eag-2024").stdout.split("\n")
    ]


@needs_shared
def test_an_import_then_an_assessment(tmp_path):
    assert lithodes("import-gmacs", SHARED / "smbkc-2024", tmp_path / "stock").returncode == 0
    assert lithodes_json("assess", tmp_path / "stock")["advice"]["ofl"] == pytest.approx(
        129.46, abs=0.01
    )


def test_names_stay_text_and_simulated_data_are_announced(stock_folder):
    fleets = {"[bold]pot:crab:": {"selectivity": "flat"}}
    printed = lithodes(
        "assess", stock_folder({"title": "[red]King[/]", "fleets": fleets, "simulated": ["catch"]})
    ).stdout
    assert printed.startswith("[red]King[/]\nDEMONSTRATION, NOT ADVICE")


def test_bad_input_exits_with_2_and_one_message(stock_folder):
    folder = stock_folder()
    (folder / "catch.csv").write_text("series,year,observed\nlanded,2000,lots\n")
    finished = lithodes("assess", folder, "--json")
    assert (finished.returncode, finished.stdout) == (2, "")
    (message,) = finished.stderr.splitlines()
    assert f"{folder / 'catch.csv'}, line 2, observed" in message


def test_an_unconverged_fit_exits_with_3_and_still_prints(stock_folder, with_outside_plugins):
    folder = stock_folder({"penalties": [{"type": "kink", "on": "recruitment.deviations"}]})
    finished = lithodes("assess", folder, "--json", env=with_outside_plugins)
    result = json.loads(finished.stdout)
    assert (finished.returncode, result["converged"]) == (3, False)
    assert result["verdict"]["steepest"] in result["warnings"][0]


def test_no_fit_is_not_a_failure(stock_folder):
    result = lithodes_json("assess", stock_folder(), "--no-fit")
    assert (result["fitted"], result["converged"]) == (False, False)


def test_outside_plugins_are_listed_and_used_and_a_broken_one_is_named(
    stock_folder, with_outside_plugins
):
    listing = lithodes_json("plugins", env=with_outside_plugins)
    sources = {one["name"]: one["source"] for one in listing["plugins"]}
    assert sources["ramp"] == "crabtools 1.2"
    assert sources["tier3"].startswith("lithodes ")
    assert "crabtools_lost" in listing["problems"][0]
    ramp = stock_folder({"fleets": {"pot": {"selectivity": {"type": "ramp", "full_at": 50}}}})
    flat = stock_folder({"fleets": {"pot": {"selectivity": "flat"}}})
    assert lithodes_json("assess", ramp, env=with_outside_plugins) == lithodes_json("assess", flat)


def test_the_command_starts_without_the_heavy_libraries():
    heavy = {"numpy", "casadi", "grpc", "duckdb", "lithodes.results"}
    code = f"import sys, lithodes_services.cli; print(sorted({heavy} & sys.modules.keys()))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_columns_and_stray_tables_are_the_same_over_the_service(stock_folder, tmp_path):
    folder = stock_folder()
    catch = (folder / "catch.csv").read_text()
    (folder / "catch.csv").write_text(catch.replace("observed", "tonnes"))
    (folder / "catch (1).csv").write_text(catch)
    command = ("check", folder, "--column", "catch.observed=tonnes")
    here = lithodes_json(*command)
    assert "rival_table" in [one["code"] for one in here["findings"]]
    assert "catch.csv" in [one["file"] for one in here["inputs"]]
    with serving(tmp_path / "store") as (_, address):
        assert lithodes_json(*command, "--server", address) == here


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_any_title_can_be_printed_in_any_code_page(tmp_path, encoding):
    settings = 'format = 1\nbase = "aigkc-tier5"\ntitle = "Males ≥ 111 mm"'
    (tmp_path / "stock.toml").write_text(settings, encoding="utf-8")
    finished = lithodes("assess", tmp_path, env={**os.environ, "PYTHONIOENCODING": encoding})
    assert finished.returncode == 0, finished.stderr
    assert "111 mm" in finished.stdout
    assert "Rows read: catch" in finished.stdout


def test_an_export_prints_one_object_and_a_refusal_exits_with_2(tmp_path):
    result = lithodes_json("export-gmacs", SMALL, tmp_path / "out", "--pin")
    assert result["files"] == sorted(path.name for path in (tmp_path / "out").iterdir())
    assert result["simulated"] is result["converged"] is True
    refused = lithodes("export-gmacs", "aigkc-east", tmp_path / "other")
    assert refused.returncode == 2
    assert "initial.recruitment_years" in refused.stderr
