import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
def test_higher_natural_mortality_allows_a_higher_ofl():
    printed = subprocess.check_output(
        [sys.executable, ROOT / "examples/natural_mortality.py"], text=True
    )
    lower, higher = (float(ofl.replace(",", "")) for ofl in re.findall(r"OFL (\S+) t", printed))
    assert lower < higher


def _readme_blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)


@pytest.mark.slow
def test_the_readme_shows_what_the_demo_prints():
    command = [Path(sys.executable).with_name("lithodes"), "assess", "aigkc-east"]
    printed = [line.split() for line in subprocess.check_output(command, text=True).splitlines()]
    (shown,) = _readme_blocks("text")
    assert [line for line in shown.splitlines() if line.split() not in printed] == ["..."]


@pytest.mark.slow
def test_the_python_in_the_readme_runs():
    (code,) = _readme_blocks("python")
    assert subprocess.check_output([sys.executable, "-c", code], text=True).startswith("True 287")


@pytest.mark.slow
def test_the_walkthrough_leads_to_a_tac(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/walkthrough.md").read_text(), re.DOTALL)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for block in blocks:
        printed = subprocess.check_output(
            ["sh", "-ec", block], cwd=tmp_path, env=os.environ | {"PATH": path}, text=True
        )
    assert "TAC" in printed
    assert "simulated" in printed
