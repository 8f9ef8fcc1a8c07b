import pytest
from tests.support.stocks import TABLES, evaluate, small_stock

import lithodes
from lithodes.engine.model import Model

CATCH = TABLES["catch"][0]
SAMPLE = {"series": "observer", "year": 2000, "sample_size": 50, "90": 3, "105": 2, "120": 1}
OBSERVER = {"compositions": {"observer": {"fleet": "pot", "season": "fishery"}}}


def mortality(rate):
    return {"male": {"natural_mortality": {"rate": rate}}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"populaton": {}}, "populaton: this name is not known"),
        ({"units": {"biomass": "stone"}}, "units: unknown unit 'stone'"),
        ({"population": {"size_breaks": [90, 90, 120, 135]}}, "size_breaks must increase"),
        ({"population": {"years": [1000, 2002]}}, "the limit is 300 years"),
        ({"calendar": {"molt_after": "winter"}}, "molt_after must be one of the seasons"),
        (
            {"calendar": {"seasons": [{"name": "fishery"}, {"name": "spring"}]}},
            "add up to 0 in 2000",
        ),
        (
            {"male": {"molt": {"type": "logisitc"}}},
            "male.molt: there is no molt_probability 'logisitc'",
        ),
        (
            {"male": {"molt": {"values": [1.0, 0.5]}}},
            "male.molt: there are 2 values for 3 size classes",
        ),
        (
            {"male": {"growth": {"rows": [[1, 0, 0], [0, 0.5, 0], [0, 0, 1]]}}},
            "row 2 .* adds up to 0.5",
        ),
        (mortality("high"), "male.natural_mortality.rate: give a number"),
        (mortality(-0.2), "natural mortality cannot be negative"),
        (mortality({"start": 2, "bounds": [0, 1]}), "the start, 2, is outside the bounds"),
        (
            mortality({"start": 0.2, "prior": "uniform"}),
            "rate.prior: this prior needs finite bounds",
        ),
        (mortality({"same_as": "nowhere"}), "no parameter .* is named 'nowhere'"),
        (mortality({"same_as": "male.natural_mortality.rate"}), "goes round in a circle"),
        (mortality({"start": 0.2, "blocks": [{"years": [2000, 2001], "start": 1}] * 2}), "overlap"),
        (
            {"fleets": {"trawl": {"selectivity_of": "nets"}}},
            "fleets.trawl.selectivity_of: 'nets' is not",
        ),
        ({"advice": {"f_years": [1990, 2002]}}, "advice.f_years: must lie within 2000 to 2002"),
        ({"advice": {"directed_fleets": ["trawl"]}}, "a directed fleet needs rows of catch"),
        ({"advice": {"rule": {"alpha": 0.5}}}, "0 <= alpha <= beta < 1"),
        (
            {"penalties": [{"type": "smoothness", "on": "luck"}]},
            r"penalties\[1\].on: 'luck' is not one of",
        ),
        (
            {"fleets": {"pot": {"retention": {"values": [0.0]}}}},
            "the value of catch.landed is not finite",
        ),
        (OBSERVER, "compositions.observer: has no rows"),
    ],
)
def test_bad_settings_are_named(changes, message):
    with pytest.raises(lithodes.InputError, match=f"^stock.toml, .*{message}"):
        lithodes.assess(small_stock(changes))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (CATCH | {"year": 2001, "observed": -4}, "observed: should be greater than or equal to 0"),
        (
            CATCH | {"year": 2001, "observed": 0, "effort": 9},
            "observed: should be greater than 0 where there was",
        ),
        (CATCH | {"year": "two"}, "year: should be a valid integer"),
        (CATCH | {"year": 2003}, "year: 2003 is outside the model's years"),
        (CATCH | {"series": "lost"}, "series: 'lost' is not one of"),
        (CATCH | {"season": "autumn"}, "season: 'autumn' is not one of fishery, spring"),
        (CATCH | {"sex": "female"}, "sex: the model has no females"),
        (CATCH | {"obsreved": 1}, "obsreved: this name is not known"),
        ({"series": "landed", "year": 2001, "cv": 0}, "cv: should be greater than 0"),
        (CATCH, "series, year.*: this row repeats line 2"),
    ],
)
def test_a_bad_row_gets_its_file_line_and_column(row, message):
    with pytest.raises(lithodes.InputError, match=f"^catch.csv, line 3, {message}"):
        small_stock(catch=[CATCH, row])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (
            {key: value for key, value in SAMPLE.items() if key != "120"},
            "has 2 size classes and the model has 3",
        ),
        (SAMPLE | {"140": 1}, "column 140: size 140 is outside"),
        (SAMPLE | {"105": -1}, "column 105: should be zero or more"),
        (SAMPLE | {"90": 0, "105": 0, "120": 0}, "every one is zero"),
        (SAMPLE | {"shell": "old"}, "does not keep shell conditions apart"),
    ],
)
def test_a_bad_composition_is_refused(row, message):
    with pytest.raises(lithodes.InputError, match=f"^compositions.csv, line 2.*{message}"):
        small_stock(OBSERVER, compositions=[row])


def test_a_shared_parameter_is_estimated_once_and_its_prior_counted_once():
    shared = {"start": 0.3, "bounds": [0, 4], "prior": "uniform"}
    steps = {
        "rate": {"same_as": "parameters.m"},
        "by_size": [{"from_size": 120, "rate": {"same_as": "parameters.m"}}],
    }
    model = Model(small_stock({"parameters": {"m": shared}, "male": {"natural_mortality": steps}}))
    (group,) = model.history.rates.groups
    assert [name for name in model.space.names if "mortality" in name or "parameters" in name] == [
        "parameters.m"
    ]
    assert evaluate(model, model.history.rates.natural_mortality(group, 2000)) == pytest.approx(
        [0.3] * 3
    )
    assert {term.name: term.value for term in model.terms(model.space.start)}[
        "priors"
    ] == pytest.approx(1.386294)


def test_declared_units_convert_the_weights():
    in_pounds = lithodes.assess(small_stock({"units": {"biomass": "thousand_lb"}}), fit=False)
    in_tonnes = lithodes.assess(small_stock(), fit=False)
    assert in_pounds.advice.ofl == pytest.approx(2.20462262 * in_tonnes.advice.ofl)
