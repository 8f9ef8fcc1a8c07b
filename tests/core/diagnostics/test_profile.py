import math
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize
from tests.support.refits import Q, quick_stock, two_minima, with_settings
from tests.support.stocks import small_stock

import lithodes
from lithodes.diagnostics.profile.held_fit import position_of
from lithodes.diagnostics.profile.interval import Sample, interval
from lithodes.diagnostics.refits import Refitter
from lithodes.engine.model import Model
from lithodes.errors import InputError

M = "male.natural_mortality.rate"
Z = 1.959964


def fixed_at(name, value):
    changes = {"start": value, "fixed": True}
    for key in reversed(name.split(".")):
        changes = {key: changes}
    return lithodes.assess(with_settings(quick_stock(), changes))


@pytest.mark.slow
def test_the_mean_of_normal_logs_has_its_textbook_profile():
    """With all else fixed, log q is a mean of three normals, and the profile is a parabola."""
    survey = {"fleet": "pot", "season": "fishery", "measure": "biomass", "cv": 0.3}
    changes = {
        "recruitment": {"log_mean": 6.2, "deviations": {"fixed": True}},
        "fleets": {"pot": {"fishing": {"deviations": {"fixed": True}}}},
        "indices": {"survey": survey | {"catchability": {"start": 1, "log": True}}},
    }
    rows = [{"series": "survey", "year": 2000 + at, "observed": 900 + 99 * at} for at in range(3)]
    result = lithodes.profile(small_stock(changes, indices=rows), Q, points=4, workers=1)
    se, best = math.sqrt(math.log(1.09) / 3), result.base_value
    assert result.base_se == pytest.approx(se * best, rel=1e-5)
    assert (result.lower, result.upper) == pytest.approx(best * np.exp([-Z * se, Z * se]), rel=1e-5)
    assert [one.above_best for one in result.points] == pytest.approx(
        [4.5, 0.5, 0.5, 4.5], abs=1e-4
    )


@pytest.mark.slow
@pytest.mark.parametrize(("name", "values"), [(Q, [0.7, 0.95]), (M, [0.15, 0.3])])
def test_each_point_and_each_end_is_the_assessment_with_that_value_fixed(name, values):
    result = lithodes.profile(quick_stock(), name, values=values, workers=1)
    assert (result.fixed, result.found_better, result.warnings) == (name == M, False, ())
    for point in result.points:
        refit = fixed_at(name, point.value)
        assert asdict(point.likelihood) == pytest.approx(asdict(refit.likelihood), abs=1e-5)
        assert point.ofl == pytest.approx(refit.advice.ofl, rel=1e-5)
    for end in (result.lower, result.upper):
        rise = fixed_at(name, end).objective - result.best_objective
        assert rise == pytest.approx(Z**2 / 2, abs=0.005)
    if name == M:
        free = {"male": {"natural_mortality": {"rate": {"start": 0.2, "bounds": [0, 1]}}}}
        estimate = lithodes.assess(with_settings(quick_stock(), free)).parameters[0]
        assert (name, result.best_value) == (estimate.name, pytest.approx(estimate.value, rel=1e-5))


@pytest.mark.slow
@pytest.mark.parametrize("over", ["mmb", "ofl"])
def test_a_result_is_held_as_scipy_holds_it_and_curves_as_its_standard_error_says(over):
    base = lithodes.assess(quick_stock())
    value, se = (
        (base.mmb[-1].value, base.mmb[-1].se)
        if over == "mmb"
        else (base.advice.ofl, base.advice.ofl_se)
    )
    values = [value - 0.05 * se, value + 0.05 * se, value + 2.5 * se]
    result = lithodes.profile(quick_stock(), over, values=values, workers=2)
    assert result == lithodes.profile(quick_stock(), over, values=values, workers=1)
    below, above, far = result.points
    assert result.base_se == pytest.approx(se, rel=1e-4)
    assert below.above_best + above.above_best == pytest.approx(0.05**2, rel=0.02)
    assert getattr(far, over) == pytest.approx(far.value, rel=3e-4)

    refitter = Refitter(Model(quick_stock()))
    held = {
        "mmb": lambda x: refitter.mmb(x)[-1],
        "ofl": lambda x: refitter.advice.solve(x)[1]["ofl"],
    }
    theirs = minimize(
        refitter.model.objective,
        refitter.fit(refitter.model.space.start).x,
        jac=True,
        method="SLSQP",
        bounds=list(zip(refitter.model.space.lower, refitter.model.space.upper, strict=True)),
        constraints={"type": "eq", "fun": lambda x: held[over](x) / getattr(far, over) - 1},
        options={"ftol": 1e-10, "maxiter": 500},
    )
    assert far.objective == pytest.approx(theirs.fun, abs=1e-3)


@pytest.mark.parametrize(
    "rule", [{"type": "tier3"}, {"type": "tier4", "b_msy_years": [2000, 2011]}]
)
def test_the_ofl_and_its_gradient_are_unbroken_across_the_corner_at_b_msy(rule):
    refitter = Refitter(Model(with_settings(quick_stock(), {"advice": {"rule": rule}})))
    model, advice = refitter.model, refitter.advice
    log_ofl = position_of(model, "ofl", advice)
    direction = np.array([name == "recruitment.deviations[2010]" for name in model.space.names])
    low, high = -4.0, 4.0
    for _ in range(30):
        middle = (low + high) / 2
        is_above = advice.solve(model.space.start + middle * direction)[1]["status"] > 1
        low, high = (low, middle) if is_above else (middle, high)
    assert abs(middle) < 3.9
    for offset in (-0.5, -0.002, 0.0, 0.002, 0.5):
        x = model.space.start + (middle + offset) * direction
        value, gradient = log_ofl(x)
        assert math.exp(value) == pytest.approx(advice.solve(x)[1]["ofl"], rel=2.6e-4)
        ahead, behind = (log_ofl(x + step * direction)[0] for step in (1e-6, -1e-6))
        assert gradient @ direction == pytest.approx((ahead - behind) / 2e-6, rel=1e-4)


@pytest.mark.slow
def test_deviations_can_be_profiled_whether_estimated_or_fixed():
    name = "recruitment.deviations[2005]"
    free = lithodes.profile(quick_stock(), name, points=3, workers=1)
    assert [one.above_best for one in free.points] == pytest.approx([4.5, 0, 4.5], abs=1.5)
    stock = with_settings(quick_stock(), {"recruitment": {"deviations": {"fixed": True}}})
    (point,) = lithodes.profile(stock, name, values=[0.2], workers=1).points
    changes = {"recruitment": {"deviations": {"fixed": True, "start": {2005: 0.2}}}}
    assert point.objective == pytest.approx(
        lithodes.assess(with_settings(stock, changes)).objective
    )


@pytest.mark.slow
def test_a_profile_that_finds_a_deeper_valley_says_so():
    result = lithodes.profile(
        two_minima(1.0), "parameters.well", low=-2, high=2, points=5, workers=1
    )
    assert result.found_better
    assert result.warnings[0].startswith("THE BASE FIT IS NOT THE BEST.")
    assert result.best_value == pytest.approx(-1.2)
    assert result.lower < -1.2 < result.upper < 0


def ends(curve, bounds):
    def fit(positions):
        return [Sample(one, curve(one)) for one in positions]

    return interval(Sample(0.0, 0.0), fit([-0.1, 0.1]), bounds, 0.1, fit)


def test_the_search_finds_skewed_ends_and_leaves_open_those_that_are():
    # The roots of exp(x) - 1 - x = 1.92073.
    skewed = ends(lambda x: math.expm1(x) - x, (-math.inf, math.inf))
    assert skewed == pytest.approx((-2.8637, 1.4822), abs=0.005)
    assert ends(lambda x: x * x / 2, (-1, 9)) == (None, pytest.approx(Z))
    assert ends(lambda x: 0.0, (-math.inf, math.inf)) == (None, None)


@pytest.mark.parametrize(
    ("over", "options", "problem"),
    [
        ("male.natural_mortalty.rate", {}, f"did you mean {M}"),
        ("M", {}, f"did you mean {M}"),
        ("catchabilty", {}, f"did you mean {Q}"),
        ("OFL", {}, "did you mean ofl"),
        ("recruitment.deviations[2011]", {}, r"did you mean recruitment.deviations\[20"),
        (Q, {"values": [6]}, "6 is outside the bounds, 0.1 to 5"),
        (M, {"low": -0.1}, "natural mortality cannot be negative"),
        ("mmb", {"values": [0]}, "must be above zero"),
        ("mmb", {"low": 2, "high": 1}, "must be below high"),
        ("mmb", {"low": 1, "values": [2]}, "not both"),
        ("mmb", {"points": 201}, "less than or equal to 200"),
        ("mmb", {"values": [math.nan]}, "finite"),
        ("mmb", {"low": 1e9}, "give both low and high"),
    ],
)
def test_what_cannot_be_profiled_is_refused(over, options, problem):
    with pytest.raises(InputError, match=problem):
        lithodes.profile(quick_stock(), over, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("over", "values"),
    [("fleets.pot.handling_mortality", (0.1, 0.5)), ("indices.survey.cv", (0.2,))],
)
def test_a_plain_setting_gives_the_fits_of_stocks_that_have_each_value(tmp_path, over, values):
    small = Path(__file__).parents[3] / "examples/small-stock"
    for point in lithodes.profile(small, over, values=values, workers=1).points:
        (tmp_path / "stock.toml").write_text(
            f"format = 1\nbase = '{small}'\n{over} = {point.value}"
        )
        apart = lithodes.assess(tmp_path)
        assert point.objective == pytest.approx(apart.objective, abs=1e-5)
        assert point.ofl == pytest.approx(apart.advice.ofl, rel=1e-4)


def test_a_plain_setting_keeps_its_limits():
    with pytest.raises(InputError, match="handling_mortality at 2: should be less than"):
        lithodes.profile(quick_stock(), "fleets.pot.handling_mortality", values=[2])
