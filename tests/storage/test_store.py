import hashlib
import random
import resource
import sys
import threading
from contextlib import closing
from datetime import UTC, datetime

import duckdb
import pytest

from lithodes import InputError
from lithodes_storage import Store, StoreError, backup, export, files, migrations, runs

TITLE = "=1'); DROP TABLE runs; --"
FIGURE = runs.Figure("", "ofl", "", 2023, 0.1 + 0.2, None, "t")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs.duckdb"


@pytest.fixture
def store(path):
    with closing(Store(path)) as opened:
        yield opened


def add_run(store, content=b"\xff\x00"):
    with store.writing() as session:
        number = runs.next_id(session)
        about = (number, datetime.now(UTC), "fit", TITLE, None, None, "me", False, True, None)
        row = runs.RunRow(*about, "0.1", "{}", b"summary", b"record")
        runs.add(session, row, {"stock.toml": files.add(session, content)}, {FIGURE: False})


def count(store, table):
    with store.reading() as session:
        return session.value(f"SELECT count(*) FROM {table}")


def test_an_analyst_finds_runs_figures_and_each_file_once(store, path):
    add_run(store)
    store.close()
    with closing(Store(path)) as reopened:
        add_run(reopened)
    with duckdb.connect(path) as analyst:
        ((tags,),) = analyst.sql(
            "SELECT tags FROM duckdb_databases() WHERE path NOTNULL"
        ).fetchall()
        assert tags["storage_version"].startswith("v1.2.0")
        advice = analyst.sql("SELECT run_id, title, ofl FROM advice ORDER BY run_id").fetchall()
        stored = analyst.sql("SELECT content FROM file_pieces ORDER BY piece").fetchall()
    assert advice == [(1, TITLE, 0.1 + 0.2), (2, TITLE, 0.1 + 0.2)]
    assert stored == [(b"\xff\x00",), (b"record",)]


def test_files_of_any_length_come_back_whole(store):
    contents = [random.Random(1).randbytes(size) for size in (0, 1999, 2000, 2001, 0, 100_000, 1)]
    with store.writing() as session:
        hashes = [files.add(session, content) for content in contents]
    assert hashes == [hashlib.sha256(content).hexdigest() for content in contents]
    with store.reading() as session:
        assert [files.content_of(session, sha256) for sha256 in hashes] == contents


def test_a_transaction_that_fails_leaves_nothing(store):
    def fail():
        with store.writing() as session:
            files.add(session, b"half")
            session.after_commit.append(pytest.fail)
            raise KeyError

    with pytest.raises(KeyError):
        fail()
    assert count(store, "files") == 0


def test_a_title_is_not_exported_as_a_formula(store, tmp_path):
    add_run(store)
    with store.reading() as session:
        export.export(session, "runs", tmp_path / "runs.csv", False, None, False)
    assert f"'{TITLE}" in (tmp_path / "runs.csv").read_text()


def test_an_older_store_is_migrated_and_a_newer_one_refused(store, path, monkeypatch):
    add_run(store)
    store.close()
    later = [*migrations.MIGRATIONS, ("notes", "ALTER TABLE runs ADD COLUMN note VARCHAR")]
    with monkeypatch.context() as newer:
        newer.setattr(migrations, "MIGRATIONS", later)
        with closing(Store(path)) as upgraded, upgraded.reading() as session:
            assert session.rows("SELECT title, note FROM runs") == [(TITLE, None)]
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"format {len(later)} needs a newer Lithodes"):
        Store(path)
    assert path.read_bytes() == before


def test_a_migration_that_fails_leaves_the_store_as_it_was(store, path, monkeypatch):
    add_run(store)
    store.close()
    with monkeypatch.context() as newer:
        broken = ("broken", "DELETE FROM runs; SELECT error('halfway')")
        newer.setattr(migrations, "MIGRATIONS", [*migrations.MIGRATIONS, broken])
        with pytest.raises(InputError, match="halfway"):
            Store(path)
    with closing(Store(path)) as reopened:
        assert count(reopened, "runs") == 1


def test_another_database_or_another_kind_of_file_is_left_untouched(tmp_path):
    with duckdb.connect(tmp_path / "other.duckdb") as connection:
        connection.execute("CREATE TABLE thesis (page INT)")
    with pytest.raises(InputError, match="not a Lithodes store"):
        Store(tmp_path / "other.duckdb")
    (tmp_path / "catch.csv").write_text("year,observed\n2000,1\n")
    with pytest.raises(InputError, match=r"catch\.csv"):
        Store(tmp_path / "catch.csv")
    assert (tmp_path / "catch.csv").read_text() == "year,observed\n2000,1\n"


def test_a_backup_made_during_writes_has_whole_runs_only(store, tmp_path):
    add_run(store)
    writer = threading.Thread(target=lambda: [add_run(store, b"%d" % n) for n in range(40)])
    writer.start()
    copies = [tmp_path / f"copy-{number}" for number in range(3)]
    for copy in copies:
        with store.reading() as session:
            backup.back_up(session, copy)
    writer.join()
    for copy in copies:
        stored = backup.restore(copy, copy.with_suffix(".duckdb"))
        with closing(Store(copy.with_suffix(".duckdb"))) as restored:
            assert {count(restored, one) for one in ("inputs", "advice")} == {stored}
            assert count(restored, "files") == stored + 1


def test_a_restore_refuses_damage_and_replaces_nothing(store, path, tmp_path):
    add_run(store, b"landings " * 9)
    copy, target = tmp_path / "copy.duckdb", tmp_path / "new.duckdb"
    with store.reading() as session:
        backup.back_up(session, copy)
    with pytest.raises(InputError, match="Stop its server"):
        backup.restore(copy, path)
    store.close()
    with pytest.raises(InputError, match="already exists"):
        backup.restore(copy, path)
    sound = copy.read_bytes()
    assert b"summary" in sound
    for damaged in (sound.replace(b"summary", b"sumXary"), sound[: len(sound) // 2]):
        copy.write_bytes(damaged)
        with pytest.raises(InputError, match=r"copy\.duckdb"):
            backup.restore(copy, target)
    assert not target.exists()


@pytest.mark.skipif(sys.platform != "linux", reason="limits the size of files as Linux does")
def test_a_checkpoint_on_a_full_disk_loses_nothing(store):
    add_run(store)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, usual[1]))
    try:
        with pytest.raises(StoreError), store.reading() as session:
            session.rows("CHECKPOINT")
        assert count(store, "runs") == 1
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    add_run(store)
    assert count(store, "runs") == 2
