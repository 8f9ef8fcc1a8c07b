"""Where reports go, and how their cells and names are written."""

import pytest

import lithodes
from lithodes import InputError
from lithodes.results import Column, Table
from lithodes_services.report import write_report
from lithodes_services.report.cells import exhibit_file, rounded_rows
from lithodes_services.report.destination import require_writable
from lithodes_services.report.parts import Exhibit
from lithodes_services.report.plotting import named


def exhibit(rows, *columns):
    named = {str(at): one for at, one in enumerate(columns)}
    return Exhibit(Table.of("", "", (dict(zip(named, row, strict=True)) for row in rows), **named))


def test_text_cannot_be_a_formula_and_numbers_stay_numbers():
    rows = [("=1+1", -2.5), (" +A1", -3), ("@SUM(1)", None), ("-x", float("nan")), ("\tx", True)]
    assert exhibit_file(exhibit(rows, Column("=name"), Column("value"))).decode().splitlines() == [
        *("'=name,value", "'=1+1,-2.5", "' +A1,-3", "'@SUM(1),", "'-x,", "'\tx,true")
    ]


def test_rounding_keeps_a_small_number_and_a_year():
    rows = [(2023, 12345.678, 3061.5049), (2024, 0.0123, -1e-9)]
    assert rounded_rows(exhibit(rows, Column("a"), Column("b"), Column("c", form=",.3f"))) == [
        ["2023", "12,346", "3,061.505"],
        ["2024", "0.012", "0.000"],
    ]


def test_long_names_are_in_words_and_keep_their_ends():
    assert named("NMFS_Trawl_1982_females", 16) == "NMFS Trawl 1982\nfemales"
    assert named("x" * 200 + "_males", 10) == "xxxxxxxxxx\n…xxx males"


@pytest.mark.parametrize(
    ("path", "problem"),
    [
        ("report.csv", "ends in .html"),
        ("missing/report.html", "there is no folder"),
        ("stock/report.html", "never written to"),
        ("link/report.html", "never written to"),
        ("folder.html", "is a folder"),
        ("mine.html", "in the way"),
        ("x" * 300 + ".html", "cannot be written"),
    ],
)
def test_a_bad_path_is_refused(tmp_path, path, problem):
    for folder in ("stock", "folder.html", "mine-files"):
        (tmp_path / folder).mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "stock")
    (tmp_path / "mine-files/contents.csv").write_text("my,own\n")
    with pytest.raises(InputError, match=problem):
        require_writable(tmp_path / path, [tmp_path / "stock"])


def test_a_new_report_replaces_the_old_ones_files_and_no_others(tmp_path):
    page, folder = tmp_path / "safe.html", tmp_path / "safe-files"
    write_report(page, lithodes.assess("aigkc-tier5"), stock="aigkc-tier5")
    (folder / "figure-99-map.png").write_text("mine")
    report = write_report(page, lithodes.assess("pigkc-tier5"), stock="pigkc-tier5")
    assert set(folder.iterdir()) == {*report.files, folder / "figure-99-map.png"}
    assert set(tmp_path.iterdir()) == {page, folder}
