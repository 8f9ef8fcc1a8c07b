"""The Pribilof and Western Aleutian red king crab, beside NOAA's Stock SMART."""

import pytest
from tests.support.surveys import write_table

import lithodes


def pribilof(folder, mmb):
    write_table(folder / "mmb.csv", [{"year": year, "value": one} for year, one in mmb.items()])
    return lithodes.assess(lithodes.read_stock("pirkc", data=folder))


def test_the_pribilof_advice_of_2022(tmp_path):
    # The published MMB of 2000 to 2021 has this mean. The years before do not count.
    result = pribilof(
        tmp_path, {1999: 10_000} | dict.fromkeys(range(2000, 2022), 4927.9) | {2022: 3879}
    )
    advice = result.advice
    assert (advice.year, advice.tier, result.simulated) == (2022, "4a", False)
    assert (advice.b_msy, advice.msst, advice.ofl) == pytest.approx((1709, 854, 685), abs=0.5)


def test_the_pribilof_ofl_of_2019(tmp_path):
    advice = pribilof(tmp_path, dict.fromkeys(range(2000, 2020), 4894)).advice
    assert advice.ofl == pytest.approx(864, abs=0.5)


def test_a_pribilof_stock_that_has_collapsed_or_lacks_a_year(tmp_path):
    closed = pribilof(tmp_path, dict.fromkeys(range(2000, 2020), 4000) | {2020: 100})
    assert "ofl_leaves_out_bycatch" in [one.code for one in closed.serious_findings]
    with pytest.raises(lithodes.InputError, match="B_MSY needs the MMB of 2001"):
        pribilof(tmp_path, {2000: 1, 2002: 1})


def test_mmb_that_was_written_as_simulated_stays_so(tmp_path):
    write_table(tmp_path / "mmb.csv", [{"year": 2000, "value": 1, "simulated": "TRUE"}])
    assert lithodes.assess(lithodes.read_stock("pirkc", data=tmp_path)).simulated


def test_the_western_aleutian_terms_are_assumed_until_the_catches_are_given(tmp_path):
    result = lithodes.assess("wairkc")
    assert (result.advice.ofl, result.advice.abc) == pytest.approx((56, 14))
    assert [one.code for one in result.findings] == ["term_assumed"] * 2
    assert any("checks nothing" in note for note in result.notes)
    years = range(1995, 2008)
    write_table(tmp_path / "catch.csv", [{"year": year, "retained": 40} for year in years])
    rows = [{"year": year, "fishery": "trawl", "bycatch": 10} for year in years]
    write_table(tmp_path / "bycatch.csv", rows)
    given = lithodes.assess(lithodes.read_stock("wairkc", data=tmp_path))
    assert (given.advice.ofl, given.findings) == (48, ())
    assert any("buffer of 75% are unconfirmed" in note for note in given.notes)


def test_an_earlier_years_advice_is_not_taken_from_a_later_mmb(tmp_path):
    write_table(tmp_path / "mmb.csv", [{"year": year, "value": 9} for year in range(2000, 2025)])
    (tmp_path / "stock.toml").write_text('format = 1\nbase = "pirkc"\nadvice.year = 2022\n')
    with pytest.raises(lithodes.InputError, match="before the last MMB, of 2024"):
        lithodes.assess(tmp_path)
