"""Bristol Bay red king crab, snow crab and Tanner crab, against GMACS's answers."""

from dataclasses import asdict, replace
from itertools import chain

import numpy as np
import pytest
from tests.support.gmacs import SHARED, TWO_SEX_CASES, expected, needs_shared, read_case

import lithodes
from lithodes.assessment.sources import read_draft
from lithodes.files.folder import DiskFolder
from lithodes.stocks.length_based.lookups import composition_samples
from lithodes.stocks.length_based.tables import CompositionRow
from lithodes.stocks.stock_folder import write_folder

pytestmark = [needs_shared, pytest.mark.slow]


def assert_same_results(result, theirs):
    mmb = {row["year"]: row["value"] for row in theirs["mmb"]}
    assert {one.year: one.value for one in result.mmb} == pytest.approx(mmb, rel=0.005)
    for name, value in theirs["advice"].items():
        if value is not None:
            assert getattr(result.advice, name) == pytest.approx(value, rel=0.005), name


@pytest.mark.parametrize("case", TWO_SEX_CASES)
def test_each_component_and_the_advice_at_gmacs_estimates(case):
    result = lithodes.assess(read_case(case), start=SHARED / case / "gmacs.par", fit=False)
    assert asdict(result.likelihood) == pytest.approx(expected(case)["likelihood"], abs=0.05)
    assert_same_results(result, expected(case))


@pytest.mark.big
@pytest.mark.parametrize("case", TWO_SEX_CASES)
def test_the_fit_from_the_control_files_starts(case):
    result, theirs = lithodes.assess(read_case(case)), expected(case)
    assert result.converged
    assert result.objective < theirs["objective"] + 0.1
    if result.objective > theirs["objective"] - 0.1:
        assert_same_results(result, theirs)


def test_bristol_bay_2026_differs_only_in_the_fleet_of_the_tanner_fisherys_samples():
    old, new = read_case("bbrkc-2025"), lithodes.read_stock(SHARED / "bbrkc-2026")

    def data(stock):
        return [
            row.model_dump(exclude={"place", "series"})
            for rows in stock.tables.values()
            for row in rows
        ]

    changed = [(a, b) for a, b in zip(data(old), data(new), strict=True) if a != b]
    assert len(changed) == 22
    for before, after in changed:
        assert before["fleet"] == "Pot_Fishery"
        assert after == before | {"fleet": "Bairdi_Fishery_Bycatch"}


@pytest.mark.big
def test_bristol_bay_2026_converges_and_is_2025_once_those_samples_are_moved_back():
    stock = lithodes.read_stock(SHARED / "bbrkc-2026")
    result = lithodes.assess(stock)
    assert result.converged
    assert result.verdict.hessian_positive_definite
    assert result.objective == pytest.approx(-27802.89, abs=0.01)
    assert result.advice.ofl == pytest.approx(6028, abs=1)
    stock = lithodes.read_stock(SHARED / "bbrkc-2026", gmacs_version="2.20.36")
    rows = tuple(
        row.model_copy(update={"fleet": "Pot_Fishery"}) if row.fleet.startswith("Bairdi") else row
        for row in stock.rows(CompositionRow)
    )
    moved_back = replace(stock, tables={**stock.tables, "compositions": rows})
    at_2025 = lithodes.assess(moved_back, start=SHARED / "bbrkc-2025" / "gmacs.par", fit=False)
    assert at_2025.objective == pytest.approx(expected("bbrkc-2025")["objective"], abs=0.01)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("case", ["bbrkc-2024", "snow-2024", "tanner-2024"])
def test_uneven_samples_are_one_finding_and_an_import_rescales_them(case, tmp_path):
    direct = lithodes.read_stock(SHARED / case)
    (found,) = (one for one in direct.findings if "sample" in one.code)
    assert (found.code, found.is_serious) == ("samples_rescaled", False)
    write_folder(read_draft(DiskFolder(SHARED / case)), tmp_path / "as it was")
    assert found in lithodes.read_stock(tmp_path / "as it was").findings
    imported = lithodes.import_gmacs(SHARED / case, tmp_path / "new")
    assert imported.settings.strict_proportions
    samples = (composition_samples(one).values() for one in (direct, imported))
    for before, after in zip(*map(chain.from_iterable, samples), strict=True):
        was, now = (np.concatenate([row.by_size for row in one]) for one in (before, after))
        np.testing.assert_allclose(now / now.sum(), was / was.sum(), rtol=1e-12)
