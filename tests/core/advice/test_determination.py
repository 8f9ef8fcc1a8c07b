from dataclasses import replace

import numpy as np
import pytest
from tests.support.stocks import small_stock

import lithodes
from lithodes.advice.determination import determine
from lithodes.kinds.management import Management
from lithodes.results import YearEstimate


@pytest.fixture(scope="module")
def result():
    return lithodes.assess(small_stock(), fit=False)


@pytest.mark.parametrize(
    ("catch", "overfishing"), [(2287 + 131.7 + 7.6, False), (3725, False), (3726, True)]
)
def test_overfishing_compares_catches(result, catch, overfishing):
    """The first case is the Aleutian determination for 2024/25."""
    tests = determine(result, Management(previous_ofl={2002: 3725}, total_catch={2002: catch}))
    assert tests.overfishing is overfishing


def test_overfishing_is_not_judged_against_another_years_ofl():
    result = lithodes.assess(small_stock({"management": {"previous_ofl": {"2001": 1}}}), fit=False)
    assert result.determination.overfishing is None
    assert "previous_ofl has no 2002" in result.notes[-1]


@pytest.mark.parametrize(
    ("share", "at_msst", "overfished"),
    [(1.001, True, False), (1, True, True), (1, False, False), (0.999, False, True)],
)
def test_overfished_is_judged_on_the_last_fitted_year(result, share, at_msst, overfished):
    changed = replace(result, mmb=(YearEstimate(2002, share * result.advice.msst),))
    assert determine(changed, Management(overfished_at_msst=at_msst)).overfished is overfished


def test_the_default_total_catch_is_the_models_dead_catch():
    one_year = {
        "population": {"years": [2000, 2000]},
        "advice": {"rule": {"b_msy_years": [2000, 2000]}},
    }
    stock = small_stock(one_year, catch=[{"series": "landed", "year": 2000, "observed": 300}])
    killed = 0.4 * np.array([0.25 * 0.2, 0.5 * 0.6, 1.0])
    total = killed + 0.25 * 0.2
    dead = np.array([1000, 600, 400]) * killed / total * (1 - np.exp(-total)) @ [1, 1.5, 2]
    assert lithodes.assess(stock, fit=False).determination.total_catch == pytest.approx(dead)
