import numpy as np
import pytest

from lithodes.fitting.quadratic import Quadratic


@pytest.mark.parametrize(("size", "count"), [(1, 0), (1, 1), (32, 3), (75, 0), (75, 20), (75, 75)])
def test_the_lowest_step_is_that_of_solving_for_the_rest_afresh(size, count):
    random = np.random.default_rng(size)
    root = random.normal(size=(size, size + 2)) * np.geomspace(1e-3, 1e3, size)[:, None]
    curvature, (gradient, values) = root @ root.T, random.normal(size=(2, size))
    is_set = random.permutation(size) < count
    expected = values * is_set
    rest = curvature[np.ix_(~is_set, ~is_set)]
    expected[~is_set] = np.linalg.solve(rest, -(gradient + curvature @ expected)[~is_set])
    assert Quadratic(curvature, gradient).lowest(is_set, values) == pytest.approx(expected, 1e-6)


def test_a_saddle_has_no_lowest_point():
    with pytest.raises(np.linalg.LinAlgError):
        Quadratic(np.diag([1.0, -1.0]), np.ones(2))
