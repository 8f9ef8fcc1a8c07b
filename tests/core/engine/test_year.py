import itertools

import casadi as ca
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tests.support.stocks import SETTINGS, TABLES, evaluate, small_stock

from lithodes.engine import predictions
from lithodes.engine.model import Model
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.tables import CompositionRow, IndexRow

START = np.array([1000.0, 600, 400])
WEIGHT = np.array([1.0, 1.5, 2.0])
SELECTIVITY = np.array([0.25, 0.5, 1.0])
RETENTION = np.array([0, 0.5, 1.0])
KILLED = 0.4 * SELECTIVITY * np.array([0.2, 0.6, 1.0])
MOLT = np.array([1.0, 0.8, 0.5])
GROWTH = np.array([[0.2, 0.7, 0.1], [0, 0.4, 0.6], [0, 0, 1]])
RECRUITS = np.array([500.0, 0, 0])


def numbers(model, year, season="fishery"):
    found = model.history.numbers(year, season)
    return {group.name: evaluate(model, crab) for group, crab in found.items()}


def first_catch(model):
    return evaluate(model, model.catches["landed"].predicted)[0]


def pulse_calendar(removals):
    seasons = [{"name": "fishery", "removals": removals}, {"name": "spring", "share_of_m": 1.0}]
    return {"calendar": {"seasons": seasons}}


def test_a_continuous_season_follows_baranov():
    model = Model(small_stock())
    z = 0.05 + KILLED
    after_fishing = START * np.exp(-z)
    survivors = after_fishing * np.exp(-0.15)
    landed = START * 0.4 * SELECTIVITY * RETENTION * (1 - np.exp(-z)) / z
    assert first_catch(model) == pytest.approx(landed @ WEIGHT)
    assert evaluate(model, model.history.mmb(2000)) == pytest.approx(after_fishing[1:] @ WEIGHT[1:])
    expected = (survivors * MOLT) @ GROWTH + survivors * (1 - MOLT) + RECRUITS
    assert numbers(model, 2001)["male"] == pytest.approx(expected)


def test_an_instantaneous_season_catches_no_crab_twice():
    model = Model(small_stock(pulse_calendar("instantaneous")))
    on_deck = START * (1 - np.exp(-0.4 * SELECTIVITY))
    assert first_catch(model) == pytest.approx((on_deck * RETENTION) @ WEIGHT)
    dead = on_deck * (RETENTION + 0.2 * (1 - RETENTION))
    assert numbers(model, 2000, "spring")["male"] == pytest.approx(START - dead)


def test_crab_that_skip_a_molt_become_old_shell():
    initial = {
        "remove": ["initial.log_numbers.male"],
        "initial": {"log_numbers": {"male_new": np.log(START).tolist()}},
    }
    model = Model(small_stock({"population": {"shell_conditions": True}, **initial}))
    survivors = START * np.exp(-0.2 - KILLED)
    assert numbers(model, 2001)["male_old"] == pytest.approx(survivors * (1 - MOLT))
    assert numbers(model, 2001)["male_new"] == pytest.approx((survivors * MOLT) @ GROWTH + RECRUITS)


def grouped(shells, maturing, terminal, two_sexes, extra=None):
    """The small stock with the same starting numbers in each of its groups."""
    biology = SETTINGS["male"] | (
        {"maturing": {"type": "by_class", "values": [0.1, 0.5, 0.9]}} if maturing else {}
    )
    sexes = ["male", "female"] if two_sexes else ["male"]
    parts = itertools.product(
        sexes,
        ["immature", "mature"] if maturing else ["all"],
        ["new", "old"] if shells else ["all"],
    )
    changes = {
        "remove": ["initial"],
        "population": {"shell_conditions": shells, "terminal_molt": terminal and maturing},
        **dict.fromkeys(sexes, biology),
        "initial": {
            "type": "free",
            "log_numbers": {Group(*one).name: np.log(START).tolist() for one in parts},
        },
    }
    sizes = [row | {"sex": sex} for sex in sexes for row in TABLES["sizes"]]
    return Model(small_stock(changes | (extra or {}), sizes=sizes))


def test_a_terminal_molt_matures_crab_and_stops_their_growth():
    model = grouped(shells=True, maturing=True, terminal=True, two_sexes=False)
    stage = 2 * START * np.exp(-0.2 - KILLED)
    grown, maturing = (stage * MOLT) @ GROWTH, np.array([0.1, 0.5, 0.9])
    after = numbers(model, 2001)
    assert after["male_mature_old"] == pytest.approx(stage)
    assert after["male_mature_new"] == pytest.approx(grown * maturing)
    assert after["male_immature_old"] == pytest.approx(stage * (1 - MOLT))
    assert after["male_immature_new"] == pytest.approx(grown * (1 - maturing) + RECRUITS)
    assert evaluate(model, model.history.mmb(2000)) == pytest.approx(
        2 * START * np.exp(-0.05 - KILLED) @ WEIGHT
    )


def test_females_have_their_own_f_selectivity_and_share_of_recruits():
    pot = {"female_selectivity": "flat", "fishing": {"female_log_offset": float(np.log(0.5))}}
    model = grouped(
        False, False, False, True, {"fleets": {"pot": pot}, "recruitment": {"male_share": 0.4}}
    )
    survivors = START * np.exp(-0.2 - 0.2 * np.array([0.2, 0.6, 1.0]))
    expected = (survivors * MOLT) @ GROWTH + survivors * (1 - MOLT) + 0.6 * RECRUITS
    assert numbers(model, 2001)["female"] == pytest.approx(expected)


LAYOUTS = st.tuples(*[st.booleans()] * 4)


@given(LAYOUTS, st.sampled_from(["continuous", "instantaneous", "pulse"]), st.floats(-6, 3))
def test_every_crab_is_alive_or_accounted_for(layout, removals, log_f):
    changes = pulse_calendar(removals) | {"fleets": {"pot": {"fishing": {"log_mean_f": log_f}}}}
    model = grouped(*layout, changes)
    fishery = model.history.season(2000, "fishery")
    effort = fishery.fishing["pot"]
    fished = sum(
        evaluate(
            model, effort.f[group.sex] * effort.gear[group.sex].killed * fishery.exposed(group)
        ).sum()
        for group in fishery.numbers
    )
    before, after = (sum(numbers(model, year).values()).sum() for year in (2000, 2001))
    assert after == pytest.approx((before - fished) * np.exp(-0.2) + 500)
    assert min(one.min() for one in numbers(model, 2001).values()) >= 0


@given(LAYOUTS)
def test_an_equilibrium_start_does_not_change_in_an_unfished_year(layout):
    idle = {"fleets": {"pot": {"fishing": {"log_mean_f": -60.0}}}}
    model = grouped(*layout, {"initial": {"type": "equilibrium"}, **idle})
    for name, crab in numbers(model, 2000).items():
        assert numbers(model, 2001)[name] == pytest.approx(crab)
    assert sum(numbers(model, 2000).values()).sum() == pytest.approx(500 / (1 - np.exp(-0.2)))


def test_natural_mortality_changes_by_size_and_by_block():
    die_off = {"start": 0, "fixed": True, "blocks": [{"years": [2001, 2001], "start": np.log(3)}]}
    mortality = {"by_size": [{"from_size": 120, "rate": 0.5}], "log_multiplier": die_off}
    model = Model(small_stock({"male": {"natural_mortality": mortality}}))
    by_year = [
        evaluate(model, model.history.rates.natural_mortality(Group("male"), year))
        for year in (2000, 2001, 2002)
    ]
    assert np.array(by_year) == pytest.approx(np.outer([1, 3, 1], [0.2, 0.2, 0.5]))


def test_f_before_a_fleet_was_observed_is_a_mean_of_later_years():
    fishing = {
        "deviations": {"start": {2001: 0.0, 2002: np.log(2)}},
        "assumed": {"years": [2000, 2000], "mean_of_years": [2001, 2002]},
    }
    model = Model(small_stock({"fleets": {"pot": {"fishing": fishing}}}, catch=TABLES["catch"][1:]))
    assert evaluate(model, model.history.f["pot"][2000, 0]) == pytest.approx(0.6)


def test_an_index_sees_mature_crab_part_way_through_the_season():
    series = {
        "fleet": "pot",
        "season": "fishery",
        "measure": "biomass",
        "maturity": "mature",
        "catchability": 0.1,
    }
    row = {"series": "cpue", "year": 2000, "timing": 0.5, "observed": 1, "cv": 0.1}
    stock = small_stock({"indices": {"cpue": series}}, indices=[row])
    model = Model(stock)
    seen = START * np.exp(-0.5 * (0.05 + KILLED)) * SELECTIVITY * WEIGHT
    assert evaluate(
        model, predictions.index(model.history, stock.rows(IndexRow)[0])
    ) == pytest.approx(0.1 * seen[1:].sum())


def test_discard_sizes_leave_out_the_retained_crab():
    series = {"fleet": "pot", "season": "fishery", "component": "discarded", "taken": "at_start"}
    row = {"series": "observer", "year": 2000, "sample_size": 50, "90": 3, "105": 2, "120": 0}
    stock = small_stock({"compositions": {"observer": series}}, compositions=[row])
    model = Model(stock)
    crab = predictions.crab_at_size(model.history, stock.rows(CompositionRow)[0])
    assert evaluate(model, crab) == pytest.approx([250, 150, 0])


def test_a_tag_return_follows_two_years_of_molting_and_the_fleets_selectivity():
    row = {
        "fleet": "pot",
        "year": 2000,
        "release_size": 95,
        "recapture_size": 125,
        "years_at_liberty": 2,
        "count": 3,
    }
    model = Model(small_stock({"tags": {"offset": 0}}, tags=[row]))
    one_year = MOLT[:, None] * GROWTH + np.diag(1 - MOLT)
    caught = (one_year @ one_year)[0] * SELECTIVITY
    terms = {term.name: term.value for term in model.terms(model.space.start)}
    assert terms["tags"] == pytest.approx(-3 * np.log(caught[2] / caught.sum()))


def test_other_data_reuse_the_graph():
    series = {"compositions": {"observer": {"fleet": "pot", "season": "fishery"}}}

    def model_of(sample_size, observed):
        row = {
            "series": "observer",
            "year": 2000,
            "sample_size": sample_size,
            "90": 3,
            "105": 2,
            "120": 1,
        }
        catch = [one | {"observed": observed} for one in TABLES["catch"]]
        return Model(small_stock(series, compositions=[row], catch=catch))

    first, second = model_of(50, 300), model_of(80, 200)
    x = first.space.start
    assert first.objective(x)[0] != pytest.approx(second.objective(x)[0])
    first.objective.data = first.tape.data_values(second.tape.data)
    assert first.objective(x)[0] == pytest.approx(second.objective(x)[0])


def test_the_graph_grows_in_proportion_to_the_years():
    def nodes(years):
        catch = [
            {"series": "landed", "year": 2002 - back, "observed": 300} for back in range(years)
        ]
        model = Model(small_stock({"population": {"years": [2003 - years, 2002]}}, catch=catch))
        return ca.n_nodes(model.catches["landed"].predicted)

    assert nodes(200) / nodes(50) == pytest.approx(4, rel=0.05)
