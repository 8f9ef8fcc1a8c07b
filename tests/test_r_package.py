"""The R package keeps up with the command, passes R's own check, and runs the manual's R."""

import os
import re
import shutil
import subprocess
from zipfile import ZipFile

import pytest
import typer

from lithodes_services.calculations import CALCULATIONS
from lithodes_services.cli import app
from tests.manual.pages import ROOT, blocks_of, lines_not_printed
from tests.support.processes import LITHODES, serving

PACKAGE = ROOT / "clients/r"
NEEDED = ("jsonlite", "processx", "knitr", "testthat", "tibble", "withr")
AS_AT_THE_CONSOLE = 'options(warn = 1); sink(stdout(), type = "message")'
BETWEEN_BLOCKS = "<next block>"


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


def skip_without(*packages):
    if not shutil.which("R"):
        pytest.skip("needs R")
    names = ", ".join(f'"{name}"' for name in packages)
    lacking = r("Rscript", "-e", f"cat(setdiff(c({names}), .packages(all.available = TRUE)))")
    if lacking.stdout:
        pytest.skip(f"needs the R packages {lacking.stdout}")


def printed_by(code, folder):
    """In a session that has the package newly installed, and the examples beside it."""
    (folder / "examples").symlink_to(ROOT / "examples")
    (library := folder / "library").mkdir()
    installed = r("R", "CMD", "INSTALL", "--no-byte-compile", "--no-docs", "-l", library, PACKAGE)
    assert installed.returncode == 0, installed.stderr
    (folder / "session.R").write_text(f"{AS_AT_THE_CONSOLE}\n{code}", encoding="utf-8")
    libraries = os.pathsep.join(filter(None, [str(library), os.environ.get("R_LIBS")]))
    settings = {"LITHODES": LITHODES, "R_LIBS": libraries}
    ran = r("Rscript", "session.R", cwd=folder, env=os.environ | settings)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", ["docs/tutorials/r.md", pytest.param("docs/how-to/r.md", marks=pytest.mark.big)]
)
def test_a_page_shows_what_its_r_prints(page, tmp_path):
    skip_without("jsonlite", "processx")
    code, shown, is_compared = "", [], False
    for mark, language, text in blocks_of(page):
        if language == "text" and is_compared:
            code += f'cat("{BETWEEN_BLOCKS}")\n'
            shown.append(text)
        is_compared = language == "r" and not mark
        code += text * is_compared
    printed = printed_by(code, tmp_path).split(BETWEEN_BLOCKS)
    assert len(printed) == len(shown) + 1 > 1
    for own, output in zip(shown, printed, strict=False):
        assert lines_not_printed(own, output) == [], output


@pytest.mark.slow
@pytest.mark.big
@pytest.mark.skipif(not shutil.which("pandoc"), reason="needs pandoc")
def test_the_example_chapter_knits_to_word(tmp_path):
    skip_without("jsonlite", "processx", "rmarkdown")
    draft = 'rmarkdown::draft("chapter.Rmd", "chapter", package = "lithodes", edit = FALSE)'
    printed_by(f"rmarkdown::render({draft}, quiet = TRUE)", tmp_path)
    with ZipFile(tmp_path / "chapter.docx") as chapter:
        assert sum(name.endswith(".png") for name in chapter.namelist()) == 1
        words = re.sub("<.*?>", "", chapter.read("word/document.xml").decode())
    assert "Demonstration, not advice" in words
    assert "note: A demonstration, not advice. These tables are simulated" in words


@pytest.mark.slow
def test_r_cmd_check_passes_and_skips_no_test(tmp_path):
    skip_without(*NEEDED)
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
