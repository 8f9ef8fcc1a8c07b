"""The R package keeps up with the command, and passes R's own check against a real server."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import typer

from lithodes_services.calculations import CALCULATIONS
from lithodes_services.cli import app
from tests.support.processes import LITHODES, serving

PACKAGE = Path(__file__).parents[1] / "clients/r"
NEEDED = ("jsonlite", "processx", "knitr", "testthat", "tibble", "withr")


def text_of(pattern):
    return "\n".join(file.read_text() for file in sorted(PACKAGE.glob(pattern)))


@pytest.mark.parametrize("calculation", CALCULATIONS, ids=lambda one: one.command)
def test_each_calculation_has_a_verb_of_its_python_name(calculation):
    verb = re.search(rf"^{calculation.function} <- (.*\{{\n(  .*\n)+|.*)", text_of("R/*"), re.M)
    assert verb, f"add {calculation.function} to clients/r/R/verbs.R"
    assert f'("{calculation.command}", ' in verb[0]
    assert f"export({calculation.function})" in text_of("NAMESPACE")


def test_the_package_knows_each_switch_and_repeated_option():
    """Any other option reaches the command without being listed."""
    source, commands = text_of("R/arguments.R"), typer.main.get_command(app).commands
    switches = dict(re.findall(r"(\w+) = (TRUE|FALSE)", source.partition("SWITCHES <- ")[2]))
    repeated = re.findall(r'"(\w+)"', source.partition("REPEATED <- ")[2].partition(")")[0])
    handled_apart = {"json", "strict", "figures", "map", "strategy"}
    for option in (option for one in CALCULATIONS for option in commands[one.command].params):
        flag = option.opts[0].removeprefix("--").replace("-", "_")
        if not option.opts[0].startswith("--") or flag in handled_apart:
            continue
        if option.is_flag:
            stands = flag.startswith("no_") or option.default
            assert switches.get(flag.removeprefix("no_")) == str(stands).upper(), flag
        assert option.multiple == (flag in repeated), flag


def r(*arguments, **options):
    return subprocess.run(
        arguments, capture_output=True, text=True, timeout=900, check=False, **options
    )


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("R"), reason="needs R")
def test_r_cmd_check_passes_and_skips_no_test(tmp_path):
    names = ", ".join(f'"{name}"' for name in NEEDED)
    lacking = r("Rscript", "-e", f"cat(setdiff(c({names}), .packages(all.available = TRUE)))")
    if lacking.stdout:
        pytest.skip(f"needs the R packages {lacking.stdout}")
    built = r("R", "CMD", "build", PACKAGE, cwd=tmp_path)
    assert built.returncode == 0, built.stderr
    # With no repository, the check asks none for its list of packages.
    (repository := tmp_path / "repository/src/contrib").mkdir(parents=True)
    (repository / "PACKAGES").touch()
    (profile := tmp_path / "Rprofile").write_text(
        f'options(repos = c(CRAN = "{repository.parents[1].as_uri()}"))\n'
    )
    with serving(tmp_path / "store.duckdb") as (_, address):
        settings = {"LITHODES": LITHODES, "LITHODES_TEST_SERVER": address}
        checked = r(
            *("R", "CMD", "check", "--no-manual", "--install-args=--no-byte-compile"),
            *tmp_path.glob("*.tar.gz"),
            cwd=tmp_path,
            env=os.environ | settings | {"R_PROFILE_USER": str(profile)},
        )
    tests = "".join(file.read_text() for file in tmp_path.glob("*.Rcheck/tests/*.Rout*"))
    assert "Status: OK" in checked.stdout, checked.stdout + checked.stderr + tests
    assert "FAIL 0 | WARN 0 | SKIP 0" in tests, tests
