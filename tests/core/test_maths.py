import casadi as ca
import numpy as np
import pytest
from scipy import special

from lithodes import maths

POSITIVE = np.geomspace(1e-8, 1e6, 200)


def value_and_slope(function, points):
    x = ca.SX.sym("x")
    y = function(x)
    return [
        one.full().ravel() for one in ca.Function("f", [x], [y, ca.gradient(y, x)])(points[None, :])
    ]


def test_log_gamma_and_its_slope_match_scipy():
    value, slope = value_and_slope(maths.log_gamma, POSITIVE)
    assert value == pytest.approx(special.gammaln(POSITIVE), rel=1e-13, abs=1e-12)
    assert maths.log_gamma(POSITIVE) == pytest.approx(value, rel=1e-13, abs=1e-13)
    assert slope == pytest.approx(special.digamma(POSITIVE), rel=1e-11, abs=1e-11)


@pytest.mark.parametrize("shape", [0.01, 0.5, 1, 3.7, 25, 400, 1e5])
def test_gamma_cdf_matches_scipy_across_the_whole_distribution(shape):
    x = np.append(
        special.gammaincinv(shape, np.linspace(0.001, 0.999, 60)), [1e-6, 50 * (shape + 1)]
    )
    x = np.maximum(x, 1e-100)
    assert maths.gamma_cdf(x, shape) == pytest.approx(special.gammainc(shape, x), abs=1e-9)


def test_gamma_cdf_has_the_right_slope_in_its_shape():
    shapes = np.array([0.3, 2.0, 7.0, 30.0])
    _, slope = value_and_slope(lambda shape: maths.gamma_cdf(6.0, shape), shapes)
    expected = (special.gammainc(shapes + 1e-5, 6) - special.gammainc(shapes - 1e-5, 6)) / 2e-5
    assert slope == pytest.approx(expected, abs=1e-7)


def test_normal_cdf_matches_scipy():
    z = np.linspace(-7, 7, 57)
    assert maths.normal_cdf(z) == pytest.approx(special.ndtr(z), abs=1e-15)
    assert value_and_slope(maths.normal_cdf, z)[0] == pytest.approx(special.ndtr(z), abs=1e-15)


def test_logistic_keeps_a_finite_slope_far_into_its_tails():
    value, slope = value_and_slope(maths.logistic, np.array([-1e4, 0.0, 1e4]))
    assert value == pytest.approx([0, 0.5, 1])
    assert slope == pytest.approx([0, 0.25, 0])


@pytest.mark.parametrize("shape", [0.5, 12, 3000])
def test_gamma_cdf_has_the_density_as_its_slope_where_its_series_meet(shape):
    x = (shape + 8) * np.array([1e-3, 0.5, 0.9899, 0.9901, 1, 1.0099, 1.0101, 2, 40])
    _, slope = value_and_slope(lambda x: maths.gamma_cdf(x, shape), x)
    density = np.exp((shape - 1) * np.log(x) - x - special.gammaln(shape))
    assert slope == pytest.approx(density, abs=1e-9)
