"""The generated package, installed apart from ours and used as its author would use it."""

import os
import subprocess
import sys

import pytest
from tests.support.processes import lithodes, lithodes_json, serving

from lithodes.errors import InputError
from lithodes_services.new_plugin import write_plugin

OFFERS = {
    ("stock", "crab-tools-demo"),
    ("selectivity", "crab_tools_gompertz"),
    ("control_rule", "crab_tools_threshold"),
}


def python(*arguments, **options):
    command = [sys.executable, "-m", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
def test_the_package_installs_passes_its_tests_and_works_by_command_and_by_rpc(tmp_path):
    assert lithodes("new-plugin", "crab-tools", cwd=tmp_path).returncode == 0
    package, site = tmp_path / "crab-tools", tmp_path / "site"
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check")
    python("pip", "--isolated", "install", *offline, "--target", site, package)
    there = {"env": os.environ | {"PYTHONPATH": str(site)}, "cwd": tmp_path}
    assert "6 passed" in python("pytest", package, **there)

    listing = lithodes_json("plugins", **there)
    theirs = [one for one in listing["plugins"] if one["source"] == "crab-tools 0.1.0"]
    assert {(one["kind"], one["name"]) for one in theirs} == OFFERS
    assert listing["problems"] == []
    here = lithodes_json("assess", "crab-tools-demo", **there)
    assert here["converged"]
    assert here["simulated"]
    assert [warning[:27] for warning in here["warnings"]] == ["A demonstration, not advice"]

    with serving(tmp_path / "runs.duckdb", **there) as (_, address):
        # The caller does not have the plugin.
        served = lithodes_json("assess", "crab-tools-demo", "--server", address)
        run = lithodes_json("runs", "runs/1", "--server", address)
        assert lithodes_json("plugins", "--server", address) == listing
        curve = lithodes_json("plugins", "crab_tools_gompertz", "--server", address)
        unknown = lithodes("plugins", "crab_tools_gompers", "--server", address)
    assert curve == lithodes_json("plugins", "crab_tools_gompertz", **there)
    assert all(option["meaning"] for option in curve["plugins"][0]["options"])
    assert "size_50 = { start = 125" in curve["plugins"][0]["example"]
    assert unknown.returncode == 2
    assert "did you mean crab_tools_gompertz?" in unknown.stderr
    assert run["versions"]["crab-tools"] == "0.1.0"
    assert {name: served[name] for name in here} == here


@pytest.mark.parametrize(
    "name", ["9lives", "Crab", "crab tools", "crab-", "$x", "x" * 41, "class", "json", "lithodes"]
)
def test_a_name_that_could_not_be_imported_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="NAME"):
        write_plugin(tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_nothing_is_written_over(tmp_path):
    (folder := tmp_path / "mine").mkdir()
    assert write_plugin(folder)["stock"] == "mine-demo"
    (folder / "README.md").write_text("My work")
    for taken in (folder, folder / "README.md" / "inner"):
        with pytest.raises(InputError, match=r"exists already|cannot be written"):
            write_plugin(taken)
    assert (folder / "README.md").read_text() == "My work"
