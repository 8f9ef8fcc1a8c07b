import os
import re
import shlex
import subprocess
import sys
from itertools import takewhile
from pathlib import Path

import pytest
import typer

from lithodes_services.cli import app

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
def test_higher_natural_mortality_allows_a_higher_ofl():
    printed = subprocess.check_output(
        [sys.executable, ROOT / "examples/natural_mortality.py"], text=True
    )
    lower, higher = (float(ofl.replace(",", "")) for ofl in re.findall(r"OFL (\S+) t", printed))
    assert lower < higher


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def run_shell(script, folder):
    (folder / "examples").symlink_to(ROOT / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.check_output(
        ["sh", "-ec", script], cwd=folder, env=os.environ | {"PATH": path}, text=True
    )


def test_every_command_in_the_manual_has_valid_arguments():
    commands = typer.main.get_command(app).commands
    lines = [
        shlex.split(line, comments=True)
        for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
        for block in blocks(page, "sh")
        for line in block.replace("\\\n", " ").splitlines()
        if line.startswith("lithodes ")
    ]
    assert len(lines) > 50
    for _, name, *arguments in lines:
        before_redirection = takewhile(lambda word: word != ">", arguments)
        commands[name].make_context(name, list(before_redirection))


@pytest.mark.slow
def test_the_plugin_in_the_manual_passes_its_checks(tmp_path):
    module, checks = blocks("docs/tutorials/plugins.md", "python")
    (tmp_path / "crabtools.py").write_text(module)
    (installed := tmp_path / "crabtools-1.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: crabtools\nVersion: 1\n")
    (installed / "entry_points.txt").write_text("[lithodes]\ncrabtools = crabtools\n")
    # The demonstration stock is installed by `new-plugin`, whose own tests check it.
    checks = checks.replace("crab-tools-demo", "aigkc-east")
    code = f"import crabtools\nfrom crabtools import Ramp\n{checks}print(result.converged)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).split() == [b"True"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "block", "shown"),
    [("management", 1, "TAC"), ("residuals-and-weights", 0, "SDNR")],
)
def test_commands_in_the_manual_run(tmp_path, page, block, shown):
    assert shown in run_shell(blocks(f"docs/how-to/{page}.md", "sh")[block], tmp_path)


@pytest.mark.slow
def test_the_readme_shows_what_the_demo_prints():
    command = [Path(sys.executable).with_name("lithodes"), "assess", "aigkc-east"]
    printed = [line.split() for line in subprocess.check_output(command, text=True).splitlines()]
    (shown,) = blocks("README.md", "text")
    assert [line for line in shown.splitlines() if line.split() not in printed] == ["..."]


@pytest.mark.slow
def test_the_python_in_the_readme_runs():
    (code,) = blocks("README.md", "python")
    assert subprocess.check_output([sys.executable, "-c", code], text=True).startswith("True 286")


@pytest.mark.slow
def test_the_python_for_data_frames_runs():
    code = "".join(blocks("docs/how-to/results.md", "python"))
    printed = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT)
    assert "legal_biomass: " in printed


@pytest.mark.slow
def test_the_walkthrough_leads_to_a_tac(tmp_path):
    printed = run_shell("".join(blocks("docs/tutorials/walkthrough.md", "sh")), tmp_path)
    assert all(word in printed for word in ("Converged", "Mohn", "TAC", "simulated"))


@pytest.mark.slow
def test_a_stock_goes_through_a_year_as_the_manual_shows(tmp_path):
    printed = run_shell("".join(blocks("docs/tutorials/next-year.md", "sh")), tmp_path)
    lines = [["..."], *(line.split() for line in printed.splitlines())]
    shown = "".join(blocks("docs/tutorials/next-year.md", "text")).splitlines()
    assert [line for line in shown if line.split() not in lines] == []
