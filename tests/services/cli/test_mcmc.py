import csv
import json
import os
import subprocess
import sys

import pytest
from tests.support.processes import lithodes

pytestmark = pytest.mark.slow

SHORT = ("--chains", 2, "--draws", 30, "--warmup", 50, "--paths", 20, "--workers", 1)


def test_json_and_saved_draws_agree(stock_folder, tmp_path):
    file = tmp_path / "draws.csv"
    options = ("--save-draws", file, "--catch", 100, "--years", 2, "--json")
    finished = lithodes("mcmc", stock_folder(), *SHORT, *options)
    assert finished.returncode == 0, finished.stderr
    assert "THE CHAINS HAVE NOT MIXED" in finished.stderr
    result, rows = json.loads(finished.stdout), list(csv.DictReader(file.read_text().splitlines()))
    assert [(row["chain"], row["draw"]) for row in rows[29:31]] == [("1", "30"), ("2", "1")]
    assert [float(row["ofl"]) for row in rows] == result["advice"]["ofl"]["draws"]
    for one in result["parameters"]:
        assert sum(float(row[one["name"]]) for row in rows) / 60 == pytest.approx(one["mean"])
    assert result["projection"]["years"][1]["retained"]["median"] == pytest.approx(100)


def test_the_view_leads_with_the_verdict(stock_folder):
    shown = lithodes("mcmc", stock_folder(), *SHORT).stdout
    assert shown.split("\n")[1] == "THE CHAINS HAVE NOT MIXED. DO NOT USE THESE RESULTS."
    assert "Maximum ABC, by P* of 0.49" in shown
    assert "P(under MSST)" in shown


@pytest.mark.parametrize("name", ["stock-0/draws.csv", "missing/draws.csv", "draws.txt"])
def test_a_bad_file_for_the_draws_is_refused_at_once(stock_folder, tmp_path, name):
    finished = lithodes("mcmc", stock_folder(), "--save-draws", tmp_path / name)
    assert (finished.returncode, finished.stdout) == (2, "")
    assert "--save-draws" in finished.stderr
    assert not (tmp_path / name).exists()


def test_the_sampler_loads_quietly_where_the_cache_cannot_be_written(tmp_path):
    (tmp_path / "arviz").touch()
    module = "lithodes.diagnostics.posterior.quiet_imports"
    program = f"import os, {module}; print(os.environ['XDG_CACHE_HOME'])"
    finished = subprocess.run(
        [sys.executable, "-c", program],
        env=os.environ | {"XDG_CACHE_HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert finished.stdout.strip() == str(tmp_path)
    assert "ArviZ" not in finished.stderr
