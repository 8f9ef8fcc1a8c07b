"""What cannot be estimated is named, and what cannot be read is refused."""

import json
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from tests.support.cpue import only, pots, table, values

from lithodes import InputError
from lithodes.records.cpue.api import standardize
from lithodes.records.cpue.settings import Standardization
from lithodes_plugins.cpue import counts

families = pytest.mark.parametrize("family", ["negbin", "lognormal"])


def fit(data, **options):
    return standardize(table(data), **{"count": "crab", "effort": "pots", **options})


def warns(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)


@families
def test_a_year_with_no_catch_is_named_and_leaves_the_others_alone(family):
    data = pots()
    data["crab"][data["year"] == 2010] = 0
    result = fit(data, family=family, terms="vessel")
    without = fit(only(data, data["year"] != 2010), family=family, terms="vessel")
    assert values(result, "year") == [2011, 2012, 2013, 2014]
    assert values(result) == pytest.approx(values(without))
    assert warns(result, "no catch in 2010")


@pytest.mark.parametrize("vessel", ["V0", "V2"])
def test_a_vessel_with_no_catch_says_nothing_about_the_years(vessel):
    data = pots()
    data["crab"][data["vessel"] == vessel] = 0
    result = fit(data, terms="vessel, block")
    without = fit(only(data, data["vessel"] != vessel), force="vessel, block")
    assert result.converged
    assert values(result) == pytest.approx(values(without))
    assert values(result, "se") == pytest.approx(values(without, "se"))
    assert warns(result, "nothing was caught", f"vessel {vessel}")


@families
def test_aliased_levels_are_named_and_change_nothing(family):
    data = pots()
    data["captain"] = np.where(data["vessel"] == "V3", "Kim", "Ash")
    forced = fit(data, family=family, force="vessel, captain")
    assert forced.aliased == ("captain Kim",)
    assert values(forced) == pytest.approx(values(fit(data, family=family, force="vessel")))
    assert not warns(forced, "confounded")
    offered = fit(data, family=family, terms="vessel, captain")
    assert offered.terms == ("year", "vessel")
    assert warns(offered, "aliased", "captain Kim")


def test_a_year_fished_by_one_vessel_alone_is_confounded():
    data = pots()
    data["vessel"][data["year"] == 2012] = "V9"
    assert warns(fit(data, terms="vessel"), "index for 2012 cannot", "vessel V9")


def test_a_fit_that_fails_is_named(monkeypatch):
    monkeypatch.setattr(counts, "_MAX_ITERATIONS", 1)
    result = fit(pots(), terms="vessel")
    assert not result.converged
    assert warns(result, "year + vessel failed")
    assert warns(result, "fit of year failed to converge")
    assert "not_converged" in [one.code for one in result.serious_findings]


def test_counts_with_no_extra_variance_give_the_poisson_answer():
    result = standardize(
        table({"year": [2010] * 3 + [2011] * 3, "n": [4, 5, 6, 9, 10, 11]}), count="n"
    )
    assert result.converged
    assert result.index[1].relative_to_first == pytest.approx(2)
    assert result.index[1].relative_to_first_se == pytest.approx((1 / 15 + 1 / 30) ** 0.5, rel=1e-4)
    assert warns(result, "Poisson")


def test_every_row_left_out_is_accounted_for():
    data = {name: column.astype(object) for name, column in pots().items()}
    data["soak"][[3, 8]], data["pots"][20], data["month"][30] = "NA", 0, ""
    result = fit(data, terms="ns(soak, 3)")
    assert [(one.reason, one.rows, one.first_lines) for one in result.dropped] == [
        ("soak is blank", 2, (5, 10)),
        ("pots is zero", 1, (22,)),
    ]
    assert result.rows_fitted == 1497
    assert warns(result, "soak is blank")


@pytest.mark.parametrize(("column", "cell"), [("crab", -3), ("pots", "two"), ("soak", "1e300")])
def test_a_bad_cell_is_refused_by_line_and_column(column, cell):
    data = {name: one.astype(object) for name, one in pots(50).items()}
    data[column][7] = cell
    with pytest.raises(InputError, match=f"pots.csv, line 9, {column}"):
        fit(data, terms="ns(soak, 2)")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"terms": "print(1)"}, "is not a term"),
        ({"terms": "vessel*month"}, "is not a term"),
        ({"terms": "ns(soak)"}, r"ns\(COLUMN, 4\)"),
        ({"terms": "ns(soak, 0)"}, "from 1 to 30"),
        ({"terms": "soak, ns(soak, 2)"}, "soak is in two terms"),
        ({"terms": "ns(soak, 3)", "force": "ns(soak, 2)"}, "is forced, but"),
        ({"terms": "crab"}, "is the count"),
        ({"terms": "vesel"}, "is it vessel"),
        ({"terms": "ns(vessel, 2)"}, "should be a number"),
        (
            {"family": "gamma"},
            "choose from delta_gamma, delta_lognormal, lognormal, negbin, tweedie",
        ),
        ({"years": (2010, 2010)}, "two years or more"),
        ({"years": (1990, 1991)}, "no rows are left"),
        ({"index": {"type": "year_block", "weights": {1: 1, 2: 1}}}, "'3' has no weight"),
    ],
)
def test_settings_that_cannot_be_met_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        fit(pots(50), **options)


def test_too_many_levels_are_refused():
    with pytest.raises(InputError, match="pot: its 4,000 levels"):
        fit({**pots(4000), "pot": range(4000)}, terms="pot")


def test_terms_may_be_spelled_as_in_r():
    settings = Standardization(count="n", terms="Year + factor(Month) + ns(Soak.Days, df=4),")
    assert [(one.column, one.df) for one in settings.offered()] == [
        ("month", None),
        ("soak_days", (4, 4)),
    ]


@families
@given(st.integers(0, 10**6), st.integers(8, 80), st.sampled_from([0.02, 0.3, 1e4]))
@example(seed=2410, rows=17, theta=0.02)
def test_thin_data_give_finite_numbers_or_a_message(family, seed, rows, theta):
    try:
        result = fit(pots(rows, seed, theta), family=family, terms="vessel, month, ns(soak, 3)")
    except InputError as fault:
        assert fault.place.file == "pots.csv"  # noqa: PT017
    else:
        assert json.dumps(asdict(result), allow_nan=False)
        assert np.prod(values(result)) == pytest.approx(1)


def test_an_index_that_the_rows_do_not_determine_is_not_called_converged():
    # Only V1 links the years, and it caught nothing in 2011, so that year can fall without limit.
    rows = {"year": [2010] * 3 + [2011] * 6, "vessel": ["V1"] * 6 + ["V2"] * 3}
    result = fit({**rows, "pots": [1] * 9, "crab": [3, 9, 20, 0, 0, 0, 2, 8, 30]}, force="vessel")
    assert not result.converged
    assert warns(result, "do not determine the index under year + vessel")
    assert [one.code for one in result.serious_findings] == ["index_undetermined"]


def test_years_that_run_off_to_infinity_are_refused():
    # The spline can pass through the four rows with catch, and send the others to zero.
    with pytest.raises(InputError, match=r"do not determine the index under year \+ ns"):
        fit(pots(17, 2410, 0.02), terms="vessel, month, ns(soak, 3)")
