from contextlib import closing
from dataclasses import replace

import duckdb
import pytest
from tests.support.stocks import small_stock

import lithodes
from lithodes.job import FitJob
from lithodes_storage import Store


@pytest.fixture(scope="module")
def result():
    return replace(lithodes.assess(small_stock()), stock="x'); DROP TABLE runs; --")


def test_a_run_and_its_files_come_back_after_reopening(result, tmp_path):
    with closing(Store(tmp_path / "runs.duckdb")) as store:
        added = store.add(FitJob(start=("start.csv", b"name")), {"stock.toml": b"\xff"}, result)
    with closing(Store(tmp_path / "runs.duckdb")) as store:
        assert store.get(added.id) == added
        assert added.assessment == result
        assert store.get(added.id + 1) is None
    with duckdb.connect(tmp_path / "runs.duckdb") as analyst:
        files = analyst.execute(
            "SELECT role, name, content FROM run_files ORDER BY role"
        ).fetchall()
    assert files == [("start", "start.csv", b"name"), ("stock", "stock.toml", b"\xff")]


def test_runs_are_listed_newest_first_in_pages(result, tmp_path):
    with closing(Store(tmp_path / "runs.duckdb")) as store:
        for _ in range(3):
            store.add(FitJob(), {"stock.toml": b""}, result)
        assert [run.id for run in store.newest(2)] == [3, 2]
        assert [run.id for run in store.newest(2, before=2)] == [1]


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("CREATE TABLE store_format AS SELECT 99 AS version", "format 99 needs a newer Lithodes"),
        ("CREATE TABLE thesis (page INT)", "not a Lithodes store"),
    ],
)
def test_another_database_is_refused(statement, message, tmp_path):
    with duckdb.connect(tmp_path / "other.duckdb") as connection:
        connection.execute(statement)
    with pytest.raises(lithodes.InputError, match=message):
        Store(tmp_path / "other.duckdb")


def test_a_file_of_another_kind_is_left_untouched(tmp_path):
    (tmp_path / "catch.csv").write_text("year,observed\n2000,1\n")
    with pytest.raises(lithodes.InputError, match=r"catch\.csv"):
        Store(tmp_path / "catch.csv")
    assert (tmp_path / "catch.csv").read_text() == "year,observed\n2000,1\n"
