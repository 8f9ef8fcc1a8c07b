import casadi as ca
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tests.support.stocks import evaluate, small_stock

import lithodes
from lithodes.engine.known_catch import f_for
from lithodes.engine.model import Model
from lithodes.stocks.length_based.groups import Group

START = np.array([1000.0, 600, 400])
WEIGHT = np.array([1.0, 1.5, 2.0])
# The small stock's selectivity times retention, and times its complement.
KEPT, THROWN = np.array([0, 0.25, 1.0]), np.array([0.25, 0.25, 0])
SEASONS = [{"name": "fishery", "removals": "known_catch"}, {"name": "spring", "share_of_m": 1.0}]
THROWN_BACK = {"fleet": "pot", "season": "fishery", "component": "discarded", "measure": "numbers"}


def known(landed=110, thrown=None, changes=None, **cells):
    rows = [{"series": "landed", "year": 2000, "observed": landed, "measure": "numbers", **cells}]
    settings = {"remove": ["fleets.pot.fishing"], "calendar": {"seasons": SEASONS}}
    if thrown is not None:
        rows.append({"series": "thrown", "year": 2000, "observed": thrown})
        settings["catch"] = {"thrown": THROWN_BACK}
    return small_stock(settings | (changes or {}), catch=rows)


def left(model):
    return evaluate(model, model.history.numbers(2000, "spring")[Group("male")])


def test_the_catch_is_removed_exactly_with_discards_in_proportion():
    # The gear could retain 550 thousand crab, so 110 is a fifth of them.
    model = Model(known(110))
    assert left(model) == pytest.approx(START * (1 - 0.2 * (KEPT + 0.2 * THROWN)))
    assert evaluate(model, model.history.f["pot"][2000, 0]) == pytest.approx(-np.log(0.8))
    assert model.terms(model.space.start)[0].value == pytest.approx(0, abs=1e-12)


def test_a_catch_can_be_known_by_weight():
    model = Model(known(205, measure="biomass"))
    assert left(model) == pytest.approx(START * (1 - 0.2 * (KEPT + 0.2 * THROWN)))


@pytest.mark.parametrize(("landed", "thrown"), [(110, 40), (110, 0), (0, 40), (0, 0)])
def test_reported_discards_replace_the_derived_ones(landed, thrown):
    dead = START * (landed / 550 * KEPT + 0.2 * thrown / 400 * THROWN)
    assert left(Model(known(landed, thrown))) == pytest.approx(START - dead)


@given(st.floats(0, 1e12), st.none() | st.floats(0, 1e12), st.floats(0.01, 30))
def test_no_catch_however_large_gives_negative_crab_or_a_nan(landed, thrown, largest):
    pot = {"pot": {"selectivity": {"values": [0.25, 0.5, largest]}}}
    total = {"log_total": {"start": float(np.log(2000)), "bounds": [0, 20]}}
    model = Model(known(landed, thrown, {"fleets": pot, "initial": total}))
    value, gradient = model.objective(model.space.start)
    assert np.isfinite([value, *gradient]).all()
    assert (left(model) >= 0).all()
    fishery, male = model.history.season(2000, "fishery"), Group("male")
    dead = fishery.caught("pot", male, "retained") + 0.2 * fishery.caught("pot", male, "discarded")
    assert left(model) + evaluate(model, dead) == pytest.approx(START)


def test_a_catch_larger_than_the_stock_is_named_in_a_warning():
    result = lithodes.assess(known(5000))
    (warning,) = (one for one in result.warnings if one.startswith("Known catch exceeds"))
    assert "landed in 2000" in warning
    assert "of 5,000" in warning
    assert np.isfinite([result.advice.ofl, *(one.value for one in result.empirical_f)]).all()
    assert not any("Known catch" in one for one in lithodes.assess(known(500)).warnings)


def test_a_fit_leaves_a_start_at_which_the_stock_cannot_yield_its_catch():
    total = {"log_total": {"start": float(np.log(2000)), "bounds": [0, 20]}}
    result = lithodes.assess(known(5000, changes={"initial": total}))
    estimates = {one.name: one.value for one in result.parameters}
    assert 0.95 * 550 / 2000 * np.exp(estimates["initial.log_total"]) > 4999


def test_the_bend_in_f_has_no_kink():
    rate = ca.SX.sym("rate")
    slope = ca.Function("slope", [rate], [ca.gradient(f_for(rate), rate)])
    assert [float(slope(0.95 + step)) for step in (-1e-9, 0, 1e-9)] == pytest.approx([20] * 3)


def test_empirical_f_without_a_named_gear_is_on_legal_biomass():
    dead = 0.2 * START * (KEPT + 0.2 * THROWN) @ WEIGHT
    by_year = [one.value for one in lithodes.assess(known(110)).empirical_f]
    assert by_year == pytest.approx([-np.log(1 - dead / 800), 0, 0])
    assert lithodes.assess(small_stock()).empirical_f == ()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"landed": None}, "line 2, observed: catch in fishery is taken as known"),
        ({"changes": {"remove": []}}, r"leave out \[fleets.pot.fishing\]"),
        ({"thrown": 40, "component": "total"}, "line 3, component: line 2 has already set"),
        ({"changes": {"fleets": {"pot": {"lands_catch": False}}}}, "lands_catch must be true"),
        ({"changes": {"recruitment": {"last_is_mean_of": 3}}}, "only 2 years before its last"),
    ],
)
def test_what_cannot_be_meant_is_refused(options, message):
    with pytest.raises(lithodes.InputError, match=message):
        known(**options)
