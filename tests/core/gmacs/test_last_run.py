"""The switches that steer GMACS's own run, and the output that the run left in the folder."""

import shutil

import pytest
from tests.support.gmacs import CASES, SHARED, copy_case, edited_case, expected, needs_shared

import lithodes
from lithodes.assessment.earlier_fit import about_earlier_fit, earlier_estimates
from lithodes.assessment.stock_files import StockFiles
from lithodes.engine.model import Model
from lithodes.stocks.snapshot import read_snapshot, write_snapshot

pytestmark = needs_shared

CASE = "smbkc-2024"


def with_output(folder, case, *names):
    for name in names:
        shutil.copyfile(SHARED / case / name, folder / name)
    return folder


def about_gmacs(result):
    return [one for one in result.findings if one.code.startswith("gmacs_")]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"use pin file": 1}, "there is no gmacs.pin"),
        ({"jitter": 1}, "may end at another minimum"),
        ({"retrospective peels": 2}, "back to 2021, so its own run has another answer"),
        ({"maximum function calls": 1}, "may not be a finished fit"),
    ],
)
def test_a_switch_for_gmacs_own_run_is_a_note_and_leaves_the_model_alone(changes, words, tmp_path):
    stock = lithodes.read_stock(edited_case(CASE, changes, tmp_path / "case"))
    (finding,) = about_gmacs(stock)
    assert finding.severity == "note"
    assert words in finding.message
    assert stock.settings == lithodes.read_stock(SHARED / CASE).settings


@pytest.mark.parametrize("case", [*CASES, "bbrkc-2025", "snow-2024", "snow-2026"])
def test_no_version_is_named_where_the_mathematics_agree(case):
    assert "gmacs_version_differs" not in [
        one.code for one in lithodes.read_stock(SHARED / case).findings
    ]


@pytest.mark.slow
def test_the_version_in_the_output_is_named_from_the_files_that_go_to_a_server():
    sent = StockFiles().gathered(SHARED / "bbrkc-2024", None)
    assert len(sent.files["Gmacsall.out"]) < 10_000
    (finding,) = about_gmacs(read_snapshot(write_snapshot(sent.draft())))
    assert finding.severity == "doubt"
    assert "--gmacs-version 2.20.17" in finding.message
    assert not about_gmacs(lithodes.read_stock(SHARED / "bbrkc-2024", gmacs_version="2.20.17"))


@pytest.mark.slow
def test_the_version_is_worked_out_from_the_estimates_alone(tmp_path):
    folder = with_output(copy_case("bbrkc-2024", tmp_path / "case"), "bbrkc-2024", "gmacs.par")
    (finding,) = about_gmacs(lithodes.read_stock(folder))
    # 2.20.16 to 2.20.19 have the same objective.
    assert "--gmacs-version 2.20.19" in finding.message


@pytest.mark.slow
def test_the_estimates_outweigh_the_number_in_the_output(tmp_path):
    """The author's run of this model says 2.20.18, and has the mathematics of 2.20.20."""
    folder = with_output(copy_case("nsrkc-2024", tmp_path / "case"), "nsrkc-2024", "gmacs.par")
    (folder / "Gmacsall.out").write_text("## GMACS Version 2.20.18; ** AEP & WTS **")
    assert not about_gmacs(lithodes.read_stock(folder))
    shutil.copyfile(SHARED / CASE / "gmacs.par", folder / "gmacs.par")
    assert [one.severity for one in about_gmacs(lithodes.read_stock(folder))] == ["note"]


def test_an_import_passes_on_what_was_found_in_the_folder(tmp_path):
    folder = edited_case(CASE, {"retrospective peels": 2}, tmp_path / "case")
    (finding,) = about_gmacs(lithodes.import_gmacs(folder, tmp_path / "stock"))
    assert "peel" in finding.message


def test_the_estimates_survive_a_snapshot_and_give_gmacs_objective():
    draft = StockFiles().gathered(SHARED / CASE, None).draft()
    model = Model(read_snapshot(write_snapshot(draft)).validated())
    objective, _ = model.objective(earlier_estimates(model))
    assert objective == pytest.approx(expected(CASE)["objective"], abs=1e-4)
    assert about_earlier_fit(model, None) == []


def test_estimates_left_from_other_data_are_only_a_note(tmp_path):
    folder = edited_case(CASE, {"index data row 2, observed": 9000}, tmp_path / "case")
    (finding,) = about_gmacs(lithodes.assess(with_output(folder, CASE, "gmacs.par"), fit=False))
    assert finding.severity == "note"
    assert "objective of -410.27" in finding.message
    assert "--gmacs-version" not in finding.message


@pytest.mark.parametrize("left", ["eag-2024", b"", b"\0\xff# theta[1]:\nnan"])
def test_another_models_estimates_or_a_broken_file_are_passed_over(left, tmp_path):
    folder = copy_case(CASE, tmp_path / "case")
    content = left if isinstance(left, bytes) else (SHARED / left / "gmacs.par").read_bytes()
    (folder / "gmacs.par").write_bytes(content)
    assert not about_gmacs(lithodes.assess(folder, fit=False))


def test_output_with_no_estimates_is_set_against_our_minimum(tmp_path):
    folder = with_output(copy_case(CASE, tmp_path / "case"), CASE, "Gmacsall.out")
    model = Model(lithodes.read_stock(folder))
    assert about_earlier_fit(model, expected(CASE)["objective"]) == []
    assert "objective of -410.27" in about_earlier_fit(model, -400.0)[0].message
