"""How smooths are written, what they show, and what is said when they cannot be fitted."""

import json
from dataclasses import asdict

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from tests.support.cpue import grounds, only, pots, table, values

import lithodes
from lithodes import InputError
from lithodes.records.cpue import covariates, smooths
from lithodes.records.cpue.settings import Standardization
from lithodes.records.cpue.splines import natural_spline
from lithodes_plugins.cpue import reml
from lithodes_plugins.cpue.families import Lognormal

RANDOM = "s(vessel, bs = 're')"


def fit(data, **options):
    return lithodes.standardize(table(data), **{"count": "crab", "effort": "pots", **options})


def codes(result, severity):
    return [one.code for one in result.findings if one.severity == severity]


@pytest.mark.parametrize(
    ("text", "columns", "basis", "k"),
    [
        ("s(Soak time (days))", ("soak_time_days",), "tp", ()),
        ('s(Depth(fm), bs="cr", k=5)', ("depth_fm",), "cr", (5,)),
        ("s(`x, km`, y [km], k = 30)", ("x,_km", "y_km"), "tp", (30,)),
        ("S(captain's id, bs = 're')", ("captain's_id",), "re", ()),
        ("te(soak, depth, k = 4)", ("soak", "depth"), "cr", (4, 4)),
        ("ns(Soak (days), 3)", ("soak_days",), None, ()),
        ("Gear (code)", ("gear_code",), None, ()),
        ("`a+b`", ("a+b",), None, ()),
    ],
)
def test_a_name_may_hold_spaces_and_brackets(text, columns, basis, k):
    first, term, last = Standardization(count="n", terms=f"month + {text}, area").terms
    assert (term.label, term.columns, term.basis, term.k) == (text, columns, basis, k)
    assert (first.column, last.column) == ("month", "area")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"terms": "s(soak"}, r"lacks a \)"),
        ({"terms": "s(soak, by = vessel)"}, "takes bs and k, and not by"),
        ({"terms": "s(soak, bs = 'ps')"}, 'choices of bs here are "tp", "cr", "re"'),
        ({"terms": "s(soak, 5)"}, "give the size by name"),
        ({"terms": "s(soak, k = 2)"}, "k should be 3 or more"),
        ({"terms": "te(soak, month, k = 20)"}, "limit of 300 functions"),
        ({"terms": "s(log(soak))"}, r"give log\(soak\) its own column"),
        ({"terms": "s(soak) * s(month)"}, "is not a term"),
        ({"terms": "offset(log(pots))"}, "--effort"),
        ({"terms": "s(soak, year)"}, "the year is always in"),
        ({"terms": "s(soak, month), month"}, "month is in two terms"),
        ({"terms": "s(month)", "force": "s(soak, month)"}, "is forced, but"),
        ({"terms": "ns(soak, 3)", "knots": {"soak": [1, 2, 3]}}, "soak, which is in no smooth"),
        ({"terms": "s(soak, k = 4)", "knots": {"soak": [1, 2, 3]}}, "at least 4 different knots"),
        ({"terms": "s(soak, month)", "knots": {"soak": [1, 2, 3]}}, "as many knots of one"),
        ({"terms": "s(soak, bs = 'cr')", "knots": {"soak": [1, 2, 2]}}, "different knots as its k"),
    ],
)
def test_what_cannot_be_fitted_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        fit(pots(50), **options)


def test_a_model_past_the_limit_is_refused_before_any_basis_is_built(monkeypatch):
    monkeypatch.setattr(covariates, "MAX_CURVE_CELLS", 400)
    monkeypatch.delattr(smooths, "thin_plate")
    with pytest.raises(InputError, match=r"s\(soak\): 50 rows times the 9 functions"):
        fit(pots(50), terms="s(soak)")


def test_a_family_that_knows_no_penalties_is_given_none(monkeypatch):
    monkeypatch.setattr(Lognormal, "fits_smooths", False)
    with pytest.raises(InputError, match="the lognormal family fits no smooths"):
        fit(pots(50), family="lognormal", terms=RANDOM)


def test_a_cubic_smooth_is_the_natural_spline_and_pays_for_its_squared_bend():
    knots, random = np.array([0.0, 1, 3, 4, 10]), np.random.default_rng(1)
    smooth = smooths.cubic("s", random.uniform(0, 10, (50, 1)), [knots])
    b, x = random.normal(size=4), np.linspace(0, 10, 5001)
    spline = CubicSpline(knots, b @ smooth.at(knots[:, None]), bc_type="natural")
    assert b @ smooth.at(x[:, None]) == pytest.approx(spline(x), abs=1e-9)
    assert smooth.penalties[0] @ b**2 == pytest.approx(np.trapezoid(spline(x, 2) ** 2, x), rel=1e-5)


def test_a_natural_spline_is_straight_beyond_the_rows():
    spline = natural_spline("ns", np.linspace(0, 10, 30), 3)
    inside, end, far = spline.at(np.array([[9.999], [10], [15]])).T
    assert (far - end) / 5 == pytest.approx((end - inside) / 0.001, abs=1e-6)


def test_the_curve_and_the_vessels_of_a_known_truth_are_recovered():
    result = fit(pots(3000), terms=f"s(soak), {RANDOM}, block, s(month)")
    assert set(result.terms) == {"year", "s(soak)", RANDOM, "block"}
    curve, vessels = (result.tables[name] for name in ("smooth_effects", "random_effects"))
    misses = curve["value"] - np.sin(curve["x"] / 4) / 2
    assert np.all(np.abs(misses - misses.mean()) < 3 * curve["se"])
    assert vessels["level"].tolist() == ["V0", "V1", "V2", "V3", "V4"]
    assert np.diff(vessels["value"]) == pytest.approx([0.3] * 4, abs=0.12)
    assert (result.residuals.mean, result.residuals.sd) == pytest.approx((0, 1), abs=0.04)
    assert [one.term for one in result.influence] == [*result.terms[1:]]
    assert codes(result, "doubt") == []


def test_neither_the_order_of_the_rows_nor_a_unit_changes_the_index():
    data, options = grounds(300), {"count": "kg", "family": "tweedie", "force": "s(x, y), s(soak)"}
    other = only(data, slice(None, None, -1))
    other |= {"kg": other["kg"] * 1e6, "soak": other["soak"] * 24, "x": other["x"] + 5e4}
    first, second = fit(data, **options), fit(other, **options)
    assert values(second) == pytest.approx(values(first), rel=1e-5)
    assert second.power == pytest.approx(first.power, rel=1e-5)


def test_few_distinct_values_make_a_smaller_smooth():
    data = pots(300) | {"depth": [40] * 300}
    result = fit(data, force="s(month), s(depth, bs = 'cr')")
    assert [(one.term, one.coefficients) for one in result.smooths] == [("s(month)", 3)]
    assert "spline_df_reduced" in codes(result, "note")
    assert codes(result, "doubt") == ["constant_term"]


@pytest.mark.parametrize("family", ["negbin", "tweedie"])
def test_a_vessel_with_no_catch_says_nothing_about_the_years(family):
    data, options = pots(600), {"family": family, "force": "vessel, s(soak, bs = 'cr')"}
    options["knots"] = {"soak": [1, 5, 10, 15, 20]}
    data["crab"][data["vessel"] == "V2"] = 0
    result, without = fit(data, **options), fit(only(data, data["vessel"] != "V2"), **options)
    assert values(result) == pytest.approx(values(without), rel=1e-4)
    assert (result.converged, codes(result, "doubt")) == (True, ["levels_without_catch"])


@pytest.mark.parametrize(
    ("column", "terms", "severity", "code"),
    [
        (lambda d: d["year"] % 7, "s(other)", "serious", "years_confounded"),
        (lambda d: d["year"] % 7, "s(other, bs = 're')", "serious", "years_confounded"),
        (
            lambda d: d["year"] * 9 + d["month"],
            "s(other, bs = 're')",
            "doubt",
            "years_linked_by_assumption",
        ),
        (lambda d: d["block"], "block, s(other, bs = 're')", "doubt", "term_not_identified"),
    ],
)
def test_what_is_not_identified_is_named(column, terms, severity, code):
    data = pots(400)
    result = fit(data | {"other": column(data)}, force=terms)
    (finding,) = (one for one in result.findings if one.code == code)
    assert (finding.severity, "s(other" in finding.message) == (severity, True)


def test_longitudes_on_both_sides_of_180_are_doubted():
    data = grounds(200)
    data["longitude"] = (data["x"] % 360 - 180).round(2)
    assert "crosses_date_line" in codes(fit(data, force="s(longitude, y)"), "doubt")


def test_a_fit_that_fails_is_named(monkeypatch):
    monkeypatch.setattr(reml, "_MAX_STEPS", 1)
    result = fit(pots(300), force="s(soak)")
    assert not result.converged
    assert "year + s(soak) failed to converge" in result.serious_findings[0].message


def test_catches_with_no_error_at_all_are_not_called_a_fit():
    data = pots(100)
    result = fit(data | {"crab": 5 * data["pots"]}, family="tweedie")
    assert (result.converged, codes(result, "serious")) == (False, ["not_converged"])


@pytest.mark.parametrize("family", ["negbin", "tweedie", "delta_gamma", "delta_lognormal"])
@pytest.mark.parametrize(("rows", "theta"), [(9, 3), (20, 0.3), (40, 0.02), (60, 1e4)])
def test_thin_data_give_finite_numbers_or_a_message(family, rows, theta):
    try:
        result = fit(pots(rows, rows, theta), family=family, force=f"s(soak, month), {RANDOM}")
    except InputError as fault:
        assert fault.place.file == "pots.csv"  # noqa: PT017
    else:
        assert json.dumps(asdict(result), allow_nan=False)
        assert np.prod(values(result)) == pytest.approx(1)
