import numpy as np
import pytest
from tests.support.gmacs import SHARED, expected, needs_shared
from tests.support.models import changed_stock
from tests.support.stocks import in_parts, small_draft, small_stock

import lithodes
from lithodes import InputError
from lithodes.advice.ofl import AdviceModel
from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.future.draws import draws_of
from lithodes.kinds import PastRecruitment
from lithodes_plugins.future_recruitment import BevertonHolt, Lognormal, Resample, Ricker

STEADY = {"recruitment": {"type": "lognormal", "sd": 0}, "draws": 0, "paths": 1}
GROWTH = np.array([[0.2, 0.7, 0.1], [0, 0.4, 0.6], [0, 0, 1]])
MOLTS, WEIGHTS = np.array([1.0, 0.8, 0.5]), np.array([1, 1.5, 2])


def by_hand(numbers, f):
    """The small stock's year: next year's numbers, MMB and retained catch."""
    total = f * np.array([0.05, 0.3, 1.0]) + 0.05
    retained = numbers * f * np.array([0, 0.25, 1.0]) / total * (1 - np.exp(-total)) @ WEIGHTS
    mating = numbers * np.exp(-total)
    left = mating * np.exp(-0.15)
    return (
        left * (1 - MOLTS) + (left * MOLTS) @ GROWTH + [500, 0, 0],
        mating[1:] @ WEIGHTS[1:],
        retained,
    )


@pytest.mark.parametrize("molts", [0.8, {"start": 0.8, "bounds": [0.1, 1]}])
def test_constant_f_by_hand(molts):
    stock = small_stock({"male": {"molt": {"values": [1.0, molts, 0.5]}}})
    numbers = np.array([1000.0, 600, 400])
    for _ in range(3):
        numbers, _, _ = by_hand(numbers, 0.4)
    for year in lithodes.project(stock, f=0.7, years=4, fit=False, **STEADY).years:
        numbers, mmb, retained = by_hand(numbers, 0.7)
        assert (year.mmb.median, year.retained.median) == pytest.approx((mmb, retained))


def test_a_constant_catch_is_taken_on_every_path():
    for year in lithodes.project(small_stock(), catch=150, paths=50).years:
        assert (year.retained.q05, year.retained.q95) == pytest.approx((150, 150), rel=1e-6)


def test_a_catch_that_the_stock_cannot_give_is_reported():
    result = lithodes.project(small_stock(), catch=1e5, paths=20)
    assert "On 100.0% of paths" in result.warnings[-1]
    assert result.approaching_overfished
    assert result.rebuild_year is None
    assert result.years[-1].mmb.q05 > 0


@pytest.mark.parametrize(("log_recruits", "tier"), [(7.0, "4a"), (5.0, "4b"), (1.0, "4c")])
def test_the_rule_gives_the_ofl_in_its_first_year(log_recruits, tier):
    stock = small_stock(
        {
            "advice": {"rule": {"beta": 0.7 if tier == "4b" else 0.95}},
            "recruitment": {"log_mean": {"start": log_recruits}},
        }
    )
    advice = lithodes.assess(stock, fit=False).advice
    (year,) = lithodes.project(stock, years=1, fit=False, **STEADY).years
    assert advice.tier == tier
    assert (year.dead.median, year.f.median) == pytest.approx((advice.ofl, advice.f_ofl), rel=1e-6)


@pytest.mark.parametrize("rate", [0.02, 0.2])
def test_a_strategy_takes_the_tac_in_its_first_year(rate):
    strategy = {"type": "st_matthew", "reference_years": [2000, 2002], "rate": rate}
    tac = lithodes.tac(small_stock(), strategy=strategy)
    first, second = lithodes.project(small_stock(), strategy=strategy, years=2, **STEADY).years
    assert (tac.tac < tac.uncapped_tac) == (rate == 0.2)
    assert first.retained.median == pytest.approx(tac.tac, rel=1e-5)
    assert second.retained.median != pytest.approx(tac.tac, rel=1e-3)


def test_subsistence_takes_what_the_tac_sets_aside_whether_open_or_closed():
    asked = {"policy": "strategy", "years": 1, "search": "none", **STEADY}
    tac = lithodes.tac("nsrkc", search="none")
    recent = next(one.value for one in tac.steps if one.name == "Recent catch outside the TAC")
    (year,) = lithodes.project("nsrkc", **asked).years
    assert year.retained.median == pytest.approx(tac.tac, rel=1e-5)
    # The share that is discarded moves a little with F, and the cap takes that of F_OFL.
    assert year.dead.median == pytest.approx(tac.abc, rel=1e-3)
    (closed,) = lithodes.project("nsrkc", strategy={"rate": 0}, **asked).years
    assert (closed.retained.median, closed.dead.median) == pytest.approx((0, recent))


def test_time_to_rebuild_by_hand():
    numbers, history = np.array([1000.0, 1200, 400]), []
    for f in [1.5] * 3 + [0] * 10:
        numbers, mmb, _ = by_hand(numbers, f)
        history.append(mmb)
    stock = small_stock(
        {
            "fleets": {"pot": {"fishing": {"log_mean_f": float(np.log(1.5))}}},
            "initial": {"log_numbers": {"male": np.log([1000, 1200, 400]).tolist()}},
            "advice": {"rule": {"b_msy_years": [2000, 2000]}},
        }
    )
    year = next(2003 + at for at, mmb in enumerate(history[3:]) if mmb >= history[0])
    assert lithodes.project(stock, f=0, fit=False, **STEADY).rebuild_year == year > 2003


def test_a_seed_repeats_and_another_does_not():
    first, again, other = (lithodes.project(small_stock(), paths=33, seed=n) for n in (1, 1, 2))
    assert first == again
    assert first.years != other.years


@needs_shared
def test_f35_leads_to_the_b35_of_gmacs():
    stock, theirs = SHARED / "eag-2024", lithodes.assess(SHARED / "eag-2024").advice
    last = lithodes.project(stock, f=theirs.f_msy, years=100, **STEADY).years[-1]
    assert last.mmb.median == pytest.approx(expected("eag-2024")["advice"]["b_msy"], rel=1e-4)


@pytest.mark.parametrize("stock", ["aigkc-east", "aigkc-west", "nsrkc"])
def test_draws_are_centred_on_the_advice_and_spread_as_its_standard_error(stock):
    result = lithodes.project(stock, years=1, paths=200, search="none")
    (year,), advice = result.years, result.rests_on.advice
    assert (year.mmb.median, year.dead.median) == pytest.approx((advice.mmb, advice.ofl), rel=0.005)
    assert (year.dead.q75 - year.dead.q25) / 1.349 == pytest.approx(advice.ofl_se, rel=0.25)


def test_a_few_draws_are_centred_too_however_they_fall():
    assessed = assess_stock(lithodes.read_stock("aigkc-west"), None, True, "none")
    fitted, advice = assessed.fitted, assessed.result.advice
    rules = assessed.stock.settings.advice
    model = AdviceModel(fitted.model.history, rules)
    for seed in range(12):
        draws = draws_of(fitted, rules, 2, np.random.default_rng(seed), centre=True)
        mmb = np.median([model.solve(x)[1]["mmb"] for x in draws.parameters])
        assert mmb == pytest.approx(advice.mmb, rel=0.05)


def test_draws_that_are_not_centred_say_how_far_they_lie_above_the_estimates():
    west = changed_stock("aigkc-west", {"calendar": {"index_takes_catch_from": "fishery"}})
    result = lithodes.project(west, years=1, paths=200, search="none", centre_draws=False)
    assert result.years[0].mmb.median > 1.03 * result.rests_on.advice.mmb
    assert "+3.8% for the last fitted MMB and +1.8% for B_MSY" in result.notes[0]


def unequal_areas(combine):
    """One area is well above its B_MSY, and the other so far below that the whole is too."""
    strategy = {"type": "st_matthew", "reference_years": [2000, 2002], "rate": 0.5, "threshold": 0}
    areas = (
        {"management": {"strategy": strategy}, "recruitment": {"log_mean": {"start": log_mean}}}
        for log_mean in (6.3, 3.0)
    )
    return in_parts(*map(small_draft, areas), combine)


def test_a_pooled_stock_takes_the_ofl_and_the_tac_of_its_pooled_status():
    pooled, asked = unequal_areas("pooled"), {"years": 1, "fit": False, **STEADY}
    advice = [one.advice for one in lithodes.assess(pooled, fit=False).parts]
    apart = [one.advice for one in lithodes.assess(unequal_areas("summed"), fit=False).parts]
    assert [one.tier for one in (*apart, *advice)] == ["4a", "4b", "4b", "4b"]
    years = [one.years[0] for one in lithodes.project(pooled, **asked).parts]
    assert [one.f.median for one in years] == pytest.approx([one.f_ofl for one in advice], 1e-5)
    assert [one.dead.median for one in years] == pytest.approx([one.ofl for one in advice], 1e-5)
    tacs = lithodes.tac(pooled, fit=False).parts
    assert all(one.tac < one.uncapped_tac for one in tacs)
    parts = lithodes.project(pooled, policy="strategy", **asked).parts
    retained = [one.years[0].retained.median for one in parts]
    assert retained == pytest.approx([one.tac for one in tacs], rel=1e-5)


PAST = PastRecruitment(
    range(2000, 2004), np.tile([900.0, 50, 100, 200], (20_000, 1)), (2001, 2003), np.array([10.0])
)
MEAN = 350 / 3


def drawn(method, mmb=(10.0,), years=1):
    generator = method.generator(PAST, np.random.default_rng(0))
    return np.array([generator([np.array([one]) for one in mmb]) for _ in range(years)])


def test_resampling_repeats_the_chosen_years():
    assert set(drawn(Resample()).ravel()) == {50, 100, 200}
    assert set(drawn(Resample(years=(2000, 2001))).ravel()) == {900, 50}


def test_lognormal_recruits_keep_the_mean_spread_and_autocorrelation():
    recruits = drawn(Lognormal(autocorrelation=0.6), years=2)
    assert recruits.mean() == pytest.approx(MEAN, rel=0.02)
    assert np.log(recruits).std() == pytest.approx(np.log(2), rel=0.02)
    assert np.corrcoef(np.log(recruits))[0, 1] == pytest.approx(0.6, abs=0.02)


@pytest.mark.parametrize("curve", [BevertonHolt, Ricker])
def test_a_curve_has_its_steepness_at_a_fifth_of_unfished_mmb(curve):
    method = curve(steepness=0.7, lag=2, sd=0)
    assert drawn(method, mmb=(2.0, 5.0)) == pytest.approx(0.7 * MEAN)
    assert drawn(method, mmb=(10.0, 5.0)) == pytest.approx(MEAN)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"paths": 10**9}, "paths: should be less than or equal to 100000"),
        ({"f": -1}, "f: should be greater"),
        ({"f": 0.1, "catch": 5}, "catch does not go with the policy f"),
        ({"policy": "catch"}, "needs a value of catch"),
        ({"recruitment": "ricker"}, "a value is needed"),
        ({"recruitment": {"type": "ricker", "steepness": 1, "lag": 9}}, "the lag, 9, is longer"),
        ({"recruitment": {"type": "resample", "years": [1990, 2001]}}, "within 2000 to 2002"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        lithodes.project(small_stock(), **options)
