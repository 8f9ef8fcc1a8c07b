"""A fit that is called converged is at a minimum of the criterion."""

import numpy as np
import pytest
from tests.support.cpue import grounds, table

import lithodes
from lithodes_plugins.cpue import reml


def test_a_step_along_a_flat_valley_is_short_and_goes_downhill():
    # Cutting each part of Newton's step to its own limit would go uphill here.
    curvature, gradient = np.array([[233, -1.27], [-1.27, 0.007]]), np.array([4.6, -0.54])
    point = reml._Point(np.zeros(2), np.zeros(0), 0, 0, gradient, curvature, np.zeros((0, 2)))
    step, promised = reml._step(point, np.full(2, -30), np.full(2, 30), np.array([2, 3]))
    assert np.all(np.abs(step) <= [2, 3])
    assert gradient @ step + step @ curvature @ step / 2 < 0
    assert promised == pytest.approx(gradient @ np.linalg.solve(curvature, gradient))


@pytest.mark.parametrize("family", ["negbin", "tweedie", "delta_gamma", "delta_lognormal"])
def test_no_nudge_lowers_the_criterion(family, monkeypatch):
    minimum, falls = reml._minimum, []

    def checked(model, start):
        point, converged = minimum(model, start)
        nudges = 0.02 * np.vstack([np.eye(len(point.x)), -np.eye(len(point.x))])
        criterion = reml._Criterion(model)
        falls.extend(point.value - criterion.near(point, point.x + one).value for one in nudges)
        return point, converged

    monkeypatch.setattr(reml, "_minimum", checked)
    terms = "s(soak), te(x, y, k = 4), s(vessel, bs = 're'), s(month, bs = 're')"
    count = "crab" if family == "negbin" else "kg"
    assert lithodes.standardize(
        table(grounds(300)), count=count, family=family, force=terms
    ).converged
    assert len(falls) >= 12
    assert max(falls) < 1e-5
