import numpy as np
import pytest
from scipy import optimize

from lithodes.fitting.fit import examine, findings_about
from lithodes.fitting.optimizer import Point, minimize, minimize_holding
from lithodes.fitting.space import Space
from lithodes.kinds.starts import Declared

X = np.arange(10.0)
Y = np.array([1.1, 2.9, 5.2, 7.1, 8.8, 11.3, 12.8, 15.1, 17.2, 18.7])


def space_of(**parameters):
    return Space(
        [Declared(name, *values, False, False, None) for name, values in parameters.items()]
    )


def fitted(objective, space):
    point = minimize(
        objective, Point(space.start, *objective(space.start)), space.lower, space.upper
    )
    return examine(objective, point, space)


def regression(*columns):
    design = np.column_stack(columns)

    def objective(x):
        residuals = design @ x - Y
        return 0.5 * residuals @ residuals, design.T @ residuals

    return objective, design


def rosenbrock(x):
    return optimize.rosen(x), optimize.rosen_der(x)


def test_it_follows_a_curved_valley_to_its_known_minimum():
    fit = fitted(rosenbrock, space_of(a=(-1.2, -5, 5), b=(1.0, -np.inf, np.inf)))
    assert fit.converged
    assert fit.point.x == pytest.approx([1, 1], abs=1e-5)
    assert findings_about(fit, True) == []


def test_held_parameters_stay_where_they_are():
    bounds = np.full(2, -5.0), np.full(2, 5.0)
    held = np.array([True, False])
    x, max_gradient = minimize_holding(rosenbrock, np.array([2.0, 0.0]), held, *bounds)
    assert x == pytest.approx([2, 4])
    # That on the held one is 2.
    assert max_gradient < 1e-6


def test_standard_errors_are_those_of_least_squares():
    objective, design = regression(np.ones(10), 1e4 * X)
    fit = fitted(objective, space_of(intercept=(0, -50, 50), slope=(5e-3, 1e-7, 0.01)))
    covariance = np.linalg.inv(design.T @ design)
    prediction = np.array([1, 1.2e5])
    assert fit.point.x == pytest.approx(np.linalg.lstsq(design, Y)[0])
    assert fit.standard_errors(np.eye(2)) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    assert fit.standard_errors(prediction[None]) == pytest.approx(
        [np.sqrt(prediction @ covariance @ prediction)], rel=1e-4
    )


def test_a_parameter_on_its_bound_is_named_and_still_converges():
    objective, _ = regression(np.ones(10), X)
    fit = fitted(objective, space_of(intercept=(0, -50, 50), slope=(0, 0, 1.5)))
    assert fit.converged
    assert fit.verdict.on_bound == ("slope",)
    assert fit.point.x == pytest.approx([np.mean(Y - 1.5 * X), 1.5])
    assert fit.standard_errors(np.eye(2))[0] == pytest.approx(10**-0.5)


def test_confounded_parameters_are_named_and_only_their_sum_has_an_error():
    objective, _ = regression(np.ones(10), np.ones(10), X - X.mean())
    fit = fitted(objective, space_of(first=(0, -50, 50), second=(1, -50, 50), slope=(0, -5, 5)))
    assert fit.converged
    assert not fit.verdict.hessian_positive_definite
    assert fit.verdict.not_identified == ("first", "second")
    alone, together = fit.standard_errors(np.array([[1.0, 0, 0], [1, 1, 0]]))
    assert alone is None
    assert together == pytest.approx(10**-0.5)


def test_a_parameter_that_the_data_barely_touch_is_not_identified():
    objective, _ = regression(np.ones(10), 1e-3 * (X - X.mean()))
    point = Point(np.array([10.0, 0.0]), *objective(np.array([10.0, 0.0])))
    assert examine(
        objective, point, space_of(mean=(0, -50, 50), faint=(0, -1, 1))
    ).verdict.not_identified == ("faint",)


def test_a_saddle_gives_no_standard_errors():
    def saddle(x):
        return x[0] ** 2 - x[1] ** 2, np.array([2, -2]) * x

    fit = examine(
        saddle, Point(np.zeros(2), *saddle(np.zeros(2))), space_of(a=(0, -1, 1), b=(0, -1, 1))
    )
    assert not fit.verdict.hessian_positive_definite
    assert fit.standard_errors(np.eye(2)) == [None, None]


def test_a_search_that_cannot_finish_names_the_steepest_parameter():
    def cliff(x):
        return (np.nan if x[1] > 1 else x[0] ** 2 - x[1]), np.array([2 * x[0], -1.0])

    fit = fitted(cliff, space_of(level=(0, -5, 5), rising=(0, -5, 5)))
    assert not fit.converged
    assert "did not converge: the largest gradient, 1, is on rising" in str(
        findings_about(fit, True)[0]
    )
