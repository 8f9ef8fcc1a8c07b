import numpy as np
import pytest
from scipy.optimize import brentq
from tests.support.stocks import evaluate, small_stock

import lithodes
from lithodes.advice.ofl import AdviceModel
from lithodes.engine.model import Model
from lithodes.fitting.differences import hessian

WEIGHT, MATURE = np.array([1.0, 1.5, 2.0]), np.array([0, 1, 1])
KILLED = np.array([0.25, 0.5, 1.0]) * np.array([0.2, 0.6, 1.0])
MOLT = np.array([1.0, 0.8, 0.5])
TRANSITION = MOLT[:, None] * np.array([[0.2, 0.7, 0.1], [0, 0.4, 0.6], [0, 0, 1]]) + np.diag(
    1 - MOLT
)
DECLINING = {"recruitment": {"log_mean": 4.0}}
TIER_3 = {"advice": {"rule": {"type": "tier3"}}}


def mmb_after_many_years(f):
    crab = np.zeros(3)
    for _ in range(400):
        crab = (crab * np.exp(-0.2 - f * KILLED)) @ TRANSITION + [500, 0, 0]
    return crab * np.exp(-0.05 - f * KILLED) @ (WEIGHT * MATURE)


def test_f35_and_b35_match_a_long_projection():
    advice = lithodes.assess(small_stock(TIER_3), fit=False).advice
    f35 = brentq(lambda f: mmb_after_many_years(f) / mmb_after_many_years(0) - 0.35, 0, 5)
    assert advice.f_msy == pytest.approx(f35)
    assert advice.b_msy == pytest.approx(mmb_after_many_years(f35))
    assert advice.msst == pytest.approx(advice.b_msy / 2)


def test_the_ofl_is_the_crab_that_fishing_kills():
    stock = small_stock(DECLINING)
    model, advice = Model(stock), lithodes.assess(stock, fit=False).advice
    (crab,) = (evaluate(model, one) for one in model.history.final_numbers.values())
    z = 0.05 + advice.f_ofl * KILLED
    assert advice.tier == "4b"
    assert advice.mmb == pytest.approx(crab * np.exp(-z) @ (WEIGHT * MATURE))
    assert advice.f_ofl == pytest.approx(0.2 * (advice.mmb / advice.b_msy - 0.1) / 0.9, rel=1e-10)
    assert advice.ofl == pytest.approx(crab * (1 - np.exp(-z)) * (z - 0.05) / z @ WEIGHT)
    assert advice.abc == pytest.approx(0.75 * advice.ofl)
    assert [fleet.ofl for fleet in advice.fleets] == [advice.ofl]


def test_errors_of_the_solved_equations_match_solving_them_again():
    mortality = {
        "rate": {
            "start": 0.2,
            "bounds": [0.01, 1],
            "prior": {"type": "normal", "mean": 0.2, "sd": 0.03},
        }
    }
    stock = small_stock(
        {
            "advice": {"rule": {"type": "tier3", "spr": 0.7}},
            "male": {"natural_mortality": mortality},
            "recruitment": {"log_mean": 6.2},
        }
    )
    result, model = lithodes.assess(stock), Model(stock)
    solver = AdviceModel(model.history, stock.settings.advice)
    x = np.array([one.value for one in result.parameters])
    covariance = np.linalg.inv(hessian(model.objective, x, model.space.lower, model.space.upper))
    assert result.advice.tier == "3b"
    for name in ("ofl", "f_msy", "b_msy", "status"):
        slopes = (
            np.array(
                [
                    solver.solve(x + step)[1][name] - solver.solve(x - step)[1][name]
                    for step in 1e-5 * np.eye(len(x))
                ]
            )
            / 2e-5
        )
        assert getattr(result.advice, f"{name}_se") == pytest.approx(
            np.sqrt(slopes @ covariance @ slopes), rel=1e-4
        )


def test_a_stock_that_fishing_would_take_under_beta_is_flagged():
    status = lithodes.assess(small_stock(DECLINING), fit=False).advice.status
    result = lithodes.assess(
        small_stock({**DECLINING, "advice": {"rule": {"beta": status + 0.001}}}), fit=False
    )
    assert result.advice.tier == "4b"
    assert any("which is level c" in warning for warning in result.warnings)
