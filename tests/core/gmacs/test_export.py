"""Exported folders, read back and set beside what builds of GMACS gave for the same files."""

import csv
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from tests.support.gmacs import SHARED, expected, needs_shared

import lithodes
from lithodes.assessment import sources
from lithodes.errors import InputError, UnsupportedOptionError
from lithodes.files.table import table_text
from lithodes.stocks.scenarios import overridden

SMALL = Path(__file__).parents[3] / "examples" / "small-stock"
BUILDS = ("2.20.22", "2.20.32", "2.20.33")


def number(start, lower, upper, **more):
    return {"start": start, "bounds": [lower, upper], **more}


def block(first, last, *values, **more):
    return {"blocks": [{"years": [first, last], **number(*values, **more)}]}


def pot(**settings):
    return {"fleets": {"pot": settings}}


GAMMA_GROWTH = {"type": "gamma_increment", "decline": 0.01, "scale": 0.8}
EDITS = {
    "as it is": {},
    "a block that runs on": pot(selectivity={"size_50": block(2015, 2100, 130, 100, 150)}),
    "blocks of M and of q": {
        "male": {"natural_mortality": block(1990, 2008, 0.3, -1, 1, acts="exponential")},
        "indices": {
            "survey": {"catchability": number(0.9, 0.1, 2) | block(2020, 2030, 1.1, 0.1, 2)}
        },
    },
    "a block of growth": {
        "male": {
            "molt": {"type": "declining_logistic", "size_50": 145, "cv": 0.1},
            "growth": GAMMA_GROWTH
            | {"intercept": number(16, 5, 25) | block(2010, 2030, 17, 5, 25)},
        }
    },
    "a mirror of a later fleet": {
        "fleets": {
            "trawl": {"selectivity_of": "net #2"},
            "net #2": {"selectivity": {"type": "by_class", "values": [number(0.8, 0.1, 1), 1]}},
        },
        "compositions": {"survey": {"fleet": "trawl"}},
    },
    "a start for each year": {"recruitment": {"deviations": {"start": {"2010": 0.4}}}},
    "no bounds, and a prior": {
        "recruitment": {
            "log_sd": {"start": -0.7, "prior": {"type": "normal", "mean": -1, "sd": 0.2}}
        }
    },
    "an estimated sample size": {
        "compositions": {
            "pot": {"likelihood": {"type": "dirichlet_multinomial", "log_theta": number(1, -3, 3)}}
        }
    },
}
# At the files' starts, by `gmacs -maxfn 0 -nohess -phase 10`. All three builds gave the same.
IN_GMACS = {
    "as it is": 4900.1140,
    "a block that runs on": 5752.3479,
    "blocks of M and of q": 7827.1031,
    "a block of growth": 5073.4757,
    "a mirror of a later fleet": 4987.0933,
    "a start for each year": 4610.8303,
    "no bounds, and a prior": 4904.5485,
    "an estimated sample size": 4951.4307,
}


def small(changes=None):
    draft = sources.read_draft(sources.find_folder(SMALL))
    draft = overridden(draft, {"advice": {"catch_equation": "swapped"}}, draft.place)
    return overridden(draft, changes or {}, draft.place).validated()


def assert_same(ours, theirs):
    assert theirs.objective == pytest.approx(ours.objective, abs=1e-4)
    assert theirs.advice.ofl == pytest.approx(ours.advice.ofl, rel=1e-5)
    assert [one.value for one in theirs.mmb] == pytest.approx([one.value for one in ours.mmb])


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_stock_has_the_objective_that_gmacs_gave(edit, tmp_path):
    stock = small(EDITS[edit])
    result = lithodes.export_gmacs(stock, tmp_path)
    assert result.gmacs_version == "2.20.22"
    assert result.objective == pytest.approx(IN_GMACS[edit], abs=0.01)
    assert ("gmacs.pin" in result.files) == (edit == "a start for each year")
    assert_same(lithodes.assess(stock, fit=False), lithodes.assess(tmp_path, fit=False))


@pytest.mark.parametrize("version", [*BUILDS[1:], "2.20.37", "2.20.45b"])
def test_each_layout_reads_back_and_says_if_no_build_has_run_it(version, tmp_path):
    result = lithodes.export_gmacs(small(), tmp_path, gmacs_version=version)
    assert lithodes.assess(tmp_path, fit=False).objective == pytest.approx(IN_GMACS["as it is"])
    codes = {one.code for one in result.findings}
    assert ("gmacs_version_unchecked" in codes) == (version not in BUILDS)


def test_only_gmacs_3_counts_the_ofl_as_a_native_stock_does(tmp_path):
    with pytest.raises(UnsupportedOptionError, match=r"advice\.catch_equation"):
        lithodes.export_gmacs(SMALL, tmp_path, gmacs_version="2.20.22")
    assert lithodes.export_gmacs(SMALL, tmp_path).gmacs_version == "3.00.01"
    assert_same(lithodes.assess(SMALL, fit=False), lithodes.assess(tmp_path, fit=False))


def test_the_pin_file_has_our_estimates(tmp_path):
    result = lithodes.export_gmacs(small(), tmp_path, pin=True)
    assert result.converged
    assert result.objective == pytest.approx(-135.1556, abs=0.01)  # All three builds' at the pin.
    assert_same(lithodes.assess(small()), lithodes.assess(tmp_path, fit=False))


def test_users_words_stay_out_of_the_layout_and_simulated_data_are_labelled(tmp_path):
    fleets = {name: {"selectivity": "flat"} for name in ("a b", "a#b", "蟹\n9999")}
    lithodes.export_gmacs(small({"title": 'Rey "#1"\n7 ñ\x1a', "fleets": fleets}), tmp_path)
    stock = lithodes.read_stock(tmp_path)
    assert list(stock.settings.fleets) == ["pot", "survey", "a_b_1", "a_b_2", "9999"]
    assert stock.settings.title == "SIMULATED Rey 1 7 n"
    assert all("SIMULATED DATA" in path.read_text("ascii") for path in tmp_path.iterdir())


def test_all_that_gmacs_lacks_is_refused_at_once_and_nothing_is_written(tmp_path):
    with pytest.raises(UnsupportedOptionError) as refusal:
        lithodes.export_gmacs("aigkc-east", tmp_path / "out")
    for name in ("catch.total.likelihood.offset", "initial.recruitment_years", "fishing.assumed"):
        assert name in str(refusal.value)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"indices": {"survey": {"extra_cv": {"same_as": "recruitment.log_mean"}}}}, "2 places"),
        (pot(fishing={"deviations": {"fixed": True}}), "fleets.pot.fishing.deviations"),
        # No check of the settings knows of these two. Reading back finds them.
        (
            {"compositions": {"pot": {"component": "discarded", "discard_offset": 0.01}}},
            "compositions.pot",
        ),
        (
            {
                "recruitment": {
                    "autocorrelation": 0.5,
                    "stock_recruit": {
                        "type": "beverton_holt",
                        "steepness": 0.6,
                        "log_unfished": {"same_as": "recruitment.log_mean"},
                    },
                }
            },
            "recruitment: in GMACS this differs",
        ),
    ],
)
def test_another_model_is_never_written(changes, named, tmp_path):
    with pytest.raises(UnsupportedOptionError, match=named):
        lithodes.export_gmacs(small(changes), tmp_path, gmacs_version="2.20.22")


def test_a_stock_with_no_index_is_refused_since_gmacs_stops_on_it(tmp_path):
    stock = small()
    with pytest.raises(UnsupportedOptionError, match="indices: GMACS stops"):
        lithodes.export_gmacs(replace(stock, tables={**stock.tables, "indices": ()}), tmp_path)


def without_catch_in(year, changes):
    stock = small(changes)
    rows = tuple(row for row in stock.tables["catch"] if row.year != year)
    return replace(stock, tables={**stock.tables, "catch": rows})


def test_a_year_with_no_catch_is_kept_out_of_gmacs_mean_handling_mortality(tmp_path):
    stock = without_catch_in(2024, {})
    lithodes.export_gmacs(stock, tmp_path / "out")
    assert lithodes.read_stock(tmp_path / "out").settings.advice.selectivity_years == (2023, 2023)
    assert_same(lithodes.assess(stock, fit=False), lithodes.assess(tmp_path / "out", fit=False))
    new_gear = pot(selectivity={"size_50": block(2024, 2024, 130, 100, 150)})
    with pytest.raises(UnsupportedOptionError, match="no handling mortality for pot in 2024"):
        lithodes.export_gmacs(without_catch_in(2024, new_gear), tmp_path / "other")


def test_neither_the_stock_nor_other_files_are_written_over(tmp_path):
    stock = shutil.copytree(SMALL, tmp_path / "stock")
    with pytest.raises(InputError, match="inside the stock's folder"):
        lithodes.export_gmacs(stock, stock / "out")
    with pytest.raises(InputError, match="new or empty folder"):
        lithodes.export_gmacs(stock, tmp_path)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "version"),
    [("nsrkc-2024", "2.20.33"), ("eag-2026", "2.20.22"), ("snow-2024", "2.20.32")],
)
def test_an_agency_model_keeps_gmacs_own_objective(case, version, tmp_path):
    lithodes.import_gmacs(SHARED / case, tmp_path / "stock")
    start = SHARED / case / "gmacs.par"
    result = lithodes.export_gmacs(
        tmp_path / "stock", tmp_path / "out", gmacs_version=version, start=start
    )
    assert result.objective == pytest.approx(expected(case)["objective"], abs=0.01)
    assert result.constants == {}


@needs_shared
@pytest.mark.slow
def test_a_stock_given_another_year_starts_from_last_years_estimates(tmp_path):
    """The directed fishery is closed, and the new year repeats the last one's other rows."""
    stock, data = tmp_path / "stock", tmp_path / "data"
    lithodes.import_gmacs(SHARED / "smbkc-2024", stock)
    data.mkdir()
    for name in ("catch.csv", "indices.csv", "compositions.csv"):
        rows = list(csv.DictReader((stock / name).read_text().splitlines()))
        last = max(int(row["year"]) for row in rows)
        new = [row | {"year": last + 1} for row in rows if int(row["year"]) == last]
        (data / name).write_text(table_text(new))
    start = SHARED / "smbkc-2024" / "gmacs.par"
    lithodes.next_year(stock, tmp_path / "new", data=data, start=start)
    lithodes.export_gmacs(tmp_path / "new", tmp_path / "out")
    theirs = lithodes.assess(tmp_path / "out", fit=False)
    assert theirs.objective == pytest.approx(-344.2134, abs=0.01)  # GMACS 2.20.22's at the pin.
    assert_same(lithodes.assess(tmp_path / "new", fit=False), theirs)


def test_simulated_and_confidential_data_stay_marked_through_export_and_import(tmp_path):
    stock = small({"management": {"confidential_catch": True, "vessels": {"2010": 2, "2011": 9}}})
    lithodes.export_gmacs(stock, out := tmp_path / "out")
    for again in (lithodes.read_stock(out), lithodes.import_gmacs(out, tmp_path / "back")):
        assert set(again.settings.simulated) == {"catch", "compositions", "indices", "sizes"}
        assert again.settings.management.confidential_catch
        assert again.settings.management.vessels == {2010: 2, 2011: 9}
    assert lithodes.assess(out, fit=False).simulated

    lines = (out / "model.dat").read_text().splitlines(keepends=True)
    (out / "model.dat").write_text("".join(one for one in lines if "Lithodes mark" not in one))
    assert not lithodes.read_stock(out).settings.simulated
    (out / "model.dat").write_text("".join(["# Lithodes mark: confidental\n", *lines]))
    with pytest.raises(lithodes.InputError, match=r"model\.dat.*1.*a mark is"):
        lithodes.read_stock(out)
