import numpy as np
import pytest
from tests.support.stocks import SETTINGS, evaluate, small_stock

import lithodes
from lithodes.advice.outlook import StockOutlook
from lithodes.advice.two_seasons import pulses
from lithodes.engine.model import Model
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.two_seasons import TwoSeasons

WEIGHT = np.array([1.0, 1.5, 2.0])
KEPT, THROWN = np.array([0, 0.25, 1.0]), np.array([0.25, 0.25, 0])
TWO = {"first": "winter", "second": "fishery", "first_share": 0.16, "years_apart": 0.42}
TWO |= {"gear_of": "pot"}


def bracket(f, m=0.18, p=0.16):
    """Equation 10 of the 2023 appendix, as printed."""
    u, v = 1 - np.exp(-f - 0.42 * m), 1 - np.exp(-0.42 * m)
    return u - v * (1 - p * u) / (1 - p * v)


def stock(two=None, calendar=None, advice=None, log_recruits=6.2):
    seasons = [
        {"name": "winter", "removals": "known_catch"},
        {"name": "between", "share_of_m": 0.5},
        {"name": "fishery", "removals": "known_catch"},
        {"name": "spring", "share_of_m": 0.5},
    ]
    changes = {
        "remove": ["fleets.pot.fishing"],
        "calendar": {"seasons": seasons, "mmb_before": "winter", **(calendar or {})},
        "male": {"natural_mortality": {"rate": 0.18, "by_size": [{"from_size": 120, "rate": 0.6}]}},
        "recruitment": {"log_mean": log_recruits},
        "fleets": {"ice": {"selectivity": "flat", "retention_of": "pot"}},
        "catch": {"ice": SETTINGS["catch"]["landed"] | {"fleet": "ice", "season": "winter"}},
        "advice": {"directed_fleets": ["ice", "pot"], "two_seasons": TWO | (two or {})}
        | (advice or {}),
    }
    catch = [
        {"series": series, "year": year, "observed": amount}
        for series, amount in (("ice", 20), ("landed", 100))
        for year in (2000, 2001, 2002)
    ]
    return small_stock(changes, catch=catch)


def test_the_published_bracket():
    split = pulses(0.18, 0.18, TwoSeasons(**TWO))
    assert split.first_rate + split.second_rate == pytest.approx(0.154536, abs=5e-7)


@pytest.mark.parametrize("f", [0.01, 0.18, 2.0])
@pytest.mark.parametrize("share", [0.0, 0.16, 0.9])
def test_the_rates_satisfy_the_equations_that_define_them(f, share):
    split = pulses(f, 0.3, TwoSeasons(**TWO | {"first_share": share}))
    winter = 1 - np.exp(-split.first_f)
    summer = (1 - np.exp(-split.second_f)) * (1 - winter) * np.exp(-0.42 * 0.3)
    assert (split.first_rate, split.second_rate) == pytest.approx((winter, summer))
    assert winter / (winter + summer) == pytest.approx(share)
    assert winter + summer == pytest.approx(bracket(f, 0.3, share))


@pytest.mark.parametrize(("log_recruits", "tier"), [(7.5, "4a"), (5.0, "4b")])
def test_the_ofl_is_the_bracket_times_the_selected_biomass(log_recruits, tier):
    model = Model(stock(log_recruits=log_recruits))
    biomass = evaluate(model, model.history.final_numbers[Group("male")]) * WEIGHT
    result = lithodes.assess(model.stock)
    status = biomass[1:].sum() / np.mean([one.value for one in result.mmb])
    f = 0.18 * min((status - 0.1) / 0.9, 1)
    advice, steps = result.advice, {one.name: one.value for one in result.advice.steps}
    assert (advice.tier, advice.f_ofl) == (tier, pytest.approx(f))
    assert advice.retained_ofl == pytest.approx(biomass @ KEPT * bracket(f))
    assert advice.ofl == pytest.approx(biomass @ (KEPT + 0.2 * THROWN) * bracket(f))
    assert steps["retained OFL"] + steps["discard OFL"] == pytest.approx(advice.ofl)
    by_fleet = {one.fleet: one for one in advice.fleets}
    assert by_fleet["ice"].ofl / advice.ofl == pytest.approx(0.16)
    assert by_fleet["ice"].f_ofl + by_fleet["pot"].f_ofl == pytest.approx(f)


def test_with_m_by_size_each_size_has_its_own_bracket():
    model = Model(stock({"natural_mortality": "by_size"}, log_recruits=7.5))
    biomass = evaluate(model, model.history.final_numbers[Group("male")]) * WEIGHT
    advice, rates = lithodes.assess(model.stock).advice, bracket(0.18, np.array([0.18, 0.18, 0.6]))
    assert advice.f_ofl == pytest.approx(0.18)
    assert advice.retained_ofl == pytest.approx(biomass @ (KEPT * rates))
    assert advice.ofl == pytest.approx(biomass @ ((KEPT + 0.2 * THROWN) * rates))
    steps = {one.name: one.value for one in advice.steps}
    assert steps["retained OFL"] + steps["discard OFL"] == pytest.approx(advice.ofl)
    assert steps["harvest rate"] * (biomass @ KEPT) == pytest.approx(advice.retained_ofl)
    assert advice.fleets[1].ofl / advice.ofl == pytest.approx(0.16)


@pytest.mark.parametrize("mmb_before", ["winter", "spring"])
def test_b_msy_can_count_the_projected_year_and_leave_out_others(mmb_before):
    rule = {"type": "tier4", "b_msy_years": [[2000, 2000], [2002, 2003]], "b_msy_share": 0.5}
    one = stock(calendar={"mmb_before": mmb_before}, advice={"rule": rule})
    result = lithodes.assess(one)
    first, _, last = (year.value for year in result.mmb)
    assert result.advice.b_msy == pytest.approx(0.5 * (first + last + result.advice.mmb) / 3)
    assert one.settings.peeled_stock(one, 1).stock.settings.advice.rule.b_msy_years == (
        (2000, 2000),
    )


@pytest.mark.parametrize(
    ("years", "message"),
    [
        ([2000, 2004], "must lie within 2000 to 2003"),
        ([2002, 2000], "the first year, 2002, is after the last"),
        ([[2000, 2001], [2001, 2002]], "no year twice"),
        ([2000, 2001, 2002], "give a first and a last year"),
    ],
)
def test_years_of_b_msy_that_cannot_be_averaged_are_refused(years, message):
    with pytest.raises(lithodes.InputError, match=f"b_msy_years: .*{message}"):
        stock(advice={"rule": {"type": "tier4", "b_msy_years": years}})


def test_a_closed_stock_with_no_bycatch_fleet_has_a_finding():
    result = lithodes.assess(stock(log_recruits=-5, advice={"rule": {"beta": 0.9}}), fit=False)
    assert result.advice.ofl == 0
    assert "ofl_leaves_out_bycatch" in [one.code for one in result.serious_findings]


def test_the_outlook_counts_the_catches_of_a_fitted_year():
    model = Model(stock())
    outlook = StockOutlook(model.history, model.stock.settings.advice)
    catches = outlook.catches(model.history.years[2001])
    assert evaluate(model, catches["ice"].retained) == pytest.approx(20)
    assert evaluate(model, catches["pot"].retained) == pytest.approx(100)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"two": {"first": "fishery", "second": "winter"}}, "of known catch, in that order"),
        ({"two": {"second": "spring"}}, "of known catch, in that order"),
        ({"two": {"gear_of": "trawl"}}, "gear_of must be one of ice, pot"),
        ({"calendar": {"molt_after": "between"}}, "cannot molt or recruit between"),
        ({"advice": {"directed_fleets": ["pot"]}}, "ice fishes then, so it must be directed"),
    ],
)
def test_a_stock_that_the_formula_does_not_describe_is_refused(options, message):
    with pytest.raises(lithodes.InputError, match=f"advice.two_seasons: .*{message}"):
        stock(**options)
