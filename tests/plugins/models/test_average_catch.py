import math

import numpy as np
import pytest
from tests.support.surveys import assess_folder, steps, write_table

import lithodes
from lithodes import InputError

LANDED = [30, 40, 150, 150, 80, 20.03]
CATCH = [
    *({"year": year, "retained": one} for year, one in enumerate(LANDED, start=1993)),
    {"year": 2001, "retained": 60, "discarded": 30},
    {"year": 2002, "retained": 100, "discarded": 20},
    {"year": 2003, "retained": 50, "discarded": -4},
    {"year": 2004, "retained": 0, "discarded": 0},
    {"year": 2005, "retained": 70},
]
BYCATCH = [
    {"year": 1994, "fishery": "snow", "bycatch": 10},
    {"year": 1994, "fishery": "grooved_tanner", "bycatch": 20},
    {"year": 1995, "fishery": "grooved_tanner", "bycatch": 40},
    {"year": 1999, "fishery": "snow", "bycatch": 1000},
    {"year": 1992, "fishery": "trawl", "area": 513, "bycatch": 10},
    {"year": 1992, "fishery": "trawl", "area": 517, "bycatch": 5},
    {"year": 1992, "fishery": "trawl", "area": 541, "bycatch": 1000},
    {"year": 1998, "fishery": "fixed_gear", "area": 521, "bycatch": 6},
]


def assess(folder, catch=CATCH, bycatch=BYCATCH, **changes):
    return assess_folder(folder, {"base": "pigkc-tier5"} | changes, catch=catch, bycatch=bycatch)


def test_the_pribilof_rule_worked_by_hand(tmp_path):
    result = assess(tmp_path)
    ofl = 1.047 * 78.34 + 7 + 2.14
    assert steps(result) == pytest.approx(
        {
            "Retained catch": 78.34,  # 470.03 / 6
            "Dead discards / retained": 0.047,  # (0.1 + 0.04 + 0) / 3
            "Dead bycatch, crab": 7,  # (15 + 20) / 5
            "Dead bycatch, groundfish": 2.14,  # (12 + 3) / 7
            "OFL": ofl,
        }
    )
    advice = result.advice
    assert (advice.ofl, advice.abc, advice.max_abc) == pytest.approx((ofl, 0.75 * ofl, 0.9 * ofl))
    assert (advice.tier, advice.b_msy, advice.msst, advice.f_ofl) == ("5", None, None, None)
    warnings = " ".join(result.warnings)
    for remark in ("skipped: 2004, 2005", "count as zero: 2003", "crab count as zero: 1996"):
        assert remark in warnings
    assert "assumed" not in warnings


def test_the_bootstrap_has_the_variance_of_independent_means(tmp_path):
    terms = [LANDED, [0.1, 0.04, 0], [15, 20, 0, 0, 0], [12, 0, 0, 0, 0, 0, 3]]
    means, variances = np.array([(np.mean(one), np.var(one) / len(one)) for one in terms]).T
    product = (means[0] ** 2 + variances[0]) * ((1 + means[1]) ** 2 + variances[1])
    variance = product - (means[0] * (1 + means[1])) ** 2 + variances[2:].sum()
    advice = assess(tmp_path, bootstrap={"draws": 100_000}).advice
    assert advice.ofl_se == pytest.approx(math.sqrt(variance), rel=0.01)


def test_the_bootstrap_of_two_years_has_three_outcomes(tmp_path):
    settings = {
        "type": "average_catch",
        "title": "Retained catch only",
        "units": {"biomass": "t"},
        "retained": {"years": [1993, 1994]},
        "advice": {"year": 2000, "abc": {"type": "buffer", "buffer": 0.05}},
    }
    result = assess_folder(tmp_path, settings, catch=CATCH)
    quantiles = {one.probability: one.value for one in result.advice.ofl_quantiles}
    assert (result.advice.ofl, quantiles[0.05], quantiles[0.5], quantiles[0.95]) == (35, 30, 35, 40)
    assert "count only with [discards]" in result.warnings[0]
    assert any("retained.years is not averaged: 1995, 1996" in one for one in result.warnings)
    assert "above the maximum" in result.warnings[1]


def test_the_bootstrap_is_seeded(tmp_path):
    first = assess(tmp_path).advice
    assert first == assess(tmp_path).advice != assess(tmp_path, bootstrap={"seed": 2}).advice


def test_the_published_pribilof_ofl_from_its_unconfirmed_terms():
    result = lithodes.assess("pigkc-tier5")
    assert result.advice.ofl == pytest.approx(92.8, abs=0.05)
    assert (round(result.advice.ofl), round(result.advice.abc)) == (93, 70)
    assert (result.advice.ofl_se, result.advice.ofl_quantiles) == (None, ())
    assert sum("unconfirmed" in remark for remark in (*result.warnings, *result.notes)) == 5


def test_the_aleutian_ofl():
    advice = lithodes.assess("aigkc-tier5").advice
    assert advice.retained_ofl == pytest.approx(4163.3, abs=0.05)
    # The catches are printed to the tonne.
    assert advice.ofl == pytest.approx((1.363 * 9_178_438 + 23_359) * 0.000453592, abs=0.7)


def test_a_set_maximum_abc_is_not_called_unconfirmed(tmp_path):
    result = assess(tmp_path, advice={"max_abc": "p_star"})
    assert result.notes == ()
    assert 0.99 * result.advice.ofl < result.advice.max_abc < result.advice.ofl


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"catch": CATCH[1:]}, "retained.years: .*no retained catch for 1993"),
        ({"catch": [*CATCH, {"year": 2006, "retained": -3}]}, "line 13, retained"),
        ({"catch": [*CATCH, {"year": 2006, "discards": 1}]}, "line 13, discards"),
        ({"bycatch": [{"year": 1994, "fishery": "snw", "bycatch": 1}]}, "line 2, fishery"),
        ({"bycatch": BYCATCH[3:]}, "bycatch.crab: .*nothing for these years"),
        ({"discards": {"years": [1993, 1998]}}, "no year has both"),
        ({"catch": CATCH[:6], "remove": ["discards.assumed"]}, "discards.years: .*no data"),
        ({"retained": {"years": [1000, 2000]}}, "limit of 300 years"),
    ],
)
def test_bad_input(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        assess(tmp_path, **changes)


def test_there_is_nothing_to_start_or_to_leave_unfitted(tmp_path):
    start = write_table(tmp_path / "start.csv", [{"name": "sigma", "value": 1}])
    for options in ({"fit": False}, {"start": start}):
        with pytest.raises(InputError, match="no parameters"):
            lithodes.assess("aigkc-tier5", **options)


@pytest.mark.parametrize(("ofl", "overfishing"), [(3725, False), (2400, True)])
def test_the_aleutian_catch_of_2024_is_judged_with_no_msst(tmp_path, ofl, overfishing):
    management = {"previous_ofl": {"2024": ofl}, "total_catch": {"2024": 2287 + 131.7 + 7.6}}
    settings = {"base": "aigkc-tier5", "advice": {"year": 2025}, "management": management}
    found = assess_folder(tmp_path, settings).determination
    assert (found.overfishing, found.overfished) == (overfishing, None)
