"""Against GMACS's own answers, at the tolerances that the product promises."""

import json
import re
from dataclasses import asdict, fields
from pathlib import Path

import pytest
from tests.support.gmacs import CASES, SHARED, edited_case, expected, needs_shared

import lithodes
from lithodes.stocks.series_names import current_names

pytestmark = needs_shared

# Edits to the cases, with what GMACS printed for them at the case's gmacs.par and after a fit.
VARIANTS = json.loads(Path(__file__).with_name("variants.json").read_text())


def assert_same_advice(result, advice):
    for name, value in advice.items():
        tolerance = 0.02 if name == "ofl_se" else 0.001
        assert getattr(result.advice, name) == pytest.approx(value, rel=tolerance, abs=1e-8), name


@pytest.mark.parametrize("case", CASES)
def test_each_component_at_gmacs_estimates(case):
    result = lithodes.assess(SHARED / case, start=SHARED / case / "gmacs.par", fit=False)
    assert asdict(result.likelihood) == pytest.approx(expected(case)["likelihood"], abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_the_fit_from_the_control_files_starts(case):
    result, theirs = lithodes.assess(SHARED / case), expected(case)
    assert result.converged
    assert result.max_gradient < 1e-4
    assert result.verdict.hessian_positive_definite
    assert result.objective == pytest.approx(theirs["objective"], abs=0.01)
    mmb = {row["year"]: row["value"] for row in theirs["mmb"]}
    assert {one.year: one.value for one in result.mmb} == pytest.approx(mmb, rel=0.001)
    assert_same_advice(result, theirs["advice"])
    assert sum(fleet.ofl for fleet in result.advice.fleets) == pytest.approx(result.advice.ofl)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_an_imported_folder_gives_the_same_result(case, tmp_path):
    stock = lithodes.import_gmacs(SHARED / case, tmp_path / "stock")
    options = {"start": SHARED / case / "gmacs.par", "fit": False}
    imported = compared(lithodes.assess(tmp_path / "stock", **options))
    for (_, former), name in current_names(vars(stock.settings)).items():
        imported = imported.replace(name, former)
    assert imported == compared(lithodes.assess(SHARED / case, **options))


def compared(result):
    """An import changes the file and line that a finding names, and how a unit is put right."""
    text = repr([getattr(result, one.name) for one in fields(result) if one.compare])
    text = re.sub(r"""\\?['"]""", "", text)
    text = re.sub(r"set units\.(\w+) = ", r"give --\1-unit ", text)
    return re.sub(r"\([^()]*, line \d+\)", "", text)


def variant_stock(name, tmp_path):
    variant = VARIANTS[name]
    folder = edited_case(variant["case"], variant["changes"], tmp_path / "case")
    return lithodes.read_stock(folder, gmacs_version=variant.get("version"))


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, one in VARIANTS.items() if "at_par" in one])
def test_other_settings_at_the_same_parameters(name, tmp_path):
    par, theirs = SHARED / VARIANTS[name]["case"] / "gmacs.par", VARIANTS[name]["at_par"]
    result = lithodes.assess(variant_stock(name, tmp_path), start=par, fit=False)
    assert asdict(result.likelihood) == pytest.approx(theirs["likelihood"], abs=0.01)
    assert_same_advice(result, theirs["advice"])


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, one in VARIANTS.items() if "fitted" in one])
def test_other_settings_fit_at_least_as_well(name, tmp_path):
    result, theirs = lithodes.assess(variant_stock(name, tmp_path)), VARIANTS[name]["fitted"]
    assert result.converged
    assert result.objective < theirs["objective"] + 0.01
    # Advice is recorded where the two programs reach the same minimum.
    assert_same_advice(result, theirs.get("advice", {}))


@pytest.mark.slow
def test_the_lower_western_minimum_invents_a_bycatch_and_is_flagged(tmp_path):
    changes = "name,value\nfleets.GF_Bycatch.fishing.deviations[1996],7.5\n"
    sound = lithodes.assess(SHARED / "wag-2024", search="none")
    kept = (f"{one.name},{one.value}" for one in sound.parameters if one.name not in changes)
    (tmp_path / "start.csv").write_text(changes + "\n".join(kept))
    absurd = lithodes.assess(SHARED / "wag-2024", start=tmp_path / "start.csv")
    assert absurd.objective < sound.objective - 3
    assert any("GF_Bycatch_discarded in 1996" in warning for warning in absurd.warnings)
    assert not sound.warnings
