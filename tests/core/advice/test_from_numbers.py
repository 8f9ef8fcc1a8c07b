"""Expected values are worked by hand from the tier system's formulas."""

import pytest

from lithodes import InputError
from lithodes.advice.from_numbers import abc_by, ofl_from_numbers

TIER_4 = {"tier": 4, "b_msy": 1000, "natural_mortality": 0.2}


@pytest.mark.parametrize(
    ("numbers", "tier", "ofl"),
    [
        (TIER_4 | {"mmb": 2000}, "4a", 362.53849),
        (TIER_4 | {"mmb": 1000}, "4b", 181.26925),
        (TIER_4 | {"mmb": 550, "gamma": 2}, "4b", 99.69809),
        (TIER_4 | {"mmb": 250}, "4c", 0),
        (TIER_4 | {"mmb": 200, "alpha": 0, "beta": 0.1}, "4b", 7.84211),
        (
            {"tier": 3, "mmb": 9, "b_msy": 6, "f_msy": 0.5, "exploitable_biomass": 100},
            "3a",
            39.34693,
        ),
        ({"tier": 5, "catches": [90, 110, 130]}, "5", 110),
    ],
)
def test_each_tier_and_level(numbers, tier, ofl):
    advice = ofl_from_numbers(numbers)
    assert (advice.tier, advice.ofl) == (tier, pytest.approx(ofl, abs=1e-5))


def test_p_star_takes_the_cv():
    advice = ofl_from_numbers({"tier": 5, "catches": [100], "ofl_cv": 0.2})
    # exp(-0.253347 x sqrt(ln 1.04))
    abc = abc_by({"type": "p_star", "p_star": 0.4}, advice.ofl, advice.ofl_se)
    assert abc == pytest.approx(95.1065, abs=1e-4)


@pytest.mark.parametrize(
    ("numbers", "field"),
    [
        (TIER_4, "mmb"),
        (TIER_4 | {"mmb": float("nan")}, "mmb"),
        (TIER_4 | {"mmb": 5, "b_msy": 0}, "b_msy"),
        (TIER_4 | {"mmb": 5, "f_msy": 0.5}, "f_msy"),
        ({"tier": 3, "mmb": 9, "b_msy": 6, "f_msy": 0.5}, "exploitable_biomass"),
        ({"tier": 5, "catches": []}, "catches"),
        ({"tier": 2}, "tier"),
    ],
)
def test_a_number_that_is_missing_wrong_or_unused_is_named(numbers, field):
    with pytest.raises(InputError) as caught:
        ofl_from_numbers(numbers)
    assert caught.value.field == field
