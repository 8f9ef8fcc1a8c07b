import os

import pytest
from tests.support.windows import hold_open

from lithodes.files.folder import Folder
from lithodes.files.staging import lies_within, replace_files

EARLIER = {"files/a.csv": b"old a", "files/gone.csv": b"old", "files/b.csv": b"b", "page": b"old"}
LATER = {"files/a.csv": b"new a", "files/b.csv": b"new b", "more/c.csv": b"c", "page": b"new"}


def write(folder, files, earlier=()):
    replace_files([folder / one for one in earlier], {folder / n: c for n, c in files.items()})


def found_in(folder):
    files = (one for one in folder.rglob("*") if one.is_file())
    return {one.relative_to(folder).as_posix(): one.read_bytes() for one in files}


def test_the_earlier_files_give_way_and_the_users_own_stay(tmp_path):
    write(tmp_path, EARLIER | {"files/notes.txt": b"mine"})
    write(tmp_path, LATER, EARLIER)
    assert found_in(tmp_path) == LATER | {"files/notes.txt": b"mine"}


@pytest.mark.parametrize("held", EARLIER)
def test_whichever_file_is_held_open_all_the_earlier_ones_stay(tmp_path, monkeypatch, held):
    write(tmp_path, EARLIER)
    hold_open(monkeypatch, tmp_path / held)
    with pytest.raises(PermissionError, match=f"{(tmp_path / held).name} is open in another"):
        write(tmp_path, LATER, EARLIER)
    assert found_in(tmp_path) == EARLIER
    assert not (tmp_path / "more").exists()


def test_a_file_that_is_held_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    write(tmp_path, EARLIER)
    hold_open(monkeypatch, tmp_path / "page")
    monkeypatch.setattr("time.sleep", lambda _: monkeypatch.undo())
    write(tmp_path, LATER, EARLIER)
    assert found_in(tmp_path) == LATER


def test_a_folder_is_never_replaced_by_a_file(tmp_path):
    write(tmp_path, {"page/notes.txt": b"mine"})
    with pytest.raises(IsADirectoryError):
        write(tmp_path, LATER)
    assert found_in(tmp_path) == {"page/notes.txt": b"mine"}


def test_files_are_made_in_their_own_folder_and_so_take_its_permissions(tmp_path, monkeypatch):
    moves, replace = [], os.replace
    monkeypatch.setattr(os, "replace", lambda *paths: (moves.append(paths), replace(*paths)))
    write(tmp_path, LATER)
    assert [source.parent for source, _ in moves] == [(tmp_path / one).parent for one in LATER]
    (tmp_path / "plain").touch()
    assert (tmp_path / "page").stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_an_input_is_known_under_another_name(tmp_path):
    write(tmp_path, {"stock/catch.csv": b""})
    (tmp_path / "CATCH.csv").hardlink_to(tmp_path / "stock/catch.csv")
    assert lies_within(tmp_path / "CATCH.csv", tmp_path / "stock/catch.csv")
    assert lies_within(tmp_path / "stock/new/r.html", tmp_path / "stock")
    assert not lies_within(tmp_path / "stock-2/r.html", tmp_path / "stock")


def test_a_path_with_a_drive_does_not_depend_on_the_folder_that_names_it():
    folder = Folder({"C:/crab/base/stock.toml": b"base"}).within("scenario")
    assert folder.within(r"C:\crab\base").content("stock.toml") == b"base"
