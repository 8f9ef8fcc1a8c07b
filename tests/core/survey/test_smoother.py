import json
import math

import numpy as np
import pytest
from scipy import optimize, stats
from tests.support.processes import lithodes, lithodes_json
from tests.support.surveys import (
    PRIBILOF_SERIES,
    REFERENCE,
    column,
    needs_reference,
    reference_rows,
    write_table,
)

from lithodes import InputError
from lithodes.survey.smoother import smooth


@pytest.fixture
def table(tmp_path):
    return lambda rows: write_table(tmp_path / "survey.csv", rows)


def assert_as_published(years, published):
    assert [one.year for one in years] == column(published, "year")
    for ours, theirs in (("value", "biomass_t"), ("lower", "lower95"), ("upper", "upper95")):
        expected = column(published, theirs)
        assert [getattr(one, ours) for one in years] == pytest.approx(expected, rel=1e-3)
    log_se = column(published, "log_biomass_se")
    assert [one.log_se for one in years] == pytest.approx(log_se, abs=1e-4)


@needs_reference
@pytest.mark.parametrize("case", ["ai-shortraker", "bsai-thornyhead"])
def test_published_groundfish_fits(case):
    folder = REFERENCE / "random-effects" / case
    refit = json.loads((folder / "recomputed.json").read_text())
    years = {name: refit[name] for name in ("first_year", "last_year")}
    result = smooth(folder / "survey.csv", **years)
    assert result.converged
    assert result.warnings == ("These columns of survey were not used: log_sd.",)
    assert result.sigma == pytest.approx(refit["sigma"], abs=1e-6)
    assert result.objective == pytest.approx(refit["neg_log_likelihood"], abs=1e-6)
    published = reference_rows(folder / "published_fit.csv")
    assert {one.stratum for one in result.strata} == {row["stratum"] for row in published}
    for one in result.strata:
        assert_as_published(one.biomass, [r for r in published if r["stratum"] == one.stratum])
    is_single = len(result.strata) == 1
    total = published if is_single else reference_rows(folder / "published_total.csv")
    assert_as_published(result.biomass, total)


def test_the_preferred_pribilof_run(table):
    result = smooth(table(PRIBILOF_SERIES))
    assert math.log(result.sigma) == pytest.approx(-2.24793, abs=1e-5)
    assert result.objective == pytest.approx(2.53966, abs=5e-6)
    assert result.biomass[-1].value == pytest.approx(584.542, rel=6e-5)
    assert not result.collapsed


def test_two_surveys_worked_by_hand(table):
    # The one difference has variance 4 sigma^2 + 2 v, whose best value is its square.
    rows = [
        {"year": 2000, "biomass_t": 100, "cv": 0.2},
        {"year": 2004, "biomass_t": 300, "cv": 0.2},
    ]
    v, difference = math.log(1.04), math.log(3)
    result = smooth(table(rows))
    assert result.sigma == pytest.approx(math.sqrt((difference**2 - 2 * v) / 4), rel=1e-6)
    assert result.biomass[0].value == pytest.approx(100 * math.exp(v / difference), rel=1e-6)
    assert result.biomass[2].value == pytest.approx(math.sqrt(100 * 300))
    assert [one.survey for one in result.biomass] == [100, None, None, None, 300]


def test_collapse_is_a_warning(table):
    result = smooth(table(PRIBILOF_SERIES[2:]))
    assert result.converged
    assert result.collapsed
    assert result.sigma < 0.002
    assert "collapsed" in result.warnings[0]


def differences_likelihood(rows, log_sigma):
    """By another road: the joint normal density of each survey's difference from the first."""
    years, variances = np.array(column(rows, "year")), np.log1p(np.square(column(rows, "cv")))
    logs, elapsed = np.log(column(rows, "biomass_t")), years[1:] - years[0]
    walk = math.exp(2 * log_sigma) * np.minimum.outer(elapsed, elapsed)
    covariance = walk + variances[0] + np.diag(variances[1:])
    return -stats.multivariate_normal(cov=covariance).logpdf(logs[1:] - logs[0])


@pytest.mark.parametrize(
    ("prior", "penalty", "constant"),
    [
        pytest.param((-1.5, 0.5**0.5), lambda x: (x + 1.5) ** 2, math.log(math.pi) / 2, id="23.1a"),
        pytest.param((-2.3, 1), lambda x: -stats.norm(-2.3, 1).logpdf(x), 0, id="23.1b"),
    ],
)
def test_the_2023_priors_prevent_collapse(table, prior, penalty, constant):
    rows = PRIBILOF_SERIES[2:]
    best = optimize.minimize_scalar(lambda x: differences_likelihood(rows, x) + penalty(x), (-3, 0))
    result = smooth(table(rows), prior={"mean": prior[0], "sd": prior[1]})
    assert math.log(result.sigma) == pytest.approx(best.x, abs=1e-5)
    assert result.objective == pytest.approx(best.fun + constant)
    assert result.warnings == ()


@pytest.mark.parametrize("seed", range(12))
def test_no_other_sigma_fits_an_uneven_series_better(table, seed):
    random = np.random.default_rng(seed)
    years = np.sort(random.choice(40, size=random.integers(3, 9), replace=False))
    rows = [
        {"year": int(y), "biomass_t": random.lognormal(6, 0.7), "cv": random.lognormal(-1.5, 1)}
        for y in years
    ]
    result = smooth(table(rows))
    assert result.converged
    assert result.objective == pytest.approx(differences_likelihood(rows, math.log(result.sigma)))
    others = [differences_likelihood(rows, x) for x in np.linspace(-6.9, 1.6, 150)]
    assert result.objective <= min(others) + 1e-6


def test_a_known_sigma_is_recovered_and_the_limits_cover_the_truth(table):
    random = np.random.default_rng(1)
    truth = 7 + np.cumsum(random.normal(0, 0.15, (30, 60)), axis=1)
    seen = np.exp(random.normal(truth, math.sqrt(math.log(1.04))))
    rows = [
        {"stratum": stratum, "year": year, "biomass_t": biomass, "cv": 0.2}
        for (stratum, year), biomass in np.ndenumerate(seen)
    ]
    result = smooth(table(rows))
    assert result.sigma == pytest.approx(0.15, abs=3 * result.sigma_se)
    covered = [
        one.lower < math.exp(truth[int(stratum.stratum), one.year]) < one.upper
        for stratum in result.strata
        for one in stratum.biomass
    ]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.02)


def test_years_extend_the_walk_or_cut_the_series(table):
    path = table(PRIBILOF_SERIES)
    wide = smooth(path, first_year=2000, last_year=2020).biomass
    assert (wide[0].year, wide[-1].year) == (2000, 2020)
    assert wide[-1].value == pytest.approx(wide[-5].value)
    assert wide[-1].log_se > wide[-5].log_se
    cut = smooth(path, first_year=2008)
    assert cut.objective == pytest.approx(1.21, abs=0.005)
    assert "left out: 2002, 2004" in cut.notes[0]


@pytest.mark.parametrize("cv", ["", 0, "NaN"])
def test_a_zero_survey_needs_a_choice(table, cv):
    replacement = {"year": 2014, "biomass_t": 50, "cv": 1.5}
    as_if_small = smooth(table([*PRIBILOF_SERIES, replacement]))
    path = table([*PRIBILOF_SERIES, {"year": 2014, "biomass_t": 0, "cv": cv}])
    with pytest.raises(InputError, match=r"line 8, biomass_t: .*2014 is zero.*drop"):
        smooth(path)
    dropped, replaced = smooth(path, zeros="drop"), smooth(path, zeros="replace", zero_biomass=50)
    assert dropped.objective == pytest.approx(2.53966, abs=5e-6)
    assert replaced.objective == pytest.approx(as_if_small.objective)
    assert "dropped" in dropped.warnings[-1]
    assert "replaced" in replaced.warnings[-1]


def test_blank_years_and_percentages_are_named(table):
    rows = [*PRIBILOF_SERIES, {"year": 2006}, {"year": 2018, "biomass_t": 500, "cv": 30}]
    warnings = " ".join(smooth(table(rows)).warnings)
    assert "no survey: lines 8" in warnings
    assert "not a percentage. Check 2018" in warnings


def test_one_survey_needs_a_sigma(table):
    path = table(PRIBILOF_SERIES[:1])
    with pytest.raises(InputError, match="two surveys"):
        smooth(path)
    last = smooth(path, sigma=0.1, last_year=2005).biomass[-1]
    assert last.log_se == pytest.approx(math.sqrt(math.log(1 + 0.27**2) + 3 * 0.01))


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ({"biomass_t": -7}, {}, "line 8, biomass_t"),
        ({"biomass_t": "lots"}, {}, "line 8, biomass_t: should be a valid number"),
        ({"cv": "high"}, {}, "line 8, cv: should be a valid number"),
        ({"cv": 0}, {}, "line 8, cv"),
        ({"year": 2016}, {}, "line 8, .*repeats line 7"),
        ({"stratum": "north"}, {}, "line 2, stratum"),
        ({"year": 9000}, {}, "limit of 300 years"),
        ({}, {"first_year": 2030}, "no survey between"),
        ({}, {"first_year": 2010, "last_year": 2005}, "first year is after"),
        ({}, {"zeros": "replace"}, "zero_biomass"),
        ({}, {"zero_biomass": 1}, "only when zeros is replace"),
        ({}, {"cv": {2003: 0.4}}, "no survey in 2003"),
        ({}, {"sigma": 0.1, "prior": {"mean": 0, "sd": 1}}, "fixed sigma"),
    ],
)
def test_bad_input(table, row, options, message):
    path = table([*PRIBILOF_SERIES, {"year": 2018, "biomass_t": 500, "cv": 0.3} | row])
    with pytest.raises(InputError, match=message):
        smooth(path, **options)


def test_a_stratum_of_zeros_is_not_lost(table):
    rows = [row | {"stratum": "shallow"} for row in PRIBILOF_SERIES]
    result = smooth(table([*rows, {"year": 2016, "biomass_t": 0, "stratum": "deep"}]), zeros="drop")
    assert result.biomass[-1].value == pytest.approx(584.542, rel=6e-5)
    assert ("strata_left_out", "deep") in [(one.code, one.series) for one in result.findings]


def test_a_sigma_for_each_stratum_is_each_smoothed_alone(table):
    other = [row | {"biomass_t": row["biomass_t"] ** 2 / 400} for row in PRIBILOF_SERIES]
    alone = [smooth(table(rows)) for rows in (PRIBILOF_SERIES, other)]
    rows = [row | {"stratum": "a"} for row in PRIBILOF_SERIES]
    result = smooth(table(rows + [row | {"stratum": "b"} for row in other]), sigma="by-stratum")
    assert result.objective == pytest.approx(sum(one.objective for one in alone))
    for own, one in zip(result.strata, alone, strict=True):
        assert (own.sigma, own.sigma_se) == pytest.approx((one.sigma, one.sigma_se), rel=1e-4)
        assert own.biomass[3].log_se == pytest.approx(one.biomass[3].log_se, rel=1e-4)
    with pytest.raises(InputError, match="a sigma for b needs two surveys"):
        smooth(table([*rows, other[0] | {"stratum": "b"}]), sigma="by-stratum")


@pytest.mark.slow
def test_the_command(table):
    path = table([row | {"vessel": "Vesteraalen"} for row in PRIBILOF_SERIES])
    printed = lithodes_json("smooth", path, "--last-year", 2022)
    assert printed["sigma"] == pytest.approx(0.106, abs=5e-4)
    assert printed["biomass"][-1]["year"] == 2022
    assert printed["biomass"][-1]["value"] == pytest.approx(584.542, rel=6e-5)
    assert "Warning: Process error has" in lithodes("smooth", path, "--first-year", 2008).stdout
    assert "Warning" not in lithodes("smooth", path, "--first-year", 2008, "--prior", -2, 1).stdout
    refused = lithodes("smooth", table([{"year": 2000, "weight": 3, "cv": 0.1}]), "--json")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "among year, weight, cv. The columns wanted are year, biomass_t, cv" in refused.stderr
    named = ("--column", "biomass_kg=weight", "--sigma", 0.2)
    assert lithodes_json("smooth", path, *named)["biomass"][0]["value"] == pytest.approx(0.003)
