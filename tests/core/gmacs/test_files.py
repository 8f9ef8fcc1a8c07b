import codecs
import re
import shutil
from pathlib import Path

import pytest
from tests.support.gmacs import SHARED, copy_case, edited_case, expected, needs_shared, positions

import lithodes

pytestmark = needs_shared

CASE = "smbkc-2024"
PAR = SHARED / CASE / "gmacs.par"


def objective_at_par(folder):
    return lithodes.assess(folder, start=PAR, fit=False).objective


@pytest.fixture
def agrees():
    return pytest.approx(expected(CASE)["objective"], abs=1e-4)


@pytest.mark.parametrize(
    ("field", "value", "problem"),
    [
        ("last year", 1900, "should be from 1979"),
        ("number of size classes", 4000000000, "should be from 1 to 100"),
        ("rows in catch frame 1", 999999999, "more than the rest of the file can hold"),
        ("catch frame 1 row 3, observed", "1,200", "should be a number, not '1,200'"),
        ("catch frame 1 row 3, observed", -5, "should be zero or more"),
        ("catch frame 1 row 3, cv", 0, "should be above zero"),
        ("catch frame 2 row 1, fleet", 9, "should be from 1 to 5"),
        ("index data row 2, observed", "nan", "should be a number"),
        ("composition 1 row 1, class 2", -0.1, "should be zero or more"),
        ("log mean R, lower bound", 25, "should be below the upper bound"),
        ("log mean R, prior type", 7, "should be from 0 to 4"),
        ("controls of natural mortality 1, block group", 4, "should be from 0 to 3"),
        ("reference years of F, last", 2030, "should be from 2019 to 2023"),
    ],
)
def test_a_bad_value_gets_its_file_line_and_field(field, value, problem, tmp_path):
    file, line, _ = positions(SHARED / CASE)[field]
    with pytest.raises(lithodes.InputError, match=problem) as caught:
        lithodes.read_stock(edited_case(CASE, {field: value}, tmp_path / "case"))
    assert (Path(caught.value.place.file).name, caught.value.place.line) == (Path(file).name, line)
    assert caught.value.field == field


@pytest.mark.parametrize(
    "field",
    ["catch frame 1 row 3, effort", "steepness, prior 2", "F controls of NMFS_Trawl, phase"],
)
def test_a_missing_value_is_traced_to_its_own_line(field, tmp_path):
    with pytest.raises(lithodes.InputError, match=r"this line has \d+ values where") as caught:
        lithodes.read_stock(edited_case(CASE, {field: ""}, tmp_path / "case"))
    assert caught.value.place.line == positions(SHARED / CASE)[field][1]


@pytest.mark.parametrize(
    ("changes", "option"),
    [
        ({"season types, value 3": 2}, "exploitation-rate seasons"),
        ({"years to equilibrium": 20}, "an equilibrium cut short"),
        (
            {
                "controls of natural mortality 1, random walk": 13,
                "controls of natural mortality 1, random walk block group": 1,
            },
            "a random walk in GMACS 2.20.22",
        ),
        ({"controls of catchability of index 2, analytic": 1}, "analytic catchability"),
        ({"likelihood, composition 1": 3}, "logistic normal"),
        ({"tier": 5}, "Tier 5"),
    ],
)
def test_an_option_that_we_lack_is_refused_by_name(changes, option, tmp_path):
    with pytest.raises(lithodes.UnsupportedOptionError, match=f"line .*{option}"):
        lithodes.read_stock(edited_case(CASE, changes, tmp_path / "case"))


@pytest.mark.parametrize(
    ("case", "version"),
    [
        ("snow-2024", 22),
        ("eag-2026", 31),
        ("smbkc-2026", 32),
        ("bbrkc-2025", 32),
        ("bbrkc-2026", 37),
    ],
)
def test_the_layout_is_found_from_the_contents(case, version):
    assert f"GMACS 2.20.{version}." in lithodes.read_stock(SHARED / case).settings.notes[0]


def test_two_areas_entered_as_sexes_are_pointed_to_sub_stocks():
    with pytest.raises(lithodes.UnsupportedOptionError, match=r"two areas .* sub-stocks"):
        lithodes.read_stock(SHARED / "aigkc-2026-two-areas")


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        ("smbkc-2026", {"recruit size option": "0 0 0"}),
        ("smbkc-2026", {"recruit size option": ""}),
        ("smbkc-2026", {"number of catch frames": "0 4"}),
        ("smbkc-2026", {"emphasis on penalties, value 13": "0 0"}),
        ("smbkc-2026", {"jitter": "0 0"}),
        ("eag-2026", {"end of the index data": ""}),
        ("smbkc-2024", {"bias correction ends": "2051 0"}),
    ],
)
def test_an_unknown_layout_is_refused_and_not_misread(case, changes, tmp_path):
    with pytest.raises(lithodes.InputError, match="Lithodes reads the layouts of"):
        lithodes.read_stock(edited_case(case, changes, tmp_path / "case"))


@pytest.mark.parametrize("name", ["gmacs.dat", "sm24.dat", "sm24.ctl", "sm24.prj"])
def test_a_file_cut_short_is_named(name, tmp_path):
    path = copy_case(CASE, tmp_path / "case") / name
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(lithodes.InputError, match=f"{name}, line"):
        lithodes.read_stock(path.parent)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-16"),
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r").encode(),
    ],
)
def test_encodings_line_ends_and_the_case_of_names_do_not_matter(save, tmp_path, agrees):
    folder = copy_case(CASE, tmp_path / "case")
    for path in list(folder.iterdir()):
        path.write_bytes(save(path.read_text(encoding="latin-1")))
        path.rename(path.with_name(path.name.upper()))
    assert objective_at_par(folder) == agrees


def test_the_labelled_format_of_data_frames_reads_the_same(tmp_path, agrees):
    folder = copy_case(CASE, tmp_path / "case")
    where = positions(folder)
    words = [
        line.partition("#")[0].split()
        for line in (folder / "sm24.dat").read_text(encoding="latin-1").split("\n")
    ]

    def rows(pattern):
        return [
            words[line - 1]
            for field, (_, line, _) in where.items()
            if re.fullmatch(pattern + r" row \d+, year", field)
        ]

    fleets = ["", "Pot_Fishery", "Trawl_Bycatch", "Fixed_bycatch", "NMFS_Trawl", "ADFG_Pot"]
    types, units = ["total", "retained", "discarded"], ["", "biomass", "abundance"]
    crab = ["Male", "undetermined", "undetermined"]
    lines = [*words[: where["format of catch data"][1] - 1], [1, 4]]
    for frame in (rows(f"catch frame {at}") for at in range(1, 5)):
        lines += [
            [
                units[int(frame[0][7])],
                types[int(frame[0][6])],
                fleets[int(frame[0][2])],
                *crab,
                len(frame),
            ]
        ]
        lines += [row[:2] + row[4:6] + row[8:] for row in frame]
    lines += [[1, 2]]
    for frame in ([row for row in rows("index data") if row[0] == series] for series in "12"):
        lines += [[units[int(frame[0][8])], "sel", fleets[int(frame[0][3])], *crab, len(frame)]]
        lines += [row[:3] + row[6:] for row in frame]
    lines += [[1, 3]]
    for frame in (rows(f"composition {at}") for at in range(1, 4)):
        lines += [
            ["total", fleets[int(frame[0][2])], *crab, len(frame), 3],
            *(row[:2] + row[7:] for row in frame),
        ]
    lines += [
        [0, 0],
        [1, 1],
        [1, 2000, 2001, "ice"],
        [1, 2000, 0.5, "ice"],
        [1, 2001, 0.7, "ice"],
        [9999],
    ]
    (folder / "sm24.dat").write_text("\n".join(" ".join(map(str, line)) for line in lines))
    assert objective_at_par(folder) == agrees


def test_a_version_that_does_not_suit_the_layout_is_refused():
    with pytest.raises(
        lithodes.InputError, match=r"laid out for GMACS .* 2\.20\.22, not 2\.20\.32"
    ):
        lithodes.read_stock(SHARED / CASE, gmacs_version="2.20.32")
    with pytest.raises(lithodes.InputError, match=r"'3\.0' is not one of"):
        lithodes.read_stock(SHARED / CASE, gmacs_version="3.0")


def test_a_pin_file_sets_the_start_and_survives_an_import(tmp_path, agrees):
    folder = edited_case(CASE, {"use pin file": 1}, tmp_path / "case")
    shutil.copyfile(PAR, folder / "gmacs.pin")
    imported = lithodes.import_gmacs(folder, tmp_path / "stock")
    assert lithodes.assess(imported, fit=False).objective == agrees


def test_another_models_estimates_are_not_taken_as_a_start():
    with pytest.raises(lithodes.InputError, match=r"gmacs\.par, .*where the model needs"):
        lithodes.assess(SHARED / "eag-2024", start=SHARED / "eag-2025" / "gmacs.par")


def test_a_start_does_not_undo_an_edit_to_a_fixed_parameter(tmp_path):
    folder = edited_case(CASE, {"natural mortality 1, initial value": 0.3}, tmp_path / "case")
    result = lithodes.assess(folder, start=PAR, fit=False)
    assert result.advice.f_msy == pytest.approx(0.3)
    assert any(
        "fixed parameters" in one and "natural_mortality.rate" in one for one in result.warnings
    )


def test_an_implausible_unit_label_is_flagged_and_can_be_replaced():
    def result(**options):
        return lithodes.assess(lithodes.read_stock(SHARED / CASE, **options), start=PAR, fit=False)

    labelled, corrected = result(), result(biomass_unit="t")
    assert any("1,931 kg" in warning for warning in labelled.warnings)
    assert not any("mislabelled" in warning for warning in corrected.warnings)
    assert (corrected.biomass_unit, corrected.advice) == ("t", labelled.advice)


def test_an_import_overwrites_nothing(tmp_path):
    folder = copy_case(CASE, tmp_path / "case")
    with pytest.raises(lithodes.InputError, match="never written to"):
        lithodes.import_gmacs(folder, folder / "stock")
    with pytest.raises(lithodes.InputError, match="already exists"):
        lithodes.import_gmacs(folder, tmp_path)
