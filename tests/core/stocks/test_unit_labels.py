"""Which label is wrong, and what putting it right gives."""

import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.stocks import small_stock

import lithodes
from lithodes.stocks.slips.unit_labels import doubts_about_units, mends, trusted_tonnes


# The fishery's largest landings: Bristol Bay's 129.9 million lb in 1980, snow crab's 328.6 in 1991.
@needs_shared
@pytest.mark.parametrize(
    ("case", "label", "word", "tonnes", "record_million_lb"),
    [
        ("bbrkc-2025", "numbers", "ones", 1, 129.9),
        ("snow-2025", "numbers", "thousands", 1000, 328.6),
        ("smbkc-2024", "biomass", "t", 1, None),
    ],
)
def test_the_warning_names_the_flag_that_mends_it(case, label, word, tonnes, record_million_lb):
    labelled = lithodes.read_stock(SHARED / case)
    (doubt,) = doubts_about_units(labelled)
    assert doubt.message.count("-unit ") == 1
    assert f"give --{label}-unit {word}," in doubt.message
    assert trusted_tonnes(labelled) is None
    mended = lithodes.read_stock(SHARED / case, **{f"{label}_unit": word})
    assert trusted_tonnes(mended) == tonnes
    if record_million_lb:
        landed = (row.observed for row in mended.tables["catch"] if row.component == "retained")
        assert max(landed) * tonnes / 453.59237 == pytest.approx(record_million_lb, abs=0.1)


def labelled(biomass, numbers, **tables):
    """A stock that is truly in tonnes and thousands."""
    units = {"biomass": biomass, "numbers": numbers, "unchecked": True}
    return small_stock({"remove": ["units"], "units": units}, **tables)


def test_the_size_of_the_catch_tells_which_label_is_wrong():
    # Kilotonnes and millions suit the weights, but make a catch of 300,000 t.
    assert mends(labelled("t", "millions")) == [{"numbers": "thousands"}]
    assert mends(labelled("kt", "thousands")) == [{"biomass": "t"}]
    assert trusted_tonnes(labelled("kt", "millions")) is None


def test_where_either_label_could_be_wrong_both_mends_are_named():
    catch = [{"series": "landed", "year": year, "observed": 30} for year in (2000, 2001, 2002)]
    (doubt,) = doubts_about_units(labelled("kt", "thousands", catch=catch))
    assert "cannot tell" in doubt.message
    assert '"t"' in doubt.message
    assert '"millions"' in doubt.message


def test_the_advice_is_converted_only_from_a_label_that_holds():
    result = lithodes.assess(labelled("1000_lbs", "thousands"), fit=False)
    (ofl,) = result.table("converted_advice").where(quantity="OFL").rows
    assert ofl["million_lb"] == pytest.approx(result.advice.ofl / 1000)
    assert ofl["t"] == pytest.approx(result.advice.ofl * 0.45359237)
    doubted = lithodes.assess(labelled("t", "millions"), fit=False)
    assert (doubted.tonnes_per_unit, doubted.table("converted_advice").rows) == (None, ())
