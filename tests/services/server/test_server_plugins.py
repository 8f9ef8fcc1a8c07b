"""A client without the server's plugins gets what a machine with them works out for itself."""

import hashlib
import os
from pathlib import Path

import pytest
from tests.support.processes import lithodes, serving
from tests.support.reports import Chapter
from tests.support.service import contents, unruly, unruly_environment

from lithodes_services.report.destination import require_writable
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.sending import stock_contents
from lithodes_services.rpc.v1.runs_pb2 import ListRunsRequest

MODEL = Path(__file__).parents[3] / "examples/catch-survey"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """A server's address, and the environment that has its plugins."""
    site = tmp_path_factory.mktemp("site")
    there = unruly_environment(site) | {"PYTHONPATH": os.pathsep.join(map(str, (site, MODEL)))}
    (info := site / "catch_survey-0.1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: catch-survey\nVersion: 0.1\n")
    (info / "entry_points.txt").write_text("[lithodes]\ncatch_survey = catch_survey\n")
    with serving(site / "runs.duckdb", env=there) as (_, address):
        yield address, there


def with_a_method(folder):
    folder.mkdir()
    for file in contents(unruly()).files:
        (folder / file.name).write_bytes(file.content)
    (folder / "tickets.csv").write_text("vessel,pounds\n4471,98765\n")
    return folder


def with_years(folder):
    folder.mkdir()
    *rows, _ = (MODEL / "catch_survey/stock/years.csv").read_text().splitlines()
    (folder / "years.csv").write_text("\n".join(rows))
    return folder


def on_a_bundled_stock(folder):
    with_years(folder)
    (folder / "stock.toml").write_text('format = 1\nbase = "catch-survey-demo"\ntitle = "Mine"\n')
    return folder


def files_in(folder):
    found = (one for one in folder.rglob("*") if one.is_file())
    return {str(one.relative_to(folder)): one.read_bytes() for one in found}


@pytest.mark.slow
def test_a_tac_has_its_whole_report_from_one_fit(served, tmp_path):
    (address, there), stock = served, with_a_method(tmp_path / "stock")
    assert "no selectivity 'unruly'" in lithodes("check", stock).stderr
    for name in ("here", "served"):
        (tmp_path / name).mkdir()
    local = lithodes("tac", stock, "--report", tmp_path / "here/r.html", env=there)
    remote = lithodes("tac", stock, "--report", tmp_path / "served/r.html", "--server", address)
    assert (remote.returncode, remote.stdout) == (0, local.stdout), remote.stderr
    assert remote.stderr.count("Stored as") == 1
    here, sent = files_in(tmp_path / "here"), files_in(tmp_path / "served")
    assert here.keys() == sent.keys()
    assert all(sent[name] == one for name, one in here.items() if name.endswith(".csv"))
    with Client(address) as client:
        kinds = [one.kind for one in client.call(client.runs.ListRuns, ListRunsRequest()).runs]
    assert kinds == ["compute_tac"]


@pytest.mark.slow
def test_a_server_writes_the_chapter_of_a_stock_that_only_it_can_read(served, tmp_path):
    stock, file = on_a_bundled_stock(tmp_path / "stock"), tmp_path / "chapter.docx"
    done = lithodes("assess", stock, "--report", file, "--server", served[0])
    assert done.returncode == 0, done.stderr
    chapter = Chapter(file)
    assert "F. Calculation of the OFL and ABC" in chapter.headings
    assert "Command: lithodes assess stock" in chapter.text
    assert "catch-survey 0.1" in chapter.text
    assert hashlib.sha256((stock / "years.csv").read_bytes()).hexdigest()[:16] in chapter.text
    assert "catch-survey-demo/stock.toml" in chapter.text
    assert not any(secret in chapter.text for secret in (str(tmp_path), str(MODEL), served[0]))
    require_writable(file)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["method", "base", "data"])
def test_a_fit_has_all_its_tables(served, tmp_path, case):
    (address, there), folder = served, tmp_path / "stock"
    make = {"method": with_a_method, "base": on_a_bundled_stock, "data": with_years}[case]
    stock = ["catch-survey-demo", "--data"] * (case == "data") + [make(folder)]
    local = lithodes("assess", *stock, "--tables", tmp_path / "here", env=there)
    remote = lithodes("assess", *stock, "--tables", tmp_path / "served", "--server", address)
    assert (remote.returncode, remote.stdout) == (0, local.stdout), remote.stderr
    assert files_in(tmp_path / "served") == files_in(tmp_path / "here")


def test_a_stock_is_sent_with_its_base_and_without_the_rows_of_other_tables(tmp_path):
    with_a_method(tmp_path / "base")
    (tmp_path / "own").mkdir()
    (tmp_path / "own/stock.toml").write_text('format = 1\nbase = "../base"\n')
    (tmp_path / "own/log.csv").write_text("vessel,pounds\n4471,98765\n")
    sent = {one.name: one.content for one in stock_contents(tmp_path / "own").files}
    own = {f"../base/{one.name}": one.content for one in contents(unruly()).files}
    assert own.items() < sent.items()
    assert sent.keys() - own.keys() == {"stock.toml", "log.csv", "../base/tickets.csv"}
    assert not any(b"98765" in one for one in sent.values())
