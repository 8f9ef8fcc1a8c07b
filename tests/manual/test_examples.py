import os
import re
import shlex
import subprocess
import sys
from itertools import takewhile
from pathlib import Path

import pytest
import typer
from tests.manual.pages import PAGES, ROOT, blocks, blocks_of, lines_not_printed

from lithodes_services.cli import app

# What every page of a Python example has said so far is said again, but silently.
AFTER_EARLIER_PYTHON = """
import contextlib, io, sys
with contextlib.redirect_stdout(io.StringIO()):
    exec(sys.argv[1])
exec(sys.argv[2])
"""
HOW_TO_IN_CI = ("management", "residuals-and-weights", "results")


def run(command, folder, exit_codes=(0,)):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    ran = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, encoding="utf-8"
    )
    assert ran.returncode in exit_codes, ran.stderr
    return ran


def pages_to_run():
    for page in PAGES:
        is_runnable = any(not b.mark and b.language in ("sh", "python") for b in blocks_of(page))
        if page.parent.name in ("tutorials", "how-to") and is_runnable:
            in_ci = page.parent.name == "tutorials" or page.stem in HOW_TO_IN_CI
            marks = [pytest.mark.slow] + [pytest.mark.big] * (not in_ci)
            yield pytest.param(page, marks=marks, id=f"{page.parent.name}-{page.stem}")


@pytest.mark.parametrize("page", list(pages_to_run()))
def test_a_page_shows_what_its_examples_print(page, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    printed, python, unexplained = "", "", []
    is_compared = was_shown = False
    for mark, language, text in blocks_of(page):
        if mark.startswith("file: "):
            (file := tmp_path / mark.removeprefix("file: ")).parent.mkdir(exist_ok=True)
            file.write_text(text, encoding="utf-8")
        elif mark or language == "r":
            is_compared = False
        elif language in ("sh", "python"):
            in_python = [sys.executable, "-c", AFTER_EARLIER_PYTHON, python, text]
            command = in_python if language == "python" else ["sh", "-ec", text]
            ran = run(command, tmp_path, exit_codes=(0, 2, 3, 4))
            python += text * (language == "python")
            printed = ("" if was_shown else printed) + ran.stdout + ran.stderr
            is_compared, was_shown = True, False
            unexplained += [ran.stderr] * bool(ran.returncode)
        elif language == "text" and is_compared:
            assert lines_not_printed(text, printed) == [], printed
            was_shown = True
            # A command may fail only where the page shows its error or its serious finding.
            if re.search(r"^(lithodes|SERIOUS): ", text, re.MULTILINE):
                unexplained = unexplained[:-1]
    assert unexplained == []


def test_every_command_in_the_manual_has_valid_arguments():
    commands = typer.main.get_command(app).commands
    lines = [
        shlex.split(line, comments=True)
        for page in [ROOT / "README.md", *PAGES]
        for block in blocks(page, "sh")
        for line in block.replace("\\\n", " ").splitlines()
        if line.startswith("lithodes ") and not re.search(r"--help|--version", line)
    ]
    assert len(lines) > 50
    for _, name, *arguments in lines:
        before_redirection = takewhile(lambda word: word not in (">", "|"), arguments)
        commands[name].make_context(name, list(before_redirection))


@pytest.mark.slow
def test_the_tutorials_plugin_passes_its_checks_once_installed(tmp_path):
    tutorial = "docs/tutorials/plugins.md"
    (tmp_path / "crabtools.py").write_text(blocks(tutorial, "python")[0])
    (installed := tmp_path / "crabtools-1.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: crabtools\nVersion: 1\n")
    (installed / "entry_points.txt").write_text("[lithodes]\ncrabtools = crabtools\n")
    shown = run([sys.executable, "-m", "lithodes_services", "plugins", "ramp"], tmp_path).stdout
    assert lines_not_printed(blocks(tutorial, "text")[-1], shown) == []
    # The demonstration stock is installed by `new-plugin`, whose own tests check it.
    (checks,) = blocks("docs/reference/plugin-kit.md", "python")
    checks = checks.replace("crab-tools-demo", "aigkc-east")
    code = f"import crabtools\nfrom crabtools import Ramp\n{checks}print(result.converged)"
    assert run([sys.executable, "-c", code], tmp_path).stdout.split() == ["True"]


@pytest.mark.slow
def test_the_readme_shows_what_its_first_command_prints(tmp_path):
    (shown,) = blocks("README.md", "text")
    assert (
        lines_not_printed(shown, run(["sh", "-c", "lithodes assess aigkc-east"], tmp_path).stdout)
        == []
    )


@pytest.mark.slow
def test_the_python_in_the_readme_runs(tmp_path):
    (code,) = blocks("README.md", "python")
    assert run([sys.executable, "-c", code], tmp_path).stdout.startswith("True 286")


@pytest.mark.slow
def test_higher_natural_mortality_allows_a_higher_ofl(tmp_path):
    printed = run([sys.executable, ROOT / "examples/natural_mortality.py"], tmp_path).stdout
    lower, higher = (float(ofl.replace(",", "")) for ofl in re.findall(r"OFL (\S+) t", printed))
    assert lower < higher
