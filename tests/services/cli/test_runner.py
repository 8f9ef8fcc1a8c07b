"""What every calculation's command shares: --tables, --strict, and one reading of the stock."""

import csv
import errno
import json
import math
from dataclasses import dataclass, replace
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pandas
import pytest
from tests.support.service import SEASON, STRATEGY
from tests.support.stocks import small_draft
from typer.testing import CliRunner

import lithodes
from lithodes import Finding, InputError
from lithodes.results import Column, Result, Table
from lithodes.stocks.stock_folder import write_folder
from lithodes_services.cli import app
from lithodes_services.cli.table_folder import check_table_folder, write_tables
from lithodes_services.report.drawers import Drawers
from lithodes_services.report.drawing import Drawn

SURVEY = "year,biomass_t,cv\n2000,100,0.1\n2002,200,0.1\n2003,90,0.1\n"
LANDINGS = "date,pot_lifts,retained,retained_lb\n2003-10-20,90,900,3600\n"


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def rows(file):
    return list(csv.DictReader(file.read_text(encoding="utf-8-sig").splitlines()))


@dataclass(frozen=True)
class Cells(Result):
    name: str
    cells: tuple = (1,)
    warnings: tuple = ()

    def tidy(self):
        items = ({"row": at, "cell": one} for at, one in enumerate(self.cells))
        yield Table.of(self.name, "Cells.", items, row=Column("Row"), cell=Column("Cell", "t"))


def test_a_fits_tables_have_its_numbers_in_full_and_say_that_it_is_simulated(
    stock_folder, tmp_path
):
    out = tmp_path / "new" / "tables"
    finished = run("assess", stock_folder({"simulated": ["catch"]}), "--json", "--tables", out)
    result, mmb = json.loads(finished.stdout), rows(out / "mmb.csv")
    assert [float(one["value"]) for one in mmb] == [one["value"] for one in result["mmb"]]
    assert list(mmb[0]) == ["year", "value", "se", "simulated"]
    assert {one["simulated"] for one in mmb} == {"TRUE"}
    index = rows(out / "columns.csv")
    assert {f"{one['table']}.csv" for one in index} | {"columns.csv"} == {
        one.name for one in out.iterdir()
    }
    assert [o["unit"] for o in index if (o["table"], o["column"]) == ("mmb", "value")] == ["t"]
    assert [o["type"] for o in index if o["table"] == "mmb"] == [
        *("integer", "number", "number", "logical")
    ]
    assert all(one["meaning"] for one in index)
    assert list(result).index("findings") == list(result).index("warnings") + 1


@pytest.mark.parametrize(
    ("cells", "text", "read"),
    [
        ((0.1 + 0.2, np.float64(-1e-300)), ["0.30000000000000004", "-1e-300"], None),
        ((True, np.bool_(False)), ["TRUE", "FALSE"], None),
        ((None, math.nan), ["", ""], []),
        (("=1+1", 'a,\n"b"'), ["'=1+1", 'a,\n"b"'], ["'=1+1", 'a,\n"b"']),
        (("Ḵéex̱",), ["Ḵéex̱"], None),
        ((), [], []),
    ],
)
def test_cells_are_read_back_as_they_were(tmp_path, cells, text, read):
    write_tables(tmp_path, Cells("cells", cells))
    file = tmp_path / "cells.csv"
    with file.open(encoding="utf-8-sig", newline="") as lines:
        assert [one["cell"] for one in csv.DictReader(lines)] == text
    frame = pandas.read_csv(file)
    assert list(frame) == ["row", "cell"]
    assert frame["cell"].dropna().tolist() == (list(cells) if read is None else read)
    assert file.read_bytes().startswith(b"\xef\xbb\xbf") != "".join(text).isascii()


def test_writing_again_leaves_no_stale_table_and_keeps_the_users_files(tmp_path):
    write_tables(tmp_path, Cells("first"))
    (tmp_path / "mine.csv").write_text("a\n1\n")
    check_table_folder(tmp_path, [])
    write_tables(tmp_path, Cells("second"))
    assert {one.stem for one in tmp_path.iterdir()} == {"columns", "findings", "mine", "second"}
    with pytest.raises(InputError, match=r"mine\.csv is in the way"):
        write_tables(tmp_path, Cells("mine"))
    assert (tmp_path / "mine.csv").read_text() == "a\n1\n"
    assert (tmp_path / "second.csv").exists()


@pytest.mark.parametrize("name", ["catch.csv", "Catch.CSV", "columns.csv"])
@pytest.mark.parametrize("is_ours", [False, True])
def test_a_users_table_is_refused_before_the_work(tmp_path, name, is_ours):
    if is_ours:
        write_tables(tmp_path, Cells("catch"))
    (tmp_path / name).write_text("year,observed\n2000,5\n")
    with pytest.raises(InputError, match="is in the way"):
        check_table_folder(tmp_path, [])


def test_inputs_are_refused_before_the_fit(stock_folder, tmp_path, monkeypatch):
    monkeypatch.delattr("lithodes.api.assess")
    base, scenario, earlier = stock_folder(), tmp_path / "scenario", tmp_path / "earlier"
    scenario.mkdir()
    (scenario / "stock.toml").write_text(f'format = 1\nbase = "../{base.name}"\n')
    write_tables(earlier, Cells("start"))
    for *arguments, folder in (
        ("assess", base, base),
        ("assess", scenario, base / "out"),
        ("compare", "pigkc-tier5", scenario, base / "out"),
        ("season", base, scenario, scenario / "out"),
        ("assess", base, "--start", earlier / "start.csv", earlier),
        ("smooth", earlier / "start.csv", earlier),
    ):
        with pytest.raises(InputError, match="never written to"):
            run(*arguments, "--tables", folder)
    for folder in (scenario / "stock.toml", scenario / "stock.toml" / "out"):
        with pytest.raises(InputError, match=r"not a folder|cannot be written"):
            run("assess", base, "--tables", folder)


def test_a_full_disk_loses_neither_the_result_nor_the_earlier_tables(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_tables(tmp_path, Cells("earlier"))
    before = set(tmp_path.iterdir())
    monkeypatch.setattr(Path, "write_bytes", full)
    finished = run("assess", "pigkc-tier5", "--json", "--tables", tmp_path)
    assert (finished.exit_code, set(tmp_path.iterdir())) == (1, before)
    assert json.loads(finished.stdout)["advice"]["ofl"] == pytest.approx(92.78, abs=0.01)
    assert "No space left" in finished.stderr


@pytest.mark.parametrize(
    ("severity", "converged", "flags", "code"),
    [
        ("serious", True, [], 0),
        ("serious", True, ["--strict"], 4),
        ("doubt", True, ["--strict"], 0),
        ("serious", False, ["--strict"], 3),
    ],
)
def test_strict_exits_with_4(tmp_path, monkeypatch, severity, converged, flags, code):
    (table := tmp_path / "survey.csv").write_text(SURVEY)
    finding = Finding("made_up", severity, "Look at this.")
    result = replace(lithodes.smooth(table), converged=converged, findings=(finding,))
    monkeypatch.setattr("lithodes.survey.smoother.smooth", lambda *_, **__: result)
    finished = run("smooth", table, "--json", *flags)
    assert (finished.exit_code, json.loads(finished.stdout)["converged"]) == (code, converged)
    assert ("lithodes: Look at this." in finished.stderr) == (severity == "serious")


def test_a_stock_is_read_once_for_its_fit_tables_and_report(tmp_path, monkeypatch):
    read, usual = [], lithodes.read_stock

    def counted(*arguments, **keywords):
        read.append(arguments)
        return usual(*arguments, **keywords)

    monkeypatch.setattr("lithodes.assessment.sources.read_stock", counted)
    files = ("--tables", tmp_path / "tables", "--report", tmp_path / "r.html")
    assert run("assess", "pigkc-tier5", *files).exit_code == 0
    assert read == [("pigkc-tier5",)]


@pytest.mark.parametrize(
    ("command", "calls"),
    [
        ("assess east --report r.html", "read fit details"),
        ("tac east --report r.html", "read fit details"),
        ("project east --years 1 --paths 2 --draws 0 --report r.html", "read fit details"),
        ("compare east east --report r.html", "read read fit fit details details"),
        ("season east so-far", "read fit details"),
    ],
)
def test_files_cost_no_second_reading_fit_or_evaluation(command, calls, tmp_path, monkeypatch):
    made = []

    def counted(name, path):
        usual = resolve_name(path)
        monkeypatch.setattr(path, lambda *a, **k: made.append(name) or usual(*a, **k))

    monkeypatch.chdir(tmp_path)
    write_folder(small_draft({"management": {"strategy": STRATEGY}}), Path("east"))
    Path("so-far").mkdir()
    Path("so-far/season.toml").write_bytes(SEASON)
    Path("so-far/landings.csv").write_text(LANDINGS)
    counted("read", "lithodes.assessment.sources.read_draft")
    counted("fit", "lithodes.assessment.length_based_model.fit_length_based")
    counted("details", "lithodes.assessment.details.fitted.fitted_at")
    monkeypatch.setattr(Drawers, "draw_all", lambda _, figures: [Drawn(b"", b"") for _ in figures])
    assert run(*command.split(), "--tables", "tables").exit_code == 0
    assert made == calls.split()


def test_a_pipe_that_closes_early_still_leaves_the_tables(tmp_path, monkeypatch):
    def closed(_):
        raise BrokenPipeError(errno.EPIPE, "Broken pipe")

    monkeypatch.setattr("lithodes_services.cli.views.assessment.show_assessment", closed)
    assert run("assess", "pigkc-tier5", "--tables", tmp_path).exit_code == 1
    assert float(rows(tmp_path / "advice.csv")[0]["ofl"]) == pytest.approx(92.78, abs=0.01)
