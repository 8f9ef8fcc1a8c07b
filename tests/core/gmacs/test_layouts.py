"""The layouts and mathematics of 2.20.33 onward, and the layouts that are too old."""

import shutil
from dataclasses import replace

import pytest
from tests.support.gmacs import SHARED, copy_case, edited_case, expected, needs_shared

import lithodes
from lithodes.files.folder import DiskFolder
from lithodes.gmacs.convert.context import Conversion
from lithodes.gmacs.convert.mortality import natural_mortality
from lithodes.gmacs.model import read_model
from lithodes.gmacs.tokens import Cell
from lithodes.gmacs.versions import Version
from lithodes.stocks.length_based.tables import CompositionRow

pytestmark = needs_shared

MEY, BRISTOL_BAY = "eag-2026-mey", "bbrkc-2026"
BRISTOL_BAY_PAR = SHARED / "bbrkc-2025" / "gmacs.par"
ECONOMICS = ("prices*", "days per unit of F*", "cost per day*", "stock-recruit option for MEY")
FROM_32_TO_37 = {
    "jitter": "0 0",
    "format of catch data": "0 0",
    "format of environmental data": "0 0",
    "recruit size option": "0 0",
}


def read_edited(case, changes, tmp_path, **options):
    return lithodes.read_stock(edited_case(case, changes, tmp_path / "case"), **options)


def words(*values):
    return " ".join(f"{one:.12g}" if isinstance(one, float) else str(one) for one in values)


def as_gmacs_3(case, target, changes):
    """In the order in which the source of 3.00.01 reads its files."""
    model = read_model(DiskFolder(SHARED / case))
    run, data, size = model.run, model.data, model.data.dimensions
    moved = (
        *("first year", "last year", "number of seasons", "number of fleets", "number of sexes"),
        *("number of shell conditions", "number of maturity states", "number of size classes"),
        *("season of *", "size classes by sex*", "size breaks, *", "layout of natural mortality*"),
        *("share of natural mortality*", "name of fleet*", "season types*"),
    )
    shares = words(
        1 + (len(data.season_shares) > 1), *(x for row in data.season_shares for x in row)
    )
    by_sex = model.control.curves["selectivity"][0][0].controls["by sex"]
    changes = {
        **dict.fromkeys((*moved, "terminal molt", "last projection year"), ""),
        "copy growth": "0 0",
        f"selectivity by sex of {data.fleet_names[0]}": words(shares, by_sex),
        **changes,
    }
    folder = edited_case(case, changes, target)
    lines = [
        words(run.stock_name, run.data_file, run.control_file, run.projection_file),
        words(size.first_year, size.last_year, size.seasons),
        words(size.sexes, size.shells, size.maturities, size.classes),
        words(*data.size_breaks, *size.classes_by_sex),
        words(size.fleets, *data.fleet_names, *data.season_types, *size.events.values()),
        words(run.weight_unit, run.numbers_unit),
        "10 -1 0 0  0 9  0 none.mse  0 0 0.1  1 1 0 0 0 0  9999",
    ]
    (folder / "gmacs.dat").write_text("\n".join(lines))
    return folder


def test_economic_lines_and_a_link_on_later_years_leave_gmacs_answer_alone():
    """This is `eag-2026` with a covariate that is zero until the projection."""
    stock = lithodes.read_stock(SHARED / MEY)
    assert "GMACS 2.20.45b." in stock.settings.notes[0]
    result = lithodes.assess(stock)
    assert result.objective == pytest.approx(expected("eag-2026")["objective"], abs=0.01)
    assert result.advice.ofl == pytest.approx(expected("eag-2026")["advice"]["ofl"], rel=1e-3)


@pytest.mark.parametrize("economics", [{}, dict.fromkeys(ECONOMICS, "")])
def test_with_no_mey_the_economic_lines_may_be_there_or_not(economics, tmp_path):
    stock = read_edited(MEY, {"compute MEY": 0, **economics}, tmp_path)
    assert stock.settings.advice == lithodes.read_stock(SHARED / MEY).settings.advice


def test_gmacs_3_is_the_same_model_with_a_balanced_catch_equation(tmp_path):
    old = lithodes.read_stock(SHARED / MEY).settings
    new = lithodes.read_stock(as_gmacs_3(MEY, tmp_path / "case", {})).settings
    assert "GMACS 3.00.01." in new.notes[0]
    assert (old.advice.catch_equation, new.advice.catch_equation) == ("swapped", "balanced")
    unsaid = {"notes": True, "advice": {"catch_equation"}}
    assert new.model_dump(exclude=unsaid) == old.model_dump(exclude=unsaid)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("version", "objective", "ofl"),
    [
        ("2.20.36", -27691.4258, 5851.79),
        ("2.20.37", -27709.4216, 5851.79),
        (None, -27709.4216, 5912.67),
    ],
)
def test_the_changes_of_2_20_37_and_3_00_01_give_gmacs_figures(version, objective, ofl, tmp_path):
    """From a build of 2.20.33: as it is, and with each of the two changes made in its source."""
    folder = as_gmacs_3(BRISTOL_BAY, tmp_path / "case", {"compute MSY": "0 0"})
    stock = lithodes.read_stock(folder, gmacs_version=version)
    result = lithodes.assess(stock, start=BRISTOL_BAY_PAR, fit=False)
    assert result.objective == pytest.approx(objective, abs=1e-3)
    assert result.advice.ofl == pytest.approx(ofl, rel=1e-4)


def test_samples_of_a_catch_that_has_no_row_are_left_out_with_a_doubt(tmp_path):
    """The Tanner crab fishery's samples were entered under the pot fishery until 2026."""
    stock = read_edited("bbrkc-2025", FROM_32_TO_37, tmp_path)
    (finding,) = [one for one in stock.findings if one.code == "sample_without_catch"]
    assert (finding.severity, finding.table) == ("doubt", "compositions")
    before = lithodes.read_stock(SHARED / "bbrkc-2025").rows(CompositionRow)
    assert len(before) - len(stock.rows(CompositionRow)) == 22


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({"jitter": "0 0", "recruit size option": "0 0"}, "2.20.34"),
        ({**FROM_32_TO_37, "format of catch data": 0}, "2.20.35a"),
        (FROM_32_TO_37, "2.20.37"),
    ],
)
def test_each_switch_marks_its_layout_and_one_sex_keeps_its_answer(changes, version, tmp_path):
    stock = read_edited("smbkc-2026", changes, tmp_path)
    assert f"GMACS {version}." in stock.settings.notes[0]
    result = lithodes.assess(stock, start=SHARED / "smbkc-2026" / "gmacs.par", fit=False)
    assert result.objective == pytest.approx(expected("smbkc-2026")["objective"], abs=1e-4)


def test_from_2_20_39_an_open_block_and_yearly_weights_run_to_the_projections_end(tmp_path):
    def last_blocks(stock):
        return stock.settings.male.natural_mortality.blocks[0].years

    changes = {"group 1, block 1, last year": 0, "last projection year": 2030}
    folder = edited_case(BRISTOL_BAY, changes, tmp_path / "case")
    assert last_blocks(lithodes.read_stock(folder)) == (1980, 2024)
    assert last_blocks(lithodes.read_stock(folder, gmacs_version="2.20.39")) == (1980, 2030)
    (folder / "Gmacsall.out").write_text("## GMACS Version 2.20.39; ** AEP **")
    said = {one.code: one.message for one in lithodes.read_stock(folder).findings}
    assert "--gmacs-version 2.20.39" in said["gmacs_version_differs"]
    rows = "\n".join(words(*[year] * 17) for year in range(1981, 2035))
    shutil.rmtree(folder)
    stock = read_edited(MEY, {"weight-at-size type": 3, "weights row 1*": rows}, tmp_path)
    assert max(row.year for row in stock.tables["weights"]) == 2025


def test_deviations_in_an_open_block_are_counted_to_the_projections_end(tmp_path):
    changes = {"log mean R, environmental link": 0, "log mean R, random walk": 1}
    stock = read_edited(MEY, changes | {"environmental link 1 of log mean R*": ""}, tmp_path)
    names = [one.name for one in lithodes.assess(stock, fit=False).parameters]
    assert sum("log_mean.deviations" in name for name in names) == len(range(1990, 2034))


def test_one_part_of_a_joined_sample_may_be_empty(tmp_path):
    zeros = {f"composition 5 row 1, class {at}": 0 for at in range(1, 17)}
    stock = read_edited(BRISTOL_BAY, zeros, tmp_path)
    assert sum(not any(row.by_size) for row in stock.rows(CompositionRow)) == 1
    with pytest.raises(lithodes.InputError, match="every size class of this row is zero"):
        read_edited(BRISTOL_BAY, zeros, tmp_path / "again", gmacs_version="2.20.19")


def test_a_parameter_can_have_no_prior(tmp_path):
    log_mean = read_edited(
        MEY, {"log mean R, prior type": -1}, tmp_path
    ).settings.recruitment.log_mean
    assert log_mean.prior is None


@pytest.mark.parametrize(("version", "offset"), [("2.20.44", 1e-5), ("2.20.45b", 1e-3)])
def test_likelihood_7_has_the_offset_of_its_version(version, offset, tmp_path):
    stock = read_edited(MEY, {"likelihood, composition 1": 7}, tmp_path, gmacs_version=version)
    assert next(iter(stock.settings.compositions.values())).likelihood.offset == offset


@pytest.mark.parametrize(("version", "start"), [("2.20.34", 2.0794415), ("2.20.34b", 8.0)])
def test_a_block_of_mean_recruitment_is_logged_only_before_2_20_34b(version, start, tmp_path):
    changes = {"log mean R, environmental link": 0, "log mean R, block group": 2}
    changes["environmental link 1 of log mean R*"] = "8 1 20 0 1 20 1 0"
    stock = read_edited(MEY, changes, tmp_path, gmacs_version=version)
    assert stock.settings.recruitment.log_mean.blocks[0].start == pytest.approx(start)


@pytest.mark.parametrize(
    ("field", "value", "option"),
    [
        ("effort option", 1, "effort extrapolation"),
        ("male maturity data", 1, "male maturity data"),
        ("copy growth", 1, "growth copied to the females"),
        ("terminal molt", 2, "terminal molt 2"),
        ("season types, value 2", 3, "season type 3"),
        ("growth of males, type", 9, "growth types 9 to 12"),
        ("selectivity type of Pot_Fishery", 15, "five-parameter double normal"),
    ],
)
def test_a_newer_option_that_we_lack_is_refused_by_name(field, value, option, tmp_path):
    with pytest.raises(lithodes.UnsupportedOptionError, match=f"line .*{option}"):
        read_edited(BRISTOL_BAY, {field: value}, tmp_path)


@pytest.mark.parametrize(
    "rest",
    ["", "0 0.1 1 0 0 0 0 0 9999", "t Stock 0 0.1 1 0 0 0 0 0 10 -1 1 0 0 9999"],
)
def test_an_older_run_file_is_said_to_be_older_and_no_line_is_blamed(rest, tmp_path):
    folder = copy_case("smbkc-2024", tmp_path / "case")
    (folder / "gmacs.dat").write_text(f"sm24.dat\nsm24.ctl\nsm24.prj\n{rest}")
    with pytest.raises(
        lithodes.UnsupportedOptionError, match=r"gmacs\.dat: .*older than 2\.20\.14"
    ):
        lithodes.read_stock(folder)


def test_an_older_data_file_is_said_to_be_older(tmp_path):
    with pytest.raises(lithodes.UnsupportedOptionError, match=r"sm24\.dat: .*older than 2\.20\.14"):
        read_edited("smbkc-2024", {"format of environmental data": ""}, tmp_path)


def test_another_models_pin_file_is_refused_if_asked_for_and_otherwise_passed_over(tmp_path):
    def with_stale_pin(switch):
        folder = edited_case("smbkc-2024", {"use pin file": switch}, tmp_path / str(switch))
        shutil.copyfile(SHARED / "eag-2024" / "gmacs.par", folder / "gmacs.pin")
        return lithodes.read_stock(folder)

    with pytest.raises(lithodes.InputError, match="where the model needs"):
        with_stale_pin(1)
    stock = with_stale_pin(0)
    assert "gmacs_pin_stale" in [one.code for one in stock.findings]
    assert stock.settings == lithodes.read_stock(SHARED / "smbkc-2024").settings


def test_labelled_catches_have_a_column_for_mean_effort(tmp_path):
    data, lines = read_model(DiskFolder(SHARED / MEY)).data, []
    for frame in data.catches:
        units = ["", "biomass", "abundance"][int(frame[0]["units"])]
        part = ["total", "retained", "discard"][int(frame[0]["type"])]
        fleet = data.fleet_names[int(frame[0]["fleet"]) - 1]
        lines.append(words(units, part, fleet, "male undetermined undetermined", len(frame)))
        for row in frame:
            columns = ("year", "season", "observed", "cv", "multiplier", "effort")
            lines.append(words(*map(row.get, columns), 1, row["discard mortality"]))
    changes = {
        "format of catch data": 1,
        "rows in catch frame*": "\n".join(lines),
        "catch frame*": "",
    }
    labelled, plain = read_edited(MEY, changes, tmp_path), lithodes.read_stock(SHARED / MEY)
    # The handling mortality follows the new column.
    assert labelled.settings.fleets == plain.settings.fleets
    assert [row.observed for row in labelled.tables["catch"]] == [
        row.observed for row in plain.tables["catch"]
    ]


@pytest.mark.parametrize(("release", "stage"), [(34, "male_mature"), (35, "male_immature")])
def test_a_mirror_of_m_counts_shell_conditions_only_before_2_20_34c(release, stage):
    model = read_model(DiskFolder(SHARED / "tanner-2024"))
    last = model.control.biology.mortality[-1]
    mirror = Cell.at(2, last.controls["mirror"].place, "mirror")
    model.control.biology.mortality[-1] = replace(
        last, controls=last.controls | {"mirror": mirror}, base=None
    )
    data = replace(model.data, dimensions=replace(model.data.dimensions, shells=2))
    work = Conversion(replace(model, data=data, version=Version(release)))
    assert natural_mortality(work, "female")["immature_mortality"]["rate_of"] == stage
