import math

import numpy as np
import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.stocks import small_stock
from tests.support.surveys import PRIBILOF_SERIES, assess_folder, column, steps, write_table

import lithodes
from lithodes import InputError

# A scenario's own survey table replaces the base's hauls.
BASE = {"base": "pigkc"}


def assess(folder, survey=PRIBILOF_SERIES, **changes):
    return assess_folder(folder, BASE | changes, survey=survey)


def falling_to(last):
    """Surveys so exact that the fit passes through them."""
    return [
        {"year": year, "biomass_t": biomass, "cv": 1e-5}
        for year, biomass in enumerate([1000, 1000, 1000, last], start=2013)
    ]


@pytest.mark.parametrize(
    ("first_year", "tier", "published"),
    [
        pytest.param(2002, "4a", (503.708, 522.345, 1.0370, 0.18, 86.046), id="2020e"),
        pytest.param(2008, "4b", (574.644, 513.507, 0.89361, 0.158722, 75.365), id="2020b"),
    ],
)
def test_published_runs_from_their_series(tmp_path, first_year, tier, published):
    result = assess(tmp_path, smoother={"first_year": first_year})
    advice = result.advice
    found = (advice.b_msy, advice.mmb, advice.status, advice.f_ofl, advice.ofl)
    assert (advice.tier, found) == (tier, pytest.approx(published, rel=1e-4))
    assert (advice.abc, advice.msst) == pytest.approx((0.75 * advice.ofl, 0.5 * advice.b_msy))
    assert not result.simulated
    assert "The hauls are not used" in result.warnings[-1]


def test_level_c_closes_the_fishery(tmp_path):
    advice = assess(tmp_path, falling_to(100)).advice
    assert advice.status == pytest.approx(100 * math.exp(-0.625 * 0.18) / 775)
    assert (advice.tier, advice.f_ofl, advice.ofl, advice.abc) == ("4c", 0, 0, 0)


@pytest.mark.parametrize(("m", "ofl"), [(0.18, 93.05), (0.21, 108.56)])
def test_the_mean_survey_rule(tmp_path, m, ofl):
    advice = assess(tmp_path, advice={"ofl": "survey_mean", "natural_mortality": m}).advice
    assert (advice.mmb, advice.ofl) == pytest.approx((516.96, ofl), abs=0.005)
    assert (advice.tier, advice.status) == ("4", None)


@pytest.mark.parametrize(
    ("last", "tier", "f_ofl"), [(600, "4b", 0.23 * 0.5 / 0.9), (1500, "4a", 0.23)]
)
def test_the_bristol_bay_rule_is_linear_and_capped_at_m(tmp_path, last, tier, f_ofl):
    rules = {
        "ofl": "linear",
        "natural_mortality": 0.23,
        "rule": {"type": "tier4", "b_msy_years": [2013, 2015]},
        "abc": {"buffer": 0.2},
    }
    advice = assess(tmp_path, falling_to(last), advice=rules).advice
    assert advice.tier == tier
    assert (advice.ofl, advice.abc) == pytest.approx((f_ofl * last, 0.8 * f_ofl * last))


@pytest.mark.parametrize(("cv", "buffer"), [(0.12, 0.1), (0.13, 0.15)])
def test_a_buffer_from_the_last_cv(tmp_path, cv, buffer):
    # With one survey, the smoothed CV of its year is its own.
    survey = [{"year": 2016, "biomass_t": 500, "cv": cv}]
    advice = assess(
        tmp_path, survey, smoother={"sigma": 0.2}, advice={"buffer_from_cv": True}
    ).advice
    assert advice.abc == pytest.approx((1 - buffer) * advice.ofl)


def test_run_23_0a_sets_one_cv(tmp_path):
    edited = [PRIBILOF_SERIES[0] | {"cv": 0.4}, *PRIBILOF_SERIES[1:]]
    by_setting = assess(tmp_path, smoother={"cv": {"2002": 0.4}})
    assert "The CV of 2002 is set to 0.4." in by_setting.notes
    assert by_setting.advice == assess(tmp_path, edited).advice


def test_a_prior_is_its_own_part_of_the_objective(tmp_path):
    result = assess(tmp_path, smoother={"first_year": 2008, "prior": {"mean": -2.3, "sd": 1}})
    score = math.log(result.parameters[0].value) + 2.3
    assert result.likelihood.priors == pytest.approx(0.5 * (math.log(2 * math.pi) + score**2))
    assert result.objective == pytest.approx(result.likelihood.index + result.likelihood.priors)


def test_standard_errors_against_the_whole_covariance_matrix(tmp_path):
    advice = assess(tmp_path, smoother={"sigma": 0.1}).advice
    at = np.array(column(PRIBILOF_SERIES, "year"), dtype=int) - 2002
    precision, logs = np.zeros((2, 21))
    precision[at] = 1 / np.log1p(np.square(column(PRIBILOF_SERIES, "cv")))
    logs[at] = np.log(column(PRIBILOF_SERIES, "biomass_t"))
    changes = np.diff(np.eye(21), axis=0)
    covariance = np.linalg.inv(changes.T @ changes / 0.01 + np.diag(precision))
    slopes = np.exp(covariance @ (precision * logs)) * (np.arange(21) < 15) / 15
    assert advice.b_msy_se == pytest.approx(math.sqrt(slopes @ covariance @ slopes))
    assert advice.tier == "4a"
    assert advice.ofl_se == pytest.approx(advice.ofl * math.sqrt(covariance[-1, -1]))


def test_tonnes_become_the_stocks_unit(tmp_path):
    assert assess(tmp_path, units={"biomass": "lb"}).advice.ofl == pytest.approx(189_699, rel=1e-4)


def test_a_later_survey_is_not_lost_to_the_projection(tmp_path):
    result = assess(tmp_path, [*PRIBILOF_SERIES, {"year": 2024, "biomass_t": 300, "cv": 0.2}])
    assert (result.mmb[-1].year, result.advice.year) == (2024, 2025)


def test_a_start_without_a_fit(tmp_path):
    assess(tmp_path)
    start = write_table(tmp_path / "start.txt", [{"name": "sigma", "value": 0.5}])
    held = lithodes.assess(tmp_path, start=start, fit=False)
    assert (held.fitted, held.converged) == (False, False)
    assert held.parameters[0].value == pytest.approx(0.5)
    assert lithodes.assess(tmp_path, start=start).objective == pytest.approx(2.53966, abs=5e-6)


@pytest.mark.parametrize(
    ("advice", "message"),
    [
        ({"rule": "tier3"}, "advice: a survey alone"),
        ({"rule": {"type": "tier4", "b_msy_years": [1990, 2016]}}, "within the smoothed 2002"),
        ({"ofl": "linear", "years_to_mating": 0.5}, "no part in the linear OFL"),
        ({"year": 2010}, "before the last survey"),
    ],
)
def test_bad_advice_settings(tmp_path, advice, message):
    with pytest.raises(InputError, match=message):
        assess(tmp_path, advice=advice)


def with_fallback(fallback=None, index=None, **changes):
    """The small stock, with the Pribilof series as its survey and the Pribilof M."""
    trawl = {"fleet": "pot", "season": "fishery", "measure": "biomass", "catchability": 1}
    settings = {
        "population": {"years": [2000, 2016]},
        "male": {"natural_mortality": {"rate": 0.18}},
        "indices": {"trawl": trawl | (index or {})},
        "fallback": {"type": "survey_smoother", "index": "trawl"} | (fallback or {}),
    }
    indices = [
        {"series": "trawl", "year": row["year"], "observed": row["biomass_t"], "cv": row["cv"]}
        for row in PRIBILOF_SERIES
    ]
    return small_stock(settings | changes, indices=indices)


def fallback_of(stock):
    return stock.settings.fallback.assess(stock)


def test_a_fallback_takes_m_the_buffer_the_units_and_the_label_from_its_stock():
    stock = with_fallback(simulated=["indices"], units={"biomass": "thousand_lb"})
    result = lithodes.assess(stock, fit=False).fallback
    assert (result.advice.ofl, result.advice.abc) == pytest.approx((86.046, 64.535), rel=1e-4)
    assert (result.advice.year, result.biomass_unit) == (2017, "thousand_lb")
    assert result.simulated
    assert "demonstration" in result.warnings[0]


def test_a_fallback_from_numbers_and_catchability():
    # Thousands of crab at 2 kg each, of which the survey sees half.
    stock = with_fallback({"mean_weight": 2, "catchability": 0.5}, {"measure": "numbers"})
    assert fallback_of(stock).advice.ofl == pytest.approx(4 * 86.046, rel=1e-4)


def test_a_fallback_doubts_a_relative_index():
    stock = with_fallback(index={"catchability": {"start": 1, "bounds": [0.1, 2]}})
    assert "set fallback.catchability" in fallback_of(stock).warnings[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fallback": {"index": "pot"}}, "fallback.index: 'pot' is not one of: trawl"),
        ({"index": {"measure": "numbers"}}, "fallback.mean_weight: this is needed"),
        (
            {"male": {"natural_mortality": {"rate": {"start": 0.2, "fixed": False}}}},
            "does not fix M",
        ),
        ({"remove": ["advice"]}, "fallback.advice.abc"),
    ],
)
def test_a_fallback_that_cannot_be_made(changes, message):
    with pytest.raises(InputError, match=message):
        fallback_of(with_fallback(**changes))


@needs_shared
def test_a_fallback_in_a_scenario_over_a_gmacs_folder(tmp_path):
    base = SHARED / "smbkc-2024"
    own = lithodes.read_stock(base)
    first = own.tables["indices"][0]
    fallback = f'fallback = {{ type = "survey_smoother", index = "{first.series}" }}'
    (tmp_path / "stock.toml").write_text(f"format = 1\nbase = '{base}'\n{fallback}\n")
    result = fallback_of(lithodes.read_stock(tmp_path))
    assert result.converged
    assert (steps(result)["M"], result.biomass_unit) == (0.23, "1000_mt")
    assert steps(result)[f"Survey MMB, {first.year}"] == first.observed
