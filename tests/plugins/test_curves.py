"""Every registered curve goes through the same checks, beside values worked by hand."""

from functools import partial

import casadi as ca
import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from lithodes import maths
from lithodes.kinds.registry import installed
from lithodes.kinds.sizes import SizeClasses

SIZES = SizeClasses((70, 90, 110, 130, 150))
FORMULAS = {
    "growth": "matrix",
    "molt_probability": "at",
    "recruit_sizes": "shares",
    "selectivity": "at",
}


def row_of(distribution, start):
    below = distribution.cdf(SIZES.upper[start:-1] - SIZES.midpoints[start])
    return np.diff([0] * (start + 1) + [*below, 1])


def size_row(mean, start):
    masses = np.diff(stats.gamma(mean / 0.8, scale=0.8).cdf(SIZES.breaks[start:]))
    return [*[0] * start, *masses / masses.sum()]


def von_bertalanffy_row(start):
    """For k of 0.3 with a log sd of 0.2, and an L-infinity of 180."""

    def below(after, before):
        return stats.lognorm(0.2, scale=0.3).cdf(np.log((180 - before) / (180 - after)))

    limits = SIZES.lower[start], SIZES.upper[start]
    shares = [quad(partial(below, size), *limits)[0] / 20 for size in SIZES.upper[start:-1]]
    return np.diff([0] * (start + 1) + [*shares, 1])


# The shape is 8 / 2 ** 2, at 10, 30, 50 and 70 mm above the smallest size.
ABOVE_SMALLEST = stats.gamma(2, scale=2).pdf([10, 30, 50, 70])
GAMMA_MASSES = np.diff(stats.gamma(85 / 2, scale=2).cdf([70, 90, 110]))
# Each curve's options, and the values that it should give at 80, 100, 120 and 140 mm.
EXAMPLES = {
    ("selectivity", "logistic_95"): (
        {"size_50": 100.0, "size_95": 120.0},
        [0.05, 0.5, 0.95, 361 / 362],
    ),
    ("selectivity", "logistic"): (
        {"size_50": 100.0, "width": 20 / np.log(3), "one_at": 145},
        np.array([0.25, 0.5, 0.75, 0.9]) / 0.9,
    ),
    ("selectivity", "logistic_to_largest"): (
        {"slope": np.log(999) / 20},
        [1 / (1 + 999**2), 0.001, 0.5, 0.999],
    ),
    ("selectivity", "declining_logistic"): (
        {"size_50": 120.0, "slope": np.log(3) / 20, "smallest": [0.1]},
        [0.1, 0.75, 0.5, 0.25],
    ),
    ("selectivity", "double_normal"): (
        {"left_sd": 20.0, "peak": 100.0, "right_sd": 40.0},
        np.exp([-0.5, 0, -0.125, -0.5]),
    ),
    ("selectivity", "by_class"): ({"values": [0.2, 0.7]}, [0.2, 0.7, 0.7, 0.7]),
    ("selectivity", "flat"): ({"value": 0.5}, [0.5] * 4),
    ("molt_probability", "always"): ({}, [1] * 4),
    ("molt_probability", "by_class"): ({"values": [0.9, 0.8, 0.5, 0.1]}, [0.9, 0.8, 0.5, 0.1]),
    ("molt_probability", "declining_logistic"): (
        {"size_50": 100.0, "cv": 0.2 / np.log(3)},
        [0.75, 0.5, 0.25, 0.1],
    ),
    ("recruit_sizes", "gamma"): (
        {"mean": 85.0, "scale": 2.0, "classes": 2},
        [*GAMMA_MASSES / GAMMA_MASSES.sum(), 0, 0],
    ),
    ("recruit_sizes", "by_class"): ({"log_shares": [0.0, np.log(3)]}, [0.25, 0.75, 0, 0]),
    ("growth", "normal_increment"): (
        {"intercept": 30.0, "decline": 0.1, "sd": 8.0},
        [row_of(stats.norm(mean, 8), at) for at, mean in enumerate([22, 20, 18, 16])],
    ),
    ("growth", "gamma_increment"): (
        {"intercept": 30.0, "decline": 0.1, "scale": 3.0},
        [row_of(stats.gamma(mean / 3, scale=3), at) for at, mean in enumerate([22, 20, 18, 16])],
    ),
    ("growth", "gamma_size"): (
        {"by_class": [22.0, 20.0, 18.0, 16.0], "scale": 0.8},
        [size_row(mean, at) for at, mean in enumerate([102, 120, 138, 156])],
    ),
    ("growth", "von_bertalanffy"): (
        {"l_infinity": 180.0, "k": 0.3, "log_sd_k": 0.2},
        [von_bertalanffy_row(start) for start in range(4)],
    ),
    ("molt_probability", "logistic"): (
        {"size_50": 100.0, "width": 20 / np.log(3)},
        [0.25, 0.5, 0.75, 0.9],
    ),
    ("recruit_sizes", "gamma_above_smallest"): (
        {"mean": 8.0, "scale": 2.0, "classes": 2},
        np.array([ABOVE_SMALLEST[0], ABOVE_SMALLEST[1:].sum(), 0, 0]) / ABOVE_SMALLEST.sum(),
    ),
    ("selectivity", "ascending_normal"): (
        {"sd": 20.0, "peak": 110.0},
        np.exp([-1.125, -0.125, 0, 0]),
    ),
    ("selectivity", "flat_topped"): (
        {"left_sd": 10.0, "left_peak": 90.0, "right_sd": 20.0, "right_peak": 130.0},
        np.exp([-0.5, 0, 0, -0.125]),
    ),
    # Between two level ends, a cubic is 3 t^2 - 2 t^3 of the way at t.
    ("selectivity", "spline"): (
        {"knots": [90, 130], "values": [np.exp(-1), 1.0], "flat_ends": True},
        np.exp([-1, 5 / 32 - 1, 27 / 32 - 1, 0]),
    ),
    ("selectivity", "stacked_logistic"): (
        {
            "first_share": 0.4,
            "first_size_50": 100.0,
            "first_width": 20 / np.log(3),
            "second_size_50": 120.0,
            "second_width": 20 / np.log(3),
            "maximum": 0.5,
        },
        0.5 * (0.4 * np.array([0.25, 0.5, 0.75, 0.9]) + 0.6 * np.array([0.1, 0.25, 0.5, 0.75])),
    ),
    ("growth", "table"): ({"rows": np.eye(4).astype(int).tolist()}, np.eye(4)),
}
CURVES = [(kind, name) for kind in FORMULAS for name in installed().names(kind)]


def formula(kind, name, options):
    return getattr(installed().method(kind, name).model_construct(**options), FORMULAS[kind])(SIZES)


@pytest.mark.parametrize(("kind", "name"), CURVES)
def test_values_on_plain_numbers(kind, name):
    options, expected = EXAMPLES[kind, name]
    curve = installed().method(kind, name)(**options)
    curve.check_sizes(SIZES)
    assert getattr(curve, FORMULAS[kind])(SIZES) == pytest.approx(np.array(expected), abs=1e-9)


def with_parameters(options, values):
    """The options with their floats taken in turn from some numbers or symbols."""
    remaining = iter(values)

    def replaced(option):
        if isinstance(option, list):
            return tuple(map(replaced, option))
        return next(remaining) if isinstance(option, float) else option

    return {name: replaced(option) for name, option in options.items()}


@pytest.mark.parametrize(("kind", "name"), CURVES)
def test_symbols_give_the_same_values_and_true_gradients(kind, name):
    options, expected = EXAMPLES[kind, name]
    x = maths.join(
        one for option in options.values() for one in np.ravel(option) if isinstance(one, float)
    )
    symbols = ca.SX.sym("x", len(x))
    curve = ca.vec(ca.SX(formula(kind, name, with_parameters(options, ca.vertsplit(symbols)))))
    values, slopes = ca.Function("curve", [symbols], [curve, ca.jacobian(curve, symbols)])(x)
    assert values.full().ravel() == pytest.approx(np.ravel(expected, "F"), abs=1e-9)
    for at, step in enumerate(np.diag(1e-6 * np.maximum(np.abs(x), 0.01))):
        up, down = (
            formula(kind, name, with_parameters(options, one)) for one in (x + step, x - step)
        )
        assert slopes.full()[:, at] == pytest.approx(
            np.ravel(up - down, "F") / (2 * step[at]), rel=1e-5, abs=1e-6
        )


@pytest.mark.parametrize(
    ("name", "spread", "increment"),
    [
        ("normal_increment", {"sd": 20.0}, stats.norm(15, 20)),
        ("gamma_increment", {"scale": 3.0}, stats.gamma(5, scale=3)),
    ],
)
def test_rescaled_growth_leaves_out_both_tails(name, spread, increment):
    reach = SIZES.midpoints - SIZES.midpoints[:, None]
    masses = np.triu(increment.cdf(reach + 10) - increment.cdf(reach - 10))
    options = {"intercept": 15.0, "decline": 0.0, "tails": "rescaled", **spread}
    assert formula("growth", name, options) == pytest.approx(
        masses / masses.sum(axis=1, keepdims=True), abs=1e-8
    )


def test_rescaled_growth_stays_finite_when_every_crab_would_outgrow_the_classes():
    options = {"intercept": 500.0, "decline": 0.0, "sd": 1.0, "tails": "rescaled"}
    assert formula("growth", "normal_increment", options)[:, -1] == pytest.approx([1] * 4)


def test_a_drop_makes_a_dome_of_any_curve():
    curve = installed().method("selectivity", "by_class")(
        values=[0.2, 0.8, 1.0], drop={"above": 100, "multiple": 0.5}
    )
    assert curve.at(SIZES) == pytest.approx([0.2, 0.8, 0.4, 0.4])


def test_recruit_sizes_stay_finite_when_the_mean_is_far_below_the_first_class():
    assert formula(
        "recruit_sizes", "gamma", {"mean": 20.0, "scale": 0.01, "classes": 2}
    ) == pytest.approx([1, 0, 0, 0])
